"""Faults of observation that show in the times: strays, and reports that come late."""

import numpy as np

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats

_STRETCH = 3
"""A gap that is so many times as long as all the other events take."""


def strays(times: Floats) -> tuple[int, int]:
    """How many of the first and of the last sorted times stretch the window far, if few do."""
    most = max(len(times) // 50, 2)
    if len(times) < 15:
        return 0, 0
    span, gaps = times[-1 - most] - times[most], np.diff(times)
    early, late = (np.flatnonzero(part[:most] > _STRETCH * span) for part in (gaps, gaps[::-1]))
    return (int(early.max(initial=-1)) + 1, int(late.max(initial=-1)) + 1) if span else (0, 0)


def late_reports(counts: Floats, days_per_bin: float) -> int:
    """How many of the last bins lie further below those before than any earlier ones did."""
    lag = 7 if abs(days_per_bin - 1) < 0.01 else 1
    if len(counts) < 2 * lag + 12 or (counts < 0).any():
        return 0
    best, least = 0, 1e-3
    for size in range(1, min(7, len(counts) // 5) + 1):
        sums = np.convolve(counts[-70:], np.ones(size), "valid")
        back = max(lag, size)
        ratios = (sums[back:] + 1) / (sums[:-back] + 1)
        earlier = ratios[:-size][-28:]
        usual = min(float(np.median(earlier[-7:])), 1.0)
        if counts[-size] > 0.8 * usual * counts[-size - back] or ratios[-1] > 0.8 * earlier.min():
            continue
        chance = 0.7 * usual / (1 + 0.7 * usual)
        if stats.binom.cdf(sums[-1], sums[-1] + sums[-1 - back], chance) < least:
            best = size
    return best
