"""The exponential Hawkes process on one thread, against the fastest packages on PyPI."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import intensify
from hawkes import univariate

import rhawkes_core as rh
from benchmarks.measure import duration, sample, seconds, table

END = 800_000.0
MODEL = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
PARAMETERS = univariate.Parameters(0.5, 0.6, 2.0)


def _by_rhawkes(events: rh.Events) -> float:
    return rh.fit(MODEL, events).log_likelihood


def _by_intensify(events: rh.Events) -> float:
    model = intensify.Hawkes(mu=0.5, kernel=intensify.ExponentialKernel(alpha=0.6, beta=2.0))
    return model.fit(events.times, T=events.end).log_likelihood


def _by_hawkes_rs(events: rh.Events) -> float:
    return -univariate.fit(events.times, events.end).negative_log_likelihood


def _fits() -> Iterator[list[str]]:
    for count in (100, 1000, 10_000, 1_000_000):
        events = sample(MODEL, count)
        fits = [partial(fit, events) for fit in (_by_rhawkes, _by_intensify, _by_hawkes_rs)]
        assert fits[0]() > max(fits[1](), fits[2]()) - 1e-3
        ours, *theirs = (seconds(fit, 3 + 10_000 // count) for fit in fits)
        yield [f"{count:,}", duration(ours), *(f"{duration(x)} ({x / ours:.2f})" for x in theirs)]


def main() -> None:
    table(["Events", "rhawkes", "intensify", "hawkes-rs"], _fits())
    events = rh.simulate(MODEL, END, "inverse", 1)
    likelihood = partial(rh.log_likelihood, MODEL, events)
    their_likelihood = partial(univariate.negative_log_likelihood, PARAMETERS, events.times, END)
    assert math.isclose(likelihood(), -their_likelihood(), rel_tol=1e-10)
    tasks: dict[str, tuple[Callable[[], object], ...]] = {
        "Simulation": (
            partial(rh.simulate, MODEL, END, "inverse", 1),
            partial(univariate.simulate, PARAMETERS, END, 1),
        ),
        "Log-likelihood": (likelihood, their_likelihood),
    }
    rows = []
    for name, pair in tasks.items():
        ours, theirs = map(seconds, pair)
        rows.append([name, duration(ours), f"{duration(theirs)} ({theirs / ours:.2f})"])
    table(["A million events", "rhawkes", "hawkes-rs"], rows)
