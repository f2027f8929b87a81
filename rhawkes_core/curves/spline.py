"""A rate that is a B-spline with positive coefficients, over a span or around a cycle."""

from functools import cached_property
from typing import ClassVar

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.sinusoid import cycle_marks
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import interpolate
from rhawkes_core.parameters import Parameter

_BLOCK = 50_000
"""So many times at once, which bounds the memory for the table of every B-spline at each."""
SPAN = Parameter(
    "span",
    "P",
    "The time that the curve covers, or one cycle of it. A fit leaves it be.",
    (0.02, 4),
    100.0,
    time_power=1,
    per_window=True,
    fitted=False,
)


class Spline(Curve):
    """Past its span the curve repeats if it is periodic, and otherwise keeps its last value."""

    degree: ClassVar[int]
    rates: tuple[float, ...]
    span: float
    periodic: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.rates) <= self.degree:
            raise InputError(f"This curve needs at least {self.degree + 1} rates. Give more.")
        if not isinstance(self.periodic, bool):
            raise InputError(f"periodic must be True or False, but it is {self.periodic!r}.")

    @cached_property
    def _owners(self) -> np.ndarray:
        """Which rate each B-spline takes. Around a cycle, the first few come again."""
        count = len(self.rates)
        if self.periodic:
            return (np.arange(count + self.degree) - self.degree // 2) % count
        return np.arange(count)

    @cached_property
    def _spline(self) -> "interpolate.BSpline":
        pieces = len(self._owners) - self.degree
        knots = np.arange(-self.degree, pieces + self.degree + 1) / pieces
        knots = knots if self.periodic else np.clip(knots, 0, 1)
        return interpolate.BSpline.construct_fast(
            knots, np.array(self.rates)[self._owners], self.degree
        )

    def _folded(self, t: Floats) -> Floats:
        return t / self.span % 1 if self.periodic else np.clip(t / self.span, 0, 1)

    def _area(self, spline: "interpolate.BSpline", t: Floats) -> Floats:
        area, folded = spline.antiderivative(), self._folded(t)
        beyond = area(1.0) - area(0.0) if self.periodic else spline(1.0)
        return self.span * (
            area(folded) - area(0.0) + np.multiply.outer(t / self.span - folded, beyond)
        )

    def values(self, t: Floats) -> Floats:
        return self._spline(self._folded(t))

    def integral(self, t: Floats) -> Floats:
        return self._area(self._spline, t)

    def loads(self, t: Floats, factors: Floats) -> Floats:
        """The derivative of Σ factor · μ(t) by each rate."""
        if len(t) == 0:
            return np.zeros(len(self.rates))
        basis = interpolate.BSpline.design_matrix(
            self._folded(t), self._spline.t, self.degree, True
        )
        return np.bincount(self._owners, basis.T @ factors).astype(float)

    def exposures(self, t: Floats, factors: Floats) -> Floats:
        """The derivative of Σ factor · (the integral from 0 to t) by each rate."""
        basis = interpolate.BSpline.construct_fast(
            self._spline.t, np.eye(len(self._owners)), self.degree
        )
        areas = np.zeros(len(self._owners))
        for first in range(0, len(t), _BLOCK):
            areas += factors[first : first + _BLOCK] @ self._area(basis, t[first : first + _BLOCK])
        return np.bincount(self._owners, areas).astype(float)

    def landmarks(self, end: float) -> Floats:
        return cycle_marks(self.span, end if self.periodic else self.span, 2 * len(self.rates))
