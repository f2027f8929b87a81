"""A rate that is a B-spline with positive coefficients, over a span or around a cycle."""

from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.sinusoid import cycle_marks
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.deferred import interpolate
from rhawkes_core.parameters import Parameter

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
    def _basis(self) -> "Basis":
        return _basis(self.degree, len(self._owners), self.periodic)

    @cached_property
    def _coefficients(self) -> Floats:
        return np.array(self.rates)[self._owners]

    def _folded(self, t: Floats) -> Floats:
        return t / self.span % 1 if self.periodic else np.clip(t / self.span, 0, 1)

    def values(self, t: Floats) -> Floats:
        spline = interpolate.BSpline.construct_fast(
            self._basis.knots, self._coefficients, self.degree
        )
        return spline(self._folded(t))

    def integral(self, t: Floats) -> Floats:
        basis, folded = self._basis, self._folded(t)
        area = interpolate.BSpline.construct_fast(
            basis.area_knots, basis.areas @ self._coefficients, self.degree + 1
        )
        beyond = basis.beyond @ self._coefficients
        return self.span * (area(folded) + (t / self.span - folded) * beyond)

    def loads(self, t: Floats, factors: Floats) -> Floats:
        """The derivative of Σ factor · μ(t) by each rate."""
        sums = _weighted_sums(self._folded(t), factors, self._basis.knots, self.degree)
        return np.bincount(self._owners, sums).astype(float)

    def exposures(self, t: Floats, factors: Floats) -> Floats:
        """The derivative of Σ factor · (the integral from 0 to t) by each rate."""
        basis, folded = self._basis, self._folded(t)
        sums = _weighted_sums(folded, factors, basis.area_knots, self.degree + 1) @ basis.areas
        sums += (factors @ (t / self.span - folded)) * basis.beyond
        return self.span * np.bincount(self._owners, sums).astype(float)

    def landmarks(self, end: float) -> Floats:
        return cycle_marks(self.span, end if self.periodic else self.span, 2 * len(self.rates))


class Basis(NamedTuple):
    """The B-splines on [0, 1]. Their integrals from 0 are splines too: the columns of `areas`.

    beyond: what each adds to the integral per further unit of time.
    """

    knots: Floats
    area_knots: Floats
    areas: Floats
    beyond: Floats


@lru_cache(maxsize=32)
def _basis(degree: int, count: int, periodic: bool) -> Basis:
    pieces = count - degree
    knots = np.arange(-degree, pieces + degree + 1) / pieces
    knots = knots if periodic else np.clip(knots, 0, 1)
    splines = interpolate.BSpline.construct_fast(knots, np.eye(count), degree)
    area = splines.antiderivative()
    areas = area.c[: count + 1] - area(0.0)  # The B-splines add up to 1, so this shifts it to 0.
    return Basis(knots, area.t, areas, area(1.0) - area(0.0) if periodic else splines(1.0))


@compiled
def _cox_de_boor(x: Floats, knots: Floats, degree: int, firsts: Ints, values: Floats) -> None:
    """For each x, the first B-spline that is not 0 there, and its value and the next ones'."""
    piece, last = degree, len(knots) - degree - 2
    for i in range(len(x)):
        while piece < last and x[i] >= knots[piece + 1]:
            piece += 1
        while piece > degree and x[i] < knots[piece]:
            piece -= 1
        firsts[i], values[i, 0] = piece - degree, 1.0
        for order in range(1, degree + 1):
            carried = 0.0
            for k in range(order):
                left, right = knots[piece + k + 1 - order], knots[piece + k + 1]
                share = values[i, k] / (right - left)
                values[i, k] = carried + (right - x[i]) * share
                carried = (x[i] - left) * share
            values[i, order] = carried


@compiled
def _add_up(firsts: Ints, values: Floats, factors: Floats, sums: Floats) -> None:
    for i in range(len(firsts)):
        for k in range(values.shape[1]):
            sums[firsts[i] + k] += factors[i] * values[i, k]


def _weighted_sums(x: Floats, factors: Floats, knots: Floats, degree: int) -> Floats:
    """Σ factor · B(x) for each B-spline. SciPy's design matrix takes longer than all else here."""
    firsts, values = np.empty(len(x), dtype=np.int64), np.empty((len(x), degree + 1))
    sums = np.zeros(len(knots) - degree - 1)
    _cox_de_boor(read_only(x), read_only(knots), degree, firsts, values)
    _add_up(firsts, values, read_only(factors), sums)
    return sums
