"""Counts how the time of day, the weekday and the month change the rate of dated events."""

import math
from functools import lru_cache
from typing import cast

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.numerics.arrays import Floats, Ints

Factors = dict[str, Floats]
"""For those of "hours", "weekdays" and "months" that matter. Each has a mean of about 1."""
_MOST_CELLS = 500_000
_LATE = 1e-8
"""In days. It keeps an event at 09:00 sharp from being rounded into the hour before."""
_EXTRA = 0.1
"""Events added to each count, so that a time with none is unlikely and not impossible."""


def wall_time(data: Data) -> str:
    """What the clock on the wall showed at time 0."""
    wall = cast(pd.Timestamp, data.clock.origin).tz_localize(None)
    return str(wall.to_datetime64().astype("datetime64[s]"))


@lru_cache(maxsize=16)
def days_since_1970(date: str) -> float:
    """NaN for what is no date."""
    try:
        return float((np.datetime64(date) - np.datetime64(0, "s")) / np.timedelta64(1, "D")) + _LATE
    except ValueError:
        return math.nan


def day_numbers(days: Ints) -> tuple[Ints, Ints]:
    """For days since 1970: the days since a Monday, and the months since a January."""
    return days + 3, days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def count_factors(data: Data) -> Factors:
    """Only for the cycles that pay their way. The day is cut into hours, or half hours."""
    day, step = cast(float, data.clock.day), data.bin_width or shortest_real_delay(data) / 2
    first, start = divmod(days_since_1970(wall_time(data)), 1)
    days, best, factors = math.ceil(start + data.end / day), dict[str, float](), Factors()
    for parts in (1, 24, 48):
        if parts > 24 and "hours" not in factors:
            break
        if step > 1.001 * day / parts or days * parts > _MOST_CELLS:
            break
        cells = np.arange(days * parts)
        edges = np.clip((np.append(cells, len(cells)) / parts - start) * day, 0, data.end)
        counts, times = np.diff(data.cumulative(edges)), np.diff(data.watched(edges))
        cycles = [("hours", cells, parts)]
        if parts == 1:
            weekday, month = day_numbers(cells + int(first))
            cycles = [("weekdays", weekday, 7), ("months", month, 12)]
        for name, numbers, size in cycles:
            halves = [np.bincount(numbers % (2 * size), x, 2 * size) for x in (counts, times)]
            count, time = np.array(halves, dtype=float).reshape(2, 2, size)
            gain = _net_gain(count, time, math.log(max(data.size, 3)) / 2)
            if gain > best.get(name, 0.0):
                best[name], factors[name] = gain, _ratios(count.sum(axis=0), time.sum(axis=0))
    return factors


def _ratios(counts: Floats, times: Floats) -> Floats:
    return (counts + _EXTRA) / (times * counts.sum() / times.sum() + _EXTRA)


def _net_gain(counts: Floats, times: Floats, price: float) -> float:
    """In log-likelihood, when the odd days, weeks or years predict the even ones and the reverse.

    One large cluster would pass for a busy month if it were scored on itself. Each factor costs
    `price`, or the dispersion between the two halves if clusters make that larger.
    """
    if not (times > 0).all():
        return 0.0
    gain = 0.0
    for own, other in ((0, 1), (1, 0)):
        ratios = _ratios(counts[other], times[other])
        gain += counts[own] @ np.log(ratios / np.average(ratios, weights=times[own]))
    expected = counts.sum(axis=0) * times / times.sum(axis=0)
    dispersion = ((counts - expected) ** 2 / (expected + _EXTRA)).sum() / max(
        counts.any(axis=0).sum(), 1
    )
    return gain - (counts.shape[1] - 1) * max(price, dispersion)
