"""Lengths of time that people say: an hour or a week, and never 2.1 hours."""

import numpy as np

from rhawkes_core.data.clock import SECONDS_PER_MONTH, SECONDS_PER_UNIT, Clock
from rhawkes_core.numerics.arrays import Floats

_DECIMAL = np.array([float(f"{step}e{power}") for power in range(-30, 31) for step in (1, 2, 5)])
_SECONDS = np.concatenate(
    [
        _DECIMAL[_DECIMAL <= 10],
        [30, 60, 120, 300, 600, 900, 1800],
        3600 * np.array([1, 2, 3, 6, 12, 24, 48, 72, 168, 336]),
        SECONDS_PER_MONTH * np.array([1, 2, 3, 6]),
        SECONDS_PER_UNIT["years"] * _DECIMAL[_DECIMAL >= 1],
    ]
)


def round_lengths(clock: Clock) -> Floats:
    """All of them, in rising order and in the clock's unit."""
    return _SECONDS / SECONDS_PER_UNIT[clock.unit] if clock.unit in SECONDS_PER_UNIT else _DECIMAL


def round_length(clock: Clock, length: float) -> float:
    """The nearest on a log scale."""
    lengths = round_lengths(clock)
    return float(lengths[np.abs(np.log(lengths / length)).argmin()])
