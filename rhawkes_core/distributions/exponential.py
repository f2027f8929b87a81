"""The exponential law: no memory."""

import math
from dataclasses import dataclass

import numpy as np

from rhawkes_core.data.runs import whole
from rhawkes_core.distributions.base import Curvature, Distribution
from rhawkes_core.distributions.recursions import decayed_sums, exponential_mass
from rhawkes_core.distributions.sums import Lags, Sources
from rhawkes_core.numerics.arrays import Floats, read_only
from rhawkes_core.numerics.budget import NEGLIGIBLE
from rhawkes_core.numerics.compiled import Formula, Pointer
from rhawkes_core.parameters import Parameter, parameter


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    rate, log_rate = c[0], c[1]
    for k in range(count):
        out[k] = log_rate - rate * t[k]


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    rate = c[0]
    for k in range(count):
        out[k] = -rate * t[k]


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    rate, log_rate = c[0], c[1]
    for k in range(count):
        scaled = rate * t[k]
        out[k] = log_rate - scaled
        out[count + k] = (scaled - 1.0) * rate


@dataclass(frozen=True)
class Exponential(Distribution):
    """A wait with no memory: survival exp(−t / mean).

    Parameters
    ----------
    mean : the average wait. Other packages often give its inverse, the decay rate.

    References
    ----------
    Hawkes (1971).

    Examples
    --------
    >>> rh.Exponential(mean=2).density([0])
    array([0.5])
    """

    mean: float = parameter(
        Parameter("mean", "m", "The average wait.", (0.01, 100), 1.0, time_power=1)
    )

    label = "Exponential"
    slug = "exponential"
    memoryless = True
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def coefficients(self) -> list[float]:
        return [1 / self.mean, -math.log(self.mean)]

    @property
    def expectation(self) -> float:
        return self.mean

    @property
    def curvature(self) -> Curvature:
        return "log-convex"

    @property
    def reach(self) -> float:
        return -math.log(NEGLIGIBLE) * self.mean

    @property
    def variance(self) -> float:
        return self.mean**2

    def fourier(self, frequencies: Floats) -> np.ndarray:
        return 1 / (1 + 1j * frequencies * self.mean)

    def log_survival_gradient(self, t: Floats) -> Floats:
        return np.array([t / self.mean / self.mean])

    def density_sums(self, sources: Sources, at: Floats, gradient: bool = False) -> Floats:
        sums = decayed_sums(self.mean, 1 / self.mean, sources, at, moment=gradient)
        if gradient:
            sums[1] /= self.mean
            sums[1] -= sums[0]
            sums[1] /= self.mean
        return sums

    def _mass_by(self, sources: Sources, ends: Floats, gradient: bool) -> Floats:
        out, arrays = np.empty(2), (read_only(sources.times), read_only(sources.weights))
        exponential_mass(self.mean, *arrays, whole(sources.bounds, len(arrays[0])), ends, out)
        return out[: 1 + gradient]

    def survival_sums(self, sources: Sources, at: Floats) -> Floats:
        return decayed_sums(self.mean, 1.0, sources, at)[0]

    def lags(self, sources: Sources, at: Floats, factors: Floats) -> Lags:
        """log f is linear in the lag, so the mean lag stands for them all."""
        sums = decayed_sums(self.mean, 1 / self.mean, sources, at, moment=True)
        weight, moment = np.einsum("pn,n->p", sums, factors)
        return Lags(np.array([moment / weight if weight else self.mean]), np.array([weight]))
