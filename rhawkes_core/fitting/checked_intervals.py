"""The one interval of each parameter: where the profile likelihood has fallen by 1.92.

A parabola gives a first guess at each end. If the likelihood there bears it out, one correction
finds the end with no refit. Otherwise the profile is followed.
"""

import math
from contextlib import suppress
from typing import cast

import numpy as np
from scipy import special

from rhawkes_core.data.base import Timed
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.fitting.coordinates import idle_paths
from rhawkes_core.fitting.estimates import (
    BOUNDARY,
    ROUGH,
    Estimate,
    QuadraticFit,
    at_peak,
)
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.profile import profile_ends, ratio_at_zero
from rhawkes_core.models.marking import Marked
from rhawkes_core.models.normaliser import mean_weight_range
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots, with_values

WORK = 2_000_000
"""Steps of refitting times observations, for one table. A clock would make tables unrepeatable."""
_OVERHEAD = 200
"""What a parameter adds to the cost of a step, in observations."""
_NARROW = 0.1
"""A standard error below this share of the estimate needs no profile."""
_TOLERANCE = 0.3
"""In normal deviates: an end that the likelihood puts at 1.66 to 2.26 needs only correcting."""


class _OutOfWorkError(Exception):
    """The profiles of one table have used up their steps."""


def checked_estimates(fit: QuadraticFit) -> tuple[dict[str, Estimate], tuple[str, ...]]:
    """The rows of `Fit.table()`, and the parameters whose profiles had to be followed."""
    rows, profiled = _from_the_likelihood(fit)
    ends = {x: with_mean_weight(fit, x, row.lower_95, row.upper_95) for x, row in rows.items()}
    return {x: Estimate(*row[:2], *ends[x], row.note) for x, row in rows.items()}, profiled


def with_mean_weight(fit: QuadraticFit, path: str, low: float, high: float) -> tuple[float, float]:
    """The interval, widened if it is of a ratio and the marks have no law.

    Such a ratio is a productivity times the sample's mean weight, so their log errors add.
    """
    model, (value, *_, note) = fit.model.in_time, fit._estimates[path]
    if not isinstance(model, Marked) or model.impact is None or model.marks:
        return low, high
    if not (path.startswith("branching") and value > 0 and note in ("", ROUGH)):
        return low, high
    weights = model.weights_of(cast(Timed, fit.events))
    with np.errstate(divide="ignore", over="ignore"):
        own, more = np.log([[low / value, high / value], mean_weight_range(weights, NORMAL_95)])
        lower, upper = value * np.exp(np.hypot(own, more) * [-1, 1])
    return float(lower), float(upper)


def _from_the_likelihood(fit: QuadraticFit) -> tuple[dict[str, Estimate], tuple[str, ...]]:
    if not at_peak(fit) or fit._neighbourhood.by_stream:
        return fit._estimates, ()
    rows = dict(fit._estimates)
    kinds = {path: slot.description.kind for path, slot in slots(fit.model).items()}
    estimated = [path for path, row in rows.items() if row.note in ("", ROUGH) and row.std_error]
    corrected = {path: _corrected(fit, path) for path in estimated}
    poor = [path for path in estimated if corrected[path] is None]

    # Effects come first: if one may be 0, the data say nothing about what depends on it alone.
    effects = [path for path in poor if kinds[path] == "non-negative"]
    # A vague effect trades off against the rest, far beyond where a parabola could show it.
    zeros = [path for path, row in rows.items() if row.note == BOUNDARY]
    is_vague = bool(effects) or "branching_ratio" in zeros
    suspects = dict.fromkeys([*effects, *poor, *zeros, *(estimated if is_vague else [])])
    profiles = _profiles(fit, [path for path in suspects if kinds[path] != "share"])

    for path in estimated:
        if ends := profiles.get(path) or corrected[path]:
            rows[path] = rows[path]._replace(lower_95=ends[0], upper_95=ends[1], note="")
        else:
            rows[path] = rows[path]._replace(note=ROUGH)
    for path in profiles.keys() & zeros:
        rows[path] = rows[path]._replace(upper_95=profiles[path][1])
    return rows, tuple(path for path in rows if path in profiles and path in (*estimated, *zeros))


def _corrected(fit: QuadraticFit, path: str) -> tuple[float, float] | None:
    """The ends, or None if the likelihood at either is far from what the parabola says.

    The other parameters follow along the parabola's ridge. Their slopes there say how much a refit
    would gain.
    """
    row, (coordinates, point, spread) = fit._estimates[path], fit._neighbourhood
    is_narrow, place = row.std_error <= _NARROW * abs(row.estimate), coordinates.paths.index(path)
    if is_narrow and fit.model.workload(fit.events) * len(point) > WORK // 4:
        return row.lower_95, row.upper_95  # With so many events the parabola is as good as exact.
    if row.lower_95 == 0:
        return None
    objective = Objective(coordinates, fit.events)
    direction = coordinates.jacobian(point)[place] @ spread
    direction /= np.linalg.norm(direction)
    sides, ridge, steepness = np.array([-1.0, 1.0]), NORMAL_95 * spread @ direction, []
    for reach in np.outer(sides, ridge):
        cost, slope = objective(point + reach)
        drop, pulls = fit.log_likelihood - objective.log_likelihood(cost), slope @ spread
        regained = (pulls @ pulls - (pulls @ direction) ** 2) / 2
        on_the_ridge, refitted = np.sqrt(2 * np.maximum([drop, drop - regained], 0.0))
        if abs(refitted - NORMAL_95) > _TOLERANCE or (
            abs(on_the_ridge - NORMAL_95) > _TOLERANCE and not is_narrow
        ):
            return None
        steepness.append(refitted / NORMAL_95)
    # How much faster than the parabola the likelihood falls is known at both guesses and the peak.
    faster, ends = np.polyfit([*sides, 0], [*steepness, 1], 2), sides
    for _ in range(3):
        ends = sides / np.polyval(faster, ends)
    lower, upper = (float(coordinates.values(point + end * ridge)[place]) for end in ends)
    return lower, upper


def _profiles(fit: QuadraticFit, paths: list[str]) -> dict[str, tuple[float, float]]:
    """The profile intervals of as many of these as the work allows."""
    described = slots(fit.model)
    steps = WORK // (fit.model.workload(fit.events) + _OVERHEAD * len(described))

    def spend(_: Floats) -> None:
        nonlocal steps
        steps -= 1
        if steps < 0:
            raise _OutOfWorkError

    found: dict[str, tuple[float, float]] = {}
    with suppress(_OutOfWorkError):
        for path in paths:
            if path not in found:
                found[path] = profile_ends(fit, path, spend)
                if described[path].description.kind == "non-negative" and described[path].value:
                    found |= _if_zero(fit, path, found[path])
    return found


def _if_zero(
    fit: QuadraticFit, path: str, ends: tuple[float, float]
) -> dict[str, tuple[float, float]]:
    """If this effect may be 0: its interval from 0, and every value for what depends on it alone.

    Those parameters were free to chase noise (Davies 1977), so each adds a degree of freedom.
    """
    idle = idle_paths(with_values(fit.model, {path: 0.0})) - idle_paths(fit.model) - fit.fixed
    if ends[0] > 0 and ratio_at_zero(fit, path) > special.chdtri(1 + len(idle), 0.05):
        return {}
    described = slots(fit.model)
    whole = {"real": (-math.inf, math.inf), "share": (0.0, 1.0)}
    found = {each: whole.get(described[each].description.kind, (0.0, math.inf)) for each in idle}
    return found | {path: (0.0, ends[1])}
