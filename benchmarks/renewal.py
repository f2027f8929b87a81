"""The renewal likelihood against the same recursion with scalar exp and log, and its growth."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numba
import numpy as np

import rhawkes_core as rh
from benchmarks.measure import duration, sample, seconds, table
from rhawkes_core.fitting.fit import refit
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.budget import NEGLIGIBLE

SHAPE, SCALE, DELAY, RATIO = 0.36, 0.25, 4.0, 0.7
MODEL = rh.Hawkes(rh.Renewal(rh.Weibull(SHAPE, SCALE)), RATIO, rh.Exponential(DELAY))


@numba.njit(error_model="numpy", fastmath={"contract", "reassoc", "nsz", "arcp"})
def scalar_log_likelihood(times: Floats, end: float) -> float:
    """It drops the same candidates as the core, but calls the C library's exp and log."""
    starts = np.concatenate((np.zeros(1), times))
    log_lasting = -(((end - starts) / SCALE) ** SHAPE)
    weights, terms = np.zeros(len(starts)), np.empty(len(starts))
    oldest = best = 0
    total = level = 0.0
    for new in range(1, len(starts)):
        level = (level + (new > 1)) * math.exp((starts[new - 1] - starts[new]) / DELAY)
        top = -math.inf
        for j in range(oldest, new):
            log_age = math.log((starts[new] - starts[j]) / SCALE)
            terms[j] = weights[j] + (SHAPE - 1) * log_age - math.exp(SHAPE * log_age)
            top = max(top, terms[j])
        shares = 0.0
        for j in range(oldest, new):
            shares += math.exp(terms[j] - top)
        log_alpha = top + math.log(shares * SHAPE / SCALE)
        total += log_alpha
        step = math.log(RATIO * level / DELAY) - log_alpha
        for j in range(oldest, new):
            weights[j] += step
        if log_lasting[new] >= weights[best] + log_lasting[best]:
            best = new
        floor = weights[best] + log_lasting[best] + math.log(NEGLIGIBLE)
        while weights[oldest] + log_lasting[oldest] < floor:
            oldest += 1
    last = weights[oldest:] + log_lasting[oldest:]
    total += last.max() + math.log(np.exp(last - last.max()).sum())
    return total + RATIO * np.expm1((times - end) / DELAY).sum()


def main() -> None:
    events = sample(MODEL, 10_000)
    ours = partial(rh.log_likelihood, MODEL, events)
    scalar = partial(scalar_log_likelihood, events.times, events.end)
    assert math.isclose(ours(), scalar(), rel_tol=1e-11)
    fast, slow = seconds(ours, 20), seconds(scalar, 20)
    table(
        ["Likelihood of 10,000 events", "With scalar exp and log", "Ratio"],
        [[duration(fast), duration(slow), f"{slow / fast:.1f}"]],
    )
    rows = []
    for count in (1_000, 10_000, 100_000, 1_000_000):
        events = sample(MODEL, count)
        likelihood = seconds(partial(rh.log_likelihood, MODEL, events))
        fit = seconds(
            partial(rh.fit, MODEL.initial_guess(events, 1.0), events), 3 if count < 1e6 else 1
        )
        rows.append([f"{count:,}", duration(likelihood), duration(fit)])
    table(["Events", "Likelihood", "Fit"], rows)
    _hourly_fits()


def _hourly_fits() -> None:
    """Real quotes keep up to 1,000 candidates alive, so they are the hard case."""
    if not (folder := os.environ.get("RHAWKES_TEST_DATA")):
        print("Set RHAWKES_TEST_DATA to time the hourly AUD/USD fits.")
        return
    events = rh.read_events(Path(folder, "real-data", "audusd_one_day.csv"), start=0, end=86400)
    with ThreadPoolExecutor(2) as pool:
        work = partial(rh.fit_windows, MODEL, events, 3600, history=False, executor=pool)
        taken, found = seconds(work, 1), work().drop_duplicates("start")
    # The check: 30 further starts an hour, scattered over shape, ratio and delay.
    rng, gains = np.random.default_rng(0), {False: 0.0, True: 0.0}
    for start, end, value in found[["start", "end", "log_likelihood"]].itertuples(index=False):
        hour = events.between(start, end)
        for shape, ratio, decade in rng.uniform([0.2, 0.1, -3], [1.5, 0.9, 3], (30, 3)):
            gap = rh.Weibull(shape, 1).with_mean(3600 / len(hour) / (1 - ratio))
            other = refit(rh.Hawkes(rh.Renewal(gap), ratio, rh.Exponential(10**decade)), hour)
            echo = other.streams[0].links[0].delay.median < 1e-4
            gains[echo] = max(gains[echo], rh.log_likelihood(other, hour) - value)
    warned = found["warnings"].str.contains("ties that were split").sum()
    table(
        ["24 hourly fits, two threads", "Gain from 720 more starts", "With near ties", "Warned"],
        [[duration(taken), f"{gains[False]:.4f}", f"{gains[True]:.1f}", f"{warned} hours"]],
    )
