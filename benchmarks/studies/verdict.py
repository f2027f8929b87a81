"""How often `compare` says yes, no or unclear, on truths of about 600 events."""

import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.immigration.base import Immigration

END = 600.0


def without(immigration: Immigration) -> rh.Hawkes:
    return rh.Hawkes(immigration, 0, rh.Exponential(1))


def hump(t: np.ndarray) -> np.ndarray:
    return 0.3 + 3.4 * np.exp(-(((t - 280) / 70) ** 2))


def waves(t: np.ndarray) -> np.ndarray:
    peaks = np.array([[70.0], [190.0], [260.0], [480.0]])
    return 0.3 + 3 * np.exp(-(((t - peaks) / 20) ** 2)).sum(axis=0)


def day_and_night(t: np.ndarray) -> np.ndarray:
    return 0.2 + 2.1 * np.sin(np.pi * t / 24) ** 4


TRUTHS = {
    "Poisson": without(rh.Poisson(1)),
    "Trend": without(rh.Poisson(rh.ExponentialTrend(0.16, 0.005))),
    "Steps": without(rh.Poisson(rh.Steps((110, 170, 420, 460), (0.4, 3, 0.5, 4, 0.6)))),
    "One hump": without(rh.Poisson(rh.Baseline(hump))),
    "Four waves": without(rh.Poisson(rh.Baseline(waves))),
    "Sinusoid": without(rh.Poisson(rh.Sinusoid(1, 0.8, 24, 0))),
    "Day and night": without(rh.Poisson(rh.Baseline(day_and_night))),
    "Weibull renewal": without(rh.Renewal(rh.Weibull(0.5, 1).with_mean(1))),
    "Lognormal renewal": without(rh.Renewal(rh.LogNormal(0.4, 1.35))),
    "Power-law renewal": without(rh.Renewal(rh.PowerLaw(2, 1))),
    "Bursts": without(rh.ShotNoise(0.25, 3, rh.Exponential(0.5))),
    "Bursts of random strength": without(rh.ShotNoise(0.25, 3, rh.Exponential(0.5), marked=True)),
    "Hawkes 0.6, delay 0.1": rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.1)),
    "Hawkes 0.6, delay 0.5": rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.5)),
    "Hawkes 0.3, delay 0.1": rh.Hawkes(rh.Poisson(0.7), 0.3, rh.Exponential(0.1)),
    "Hawkes 0.6, delay 10": rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(10)),
}


def answer(name: str, seed: int) -> tuple[str, float]:
    events = rh.simulate(TRUTHS[name], END, seed=seed)
    began = time.process_time()
    return rh.compare(events).excitation, time.process_time() - began


def main(runs: int = 20) -> None:
    rows = {}
    with ProcessPoolExecutor(2) as pool:
        for name in TRUTHS:
            answers, seconds = zip(*pool.map(answer, [name] * runs, range(runs)), strict=True)
            tally = Counter(answers)
            rows[name] = {word: tally[word] for word in ("yes", "unclear", "no")}
            print(name, rows[name], f"{np.median(seconds):.1f} s", file=sys.stderr)
    print(pd.DataFrame.from_dict(rows, orient="index").to_string())


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
