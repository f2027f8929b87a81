"""From the peak that a method found to a Fit: boundary estimates and errors."""

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.fitting.climbing import Peak, is_at_top, newton
from rhawkes_core.fitting.coordinates import Coordinates, idle_paths
from rhawkes_core.fitting.estimates import (
    Estimate,
    Neighbourhood,
    estimates_at,
    marked_rough,
)
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.warnings import fit_warnings
from rhawkes_core.models.base import Model
from rhawkes_core.notes import Note
from rhawkes_core.numerics import effort
from rhawkes_core.parameters import slots, with_values

NOT_CONVERGED = (
    "The search did not converge, so these may not be the best estimates. "
    "Try a simpler model, or hold a parameter fixed."
)


def restricted(objective: Objective, model: Model, fixed: frozenset[str]) -> Objective:
    data = objective.data
    coordinates = Coordinates(model, fixed | idle_paths(model), data, objective.coordinates.within)
    return Objective(coordinates, data)


def _settle_zeros(
    objective: Objective, peak: Peak, fixed: frozenset[str]
) -> tuple[Objective, Peak, frozenset[str]]:
    """On the log scale an optimiser only creeps toward 0. Go there if that is no worse."""
    zeros: frozenset[str] = frozenset()
    given = slots(objective.coordinates.template)
    small = objective.coordinates.values(peak.point) < 0.05 * objective.coordinates.units
    for path, is_small in zip(given, small, strict=True):
        if is_small and given[path].description.can_be_zero and path not in fixed:
            zeroed = with_values(objective.coordinates.model(peak.point), {path: 0.0})
            # A delay that no longer matters goes back to where the user had it.
            zeroed = with_values(zeroed, {idle: given[idle].value for idle in idle_paths(zeroed)})
            trial = restricted(objective, zeroed, fixed | zeros | {path})
            point = trial.coordinates.point(zeroed)
            there = Peak(point, *trial(point))
            if there.cost < peak.cost + 1e-4:
                objective, peak, zeros = trial, there, zeros | {path}
    return objective, peak, zeros


def summarise(
    objective: Objective,
    peaks: list[Peak],
    fixed: frozenset[str],
    method: str,
    polish: bool = True,
    zeros: frozenset[str] = frozenset(),
) -> Fit:
    """The Fit at the first of `peaks`, after a last few Newton steps if `polish`.

    zeros: parameters that the search has estimated at 0, and the objective holds there.
    """
    free = len(objective.coordinates.free) + len(zeros)
    objective, peak, settled = _settle_zeros(objective, peaks[0], fixed | zeros)
    coordinates, zeros = objective.coordinates, zeros | settled
    curvature = objective.curvature(peak.point, peak.slope)
    if polish:
        top = newton(objective, peak, curvature, steps=3 if effort.limited() else 60)
        if np.abs(top.point - peak.point).max(initial=0.0) > (0.3 if effort.limited() else 1e-3):
            curvature = objective.curvature(top.point, top.slope)
        peak = top
    converged = is_at_top(objective, peak, curvature, 0.1 if effort.limited() else 0.01)
    model, warnings = coordinates.model(peak.point), []
    estimates, spread = estimates_at(
        coordinates, peak.point, curvature, fixed, zeros, idle_paths(coordinates.template)
    )
    if len(peaks) > 1 and 0.01 < (behind := peaks[1].cost - peak.cost) < 2:
        warnings.append(
            Note(
                f"Quite different parameters fit almost as well (log-likelihood {behind:.2f} "
                "lower). The intervals describe the highest peak only, so they are too narrow.",
                kind="second peak",
            )
        )
    near = Neighbourhood(coordinates, peak.point, spread)
    value = objective.log_likelihood(peak.cost)
    data = objective.data
    return new_fit(model, data, fixed, estimates, near, value, converged, free, method)._warned(
        warnings
    )


def new_fit(
    model: Model,
    data: Data,
    fixed: frozenset[str],
    estimates: dict[str, Estimate],
    near: Neighbourhood,
    log_likelihood: float | None,
    converged: bool,
    freedom: int,
    method: str = "mle",
) -> Fit:
    return Fit(
        model,
        data,
        freedom,
        (*([] if converged else [NOT_CONVERGED]), *fit_warnings(model, data, estimates)),
        converged,
        method,
        fixed,
        _log_likelihood=log_likelihood,
        _estimates=marked_rough(model, estimates),
        _neighbourhood=near,
    )
