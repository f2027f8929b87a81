"""From the peak that a method found to a Fit: boundary estimates and errors."""

import math

import numpy as np

from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.intervals import uncertainty
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.result import (
    BOUNDARY,
    FIXED,
    FLAT,
    NO_EFFECT,
    ROUGH,
    Estimate,
    Fit,
    Neighbourhood,
)
from rhawkes_core.fitting.search import Peak, newton, newton_step
from rhawkes_core.fitting.warnings import fit_warnings
from rhawkes_core.models.base import Model
from rhawkes_core.notes import Note
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots, with_values

_WIDE = 0.3
"""A standard error above this share of a positive estimate puts its quadratic interval in doubt."""


def idle_paths(model: Model) -> frozenset[str]:
    """The parameters of delays that no event uses, because their ratio or burst size is 0."""
    links = [link for stream in model.streams for link in stream.links]
    idle = {link.delay_path for link in links} - {link.delay_path for link in links if link.ratio}
    idle |= {f"{s.immigration_path}.{name}" for s in model.streams for name in s.immigration.idle}
    owners = tuple(f"{owner}." for owner in idle.union(model.idle))
    return frozenset(path for path in slots(model) if path.startswith(owners))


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
    for path, unit in zip(objective.coordinates.paths, objective.coordinates.units, strict=True):
        if not given[path].description.can_be_zero or path in fixed:
            continue
        model = objective.coordinates.model(peak.point)
        if slots(model)[path].value < 0.05 * unit:
            zeroed = with_values(model, {path: 0.0})
            # A delay that no longer matters goes back to where the user had it.
            zeroed = with_values(zeroed, {idle: given[idle].value for idle in idle_paths(zeroed)})
            trial = restricted(objective, zeroed, fixed | zeros | {path})
            point = trial.coordinates.point(zeroed)
            there = Peak(point, *trial(point))
            if there.cost < peak.cost + 1e-4:
                objective, peak, zeros = trial, there, zeros | {path}
    return objective, peak, zeros


def summarise(
    objective: Objective, peaks: list[Peak], fixed: frozenset[str], method: str, polish: bool = True
) -> Fit:
    """The Fit at the first of `peaks`, after a last few Newton steps if `polish`."""
    degrees_of_freedom = len(objective.coordinates.free)
    objective, peak, zeros = _settle_zeros(objective, peaks[0], fixed)
    coordinates = objective.coordinates
    curvature = objective.curvature(peak.point, peak.slope)
    if polish:
        top = newton(objective, peak, curvature, steps=3 if effort.limited() else 60)
        if np.abs(top.point - peak.point).max(initial=0.0) > (0.3 if effort.limited() else 1e-3):
            curvature = objective.curvature(top.point, top.slope)
        peak = top
    step = newton_step(curvature, peak, coordinates.lower, coordinates.upper)
    converged = -step @ peak.slope / max(1.0, np.abs(step).max(initial=0.0)) < (
        0.1 if effort.limited() else 0.01
    )

    model = coordinates.model(peak.point)
    estimates, spread = estimates_at(coordinates, peak.point, curvature, fixed, zeros)
    warnings = fit_warnings(model, objective.data, estimates)
    if not converged:
        warnings.insert(0, NOT_CONVERGED)
    if len(peaks) > 1 and 0.01 < (behind := peaks[1].cost - peak.cost) < 2:
        warnings.append(
            Note(
                f"Quite different parameters fit almost as well (log-likelihood {behind:.2f} "
                "lower). The intervals describe the highest peak only, so they are too narrow.",
                kind="second peak",
            )
        )
    return Fit(
        model,
        objective.data,
        degrees_of_freedom,
        tuple(warnings),
        bool(converged),
        method,
        fixed,
        _log_likelihood=objective.log_likelihood(peak.cost),
        _estimates=with_doubts(model, estimates),
        _neighbourhood=Neighbourhood(coordinates, peak.point, spread),
    )


def without_likelihood(
    objective: Objective, point: Floats, curvature: Floats, fixed: frozenset[str], method: str
) -> Fit:
    coordinates = objective.coordinates
    model = coordinates.model(point)
    estimates, spread = estimates_at(coordinates, point, curvature, fixed, frozenset())
    warnings = fit_warnings(model, objective.data, estimates)
    return Fit(
        model,
        objective.data,
        len(point),
        tuple(warnings),
        True,
        method,
        fixed,
        _log_likelihood=None,
        _estimates=with_doubts(model, estimates),
        _neighbourhood=Neighbourhood(coordinates, point, spread),
    )


NOT_CONVERGED = (
    "The search did not converge, so these may not be the best estimates. "
    "Try a simpler model, or hold a parameter fixed."
)


def estimates_at(
    coordinates: Coordinates,
    point: Floats,
    curvature: Floats,
    fixed: frozenset[str],
    zeros: frozenset[str],
) -> tuple[dict[str, Estimate], Floats]:
    errors, lower, upper, flat, spread = uncertainty(coordinates, point, curvature)
    idle = idle_paths(coordinates.template)
    estimates = {}
    for k, (path, value) in enumerate(
        zip(coordinates.paths, coordinates.values(point), strict=True)
    ):
        if path in fixed:
            estimates[path] = Estimate(value, 0.0, value, value, FIXED)
        elif path in zeros | idle:
            note = BOUNDARY if path in zeros else NO_EFFECT
            estimates[path] = Estimate(value, math.inf, 0.0, math.inf, note)
        else:
            estimates[path] = Estimate(
                value, errors[k], lower[k], upper[k], FLAT if flat[k] else ""
            )
    return estimates, spread


def with_doubts(model: Model, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
    """Marks the quadratic intervals that the standard errors alone put in doubt.

    On the log scale no interval reaches 0, and one that comes near it has a huge upper end. So an
    effect within 1.96 errors of 0 gets its interval on the plain scale.
    """
    marked = dict(estimates)
    for path, (value, description) in slots(model).items():
        row = estimates[path]
        if row.note or description.kind == "real" or row.std_error <= _WIDE * value:
            continue
        if description.can_be_zero and value < (margin := NORMAL_95 * row.std_error):
            row = row._replace(lower_95=0.0, upper_95=value + margin)
        marked[path] = row._replace(note=ROUGH)
    return marked
