"""How often the verdict on groups, and the test of one η, are right."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

import rhawkes_core as rh
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.verdict.compare import compare_in_full

Random = np.random.Generator
Pair = tuple[float, float]
RATES: dict[str, Callable[[Random], float]] = {
    "gamma": lambda rng: rng.gamma(0.5, 2),
    "lognormal": lambda rng: rng.lognormal(-0.7, 1.2),
    "two kinds": lambda rng: rng.choice([0.2, 5], p=[0.85, 0.15]),
    "Pareto": lambda rng: 0.35 * (1 + rng.pareto(1.5)),
}
STAYS: dict[str, Callable[[Random, float], float]] = {
    "stay": lambda rng, rate: 100.0,
    "leave at any time": lambda rng, rate: 40 * rng.pareto(1.0),
    "leave after a purchase": lambda rng, rate: rng.gamma(rng.geometric(rng.beta(1, 4)), 1 / rate),
    "leave on a fixed day": lambda rng, rate: rng.choice([20.0, 100.0]),
    "share a rush": lambda rng, rate: 100.0,
}


def customers(
    rng: Random, rates: str, stays: str, ratio: float, count: int, mean: float
) -> rh.Sequences:
    """On a window of 100, each with about `mean` immigrants if it stays, and a delay of 1."""
    runs = []
    for _ in range(count):
        rate = mean / 100 * RATES[rates](rng) + 1e-12
        stay = min(STAYS[stays](rng, rate), 100)
        times = born = rng.uniform(0, stay, rng.poisson(rate * stay))
        if stays == "share a rush":
            times = born = np.append(born, rng.normal(70, 2, rng.poisson(50 * rate)))
        while len(born := np.repeat(born, rng.poisson(ratio, len(born)))):
            times = np.append(times, born := born + rng.exponential(1, len(born)))
        runs.append(rh.Events(np.unique(times[times < 100]), 100))
    return rh.Sequences(tuple(runs))


def verdicts(runs: int) -> None:
    cases = [(x, "stay", 200, 5) for x in RATES] + [("gamma", x, 200, 8) for x in list(STAYS)[1:]]
    for ratio in (0.0, 0.4):
        for rates, stays, count, mean in [*cases, ("lognormal", "stay", 5, 100)]:
            draws = (np.random.default_rng(seed) for seed in range(runs))
            found = [compare_in_full(customers(x, rates, stays, ratio, count, mean)) for x in draws]
            answers = dict(Counter(each.excitation for each in found))
            covered = sum(low <= ratio <= high for low, high in (x.offspring_range for x in found))
            print(f"η {ratio}, {count} {rates}, {stays}: {answers}, covered {covered}", flush=True)


def rising(t: np.ndarray) -> np.ndarray:
    return 0.15 + t / 700


STEADY, BUSY = rh.Poisson(0.5), rh.Poisson(1.5)
BACKGROUNDS: dict[str, list[Immigration]] = {
    "same": [STEADY, STEADY],
    "rates differ": [STEADY, BUSY],
    "one has a trend": [STEADY, rh.Poisson(rh.Baseline(rising))],
    "one has a cycle": [STEADY, rh.Poisson(rh.Sinusoid(0.5, 0.35, 63, 0))],
    "one jumps": [STEADY, rh.Poisson(rh.Steps((300.0,), (0.3, 0.9)))],
    "one wanders": [STEADY, rh.Wandering(0.5, 0.6, 20)],
    "both drift": [rh.Switching((0.2, 0.9), (30, 30)), rh.Wandering(1, 0.4, 50)],
    "one has bursts": [STEADY, rh.ShotNoise(0.2, 1.5, rh.Exponential(2))],
    "one has bursty gaps": [STEADY, rh.Renewal(rh.Weibull(0.6, 1.3))],
    "six small": [rh.Poisson(0.08), rh.Poisson(0.12)] * 3,
}


def rejections(
    runs: int, backgrounds: list[Immigration], ratios: Pair = (0.4, 0.4), delays: Pair = (0.5, 0.5)
) -> str:
    """Every other group has the second ratio and delay."""
    family, rng = rh.Hawkes(STEADY, 0.5, rh.Exponential(1)), np.random.default_rng(0)
    models = [
        rh.Hawkes(each, ratios[k % 2], rh.Exponential(delays[k % 2]))
        for k, each in enumerate(backgrounds)
    ]
    truth, rejected, covered = np.resize(ratios, len(models)), [], []
    for _ in range(runs):
        found = rh.compare_groups(
            family, dict(enumerate(rh.simulate(x, 500, seed=rng) for x in models))
        )
        rejected.append(found.differ)
        covered.append((found.table["lower_95"] <= truth) & (truth <= found.table["upper_95"]))
    return f"rejects {np.mean(rejected):.1%}, intervals cover {np.mean(covered):.1%}"


CASES: dict[str, tuple[Any, ...]] = {
    **{name: (each,) for name, each in BACKGROUNDS.items()},
    "delays 0.2 and 2": (BACKGROUNDS["same"], (0.4, 0.4), (0.2, 2)),
    "delays 0.2 and 6": (BACKGROUNDS["same"], (0.4, 0.4), (0.2, 6)),
    "no triggering, one wanders": (BACKGROUNDS["one wanders"], (0, 0)),
    **{
        f"{name}, {ratios}": (BACKGROUNDS[name], ratios)
        for name in ("same", "both drift")
        for ratios in ((0.3, 0.6), (0, 0.3))
    },
}


def sizes(runs: int) -> None:
    with ProcessPoolExecutor(2) as pool:
        jobs = {name: pool.submit(rejections, runs, *case) for name, case in CASES.items()}
        for name, job in jobs.items():
            print(name, job.result(), flush=True)


if __name__ == "__main__":
    verdicts(10)
    sizes(100)
