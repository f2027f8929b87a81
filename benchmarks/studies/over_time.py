"""Whether the band for η(t) holds the truth in waves of cases, and whether forecasts hold.

python -m benchmarks.studies.over_time [runs]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from typing import cast

import numpy as np
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.distributions.binning import lag_chances
from rhawkes_core.effects.over_time import BACKGROUND, with_known_delay
from rhawkes_core.forecasting.reproduction import Reports, outlook, over_time_of_cases
from rhawkes_core.forecasting.scores import BASELINES, Forecaster, forecaster_of, keep_score

DAYS, INTERVAL, OUTSIDE = 168, (5.0, 2.0), 1.0
RATIOS = 1.04 + 0.4 * np.sin(2 * np.pi * (np.arange(DAYS) + 0.5) / 84)
WEEK = np.array([1.3, 1.25, 1.2, 1.15, 1.1, 0.6, 0.4])
WAVES = {
    "Poisson": (np.inf, False),
    "Overdispersed, size 20": (20, False),
    "Overdispersed, size 5": (5, False),
    "Size 20, and weekends reported late": (20, True),
}
PROCESSES = {
    "Poisson": rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1)),
    "Hawkes, delay far below the period": rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.5)),
    "Hawkes 0.9, delay of half a period": rh.Hawkes(rh.Poisson(0.2), 0.9, rh.Exponential(20)),
}


def wave(size: float, weekly: bool, seed: int) -> tuple[rh.Counts, np.ndarray]:
    """Cases by the renewal equation with negative binomial noise, and each day's infectiousness."""
    rng, cases, pressure = np.random.default_rng(seed), np.zeros(DAYS), np.zeros(DAYS)
    lags = lag_chances(
        with_known_delay(*INTERVAL, 0, rh.Counts(np.ones(1, dtype=int))).delay, 1, DAYS
    )[0, 1:]
    for day in range(DAYS):
        pressure[day] = cases[:day][::-1][: len(lags)] @ lags[:day]
        noise = rng.gamma(size, 1 / size) if size < np.inf else 1.0
        cases[day] = rng.poisson((OUTSIDE + RATIOS[day] * pressure[day]) * noise)
    reported = np.rint(cases * np.resize(WEEK, DAYS)) if weekly else cases
    return rh.Counts(reported.astype(int), clock=Clock(0.0, "days")), pressure


def of_a_wave(name: str, seed: int) -> dict[str, float]:
    counts, pressure = wave(*WAVES[name], seed)
    like, reports = with_known_delay(*INTERVAL, OUTSIDE, counts), Reports(late_by=0)
    table = over_time_of_cases(counts, like, 7, BACKGROUND, reports).table
    truth = (RATIOS * pressure).reshape(-1, 7).sum(axis=1) / (
        pressure.reshape(-1, 7).sum(axis=1) + 1e-9
    )
    known = table[table["known"]]
    inside = (table["lower_95"] <= truth) & (truth <= table["upper_95"])
    width = (known["upper_95"] - known["lower_95"]).median()

    def forecaster(past: object, until: float) -> np.ndarray:
        return outlook(cast(rh.Counts, past), like, until, 200, seed, reports).counts.astype(float)

    return {"band holds": inside[table["known"]].mean(), "width": width} | _scores(
        counts, 7, forecaster
    )


def of_a_process(name: str, seed: int) -> dict[str, float]:
    events = rh.simulate(PROCESSES[name], 1000, seed=seed)
    return _scores(events, 40, forecaster_of(rh.fit(PROCESSES[name], events)))


def _scores(
    data: rh.Events | rh.Counts, horizon: float, forecaster: Forecaster
) -> dict[str, float]:
    score = keep_score(data, horizon, forecaster, None)
    return {
        **{f"{band}% holds": score.held(band) / len(score.table) for band in (50, 95)},
        **{f"skill: {name}": score.skill(name) for name in BASELINES},
        **{f"better: {name}": score.sign(name) > 0 for name in BASELINES},
    }


def main(runs: str = "20") -> None:
    seeds = range(int(runs))
    with ProcessPoolExecutor(2) as pool:
        for study, names in ((of_a_wave, WAVES), (of_a_process, PROCESSES)):
            rows = {x: pd.DataFrame(pool.map(study, [x] * len(seeds), seeds)).mean() for x in names}
            print(pd.DataFrame(rows).T.round(2).to_string())


if __name__ == "__main__":
    main(*sys.argv[1:])
