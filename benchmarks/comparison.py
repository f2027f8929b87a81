"""What a default `compare` costs on counts and on large data."""

import time
from functools import partial

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import duration, sample, seconds, table

EXCITED = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.5))


def main() -> None:
    rng, calls = np.random.default_rng(1), []
    events = sample(EXCITED, 100_000)
    small, large = (rh.Counts(rng.poisson(mean, 1000), 1) for mean in (3, 300_000))
    rows = [
        [f"1,000 counts near {mean}", duration(seconds(partial(rh.compare, data), 2))]
        for mean, data in (("3", small), ("300,000", large))
    ]
    calls.append(time.perf_counter())
    rh.compare(events, progress=lambda _: calls.append(time.perf_counter()))
    rows.append(["100,000 events", duration(calls[-1] - calls[0])])
    rows.append(["The longest wait for a report of progress", duration(np.diff(calls).max())])
    table(["Data", "Time"], rows)
