"""Estimates, with errors and intervals from the parabola at the likelihood's peak."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import special

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.models.base import Model
from rhawkes_core.models.fitted import Fitted
from rhawkes_core.notes import as_warnings
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.parameters import Component, slots

_FLAT = 1e-2
"""Curvature below this is a standard error above 10 on the log scale: no information at all."""

_WIDE = 0.3
"""A standard error above this share of a positive estimate puts its quadratic interval in doubt."""

_SIDES = np.array([[-NORMAL_95], [NORMAL_95]])

FIXED, BOUNDARY, NO_EFFECT, FLAT = "fixed", "at the boundary", "no effect", "not determined"
ROUGH = "rough interval"
"""The note of a quadratic interval that is in doubt, where no profile has taken its place."""


class Estimate(NamedTuple):
    """A row of the table. A parameter that the data say nothing about has an infinite error."""

    estimate: float
    std_error: float
    lower_95: float
    upper_95: float
    note: str


class Neighbourhood(NamedTuple):
    """The normal approximation to the estimate: point + spread @ standard normals."""

    coordinates: Coordinates
    point: Floats
    spread: Floats

    @property
    def curvature(self) -> Floats:
        """A direction that the data say nothing about counts as very steep, so it stays put."""
        directions, widths, _ = np.linalg.svd(self.spread)
        widths = np.append(widths, np.full(len(directions) - len(widths), 1e-3))
        return directions / widths**2 @ directions.T

    @property
    def by_stream(self) -> bool:
        """Whether the streams were summarised apart, which leaves `spread` a sparse array."""
        return not isinstance(self.spread, np.ndarray)


@dataclass(frozen=True, eq=False, repr=False)
class QuadraticFit(Fitted):
    """All that a search finds. `Fit` adds the intervals that take refitting."""

    model: Model
    events: Data
    degrees_of_freedom: float
    warnings: tuple[str, ...]
    converged: bool
    method: str
    fixed: frozenset[str]
    history: pd.DataFrame = field(kw_only=True, default_factory=pd.DataFrame().copy)
    _log_likelihood: float | None = field(kw_only=True)
    _estimates: dict[str, Estimate] = field(kw_only=True)
    _neighbourhood: Neighbourhood = field(kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "warnings", as_warnings(self.warnings))

    def _warned(self, warnings: Sequence[str]) -> Self:
        return replace(self, warnings=(*self.warnings, *warnings)) if warnings else self

    @property
    def log_likelihood(self) -> float:
        if self._log_likelihood is None:
            raise InputError(
                "This model has no exact likelihood, and so no AIC or BIC. MCEM gives estimates "
                "only. For a likelihood, take visible immigrants and exponential burst delays."
            )
        return self._log_likelihood


def at_peak(fit: QuadraticFit) -> bool:
    """Whether the method maximises a likelihood that can be evaluated."""
    return fit.method not in ("em-published", "mcem")


class Uncertainty(NamedTuple):
    """Each array has an entry per parameter; `spread` has a row per coordinate.

    spread @ spread.T is the covariance of the coordinates, flat directions left out.
    """

    errors: Floats
    lower: Floats
    upper: Floats
    flat: Bools
    spread: Floats


def uncertainty(coordinates: Coordinates, point: Floats, curvature: Floats) -> Uncertainty:
    """Wald intervals on the scale of the coordinates, so that they stay within the legal range."""
    inside = (point > coordinates.lower) & (point < coordinates.upper)
    strengths, directions = np.linalg.eigh(curvature * (inside[:, None] & inside))
    firm = strengths > _FLAT
    spread = directions[:, firm] / np.sqrt(strengths[firm])
    values, jacobian = coordinates.values(point), coordinates.jacobian(point)
    errors, flat = np.sqrt(((jacobian @ spread) ** 2).sum(axis=1)), np.zeros(len(values), bool)
    if not firm.all():
        loose = (directions[:, ~firm] ** 2).sum(axis=1) > 0.01
        errors[flat := (jacobian[:, loose] != 0).any(axis=1)] = np.inf
    margins = _SIDES * errors
    with np.errstate(all="ignore"):
        ends = np.where(coordinates.linear, values + margins, values * np.exp(margins / values))
        for group in coordinates.groups:
            shares = values[group]
            odds = special.logit(shares) + margins[:, group] / (shares * (1 - shares))
            ends[:, group] = special.expit(odds)
    lower, upper = np.where(coordinates.moves, ends, values)
    return Uncertainty(errors, lower, upper, flat, spread)


def estimates_at(
    coordinates: Coordinates,
    point: Floats,
    curvature: Floats,
    fixed: frozenset[str],
    zeros: frozenset[str],
    idle: frozenset[str],
) -> tuple[dict[str, Estimate], Floats]:
    *columns, spread = uncertainty(coordinates, point, curvature)
    estimates, rows = {}, [each.tolist() for each in (coordinates.values(point), *columns)]
    for path, value, error, lower, upper, is_flat in zip(coordinates.paths, *rows, strict=True):
        if path in fixed:
            estimates[path] = Estimate(value, 0.0, value, value, FIXED)
        elif path in zeros or path in idle:
            note = BOUNDARY if path in zeros else NO_EFFECT
            estimates[path] = Estimate(value, math.inf, 0.0, math.inf, note)
        else:
            estimates[path] = Estimate(value, error, lower, upper, FLAT if is_flat else "")
    return estimates, spread


def marked_rough(model: Component, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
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


def as_table(estimates: dict[str, Estimate]) -> pd.DataFrame:
    return pd.DataFrame(list(estimates.values()), pd.Index(list(estimates), name="parameter"))
