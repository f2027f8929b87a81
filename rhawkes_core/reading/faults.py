"""Stray times, which stretch the window far beyond the other events."""

import numpy as np

from rhawkes_core.numerics.arrays import Floats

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
