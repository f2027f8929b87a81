"""The integral of η(t) Σ h(t − tⱼ), for a branching ratio that is a curve.

Time is cut into cells, and each takes η at its middle. That is exact for a curve of steps. For a
smooth one, the cells are finest just after each event, where a short delay has its mass.
"""

from typing import NamedTuple

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.data.runs import Runs, from_previous, whole
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import slots, with_values

_CUTS = np.array([1 / 256, 1 / 64, 1 / 16, 0.2, 0.4, 0.6, 0.8, 1.0])
_EVEN, _FEW_STEPS = 32, 250
_NUDGE = 1e-5
_FAR = np.linspace(1e9, 2e9, 997)


def in_the_long_run(curve: Curve) -> float:
    """Its last value, or its mean over a cycle. It is never 0, which would switch it off."""
    with np.errstate(over="ignore"):
        return float(np.clip(curve.values(_FAR), 1e-9, 100).mean())


class Cells(NamedTuple):
    """Run after run, each cell's end and middle, and the point of the grid that it leads up to."""

    ends: Floats
    middles: Floats
    bounds: Ints
    owners: Ints

    def of(self, delay: Distribution, sources: Sources) -> Floats:
        """The integral of Σ h over each cell."""
        return delay.increments(sources.toward(self.bounds), self.ends)


def cells(curve: Curve, grid: Floats, bounds: Ints | None) -> Cells:
    bounds = whole(bounds, len(grid))
    last, sizes = float(grid.max(initial=0.0)), np.diff(bounds)
    marks = curve.landmarks(last)
    if not curve.stepwise:
        marks = np.append(marks, np.linspace(0, last, _EVEN))
    marks = np.unique(marks[marks > 0])
    extra = np.where(sizes > 0, np.searchsorted(marks, np.append(0.0, grid)[bounds[1:]]), 0)
    ranks = np.arange(extra.sum()) - np.repeat(np.cumsum(extra) - extra, extra)
    runs = np.arange(len(sizes))
    points = np.append(grid, marks[ranks])
    order = np.lexsort([points, np.append(np.repeat(runs, sizes), np.repeat(runs, extra))])
    ends, given = points[order], order < len(grid)
    owners: Ints = np.cumsum(given) - given.astype(int)
    bounds = np.append(0, np.cumsum(sizes + extra))
    if not curve.stepwise:
        starts = from_previous(ends, bounds)
        fine = np.minimum(starts[:, None] + (ends - starts)[:, None] * _CUTS, ends[:, None])
        fine[:, -1] = ends
        ends, owners, bounds = fine.ravel(), np.repeat(owners, len(_CUTS)), bounds * len(_CUTS)
    return Cells(ends, (from_previous(ends, bounds) + ends) / 2, bounds, owners)


def increments(curve: Curve, delay: Distribution, sources: Sources, grid: Floats) -> Floats:
    """Up to each grid point from the one before. The grid holds all the sources."""
    found = cells(curve, grid, sources.targets)
    steps = curve.values(found.middles) * found.of(delay, sources)
    return np.bincount(found.owners, steps, len(grid)).astype(float)


class Mass(NamedTuple):
    """The integral over the windows of a stream that excites itself, and its derivatives."""

    value: float
    by_curve: Floats
    by_delay: Floats


def mass(
    curve: Curve, delay: Distribution, sources: Sources, runs: Runs, gradient: bool = False
) -> Mass:
    """The sources' weights may have either sign."""
    last = float(runs.ends.max())
    marks = np.unique(np.clip(np.append(curve.landmarks(last), [0.0, last]), 0.0, last))
    marks = marks[np.diff(marks, append=np.inf) > 1e-11 * marks]  # A jump has one on each side.
    if curve.stepwise and len(marks) <= _FEW_STEPS:
        return _by_steps(curve, delay, sources, runs, marks, gradient)
    if (sources.weights < 0).any():  # The increments of a compensator are never negative.
        up, down = (sources._replace(weights=np.maximum(x * sources.weights, 0)) for x in (1, -1))
        value = mass(curve, delay, up, runs).value - mass(curve, delay, down, runs).value
        return Mass(value, np.empty(0), np.empty(0))
    grid = runs.grid(sources.times)
    found = cells(curve, grid.times, grid.bounds)
    counted = grid.counted[found.owners]
    heights, loads = curve.values(found.middles) * counted, found.of(delay, sources) * counted
    slopes = np.zeros(delay.size * gradient)
    # By central differences, as the laws sum no derivatives of their survival functions.
    for place, (path, (value, description)) in enumerate(slots(delay).items() if gradient else ()):
        if description.fitted and value:
            above, below = (
                found.of(_nudged(delay, path, 1 + x * _NUDGE), sources) for x in (1, -1)
            )
            slopes[place] = heights @ (above - below) / (2 * _NUDGE * value)
    return Mass(float(heights @ loads), curve.value_gradient(found.middles, loads), slopes)


def _by_steps(
    curve: Curve, delay: Distribution, sources: Sources, runs: Runs, marks: Floats, gradient: bool
) -> Mass:
    """From the compensator for an η of 1 at each break."""
    from_zero = runs._replace(starts=np.zeros(len(runs.ends)))
    totals = [
        delay.mass(
            sources, from_zero._replace(ends=np.clip(mark, runs.starts, runs.ends)), gradient
        )
        for mark in marks
    ]
    loads, middles = np.diff(totals, axis=0), (marks[1:] + marks[:-1]) / 2
    value, *slopes = curve.values(middles) @ loads
    return Mass(value, curve.value_gradient(middles, loads[:, 0]), np.array(slopes))


def _nudged(delay: Distribution, path: str, factor: float) -> Distribution:
    """Shares go on summing to 1."""
    described = slots(delay)
    values = {path: described[path].value * factor}
    if described[path].description.kind == "share":
        shares = {
            k: x.value for k, x in described.items() if x.description.kind == "share"
        } | values
        values = {k: share / sum(shares.values()) for k, share in shares.items()}
    return with_values(delay, values)
