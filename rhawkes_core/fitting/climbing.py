"""From one start to the nearest peak of the likelihood."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from math import inf, log
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import Cost
from rhawkes_core.fitting.steps import quasi_newton_step
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats

LONGEST_STEP = 2.0
"""On the log scale. A parabola says little about points further off than a factor of e²."""
_MOST_STEPS, _MEMORY = 300, 20
_BACKTRACKS = 12
_DOUBT = 10
"""After a step that gained much, a promise of little is trusted only to within this factor."""
_CLIFF = 10
"""A cost per event far above a Poisson fit's, which is 1. Beyond it only the direction counts."""
_GAIN_TOLERANCE = 1e-4
"""Enough to rank the peaks. Newton's method then polishes the best."""
_SAME_TRAIL = 0.5
"""On the log scale: a climb that comes this near an earlier one in every parameter follows it."""

Visit = Callable[[Floats], None] | None
"""Called with the point after each step. It may raise to abandon the search."""


class Peak(NamedTuple):
    point: Floats
    cost: float
    slope: Floats


class Trails:
    """The points that earlier climbs passed, and the peak that each of them led to."""

    def __init__(self, size: int, peaks: Iterable[Peak] = ()) -> None:
        self.peaks = list(peaks)
        self.points = np.reshape([peak.point for peak in self.peaks], (len(self.peaks), size))

    def add(self, points: list[Floats], peak: Peak) -> None:
        self.points = np.vstack([self.points, *points, peak.point])
        self.peaks += [peak] * (len(points) + 1)

    def joined(self, here: Peak) -> Peak | None:
        near = np.abs(self.points - here.point).max(axis=1) < _SAME_TRAIL
        return next((x for k in near.nonzero()[0] if (x := self.peaks[k]).cost < here.cost), None)


def _ascent(
    at: Callable[[Floats], Peak],
    coordinates: Coordinates,
    here: Peak,
    curvature: Floats,
    is_guess: bool,
    least_gain: float,
) -> Iterator[Peak]:
    """Limited-memory BFGS within bounds. If the curvature is a guess, so is what it promises."""
    lower, upper = coordinates.lower, coordinates.upper
    points, slopes = np.empty((2, _MOST_STEPS, len(lower)))
    step, gain = np.empty(len(lower)), inf if is_guess else 0.0
    for count in range(_MOST_STEPS):
        points[count], slopes[count] = here.point, here.slope
        known = slice(max(count - _MEMORY, 0), count + 1)
        promised = quasi_newton_step(
            curvature, is_guess, points[known], slopes[known], lower, upper, LONGEST_STEP, step
        )
        if not promised > least_gain / (_DOUBT if gain > least_gain else 1) or effort.exhausted():
            return
        for _ in range(_BACKTRACKS):
            there = at(np.minimum(np.maximum(here.point + step, lower), upper))
            if there.cost <= here.cost:
                break
            # To the bottom of the parabola through both points.
            share = max(promised / 2 / (there.cost - here.cost + promised), 0.1)
            step, promised = share * step, share * promised
            if promised < least_gain / 100:
                return
        else:
            return
        gain, here = (here.cost - there.cost) * is_guess, there
        yield here


def climb(
    objective: Cost, start: Floats, trails: Trails | None = None, visit: Visit = None
) -> Peak:
    """To the peak above `start`, or to that of a trail which it meets on the way."""
    if len(start) == 0:
        return Peak(start, *objective(start))
    cliff = _CLIFF * max(objective.count, 1)

    def at(point: Floats) -> Peak:
        cost, slope = objective(point)
        if cost > cliff:  # Flatten it, or the line search backs off to nothing.
            return Peak(point, cliff * (1 + log(cost / cliff)), slope * cliff / cost)
        return Peak(point, cost, slope)

    passed, joined = [], None
    with effort.roughly():
        here = first = at(start)
        # The first step has a length of 1, unless the start is already near the peak.
        steepness = max(float(np.sqrt(here.slope @ here.slope)), 1.0)
        guess, gain = steepness * np.eye(len(start)), effort.least_gain(_GAIN_TOLERANCE)
        for here in _ascent(at, objective.coordinates, first, guess, True, gain):
            if visit:
                visit(here.point)
            if trails and trails.peaks and (joined := trails.joined(here)):
                break
            passed.append(here.point)
    if not joined and (here.cost > cliff or objective.is_rough):
        here = Peak(here.point, *objective(here.point))  # The climb saw it flattened, or rough.
    if trails:
        trails.add(passed, joined or here)
    return joined or here


def newton(objective: Cost, start: Peak, curvature: Floats, steps: int = 60) -> Peak:
    """Newton's method, from about this curvature."""

    def at(point: Floats) -> Peak:
        return Peak(point, *objective(point))

    gain = effort.least_gain(1e-13 * objective.count)  # About the rounding in the cost.
    ascent = _ascent(at, objective.coordinates, start, _positive(curvature), False, gain)
    return [start, *islice(ascent, steps)][-1]


def promised_gain(objective: Cost, here: Peak, curvature: Floats, longest: float) -> float:
    """What one Newton step of at most this length promises."""
    known, step = (here.point[None], here.slope[None]), np.empty(len(here.point))
    limits = objective.coordinates.lower, objective.coordinates.upper
    return quasi_newton_step(_positive(curvature), False, *known, *limits, longest, step)


def is_at_top(objective: Cost, peak: Peak, curvature: Floats, gain: float = 0.01) -> bool:
    return promised_gain(objective, peak, curvature, 1.0) < gain


def _positive(curvature: Floats) -> Floats:
    if len(curvature) == 0 or lapack.dpotrf(curvature)[1] == 0:  # It has a Cholesky factor.
        return curvature
    values, vectors = np.linalg.eigh(curvature)
    return (vectors * np.maximum(np.abs(values), 1e-7)) @ vectors.T
