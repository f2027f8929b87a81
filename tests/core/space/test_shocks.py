"""Local shocks from outside, the rival to contagion on a map."""

import numpy as np
import pytest
from scipy import stats

import rhawkes_core as rh
from benchmarks.studies.space import TRUTHS
from rhawkes_core.space import shocks
from rhawkes_core.verdict import in_space, rivals_in_space

RATE, DENSITY, ODDS, SIZE, SHAPE, DELAY, SCALE, END = 0.01, 1e-12, 1.5, 4.0, 2.0, 3.0, 0.5, 9.0


def chance_of_a_family(times, places):
    """Directly: the number that came in time, their delays, and one joint normal law of places."""
    later, seen = len(times) - 1, stats.expon(scale=DELAY).cdf(END - times[0])
    count = ODDS * stats.nbinom.pmf(later, SHAPE, SHAPE / (SHAPE + SIZE * seen)) + (later == 0)
    delays = np.arange(1, later + 1) * stats.expon(scale=DELAY).pdf(times[1:] - times[0]) / seen
    steps = 1.0
    if later:
        law = stats.multivariate_normal(cov=SCALE**2 * (np.eye(later) + 1))
        steps = np.prod([law.pdf(axis) for axis in (places[1:] - places[0]).T])
    return RATE * DENSITY * count / (1 + ODDS) * delays.prod() * steps


def test_families_that_lie_far_apart_have_the_likelihood_of_the_cluster_process():
    rng, family = np.random.default_rng(0), np.array([0, 1, 0, 0, 2, 1, 0])
    times, places = np.sort(rng.uniform(0, END, 7)), rng.normal(100 * family, SCALE, (2, 7)).T
    each = [chance_of_a_family(times[family == k], places[family == k]) for k in range(3)]
    numbers = np.full(7, RATE * DENSITY), RATE, ODDS, SIZE, SHAPE, DELAY, SCALE
    found = shocks.log_likelihood(times, END, places, *numbers)
    assert found == pytest.approx(np.log(each).sum() - RATE * END, abs=1e-8)


@pytest.mark.parametrize("name", ["Local shocks from outside", "Hot spots and η 0.4"])
def test_the_start_of_a_long_catalogue_with_history_and_gaps_in_its_places_tells(name, monkeypatch):
    monkeypatch.setattr(rivals_in_space, "_ENOUGH_FOR_SHOCKS", 400)
    whole = TRUTHS[name](np.random.default_rng(2))
    places = np.where(np.arange(len(whole))[:, None] % 100, whole.places, np.nan)
    events = rh.Events(whole.times, whole.end, places=places, start=50)
    entry = in_space._first(in_space._SHORT_TAILS, events, None)
    evidence = rivals_in_space.PlacedEvidence(events, entry, 1.0, 0.1, entry, None)
    assert rivals_in_space.local_shocks(evidence).is_possible == ("shocks" in name)
