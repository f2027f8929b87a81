"""Bias, coverage and the size of the residual tests, for each shape of data."""

import sys
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

import rhawkes_core as rh
from benchmarks.measure import table
from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.simulation.resample import resample

RATIO = 0.6


def truth(rate: float, delay: float) -> rh.Hawkes:
    return rh.Hawkes(rh.Poisson(rate), RATIO, rh.Exponential(delay))


def after_history(model: rh.Hawkes, seed: int) -> Data:
    return replace(rh.simulate(model, 800, seed=seed), start=200.0)


def trials(model: rh.Hawkes, seed: int) -> Data:
    return resample(model, rh.Sequences((rh.Events(np.empty(0), 4),) * 200), 10**5, seed)


def office_hours(model: rh.Hawkes, seed: int) -> Data:
    """Six weeks from 9 to 17, written as timestamps, with the hours left to be found."""
    rng, days = np.random.default_rng(seed), [day for day in range(42) if day % 7 < 5]
    hours = np.concatenate([24 * day + 9 + rh.simulate(model, 8, seed=rng).times for day in days])
    stamps = pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, "h")
    return rh.read_events(stamps, unit="hours").sessions()


def exact(model: rh.Hawkes, seed: int) -> Data:
    return rh.simulate(model, 600, seed=seed)


def counts(model: rh.Hawkes, seed: int) -> Data:
    return rh.simulate(model, 600, seed=seed).binned(1)


def whole_days(model: rh.Hawkes, seed: int) -> Data:
    return rh.read_events(np.floor(rh.simulate(model, 1500, seed=seed).times), start=0, seed=seed)


CASES: dict[str, tuple[rh.Hawkes, Callable[[rh.Hawkes, int], Data]]] = {
    "History": (truth(0.4, 2), after_history),
    "200 sequences of about 3 events": (truth(0.4, 0.5), trials),
    "Sessions, found from timestamps": (truth(1.2, 0.1), office_hours),
    "Counts, delay 0.1 bins": (truth(0.4, 0.1), counts),
    "Counts, delay 1 bin": (truth(1.2, 1), counts),
    "Counts, delay 3 bins": (truth(1.2, 3), counts),
    "The same events, not binned": (truth(1.2, 3), exact),
    "Whole days, delay 5 days": (truth(0.2, 5), whole_days),
}


def row(name: str, runs: int) -> list[str]:
    model, make = CASES[name]
    results = []
    for seed in range(runs):
        data = make(model, seed)
        estimate, _, lower, upper, _ = rh.fit(model, data).table().loc["branching_ratio"]
        p_values = rh.diagnose(model, data).loc[list(MAIN_CHECKS), "p_value"]
        results.append([estimate, lower <= RATIO <= upper, *(p_values < 0.05)])
    values = np.array(results, dtype=float)
    mean, error = values[:, 0].mean(), values[:, 0].std(ddof=1) / np.sqrt(runs)
    shares = [f"{share:.1%}" for share in values[:, 1:].mean(axis=0)]
    return [name, f"{mean:.3f} ± {error:.3f}", *shares]


def main(runs: int = 300) -> None:
    table(["Data", "Mean η", "Coverage", *MAIN_CHECKS], (row(name, runs) for name in CASES))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
