"""Lengths of time that people say: an hour or a week, and never 2.1 hours."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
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
_FINE = 6
"""A length of at least so many recorded bins need not be a whole number of them."""


def round_lengths(clock: Clock) -> Floats:
    """All of them, in rising order and in the clock's unit."""
    return _SECONDS / SECONDS_PER_UNIT[clock.unit] if clock.unit in SECONDS_PER_UNIT else _DECIMAL


def round_length(clock: Clock, length: float, grain: float = 0.0, longest: float = np.inf) -> float:
    """The nearest on a log scale, up to `longest`. `grain` is the width of any recorded bins."""
    lengths = round_lengths(clock)
    lengths = lengths[lengths <= max(longest * (1 + 1e-9), lengths[0])]
    if grain:
        bins = lengths / grain
        lengths = lengths[(bins >= _FINE) | np.isclose(bins, np.maximum(np.rint(bins), 1))]
        if not (np.abs(np.log(lengths / length)) < np.log(2)).any():
            return grain * max(round(length / grain), 1)
    return float(lengths[np.abs(np.log(lengths / length)).argmin()])


def _ticks(clock: Clock, span: tuple[float, float], width: float) -> Floats:
    """Multiples of the width: from a midnight, a Monday or a New Year, or in the file's numbers."""
    if not isinstance(clock.origin, pd.Timestamp):
        return _multiples(span, width, clock.origin)
    seconds, day = SECONDS_PER_UNIT[clock.unit], clock.day or 1.0
    if width * seconds < 3601:  # These go evenly through a change to summer time.
        return _multiples(span, width, clock.weekday * day)
    first, last = clock.to_file(span).tz_localize(None).to_numpy()
    if (months := round(width * seconds / SECONDS_PER_MONTH, 6)).is_integer() and months:
        low, high = np.array([first, last], "datetime64[M]").astype(int) + 12 * 1970
        numbers = np.arange(low - low % int(months), high + 1, int(months))[1:]
        walls = pd.DatetimeIndex((numbers - 12 * 1970).astype("datetime64[M]").astype(first.dtype))
    else:
        wall = Clock(clock.origin.tz_localize(None), clock.unit)
        walls = pd.DatetimeIndex(wall.to_file(_multiples(span, width, clock.weekday * day)))
    summer = np.ones(len(walls), dtype=bool)
    moments = walls.tz_localize(clock.origin.tz, ambiguous=summer, nonexistent="shift_forward")
    return (moments - clock.origin.as_unit("us")).total_seconds().to_numpy() / seconds


def _multiples(span: tuple[float, float], width: float, offset: float) -> Floats:
    offset %= width
    return width * np.arange((span[0] + offset) // width, (span[1] + offset) / width) - offset


def _with_ends(ticks: Floats, span: tuple[float, float], width: float) -> Floats:
    """Less than half a bin at either end joins its neighbour."""
    margin = 0.499 * width
    inner = ticks[(ticks > span[0] + margin) & (ticks < span[1] - margin)]
    return np.concatenate([span[:1], np.unique(inner), span[1:]])


def edges_on(clock: Clock, span: tuple[float, float], width: float) -> Floats:
    """They cover the span, and all but the first and the last are round on the clock."""
    return _with_ends(_ticks(clock, span, width), span, width)


class Bins(NamedTuple):
    """factors: they scale each bin's count to a whole `width`, so that a part shows no dip."""

    width: float
    edges: Floats
    factors: Floats


def bins_of(data: Data, span: tuple[float, float], width: float) -> Bins:
    """For counts, these are made of whole recorded bins."""
    grain, (first, last) = data.bin_width, data.nearest_edges(np.array(span))
    # A tick in the very middle of a recorded bin always goes the same way.
    ticks = data.nearest_edges(_ticks(data.clock, span, width) + 1e-6 * grain)
    edges = _with_ends(ticks, (first, last), width)
    lengths = grain * np.rint(np.diff(edges) / grain) if grain else np.diff(edges)
    return Bins(width, edges, width / lengths)


def round_bins(data: Data, span: tuple[float, float], count: float) -> Bins:
    """About so many."""
    length = (span[1] - span[0]) / count
    return bins_of(data, span, round_length(data.clock, length, data.bin_width))
