"""The log-normal law: a wait whose logarithm is normal."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rhawkes_core.distributions.base import Curvature, Distribution
from rhawkes_core.distributions.shape_scale import TINY
from rhawkes_core.errors import InputError
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.numerics.vector_math import larger, quick_log
from rhawkes_core.parameters import Parameter, parameter

WIDEST = 15
"""With a wider spread the variance is too large for a float."""

_LOG_ROOT_2_PI = math.log(2 * math.pi) / 2
_ROOT_HALF = math.sqrt(0.5)


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    log_median, precision, constant = c[0], c[1], c[2]
    for k in range(count):
        log_time = quick_log(larger(t[k], TINY))
        z = (log_time - log_median) * precision
        out[k] = constant - log_time - z * z / 2


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    log_median, precision = c[0], c[1]
    for k in range(count):
        z = (math.log(max(t[k], TINY)) - log_median) * precision
        if z < 0.0:
            out[k] = math.log1p(-math.erfc(-z * _ROOT_HALF) / 2)
        elif z < 35.0:
            out[k] = math.log(math.erfc(z * _ROOT_HALF) / 2)
        else:  # erfc is about to underflow, and its asymptotic series is exact by now.
            x = 1.0 / (z * z)
            series = x * (-1.0 + x * (3.0 + x * (-15.0 + x * 105.0)))
            out[k] = math.log1p(series) - z * z / 2 - math.log(z) - _LOG_ROOT_2_PI


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    log_median, precision, constant, median = c[0], c[1], c[2], c[3]
    for k in range(count):
        log_time = quick_log(larger(t[k], TINY))
        z = (log_time - log_median) * precision
        out[k] = constant - log_time - z * z / 2
        out[count + k] = z * precision / median
        out[2 * count + k] = (z * z - 1.0) * precision


def _normal_hazard(z: Floats | float) -> Floats:
    return math.sqrt(2 / math.pi) / special.erfcx(z * _ROOT_HALF)


@dataclass(frozen=True)
class LogNormal(Distribution):
    """A wait whose logarithm is normal. Its hazard rises from 0, and then falls.

    Parameters
    ----------
    median : half of the waits are shorter.
    spread : the standard deviation of the logarithm of the wait.

    References
    ----------
    Johnson, Kotz and Balakrishnan (1994), Continuous Univariate Distributions 1, chapter 14.

    Examples
    --------
    >>> gap = rh.LogNormal(median=2, spread=0.5)
    >>> float(gap.survival(2).round(3)), round(gap.expectation, 3)
    (0.5, 2.266)
    """

    median: float = parameter(
        Parameter("median", "m", "Half of the waits are shorter.", (0.01, 100), 1.0, time_power=1)
    )
    spread: float = parameter(
        Parameter(
            "spread",
            "σ",
            "The standard deviation of the log of the wait. Small is regular, and large is bursty.",
            (0.1, 3),
            0.8,
            start=1.0,
            limits=(0.002, 10),
        )
    )

    label = "Log-normal"
    slug = "log-normal"
    as_delay = Role("hawkes-log-normal-delay", "lognormal delay", 1)
    as_gap = Role("hawkes-log-normal", "lognormal", 2)
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.spread > WIDEST:
            raise InputError(
                f"LogNormal spread is {self.spread:g}, but can be at most {WIDEST}. "
                "Give the standard deviation of the log of the wait, and not of the wait."
            )

    def coefficients(self) -> list[float]:
        constant = -math.log(self.spread) - _LOG_ROOT_2_PI
        return [math.log(self.median), 1 / self.spread, constant, self.median]

    @property
    def expectation(self) -> float:
        return self.median * math.exp(self.spread**2 / 2)

    @property
    def variance(self) -> float:
        return self.expectation**2 * math.expm1(self.spread**2)

    @property
    def curvature(self) -> Curvature:
        return "concave-convex"

    @property
    def smooth(self) -> bool:
        return self.spread >= 0.6

    @property
    def mode(self) -> float:
        return self.median * math.exp(-(self.spread**2))

    @property
    def hazard_peak(self) -> float:
        """There the standard normal's hazard exceeds its argument by the spread."""
        spread = self.spread
        z = optimize.brentq(lambda z: _normal_hazard(z) - z - spread, -spread - 1, 2 / spread)
        return self.median * math.exp(spread * z)

    def log_survival_gradient(self, t: Floats) -> Floats:
        z = (np.log(np.maximum(t, TINY)) - math.log(self.median)) / self.spread
        slope = _normal_hazard(z) / self.spread
        return np.array([slope / self.median, slope * z])
