"""Curves laid over data, each with the degrees of freedom that finding its form took."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.curves.smooth import Smooth
from rhawkes_core.curves.steps import Steps
from rhawkes_core.data.base import Data
from rhawkes_core.numerics.arrays import Floats

SMOOTH_SIZES = (6, 9, 12, 18, 27)
_EVENTS_PER_RATE = 20
"""Fewer leave each of a spline's rates known to worse than a quarter."""
MOST_STEPS = 16


class Layout(NamedTuple):
    curve: Curve
    searched: float = 0.0


def growing_splines(data: Data) -> list[Layout]:
    """From the coarsest to the finest that the data can bear."""
    most = max(min(data.count / _EVENTS_PER_RATE, data.size / 5), SMOOTH_SIZES[0])
    sizes = [size for size in SMOOTH_SIZES if size <= most]
    return [Layout(Smooth(_rates_near_knots(data, size), data.end)) for size in sizes]


def _rates_near_knots(data: Data, size: int) -> tuple[float, ...]:
    middles = np.clip(np.arange(-1, size - 1) / (size - 3), 0, 1)
    return _rates(data, *np.clip(middles + np.array([[-0.7], [0.7]]) / (size - 3), 0, 1) * data.end)


def _rates(data: Data, starts: Floats, stops: Floats) -> tuple[float, ...]:
    """As counted between these times, but never 0, from which no search could move."""
    counts = data.cumulative(stops) - data.cumulative(starts)
    return tuple((counts + 0.5) / (data.watched(stops) - data.watched(starts) + data.mean_gap / 2))


def strongest_cycle(data: Data) -> list[Layout]:
    """A cycle of any shape, at the period of the periodogram's peak."""
    wave = Sinusoid(1, 0, 1, 0).initial_guess(1 / data.mean_gap, data)
    return [Layout(Smooth((wave.level,) * 8, wave.period, True), 1 + wave.search_cost(data) / 2)]


def best_steps(data: Data) -> list[Layout]:
    """The breaks that suit a Poisson process best, by dynamic programming (Scargle et al. 2013).

    Each break has to gain what BIC charges for it and for its rate, or more if there are many.
    """
    inner = data.possible_breaks(400)
    edges = np.concatenate([[0.0], inner[(inner > 0) & (inner < data.end)], [data.end]])
    counts, times = np.append(0.0, data.cumulative(edges[1:])), data.watched(edges)
    within, length = np.subtract.outer(counts, counts), np.subtract.outer(times, times)
    gains = special.xlogy(np.maximum(within, 0), np.abs(within) / np.maximum(length, 1e-200))
    price = math.log(max(data.size, 3))
    while len(chosen := _partition(gains, price)) > MOST_STEPS:
        price *= 1.5
    breaks = edges[chosen[1:]] if len(chosen) > 1 else np.array([data.end / 2])
    steps = Steps(tuple(breaks), _rates(data, np.append(0, breaks), np.append(breaks, data.end)))
    return [Layout(steps, len(breaks))]


def _partition(gains: Floats, price: float) -> list[int]:
    """The edges at which the steps begin. gains[j, i] is the log-likelihood of one from i to j."""
    best, before = np.zeros(len(gains)), np.zeros(len(gains), dtype=int)
    for j in range(1, len(gains)):
        totals = best[:j] + gains[j, :j]
        before[j] = totals.argmax()
        best[j] = totals[before[j]] - price
    starts = [int(before[-1])]
    while starts[-1]:
        starts.append(int(before[starts[-1]]))
    return starts[::-1]
