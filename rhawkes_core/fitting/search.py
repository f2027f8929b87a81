"""Finding the highest peak of the likelihood, from several starts."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import HOPELESS, Cost, Objective
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.progress import Progress, portion, report

EXPLORED_EVENTS = 4000
"""With more than twice this many events, the starts run on a stretch that holds this many."""

_DELAY_STARTS = (1.0, 0.1, 10.0, 0.01)
"""In mean gaps. Peaks lie decades apart in the delay, and a climb crosses about one decade."""
_SAME_PEAK = 0.25
"""On the log scale: points within 28% of each other in every parameter climb the same peak."""
_SAME_HEIGHT = 1e-3
"""Peaks this close in log-likelihood are one ridge, on which some parameter has no effect."""
_CLIFF = 10
"""A cost per event far above a Poisson fit's, which is 1. Beyond it only the direction counts."""
_GAIN_TOLERANCE, _SLOPE_TOLERANCE = 1e-6, 1e-3
"""Enough to rank the peaks. Newton's method then polishes the best."""
_LONGEST_STEP = 2
"""On the log scale. A parabola says little about points further off than a factor of e²."""
_BACKTRACKS = 12
"""Each takes a third of the step, so the last is a millionth of it."""
_WITHIN_REACH = 10
"""A peak is followed if twice its promised gain brings it this near the best log-likelihood."""
_MOVED_FAR = 0.5
"""On the log scale: well beyond the standard errors of a stretch of thousands of events."""

Visit = Callable[[Floats], None] | None
"""Called with the point after each step. It may raise to abandon the search."""


class Peak(NamedTuple):
    point: Floats
    cost: float
    slope: Floats


def starts(coordinates: Coordinates, data: Data) -> list[Floats]:
    """The template itself, and initial guesses with delays from far below the mean gap to above."""
    scale, gaps = data.time_scale, data.gaps
    delays = [scale * factor for factor in _DELAY_STARTS]
    delays.append(min(100 * scale, data.end / 5))
    shortest = np.quantile(gaps, 0.1) if len(gaps) else scale
    if shortest < scale / 1000:  # A decade below the shortest of the usual starts.
        delays.append(shortest)
    models = [coordinates.template.initial_guess(data, delay) for delay in delays]
    points = [coordinates.point(model) for model in [*models, coordinates.template]]
    return list({point.tobytes(): point for point in points}.values())


def climb(
    objective: Cost,
    start: Floats,
    known: list[Peak] | None = None,
    visit: Visit = None,
) -> Peak:
    """L-BFGS-B from `start`. It stops early on the last slope of a peak that is already known."""
    coordinates = objective.coordinates
    if len(start) == 0:
        return Peak(start, *objective(start))
    # Per event, the curvature is near 1, which is what the first step assumes.
    scale = 1 / max(objective.count, 1)

    gain = effort.least_gain(_GAIN_TOLERANCE)
    joined: list[Peak] = []

    def scaled(point: Floats) -> tuple[float, Floats]:
        with effort.roughly():
            cost, slope = objective(point)
        if cost * scale > _CLIFF:  # Flatten it, or the line search backs off to nothing.
            return _CLIFF * (1 + np.log(cost * scale / _CLIFF)), slope * _CLIFF / cost
        return cost * scale, slope * scale

    def check(intermediate_result: "optimize.OptimizeResult") -> None:
        point, cost = intermediate_result.x, intermediate_result.fun / scale
        if visit:
            visit(point.copy())
        joined.extend(p for p in known or () if p.cost < cost and _close(p.point, point))
        if joined or effort.exhausted():
            raise StopIteration

    result = optimize.minimize(
        scaled,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=optimize.Bounds(coordinates.lower, coordinates.upper),
        callback=check,
        options={
            "maxiter": 300,
            "ftol": gain * scale,
            "gtol": _SLOPE_TOLERANCE * scale,
            "maxcor": 20,
        },
    )
    if joined:
        return joined[0]
    if result.fun > _CLIFF or objective.is_rough:
        return Peak(result.x, *objective(result.x))  # What the climb saw was flattened, or rough.
    return Peak(result.x, result.fun / scale, result.jac / scale)


def newton(
    objective: Cost,
    start: Peak,
    curvature: Floats | None = None,
    visit: Visit = None,
    steps: int = 60,
) -> Peak:
    """Newton's method with backtracking. A given curvature is updated (BFGS), not recomputed."""
    lower, upper = objective.coordinates.lower, objective.coordinates.upper
    here, exact = start, curvature is None
    least_gain = effort.least_gain(1e-13 * objective.count)  # About the rounding in the cost.
    for _ in range(steps):
        if exact or curvature is None:
            curvature = objective.curvature(here.point, here.slope)
        step = newton_step(curvature, here, lower, upper)
        if -step @ here.slope < least_gain:
            break
        if effort.exhausted():
            break
        step /= max(1.0, np.abs(step).max() / _LONGEST_STEP)
        for _ in range(_BACKTRACKS):
            point = np.clip(here.point + step, lower, upper)
            there = Peak(point, *objective(point))
            if there.cost <= here.cost:
                break
            step /= 3
        else:
            break
        moved, turned = there.point - here.point, there.slope - here.slope
        if not exact and moved @ turned > 0:
            curvature = _positive(curvature)
            pushed = curvature @ moved
            curvature += np.outer(turned, turned) / (moved @ turned)
            curvature -= np.outer(pushed, pushed) / (moved @ pushed)
        here = there
        if visit:
            visit(here.point)
    return here


def newton_step(curvature: Floats, here: Peak, lower: Floats, upper: Floats) -> Floats:
    """The step to the top of the local parabola, in the coordinates that no limit holds back."""
    held = ((here.point <= lower) & (here.slope > 0)) | ((here.point >= upper) & (here.slope < 0))
    step = np.zeros(len(held))
    step[~held] = -np.linalg.solve(_positive(curvature[~held][:, ~held]), here.slope[~held])
    return step


def is_at_top(objective: Cost, peak: Peak, curvature: Floats, gain: float = 0.01) -> bool:
    """Whether one more Newton step promises less than this gain."""
    return _promised(objective, peak, curvature, 1.0) < gain


def _promised(objective: Cost, here: Peak, curvature: Floats, longest: float) -> float:
    step = newton_step(curvature, here, objective.coordinates.lower, objective.coordinates.upper)
    return float(-step @ here.slope / max(1.0, np.abs(step).max(initial=0.0) / longest))


def _positive(curvature: Floats) -> Floats:
    values, vectors = np.linalg.eigh(curvature)
    # A flat direction gets a long step and not an infinite one, even after rounding.
    floor = max(1e-7, 1e-13 * np.abs(values).max(initial=0.0))
    return (vectors * np.maximum(np.abs(values), floor)) @ vectors.T


def _close(a: Floats, b: Floats) -> bool:
    return bool(np.abs(a - b).max() < _SAME_PEAK)


def distinct(peaks: list[Peak]) -> list[Peak]:
    kept: list[Peak] = []
    for peak in sorted(peaks, key=lambda peak: peak.cost):
        if not any(
            _close(peak.point, k.point) or abs(peak.cost - k.cost) < _SAME_HEIGHT for k in kept
        ):
            kept.append(peak)
    return kept


def _on_a_stretch(objective: Objective) -> Objective | None:
    """With a twelfth of the data, all the starts together cost half of one climb."""
    count = objective.count
    if count <= 2 * EXPLORED_EVENTS or not objective.coordinates.template.steady:
        return None
    stretch = objective.data.excerpt(max(EXPLORED_EVENTS, count // 12))
    return Objective(objective.coordinates, stretch, objective.terms) if stretch else None


def likeliest_first(objective: Objective, points: list[Floats]) -> list[Floats]:
    with effort.roughly():
        return sorted(points, key=(_on_a_stretch(objective) or objective).cost)


def find_peaks(objective: Objective, points: list[Floats], progress: Progress = None) -> list[Peak]:
    """The distinct peaks that these starts lead to, highest first."""
    if small := _on_a_stretch(objective):
        return _find_peaks_in_stages(objective, small, points, progress)
    if effort.limited() and len(points) > 1:  # In case the last get no turn.
        points = likeliest_first(objective, points)
    peaks: list[Peak] = []
    for done, point in enumerate(points):
        if peaks and peaks[0].cost < HOPELESS and effort.exhausted():
            break
        report(progress, done / len(points))
        peaks.append(climb(objective, point, peaks))
    return distinct(peaks)


def _find_peaks_in_stages(
    objective: Objective, small: Objective, points: list[Floats], progress: Progress
) -> list[Peak]:
    """Find the peaks of a stretch of the data, then follow those that can win on all of it."""
    guides = find_peaks(small, points, portion(progress, 0.0, 0.3))

    peaks: list[Peak] = []
    guided = HOPELESS
    for done, guide in enumerate(guides):
        report(progress, 0.3 + 0.7 * done / len(guides))
        here = Peak(guide.point, *objective(guide.point))
        if here.cost >= HOPELESS:
            continue
        guided = min(guided, here.cost)
        curvature = small.curvature(guide.point, guide.slope) * objective.count / small.count
        promised = _promised(objective, here, curvature, _LONGEST_STEP)
        if not peaks or here.cost - 2 * promised < min(peak.cost for peak in peaks) + _WITHIN_REACH:
            peaks.append(newton(objective, here, curvature))

    # If the stretch was unlike the whole, the peak moved far, and others may have appeared.
    best = min(peaks, key=lambda peak: peak.cost, default=None)
    # On a flat ridge it moves far too, but gains little: chance costs a stretch about this much.
    chance = len(points[0]) / 2 * objective.count / small.count
    if best and effort.limited() and guided - best.cost < 3 * chance:
        return distinct(peaks)
    if best is None or not any(np.abs(best.point - g.point).max() < _MOVED_FAR for g in guides):
        for done, point in enumerate(points):
            report(progress, 0.3 + 0.7 * done / len(points))
            peaks.append(climb(objective, point, peaks))
    return distinct(peaks)
