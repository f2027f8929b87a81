"""The fast simulators against the plain ones, which share no code with them."""

import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.simulation import textbook
from rhawkes_core.simulation.simulate import METHODS

RATE, BRANCHING_RATIO, END, RUNS = 0.8, 0.6, 10.0, 1000
# The exponential has a simulator of its own. The power law goes through the general ones.
DELAYS = {"exponential": rh.Exponential(0.4), "power law": rh.PowerLaw(2, 0.5)}


def by_hand(delay, rng):
    """What each plain simulator asks of the delay."""
    if delay == "exponential":
        return {
            "thinning": lambda t: np.exp(-t / 0.4) / 0.4,
            "cluster": lambda count: rng.exponential(0.4, count),
            "inverse": lambda t: 1 - np.exp(-t / 0.4),
        }
    return {
        "thinning": lambda t: 4 * (1 + t / 0.5) ** -3,
        "cluster": lambda count: 0.5 * rng.pareto(2, count),
        "inverse": lambda t: 1 - (1 + t / 0.5) ** -2,
    }


def summary(times):
    """Numbers that between them feel the rate, the ratio, the delay and the window's ends."""
    gaps = np.diff(times)
    assert (gaps > 0).all() and (times >= 0).all() and (times <= END).all()
    counts = [len(times), len(times) ** 2, (times < 1).sum(), (times > END - 1).sum()]
    return [*counts, (gaps < 0.05).sum(), (gaps < 0.3).sum(), (gaps > 1).sum()]


def fast_summaries(method, delay):
    model, rng = (
        rh.Hawkes(rh.Poisson(RATE), BRANCHING_RATIO, DELAYS[delay]),
        np.random.default_rng(1),
    )
    return np.array([summary(rh.simulate(model, END, method, rng).times) for _ in range(RUNS)])


@pytest.mark.parametrize("delay", DELAYS)
@pytest.mark.parametrize("method", METHODS)
def test_fast_simulator_agrees_with_the_textbook(method, delay):
    rng = np.random.default_rng(2)
    simulate, law = getattr(textbook, method), by_hand(delay, rng)[method]
    plain = np.array([summary(simulate(RATE, BRANCHING_RATIO, law, END, rng)) for _ in range(RUNS)])
    fast = fast_summaries(method, delay)
    error = np.sqrt((plain.var(axis=0, ddof=1) + fast.var(axis=0, ddof=1)) / RUNS)
    z = (fast.mean(axis=0) - plain.mean(axis=0)) / error
    assert (np.abs(z) < 4).all(), z
