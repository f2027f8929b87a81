"""Each quadratic interval is held against the likelihood, and a poor one gives way to a profile."""

import math
from contextlib import suppress

import numpy as np
from scipy import special

from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.profile import profile_ends, ratio_at_zero
from rhawkes_core.fitting.result import ROUGH, Estimate, Fit, at_peak
from rhawkes_core.fitting.summary import idle_paths
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots, with_values

WORK = 2_000_000
"""Steps of refitting times observations, for one table. A clock would make tables unrepeatable."""
_OVERHEAD = 200
"""What a parameter adds to the cost of a step, in observations."""
_NARROW = 0.1
"""A standard error below this share of the estimate needs no check."""
_TOLERANCE = 0.3
"""In normal deviates: an end that the likelihood puts at 1.66 to 2.26, and not 1.96, stays."""


class _OutOfWorkError(Exception):
    """The profiles of one table have used up their steps."""


def checked_estimates(fit: Fit) -> tuple[dict[str, Estimate], tuple[str, ...]]:
    """The rows of `Fit.table()`, and the parameters whose intervals are profiles."""
    if not at_peak(fit) or fit._neighbourhood.by_stream:
        return fit._estimates, ()
    rows = dict(fit._estimates)
    kinds = {path: slot.description.kind for path, slot in slots(fit.model).items()}
    estimated = [path for path, row in rows.items() if row.note in ("", ROUGH) and row.std_error]
    poor = [path for path in estimated if _is_poor(fit, path)]

    # Effects come first: if one may be 0, the data say nothing about what depends on it alone.
    effects = [path for path in poor if kinds[path] == "non-negative"]
    # A vague effect trades off against the rest, far beyond where a parabola could show it.
    suspects = dict.fromkeys([*effects, *poor, *(estimated if effects else [])])
    profiles = _profiles(fit, [path for path in suspects if kinds[path] != "share"])

    profiled = []
    for path in estimated:
        row, ends = rows[path], profiles.get(path)
        if ends and (path in poor or _differs(row, ends)):
            rows[path] = row._replace(lower_95=ends[0], upper_95=ends[1], note="")
            profiled.append(path)
        else:
            rows[path] = row._replace(note=ROUGH if path in poor else "")
    return rows, tuple(profiled)


def _differs(row: Estimate, ends: tuple[float, float]) -> bool:
    shift = max(abs(ends[0] - row.lower_95), abs(ends[1] - row.upper_95))
    return shift > _TOLERANCE * row.std_error


def _is_poor(fit: Fit, path: str) -> bool:
    """Whether the likelihood at either end is far from what the parabola says.

    The other parameters follow along the parabola's ridge, so this costs no refit.
    """
    row, (coordinates, point, spread) = fit._estimates[path], fit._neighbourhood
    if row.std_error <= _NARROW * abs(row.estimate):
        return False
    if row.lower_95 == 0:
        return True
    objective = Objective(coordinates, fit.events)
    gradient = coordinates.jacobian(point)[coordinates.paths.index(path)] @ spread
    reach = NORMAL_95 * spread @ gradient / np.linalg.norm(gradient)
    for end in (point - reach, point + reach):
        drop = fit.log_likelihood - objective.log_likelihood(objective.cost(end))
        if abs(math.sqrt(2 * max(drop, 0.0)) - NORMAL_95) > _TOLERANCE:
            return True
    return False


def _profiles(fit: Fit, paths: list[str]) -> dict[str, tuple[float, float]]:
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
                if described[path].description.kind == "non-negative":
                    found |= _if_absent(fit, path, found[path])
    return found


def _if_absent(fit: Fit, path: str, ends: tuple[float, float]) -> dict[str, tuple[float, float]]:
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
