"""What `compare` answers, and whether its range holds the truth, on samples of about 800 events.

python -m benchmarks.studies.verdict [runs] [first seed] [pattern of the truths' names]
"""

import re
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from scipy import signal

import rhawkes_core as rh
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.verdict.compare import assuming, compare_in_full

END, STEADY_FOR = 800.0, 40.0
Truth = rh.Hawkes | Callable[[np.random.Generator], rh.Hawkes | rh.Events]


def without(immigration: Immigration) -> rh.Hawkes:
    return rh.Hawkes(immigration, 0, rh.Exponential(1))


def hump(t: np.ndarray) -> np.ndarray:
    return 0.3 + 3.4 * np.exp(-(((t - 280) / 70) ** 2))


def waves(t: np.ndarray) -> np.ndarray:
    peaks = np.array([[70.0], [190.0], [260.0], [480.0]])
    return 0.3 + 3 * np.exp(-(((t - peaks) / 20) ** 2)).sum(axis=0)


def day_and_night(t: np.ndarray) -> np.ndarray:
    return 0.2 + 2.1 * np.sin(np.pi * t / 24) ** 4


def excited(immigration: Immigration, ratio: float, delay: rh.Distribution | float) -> rh.Hawkes:
    """The immigrants are thinned, so that there are as many events as without offspring."""
    law = delay if isinstance(delay, rh.Distribution) else rh.Exponential(delay)
    return rh.Hawkes(immigration.scaled(1 - ratio), ratio, law)


def steps_of(rates: np.ndarray) -> Immigration:
    breaks = np.linspace(0, END, len(rates) + 1)[1:-1]
    return rh.Poisson(rh.Steps(tuple(breaks), tuple(rates / rates.mean() + 1e-9)))


def noise(rng: np.random.Generator, memory: float) -> np.ndarray:
    """A Gaussian process of variance 1, with two values for each unit of time."""
    fading = np.exp(-0.5 / memory)
    shocks = rng.normal(size=int(4 * END)) * np.sqrt(1 - fading**2)
    return signal.lfilter([1], [1, -fading], shocks)[int(2 * END) :]


def storms(size: float, length: float, spread: float, shape: float, even: bool = False) -> Truth:
    """Unseen storms, whose rate builds up and dies down like a gamma density.

    spread: of the log of their lengths. even: whether long storms have no more events than others.
    """

    def truth(rng: np.random.Generator) -> rh.Events:
        starts = rng.uniform(0, END, rng.poisson(END / size))
        lengths = rng.lognormal(-(spread**2) / 2, spread, len(starts))
        sizes = rng.poisson(size * rng.gamma(2, 1 / 2, len(starts)) * (1 if even else lengths))
        ages = rng.gamma(shape, length / shape * np.repeat(lengths, sizes))
        times = np.sort(np.repeat(starts, sizes) + ages)
        return rh.Events(times[times < END], END)

    return truth


def even_storms(rng: np.random.Generator) -> rh.Events:
    """Each has a constant rate for a random time, and a fifth of the events come alone."""
    starts = rng.uniform(0, END, rng.poisson(END / 8))
    lengths = rng.gamma(1.5, 0.6, len(starts))
    sizes = rng.poisson(7 * lengths)
    ages = rng.uniform(0, np.repeat(lengths, sizes))
    times = np.append(np.repeat(starts, sizes) + ages, rng.uniform(0, END, int(END / 5)))
    return rh.Events(np.sort(times[times < END]), END)


def sawtooth(rng: np.random.Generator) -> rh.Events:
    """Bursts whose rate rises in a straight line, and then stops at once."""
    starts = rng.uniform(0, END, rng.poisson(END / 5))
    sizes = rng.poisson(5, len(starts))
    times = np.repeat(starts, sizes) + rng.triangular(0, 1, 1, sizes.sum())
    return rh.Events(np.sort(times[times < END]), END)


TUNED_ON: dict[str, Truth] = {
    "Poisson": without(rh.Poisson(1)),
    **{f"Wandering, memory {m}": without(rh.Wandering(1, 0.8, m)) for m in (1, 5, 20, 40)},
    **{f"Switching, stays of {s}": without(rh.Switching((0.3, 1.8), (s, s))) for s in (3, 15, 40)},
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
    "Log-Gaussian rate": lambda rng: without(steps_of(np.exp(0.8 * noise(rng, 5)))),
    "Gamma rate, new every 4": lambda rng: without(steps_of(rng.gamma(1, size=200))),
    "Squared Gaussian rate": lambda rng: without(steps_of(noise(rng, 10) ** 2)),
    "Gaussian rate, cut at 0": lambda rng: without(steps_of((noise(rng, 6) + 0.5).clip(0))),
    "Rate 0 half the time, memory 3": lambda rng: without(steps_of(noise(rng, 3).clip(0))),
    "Rate 0 half the time, memory 1": lambda rng: without(steps_of(noise(rng, 1).clip(0))),
    "Storms of 8 events": storms(8, 0.4, 0.6, 3),
    "Storms of 8 events, however long": storms(8, 0.4, 0.6, 2, even=True),
    "Long storms of 20 events": storms(20, 3, 0.8, 3),
    "Storms of 3 events": storms(3, 0.3, 0.8, 2),
    "ARMA, delays 2 and 0.1": excited(rh.ShotNoise(0.2, 4, rh.Exponential(2)), 0.5, 0.1),
    **{f"Hawkes 0.6, delay {d}": excited(rh.Poisson(1), 0.6, d) for d in (0.1, 0.5, 1.5, 10)},
    "Hawkes 0.3, delay 0.1": excited(rh.Poisson(1), 0.3, 0.1),
    **{f"Hawkes 0.9, delay {d}": excited(rh.Poisson(1), 0.9, d) for d in (0.3, 1)},
    "Hawkes 0.4, delay 0.1, wandering": excited(rh.Wandering(1, 0.8, 5), 0.4, 0.1),
    "Hawkes 0.5, delay 1, memory 40": excited(rh.Wandering(1, 0.8, 40), 0.5, 1.0),
    "Hawkes 0.5, gamma delay": excited(rh.Poisson(1), 0.5, rh.Gamma(3, 0.05)),
    "Hawkes 0.7, power-law delay": excited(rh.Poisson(1), 0.7, rh.PowerLaw(0.6, 0.03)),
}
UNTRIED: dict[str, Truth] = {
    "Rate between two limits": lambda rng: without(steps_of(1 + np.tanh(2 * noise(rng, 8)))),
    "Gamma rate of shape 0.3": lambda rng: without(steps_of(rng.gamma(0.3, size=130))),
    "Two memories": lambda rng: without(steps_of(np.exp(0.6 * (noise(rng, 2) + noise(rng, 40))))),
    "Three rates at random": lambda rng: without(steps_of(rng.choice([0.1, 1, 5], 100))),
    "Bursts with hidden causes": without(rh.ShotNoise(0.1, 10, rh.Exponential(4), hidden=True)),
    "Hawkes 0.5, Weibull delay": excited(rh.Poisson(1), 0.5, rh.Weibull(0.7, 0.08)),
    "Hawkes 0.4, switching": excited(rh.Switching((0.3, 1.8), (15, 15)), 0.4, 0.1),
    "Hawkes 0.4, log-Gaussian": lambda rng: excited(steps_of(np.exp(noise(rng, 20))), 0.4, 0.1),
    "Even storms of any length": even_storms,
    "Sawtooth bursts": sawtooth,
    "On and off for even spells": lambda rng: without(steps_of(rng.integers(2, size=640) * 1.0)),
}
TRUTHS = TUNED_ON | UNTRIED


def sample(name: str, seed: int) -> rh.Events:
    truth, rng = TRUTHS[name], np.random.default_rng(seed)
    made = truth if isinstance(truth, rh.Hawkes) else truth(rng)
    return made if isinstance(made, rh.Events) else rh.simulate(made, END, seed=rng)


def answer(name: str, seed: int) -> dict[str, dict[str, float]]:
    """With no assumption, and with a background that is said to be steady for 40 gaps."""
    events = sample(name, seed)
    found, share = compare_in_full(events), float(np.mean(events.kinds == "offspring"))
    rows = {}
    for heading, each in {"": found, "steady": assuming(found, STEADY_FOR)}.items():
        low, high = each.offspring_range
        rows[heading] = {word: float(each.excitation == word) for word in ("yes", "unclear", "no")}
        rows[heading] |= {"holds": low <= share <= high, "width": high - low}
    rows["steady"]["yes, but rejected"] = each.excitation == "yes" and each._verdict.is_rejected
    return rows


def main(runs: str = "20", first: str = "50000", only: str = "") -> None:
    seeds = range(int(first), int(first) + int(runs))
    with ProcessPoolExecutor(2) as pool:
        for name in (name for name in TRUTHS if re.search(only, name)):
            found = pd.json_normalize(list(pool.map(answer, [name] * len(seeds), seeds)), sep=" ")
            cells = [
                f"{x.median():.0%}" if "width" in k else f"{x.sum():.0f}" for k, x in found.items()
            ]
            if name == next(x for x in TRUTHS if re.search(only, x)):
                print("Truth", *found.columns, sep=" | ")
            print(name, *cells, sep=" | ", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
