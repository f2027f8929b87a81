"""A curve as a table of straight pieces, which is how the compiled simulators see it."""

import math
from functools import cached_property, lru_cache

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.distributions.formulas import WaitingTime, single_peaked
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer, inlined

TOLERANCE = 1e-5
_MOST_KNOTS = 1_000_000


def refined(
    curve: Curve, end: float, tolerance: float, start: float = 0.0
) -> tuple[Floats, Floats]:
    """Knots and values. Pieces are halved until each midpoint is within this relative error."""
    marks = curve.landmarks(end)
    left = np.union1d(np.linspace(start, end, 1025), marks[(start < marks) & (marks < end)])
    values = curve.values(np.maximum(left, 1e-12 * end))  # It may be infinite at 0 itself.
    knots, heights = [left], [values]
    floor = 1e-3 * np.median(values) + 1e-300
    left, right, low, high = left[:-1], left[1:], values[:-1], values[1:]
    for _ in range(30):
        middle = (left + right) / 2
        found = curve.values(middle)
        rough = (
            (np.abs(found - (low + high) / 2) > tolerance * (found + floor))
            & (left < middle)
            & (middle < right)
        )
        if not rough.any() or sum(map(len, knots)) > _MOST_KNOTS:
            break
        knots.append(middle[rough])
        heights.append(found[rough])
        left, right = np.append(left[rough], middle[rough]), np.append(middle[rough], right[rough])
        low, high = np.append(low[rough], found[rough]), np.append(found[rough], high[rough])
    order = np.argsort(np.concatenate(knots))
    return np.concatenate(knots)[order], np.concatenate(heights)[order]


# Coefficients: the number of knots, then the knots, the rates, and the integrals up to each.


@inlined
def _rate_and_integral(c: Pointer, t: float) -> tuple[float, float]:
    count = int(c[0])
    low, high = 0, count
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if c[1 + middle] <= t else (low, middle)
    past, start = t - c[1 + low], c[1 + count + low]
    rate = max(start, 1e-280)
    if high < count:
        rate = start + (c[1 + count + high] - start) * past / (c[1 + high] - c[1 + low])
    return rate, c[1 + 2 * count + low] + past * (start + rate) / 2


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        rate, integral = _rate_and_integral(c, t[k])
        out[k] = math.log(max(rate, 1e-300)) - integral


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        out[k] = -_rate_and_integral(c, t[k])[1]


class RateTable(WaitingTime):
    """The wait from time 0 whose hazard is the tabulated rate."""

    log_density_formula = _log_density
    log_survival_formula = _log_survival

    def __init__(self, knots: Floats, rates: Floats) -> None:
        self.knots, self.rates = knots, rates

    def coefficients(self) -> Floats:
        areas = np.diff(self.knots) * (self.rates[1:] + self.rates[:-1]) / 2
        return np.concatenate([[len(self.knots)], self.knots, self.rates, [0], np.cumsum(areas)])

    @property
    def hazard_peak(self) -> float:
        return float(self.knots[self.rates.argmax()])

    @cached_property
    def envelope(self) -> WaitingTime:
        return RateTable(self.knots, single_peaked(self.rates))

    @cached_property
    def median(self) -> float:
        """Simulators take this as a time scale, so it has to lie within the window."""
        return min(float(self.time_at_hazard(math.log(2))), self.knots[-1])


@lru_cache(maxsize=4)
def tabulate(curve: Curve, end: float, start: float = 0.0) -> RateTable:
    """Before `start` it is flat. A forecast has no use for every opening hour of a long past."""
    knots, rates = refined(curve, end, TOLERANCE, start)
    if start:
        knots, rates = np.append(0.0, knots), np.append(rates[0], rates)
    return RateTable(knots, rates)
