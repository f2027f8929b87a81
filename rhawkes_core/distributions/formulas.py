"""A waiting time given by compiled formulas, and the functions that follow from them."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, compiled, evaluate, evaluate_at, inlined


class WaitingTime(ABC):
    """The least that a simulator needs: log f and log S, as formulas over some coefficients."""

    log_density_formula: ClassVar[Formula]
    log_survival_formula: ClassVar[Formula]
    memoryless: ClassVar[bool] = False

    @abstractmethod
    def coefficients(self) -> ArrayLike:
        """The numbers that the formulas read."""

    @property
    @abstractmethod
    def hazard_peak(self) -> float:
        """The time up to which the hazard rises, and after which it falls."""

    @property
    def unbounded(self) -> bool:
        """Whether the density is infinite at 0."""
        return False

    @property
    def smooth(self) -> bool:
        """Whether a polynomial can follow f and S from any age to twice that age."""
        return False

    @property
    def envelope(self) -> "WaitingTime":
        """What thinning takes its bound from. A law with several peaks gives one that has one."""
        return self

    @property
    def address(self) -> int:
        """Where compiled code finds the coefficients, for as long as this object lives."""
        if "_coefficients" not in self.__dict__:
            # With setdefault, two threads cannot replace each other's array.
            self.__dict__.setdefault("_coefficients", np.array(self.coefficients(), dtype=float))
        return self.__dict__["_coefficients"].ctypes.data

    def apply(self, formula: Formula, t: ArrayLike, rows: int = 1) -> Floats:
        return run_formula(formula, self.address, t, rows)

    def log_density(self, t: ArrayLike) -> Floats:
        return self.apply(self.log_density_formula, t)[0]

    def log_survival(self, t: ArrayLike) -> Floats:
        return self.apply(self.log_survival_formula, t)[0]

    def density(self, t: ArrayLike) -> Floats:
        return np.exp(self.log_density(t))

    def survival(self, t: ArrayLike) -> Floats:
        return np.exp(self.log_survival(t))

    def cdf(self, t: ArrayLike) -> Floats:
        return -np.expm1(self.log_survival(t))

    def hazard(self, t: ArrayLike) -> Floats:
        return np.exp(self.log_density(t) - self.log_survival(t))

    def time_at_hazard(self, total: ArrayLike) -> Floats:
        """The times at which the cumulative hazard, -log S, reaches `total`."""
        totals = np.array(total, dtype=float, order="C")
        formulas = self.log_density_formula.address, self.log_survival_formula.address
        _invert_all(*formulas, self.address, totals.reshape(-1))
        return totals

    @cached_property
    def median(self) -> float:
        return float(self.time_at_hazard(math.log(2)))


def run_formula(formula: Formula, coefficients: int, x: ArrayLike, rows: int) -> Floats:
    points = np.array(x, dtype=float, order="C")
    out = np.empty((rows, *points.shape))
    _apply(formula.address, coefficients, points.reshape(-1), out.reshape(-1))
    return out


@compiled
def _apply(formula: int, coefficients: int, points: Floats, out: Floats) -> None:
    evaluate(formula, coefficients, points, len(points), out)


@inlined
def newton_step(
    x: float, value: float, slope: float, target: float, bracket: tuple[float, float], turn: int
) -> tuple[float, tuple[float, float]]:
    """The next guess at where an increasing function of x > 0 reaches `target`, and the bracket.

    Newton's method works on log-log axes here, where a cumulative hazard is nearly straight even
    if the hazard is infinite at 0. Bisection takes over if it strays or dawdles.
    """
    low, high = (x, bracket[1]) if value < target else (bracket[0], x)
    guess = x * math.exp(math.log(target / value) * value / (x * slope))
    if not low < guess < high or (turn > 8 and turn % 2 == 0):
        if low == 0.0:
            guess = high * 0.25**turn
        elif high == math.inf:
            guess = low * 4.0**turn
        else:
            guess = math.sqrt(low) * math.sqrt(high)
    return min(max(guess, 1e-300), 1e300), (low, high)


@compiled
def invert(
    log_density: int, log_survival: int, coefficients: int, total: float, guess: float
) -> float:
    """The time at which the cumulative hazard reaches `total`."""
    if total <= 0.0:
        return 0.0
    t, bracket = guess, (0.0, math.inf)
    for turn in range(1, 200):
        reached = -evaluate_at(log_survival, coefficients, t)
        if abs(reached - total) <= 1e-13 * total:
            break
        hazard = math.exp(evaluate_at(log_density, coefficients, t) + reached)
        last = t
        t, bracket = newton_step(t, reached, hazard, total, bracket, turn)
        if abs(t - last) <= 1e-15 * t:
            break
    return t


@compiled
def _invert_all(log_density: int, log_survival: int, coefficients: int, totals: Floats) -> None:
    for k in range(len(totals)):
        totals[k] = invert(log_density, log_survival, coefficients, totals[k], 1.0)


def single_peaked(heights: Floats) -> Floats:
    """The lowest sequence above `heights` that rises and then falls."""
    return np.minimum(np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1])
