"""Fits in space and time, and the loop over pairs against a plain scalar one."""

import math
import os
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numba
import numpy as np

import rhawkes_core as rh
from benchmarks.measure import duration, sample, seconds, table
from benchmarks.studies.space import etas, spots
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.numerics import threads
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import altered

TRUTH = altered(etas(spots(np.random.default_rng(0))), delay=rh.Omori(1.15, 0.01, 1e5))


def start(events: rh.Events) -> rh.SpatialHawkes:
    delay, impact = rh.Omori(1.1, 0.01, 2 * events.end), rh.ExponentialImpact(1)
    in_time = rh.MarkedHawkes(rh.Poisson(1), 0.5, delay, impact)
    return rh.SpatialHawkes(in_time, rh.PowerLawKernel(1, 1))


@numba.njit
def scalar(times: Floats, places: Floats, weights: Floats, areas: Floats, excess: Floats) -> Floats:
    """The same sum and six derivatives, one pair at a time, with the C library's log and exp."""
    out = np.zeros((len(times), 7))
    for i in range(len(times)):
        for j in range(i):
            age = times[i] - times[j] + 0.01
            u = ((places[i, 0] - places[j, 0]) ** 2 + (places[i, 1] - places[j, 1]) ** 2) / areas[j]
            in_time, in_space = math.log(age), math.log1p(u)
            term = weights[j] / areas[j] * math.exp(-1.15 * in_time - 2 * in_space)
            by_area = term * (2 * u / (1 + u) - 1)
            out[i, 0] += term
            out[i, 1] -= term * in_time
            out[i, 2] -= term / age
            out[i, 3] += term * excess[j]
            out[i, 4] += by_area
            out[i, 5] -= term * in_space
            out[i, 6] += by_area * excess[j]
    return out


def _loops() -> Iterator[list[str]]:
    pairs = TRUTH.pairs(sample(TRUTH, 4000))
    arrays = (
        pairs.times,
        pairs.places,
        pairs.weights,
        TRUTH.kernel.areas(pairs.excess),
        pairs.excess,
    )
    ratio = pairs.sums(pairs.excess[None])[0][0, 1:] / scalar(*arrays)[1:, 0]
    assert np.ptp(ratio) < 1e-9 * ratio[0], "The two loops differ by more than a constant."
    found = {"Scalar": seconds(lambda: scalar(*arrays))}
    for count in (1, threads.THREADS):
        with patch.object(threads, "THREADS", count):
            found[f"Ours, on {count} threads"] = seconds(lambda: pairs.sums(pairs.excess[None]))
    for name, taken in found.items():
        yield [name, f"{1e9 * taken / math.comb(4000, 2):.1f} ns", f"{found['Scalar'] / taken:.1f}"]


def _fit(events: rh.Events) -> rh.Fit:
    """To a copy, of which nothing is remembered."""
    return rh.fit(start(events), replace(events))


def _fits() -> Iterator[list[str]]:
    for count in (2500, 5000, 10_000, 20_000):
        events = sample(TRUTH, count)
        taken = seconds(partial(_fit, events), 1)
        tracemalloc.start()
        rh.log_likelihood(start(events), replace(events))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield [f"{count:,}", duration(taken), f"{peak / 1e6:.1f} MB"]


def _italy(path: Path) -> None:
    events = rh.read_events(path, marks="mag", unit="days")
    taken = seconds(partial(_fit, events), 3)
    result = _fit(events)
    print(result, f"Background share {1 - offspring_share(result.model, events):.3f}", sep="\n")
    print(f"The Italian catalogue took {duration(taken)}.\n")


def main() -> None:
    table(["Loop", "Per pair", "Speed"], _loops())
    if folder := os.environ.get("RHAWKES_TEST_DATA"):
        _italy(Path(folder, "real-data", "italy_2005_2013.csv"))
    table(["Events", "Fit", "Memory for a map and a likelihood"], _fits())
