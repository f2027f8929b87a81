"""The exponential Hawkes process, a million events on one thread, against the fastest on PyPI."""

import math
from collections.abc import Callable
from functools import partial

import Hawkes
from hawkes import univariate

import rhawkes_core as rh
from benchmarks.measure import duration, seconds, table

END = 800_000.0
MODEL = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
PARAMETERS = univariate.Parameters(0.5, 0.6, 2.0)


def main() -> None:
    events = rh.simulate(MODEL, END, "inverse", 1)
    likelihood = partial(rh.log_likelihood, MODEL, events)
    their_likelihood = partial(univariate.negative_log_likelihood, PARAMETERS, events.times, END)
    fit = partial(rh.fit, MODEL.initial_guess(events, 5.0), events)

    def their_fit() -> float:
        return (
            Hawkes.estimator().set_kernel("exp").set_baseline("const").fit(events.times, [0, END]).L
        )

    assert math.isclose(likelihood(), -their_likelihood(), rel_tol=1e-10)
    assert fit().log_likelihood > their_fit() - 1e-3
    tasks: dict[str, tuple[Callable[[], object], ...]] = {
        "Simulation (hawkes-rs)": (
            partial(rh.simulate, MODEL, END, "inverse", 1),
            partial(univariate.simulate, PARAMETERS, END, 1),
        ),
        "Log-likelihood (hawkes-rs)": (likelihood, their_likelihood),
        "Fit (Hawkes 1.0.0)": (fit, their_fit),
    }
    rows = []
    for name, pair in tasks.items():
        ours, theirs = map(seconds, pair)
        rows.append([name, duration(theirs), duration(ours), f"{theirs / ours:.1f}"])
    table(["Task (peer)", "Peer", "rhawkes", "Times as fast"], rows)
