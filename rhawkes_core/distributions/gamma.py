"""The gamma law: for a whole shape, a sum of that many exponential waits."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from rhawkes_core.distributions.shape_scale import TINY, ShapeScale
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer
from rhawkes_core.numerics.vector_math import larger, log


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    shape, rate, constant = c[0], c[1], c[2]
    for k in range(count):
        x = larger(t[k] * rate, TINY)
        out[k] = constant + (shape - 1.0) * log(x) - x


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    """The log of the upper incomplete gamma ratio, which SciPy lets underflow (DLMF 8.7, 8.9)."""
    shape, rate, log_gamma = c[0], c[1], c[4]
    for k in range(count):
        x = min(t[k] * rate, 1e300)
        front = shape * math.log(max(x, TINY)) - x - log_gamma
        if x <= 0.0:
            out[k] = 0.0
        elif x < shape + 3.0:
            term = series = 1.0 / shape
            n = shape
            while term > 1e-17 * series:
                n += 1.0
                term *= x / n
                series += term
            out[k] = math.log1p(-min(series * math.exp(front), 1.0 - 1e-16))
        else:
            # Legendre's continued fraction from the bottom up, as a ratio to save divisions.
            depth = 5 + int(130.0 / x + 18.0 / math.sqrt(x) + 9.0 * shape / x * shape ** (1 / 3))
            top, bottom, inverse = 1.0, 0.0, 1.0 / x
            for n in range(depth, -1, -1):
                diagonal = 1.0 + (2 * n + 1 - shape) * inverse
                side = (n + 1) * (shape - n - 1) * inverse * inverse
                top, bottom = diagonal * top + side * bottom, top
            out[k] = front + math.log(bottom / top * inverse)


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    shape, rate, constant, digamma = c[0], c[1], c[2], c[3]
    for k in range(count):
        x = larger(t[k] * rate, TINY)
        log_x = log(x)
        out[k] = constant + (shape - 1.0) * log_x - x
        out[count + k] = log_x - digamma
        out[2 * count + k] = (x - shape) * rate


@dataclass(frozen=True)
class Gamma(ShapeScale):
    """A wait with density proportional to t ** (shape − 1) · exp(−t / scale).

    Parameters
    ----------
    shape : below 1 the waits are bursty, at 1 exponential, and above 1 regular.
    scale : stretches every wait. The mean is shape · scale.

    References
    ----------
    Johnson, Kotz and Balakrishnan (1994).

    Examples
    --------
    >>> rh.Gamma(shape=3, scale=0.5).expectation
    1.5
    """

    label = "Gamma"
    slug = "gamma"
    as_gap = Role("hawkes-gamma", "gamma", 1, contains_poisson=True)
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def coefficients(self) -> list[float]:
        log_gamma = math.lgamma(self.shape)
        constant = -log_gamma - math.log(self.scale)
        return [self.shape, 1 / self.scale, constant, special.digamma(self.shape), log_gamma]

    @property
    def expectation(self) -> float:
        return self.shape * self.scale

    @property
    def mode(self) -> float:
        return max(self.shape - 1, 0) * self.scale

    @property
    def variance(self) -> float:
        return self.shape * self.scale**2

    def fourier(self, frequencies: Floats) -> np.ndarray:
        return (1 + 1j * frequencies * self.scale) ** -self.shape

    def log_survival_gradient(self, t: Floats) -> Floats:
        # The derivative by the shape has no closed form; this difference is good to about 1e-9.
        step = 1e-5 * min(self.shape, math.sqrt(self.shape))
        above, below = (replace(self, shape=self.shape + s).log_survival(t) for s in (step, -step))
        return np.array([(above - below) / (2 * step), t * self.hazard(t) / self.scale])
