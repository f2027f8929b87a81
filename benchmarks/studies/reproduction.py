"""Whether the reproduction number's band holds the truth, when the reports have faults.

python -m benchmarks.studies.reproduction [runs] [first seed]
"""

import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.effects.over_time import BACKGROUND, with_known_delay
from rhawkes_core.forecasting.reproduction import Reports, outlook, over_time_of_cases

DAYS, MEAN, DEVIATION = 70, 5.0, 2.0
_BEFORE, _AHEAD = 30, 7
_DAY = np.arange(-_BEFORE, DAYS + _AHEAD)
TRUTHS = {
    "steady at 1": (np.ones(len(_DAY)), 50),
    "growing at 1.2": (np.full(len(_DAY), 1.2), 15),
    "falling at 0.8": (np.full(len(_DAY), 0.8), 6000),
    "a wave": (1.04 + 0.3 * np.sin(2 * np.pi * _DAY / 84), 300),
    "1.2, then 0.7 for the last 10 days": (np.where(_DAY < DAYS - 10, 1.2, 0.7), 15),
}
"""Each day's reproduction number, and the daily cases 30 days before the record."""
Fault = Callable[[np.ndarray, np.random.Generator], np.ndarray]


def _late(mean: float, shape: float) -> Fault:
    shares = stats.gamma(shape, scale=mean / shape).cdf(np.arange(DAYS, 0, -1) - 0.5)
    return lambda cases, rng: rng.binomial(cases, shares)


def _backlog(cases: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    day = DAYS - rng.integers(1, 15)
    return cases + (np.arange(DAYS) == day) * 10 * cases[day]


def _held_back(cases: np.ndarray, silent: np.ndarray) -> np.ndarray:
    return np.diff(np.maximum.accumulate(np.cumsum(cases) * ~silent), prepend=0)


def _silent_week(cases: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    since = np.arange(DAYS) - (DAYS - rng.integers(8, 22))
    return _held_back(cases, (since >= 0) & (since < 7))


FAULTS: dict[str, Fault] = {
    "None": lambda cases, rng: cases,
    "Scattered reports": lambda cases, rng: rng.poisson(cases * rng.gamma(20, 1 / 20, DAYS)),
    "Fewer at weekends": lambda cases, rng: rng.binomial(
        cases, np.resize([1] * 5 + [0.5] * 2, DAYS)
    ),
    "Reports 5 days late": _late(5, 2),
    "Reports 2 days late": _late(2, 1.3),
    "A backlog day": _backlog,
    "A silent week": _silent_week,
    "Blank weekends": lambda cases, rng: _held_back(
        cases, (np.arange(DAYS) + rng.integers(7)) % 7 > 4
    ),
}


def epidemic(truth: str, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Cases by the renewal equation from the record's first day, and each day's infectiousness."""
    ratios, level = TRUTHS[truth]
    law = stats.gamma((MEAN / DEVIATION) ** 2, scale=DEVIATION**2 / MEAN)
    lags = np.diff(law.cdf(np.arange(21) + 0.5))
    cases, pressure = [level] * len(lags), []
    for ratio in ratios:
        pressure.append(np.dot(cases[: -len(lags) - 1 : -1], lags))
        cases.append(rng.poisson(ratio * pressure[-1]))
    return np.array(cases[len(lags) + _BEFORE :]), np.array(pressure[_BEFORE:])


def one_run(truth: str, fault: str, seed: int) -> dict[str, float]:
    rng = np.random.default_rng([seed, list(TRUTHS).index(truth), list(FAULTS).index(fault)])
    cases, pressure = epidemic(truth, rng)
    counts = rh.Counts(FAULTS[fault](cases[:DAYS], rng), clock=Clock(0.0, "days"))
    like = with_known_delay(MEAN, DEVIATION, 0, counts)
    found = over_time_of_cases(counts, like, 7, BACKGROUND, Reports())
    table, ratios = found.table[found.table["known"]], TRUTHS[truth][0][_BEFORE:]
    steps = [slice(round(row.start), round(row.end)) for row in table.itertuples()]
    true = np.array([np.average(ratios[step], weights=pressure[step]) for step in steps])
    holds = (table["lower_95"] <= true) & (true <= table["upper_95"])
    try:
        futures = outlook(counts, like, DAYS + _AHEAD, 200, seed, Reports()).counts
    except rh.InputError:
        futures = np.full(1, np.nan)
    low, high = np.quantile(futures, [0.025, 0.975])
    coming = cases[DAYS:].sum() * (6 / 7 if fault == "Fewer at weekends" else 1)
    return {
        "band holds": holds.mean(),
        "in the last step": holds.iloc[-1],
        "width": (table["upper_95"] - table["lower_95"]).iloc[-1],
        "called a decline": table["upper_95"].iloc[-1] < 1,
        "days left out": DAYS - table["end"].iloc[-1],
        "fault found": bool(found.notes),
        "forecast holds": low <= coming <= high,
    }


def main(runs: str = "40", first: str = "1000") -> None:
    seeds = range(int(first), int(first) + int(runs))
    cases = [(truth, fault, seed) for truth in TRUTHS for fault in FAULTS for seed in seeds]
    with ProcessPoolExecutor(2) as pool:
        rows = pool.map(one_run, *zip(*cases, strict=True), chunksize=10)
        table = pd.DataFrame(rows, pd.MultiIndex.from_tuples(cases)).astype(float)
    for level in ([0, 1], 1):
        print(table.groupby(level=level, sort=False).mean().round(2).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
