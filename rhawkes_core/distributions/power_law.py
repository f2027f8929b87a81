"""The power law of Omori and Utsu, also known as the Lomax law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from rhawkes_core.distributions.base import Curvature, Distribution
from rhawkes_core.distributions.quadrature import power_quadrature
from rhawkes_core.distributions.recursions import mixture_sums
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer
from rhawkes_core.numerics.vector_math import log, log1p
from rhawkes_core.parameters import Parameter, parameter


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    tail, rate, constant = c[0], c[1], c[2]
    for k in range(count):
        out[k] = constant - (tail + 1.0) * log(1.0 + t[k] * rate)


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    tail, rate = c[0], c[1]
    for k in range(count):
        out[k] = -tail * log1p(t[k] * rate)


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    tail, rate, constant = c[0], c[1], c[2]
    for k in range(count):
        base = 1.0 + t[k] * rate
        log_base = log(base)
        out[k] = constant - (tail + 1.0) * log_base
        out[count + k] = 1.0 / tail - log_base
        out[2 * count + k] = rate * (tail - (tail + 1.0) / base)


@dataclass(frozen=True)
class PowerLaw(Distribution):
    """A wait with a long memory: survival (1 + t / scale) ** −tail.

    Omori's p is tail + 1, and his c is the scale. For p ≤ 1, use `Omori`.

    Parameters
    ----------
    tail : smaller values give longer memory. At 1 or below the mean is infinite.
    scale : where the slow decay sets in.

    References
    ----------
    Ogata (1988).

    Examples
    --------
    >>> rh.PowerLaw(tail=1, scale=1).survival([3])
    array([0.25])
    """

    tail: float = parameter(
        Parameter(
            "tail index",
            "α",
            "Smaller values give longer memory. At 1 or below, the mean wait is infinite.",
            (0.1, 10),
            1.5,
            limits=(0.005, 1000),
            finite_mean_from=1.1,
        )
    )
    scale: float = parameter(
        Parameter("scale", "c", "Where the slow decay sets in.", (0.01, 100), 1.0, time_power=1)
    )

    label = "Power law"
    slug = "power-law"
    as_delay = Role("hawkes-power-law", "power law", 0, contains_poisson=True)
    as_gap = Role("hawkes-power-law-gaps", "power law", 4)
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def coefficients(self) -> list[float]:
        return [self.tail, 1 / self.scale, math.log(self.tail) - math.log(self.scale)]

    @property
    def expectation(self) -> float:
        return self.scale / (self.tail - 1) if self.tail > 1 else math.inf

    @property
    def curvature(self) -> Curvature:
        return "log-convex"

    @property
    def variance(self) -> float:
        return self.expectation**2 * self.tail / (self.tail - 2) if self.tail > 2 else math.inf

    def fourier(self, frequencies: Floats) -> np.ndarray:
        rates, weights = self.exponentials(1 / frequencies.min())
        return np.einsum("k,wk->w", weights, rates / (rates + 1j * frequencies[:, None]))

    def log_survival_gradient(self, t: Floats) -> Floats:
        return np.array([-np.log1p(t / self.scale), self.tail / self.scale * t / (self.scale + t)])

    def exponentials(self, oldest: float) -> tuple[Floats, Floats]:
        """Rates and weights of exponentials that add up to this law up to the age `oldest`."""
        logs, weights, _ = power_quadrature(self.tail, min(oldest, self.reach) / self.scale)
        return np.exp(logs) / self.scale, weights

    def density_sums(self, sources: Sources, at: Floats, gradient: bool = False) -> Floats:
        rates, weights = self.exponentials(at.max(initial=0.0))
        mixes = [weights * rates]
        if gradient:
            mixes.append(mixes[0] * (np.log(rates * self.scale) - special.digamma(self.tail)))
            mixes.append(mixes[0] * (self.tail / self.scale - rates))
        return mixture_sums(rates, np.array(mixes), sources, at)

    def survival_sums(self, sources: Sources, at: Floats) -> Floats:
        rates, weights = self.exponentials(at.max(initial=0.0))
        # The rates that were cut off are too slow to matter, but their weight still survives.
        mixes = np.append(weights, 1 - weights.sum())
        return mixture_sums(np.append(rates, 0.0), np.array([mixes]), sources, at)[0]
