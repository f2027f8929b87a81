"""The Weibull law: a hazard that is a power of the time waited."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rhawkes_core.distributions.shape_scale import TINY, ShapeScale
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer, inlined
from rhawkes_core.numerics.vector_math import choose, exp, larger, log, quick_exp, quick_log


@inlined
def _capped(exponent: float) -> float:
    """Keeps a power finite, so that hopeless waits can still be compared with each other."""
    return choose(exponent < 600.0, exponent, 600.0)


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    shape, rate, constant = c[0], c[1], c[2]
    # Two short loops overlap their iterations better than one long one.
    for k in range(count):
        out[k] = quick_log(larger(t[k] * rate, TINY))
    for k in range(count):
        out[k] = constant + (shape - 1.0) * out[k] - quick_exp(_capped(shape * out[k]))


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    shape, rate = c[0], c[1]
    for k in range(count):
        out[k] = -exp(_capped(shape * log(t[k] * rate)))


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    shape, rate, constant = c[0], c[1], c[2]
    for k in range(count):
        out[k] = quick_log(larger(t[k] * rate, TINY))
    for k in range(count):
        log_time = out[k]
        power = quick_exp(_capped(shape * log_time))
        out[k] = constant + (shape - 1.0) * log_time - power
        out[count + k] = 1.0 / shape + log_time * (1.0 - power)
        out[2 * count + k] = shape * rate * (power - 1.0)


@dataclass(frozen=True)
class Weibull(ShapeScale):
    """A wait with survival exp(−(t / scale) ** shape).

    Parameters
    ----------
    shape : below 1 the waits are bursty, at 1 exponential, and above 1 regular.
    scale : stretches every wait.

    References
    ----------
    Stindl (2019), chapter 3.

    Examples
    --------
    >>> rh.Weibull(shape=0.5, scale=1).expectation
    2.0
    """

    label = "Weibull"
    slug = "weibull"
    as_gap = Role("hawkes-weibull", "Weibull", 0, contains_poisson=True)
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def coefficients(self) -> list[float]:
        return [self.shape, 1 / self.scale, math.log(self.shape) - math.log(self.scale)]

    @property
    def expectation(self) -> float:
        return self.scale * float(special.gamma(1 + 1 / self.shape))

    @property
    def mode(self) -> float:
        return self.scale * max(1 - 1 / self.shape, 0) ** (1 / self.shape)

    @property
    def variance(self) -> float:
        return self.scale**2 * float(special.gamma(1 + 2 / self.shape)) - self.expectation**2

    def log_survival_gradient(self, t: Floats) -> Floats:
        log_survival = self.log_survival(t)
        log_time = np.log(np.maximum(t / self.scale, TINY))
        return np.array([log_survival * log_time, -log_survival * self.shape / self.scale])
