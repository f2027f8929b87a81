"""Fits and timings beside those of an earlier commit: `python -m benchmarks.baseline [commit]`.

This file runs once with each version of the package, so it uses public names only. The data are
made once, and handed to both as plain arrays.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import rhawkes_core as rh

Plain = dict[str, Any]
Case = tuple[str, str, Plain]
"""The name of the data, that of the model to fit, and the data."""

_DELAY, _RATE = rh.Exponential(0.5), rh.Poisson(0.5)
_WAVE = rh.Sinusoid(0.5, 0.3, 40, 0)
_DELAYS = {
    "exponential": _DELAY,
    "gamma": rh.Gamma(3, 0.3),
    "Weibull": rh.Weibull(0.7, 0.5),
    "lognormal": rh.LogNormal(0.5, 2.5),
    "power law": rh.PowerLaw(0.8, 0.1),
    "Omori": rh.Omori(1.1, 0.02, 500),
    "mixture": rh.ExponentialMixture((0.6, 0.4), (0.05, 3.0)),
    "histogram": rh.Histogram((0.2, 1.0, 3.0)),
}
_IMMIGRATIONS = {
    "bursty renewal": rh.Renewal(rh.Weibull(0.6, 1.5)),
    "regular renewal": rh.Renewal(rh.Gamma(4, 0.5)),
    "lognormal renewal": rh.Renewal(rh.LogNormal(1, 2.5)),
    "sinusoid": rh.Poisson(_WAVE),
    "steps": rh.Poisson(rh.Steps((30.0,), (0.3, 0.6))),
    "renewal with a trend": rh.Renewal(rh.Weibull(0.7, 0.8), _WAVE),
    "bursts": rh.ShotNoise(0.2, 2, rh.Exponential(3)),
    "wandering": rh.Wandering(0.5, 0.8, 20),
}
_PAIR = ((0.3, 0.1), (0.2, 0.3)), (_DELAY, _DELAY)
_MARKS = rh.ExponentialImpact(1), rh.GutenbergRichter(1, 3, 7)
ONE_STREAM = {name: rh.Hawkes(_RATE, 0.6, delay) for name, delay in _DELAYS.items()} | {
    name: rh.Hawkes(each, 0.5, _DELAY) for name, each in _IMMIGRATIONS.items()
}
MODELS: dict[str, rh.Model] = ONE_STREAM | {
    "Poisson": rh.Hawkes(rh.Poisson(1), 0.0, _DELAY),
    "weak": rh.Hawkes(rh.Poisson(1), 0.15, rh.Exponential(3)),
    "inhibition": rh.NonlinearHawkes(2, -1, _DELAY),
    "marks": rh.MarkedHawkes(_RATE, 0.5, _DELAY, *_MARKS),
    "ETAS": rh.MarkedHawkes(_RATE, 0.5, _DELAYS["Omori"], *_MARKS),
    "two streams": rh.MultiHawkes((_RATE, _RATE), *_PAIR),
    "two renewal streams": rh.MultiHawkes((rh.Renewal(rh.Weibull(0.7, 2)),) * 2, *_PAIR),
    "space": rh.SpatialHawkes(
        rh.Hawkes(_RATE, 0.5, _DELAY), rh.GaussianKernel(1), rh.Rectangle(0, 30, 0, 30)
    ),
}


def _plain(events: rh.Events) -> Plain:
    return {x: getattr(events, x) for x in ("times", "end", "types", "marks", "places")}


def _data(plain: Plain) -> Any:
    if "counts" in plain:
        return rh.Counts(plain["counts"])
    if "runs" in plain:
        return rh.Sequences(tuple(map(_data, plain["runs"])))
    return rh.Events(**plain)


def _simulated() -> Iterator[Case]:
    """Each model on its own samples and on those of others, as events, counts and sequences."""
    rng, names = np.random.default_rng(0), list(ONE_STREAM)
    for name, model in MODELS.items():
        for end in (40, 150, 600):
            method = "cluster" if model.has_parents else "thinning"
            events = rh.simulate(model, end, method, int(rng.integers(10**6)))
            fitted = [name, "exponential", "bursty renewal", *rng.choice(names, 2)]
            for other in dict.fromkeys(map(str, fitted)):
                yield f"{name}, {end}", other, _plain(events)
        if name in ("exponential", "gamma", "sinusoid", "wandering", "Poisson"):
            runs = [_plain(rh.simulate(model, 30, seed=seed)) for seed in range(12)]
            for other in dict.fromkeys((name, "exponential")):
                yield f"{name}, counts", other, {"counts": events.binned(1).counts}
                yield f"{name}, sequences", other, {"runs": runs}
    for seed in range(60):  # With little or no triggering there are many low peaks.
        events = rh.simulate(MODELS[("Poisson", "weak")[seed % 2]], 30 + 10 * seed, seed=seed)
        yield f"faint {seed}", "exponential", _plain(events)


def _real() -> Iterator[Case]:
    if "RHAWKES_TEST_DATA" not in os.environ:
        return
    folder = Path(os.environ["RHAWKES_TEST_DATA"], "real-data")
    japan = rh.read_events(folder / "japan_1885_1980.csv", end=35064)
    for name in ("exponential", "bursty renewal", "Omori", "ETAS"):
        marks = pd.read_csv(folder / "japan_1885_1980.csv")["mag"].to_numpy()
        yield "Japan", name, _plain(japan) | {"marks": marks}
    fiji = rh.read_events(folder / "fiji_vanuatu_1991_2015.csv", types="region", unit="days")
    for name in ("two streams", "two renewal streams"):
        yield "Fiji", name, _plain(fiji) | {"marks": None}
    quotes = rh.read_events(folder / "audusd_one_day.csv").times
    for hour in range(24):
        times = quotes[quotes // 3600 == hour] % 3600
        for name in ("exponential", "bursty renewal"):
            yield f"AUD/USD, hour {hour}", name, {"times": times, "end": 3600}


def _seconds(work: Callable[[], object], repeats: int) -> float:
    taken = []
    for _ in range(repeats + 1):
        began = time.process_time()
        work()
        taken.append(time.process_time() - began)
    return min(taken[1:])


def _peak(model: str, plain: Plain) -> tuple[float, float]:
    """The log-likelihood, and the processor time."""
    data, began = _data(plain), time.process_time()
    try:
        value = rh.fit(MODELS[model], data).log_likelihood
    except rh.InputError:
        value = -1e300
    return value, time.process_time() - began


def _timed() -> Iterator[Case]:
    for task, name, count in (
        ("A classical fit", "exponential", 1000),
        ("A classical fit", "exponential", 1_000_000),
        ("A renewal fit", "bursty renewal", 1000),
        ("A renewal fit", "bursty renewal", 100_000),
        ("A fit with a power-law delay", "power law", 1000),
        ("A fit with a sinusoid", "sinusoid", 1000),
        ("A fit with bursts", "bursts", 1000),
        ("A fit with marks", "marks", 1000),
        ("A default compare, Hawkes events", "exponential", 1000),
        ("A default compare, Poisson events", "Poisson", 1000),
        ("A default compare, renewal Hawkes events", "bursty renewal", 1000),
    ):
        events = rh.simulate(MODELS[name], 2 * count, seed=1)
        first = events.between(0, events.times[count])
        yield f"{task}, {count:,} events", name, _plain(first)


def _time(task: str, model: str, plain: Plain) -> float:
    data = _data(plain)
    work = partial(rh.compare, data) if "compare" in task else partial(rh.fit, MODELS[model], data)
    return _seconds(work, 3 if len(plain["times"]) < 10_000 else 1)


def measure(folder: Path, peaks: list[Case], timed: list[Case]) -> tuple[Any, Any]:
    """In a process that imports the package from this folder."""
    settings = {"PYTHONPATH": str(folder), "PYTHONSAFEPATH": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, __file__, "--measure"]
    sent = pickle.dumps((peaks, timed))
    answer = subprocess.check_output(command, input=sent, env=os.environ | settings)
    return pickle.loads(answer)


def main(commit: str = "f6957eb") -> None:
    peaks, timed, root = [*_simulated(), *_real()], list(_timed()), Path(__file__).parent.parent
    with tempfile.TemporaryDirectory() as folder:
        code = subprocess.check_output(["git", "archive", commit, "rhawkes_core"], cwd=root)
        subprocess.run(["tar", "-x", "-C", folder], input=code, check=True)
        theirs, their_times = measure(Path(folder), peaks, timed)
    ours, our_times = measure(root, peaks, timed)
    gains = np.array(ours)[:, 0] - np.array(theirs)[:, 0]
    print(f"Of {len(peaks)} fits, {(gains > 0.01).sum()} end higher by over 0.01. These end lower:")
    for (data, model, _), gain in zip(peaks, gains, strict=True):
        if gain < -0.01:
            print(f"- {model} on {data}, by {-gain:.2f}")
    print("\n| Work | Baseline | Now | Ratio |\n| --- | --- | --- | --- |")
    for (task, *_), before, now in zip(timed, their_times, our_times, strict=True):
        print(f"| {task} | {before * 1e3:.0f} ms | {now * 1e3:.1f} ms | {now / before:.2f} |")


if __name__ == "__main__":
    if sys.argv[1:] == ["--measure"]:
        peak_cases, timed_cases = pickle.load(sys.stdin.buffer)
        found = [_peak(*case[1:]) for case in peak_cases], [_time(*case) for case in timed_cases]
        pickle.dump(found, sys.stdout.buffer)
    else:
        main(*sys.argv[1:])
