"""Fitting the ARMA point process: exactly, and by Monte Carlo EM."""

from functools import partial

import rhawkes_core as rh
from benchmarks.measure import duration, sample, seconds, table
from benchmarks.studies.arma import arma


def main() -> None:
    rows = []
    for size, count, method in [
        *((5, count, "mle") for count in (2_000, 10_000, 100_000)),
        (100, 2_000, "mle"),
        *((5, count, "mcem") for count in (500, 5_000)),
    ]:
        model = arma(0.5 / size, size, 2, 0.5, 0.1)
        events = sample(model, count)
        work = partial(rh.fit, model.initial_guess(events, 0.2), events, method)
        rows.append([method, size, f"{count:,}", duration(seconds(work, 1))])
    table(["Method", "Burst size", "Events", "Fit"], rows)
