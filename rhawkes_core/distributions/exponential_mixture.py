"""A mixture of exponential laws: several time scales at once."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.distributions.base import Curvature, Distribution, check_shares
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer, inlined
from rhawkes_core.numerics.vector_math import exp, log
from rhawkes_core.parameters import Parameter, parameter

WEIGHTS = Parameter(
    "weight",
    "w",
    "The share of waits that come from this part.",
    (0.01, 0.99),
    (0.7, 0.3),
    kind="share",
    limits=(1e-9, 1e9),
)

# Coefficients: the number of parts, the slowest rate, then each part's weight and rate. The
# slowest decay is taken out of every sum, so that no sum underflows.


@inlined
def _log_sum_into(c: Pointer, t: Pointer, count: int, out: Pointer, density: bool) -> None:
    """The log of the density, or else of the survival function."""
    slowest = c[1]
    for k in range(count):
        out[k] = 0.0
    for part in range(int(c[0])):
        rate = c[3 + 2 * part]
        height = c[2 + 2 * part] * (rate if density else 1.0)
        for k in range(count):
            out[k] += height * exp(min(slowest - rate, 0.0) * t[k])
    for k in range(count):
        out[k] = log(out[k]) - slowest * t[k]


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    _log_sum_into(c, t, count, out, True)


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    _log_sum_into(c, t, count, out, False)
    for k in range(count):
        out[k] = min(out[k], 0.0)


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    _log_sum_into(c, t, count, out, True)
    parts = int(c[0])
    for part in range(parts):
        weight, rate = c[2 + 2 * part], c[3 + 2 * part]
        for k in range(count):
            share = rate * exp(min(-rate * t[k] - out[k], 600.0))
            out[(1 + part) * count + k] = share
            out[(1 + parts + part) * count + k] = weight * share * (rate * t[k] - 1.0) * rate


@dataclass(frozen=True)
class ExponentialMixture(Distribution):
    """Several time scales at once: with probability weights[k], an exponential of mean means[k].

    Parameters
    ----------
    weights : they sum to 1.
    means : one for each weight.

    References
    ----------
    Johnson, Kotz and Balakrishnan (1994).

    Examples
    --------
    >>> rh.ExponentialMixture(weights=(0.5, 0.5), means=(1, 3)).expectation
    2.0
    """

    weights: tuple[float, ...] = parameter(WEIGHTS, depth=1)
    means: tuple[float, ...] = parameter(
        Parameter("mean", "m", "This part's average wait.", (0.01, 100), (0.2, 3.0), time_power=1),
        depth=1,
    )

    label = "Exponential mixture"
    slug = "exponential-mixture"
    as_gap = Role("hawkes-exponential-mixture", "two scales", 3)
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def __post_init__(self) -> None:
        super().__post_init__()
        check_shares(self.weights, self.means, "mean")

    def coefficients(self) -> list[float]:
        pairs = list(zip(self.weights, self.means, strict=True))
        slowest = 1 / max(mean for weight, mean in pairs if weight > 0)
        return [len(pairs), slowest, *(x for weight, mean in pairs for x in (weight, 1 / mean))]

    @property
    def expectation(self) -> float:
        return math.fsum(np.multiply(self.weights, self.means))

    @property
    def curvature(self) -> Curvature:
        return "log-convex"

    @property
    def variance(self) -> float:
        return 2 * math.fsum(np.multiply(self.weights, np.square(self.means))) - self.expectation**2

    def fourier(self, frequencies: Floats) -> np.ndarray:
        parts = [Exponential(mean).fourier(frequencies) for mean in self.means]
        return np.einsum("k,kw->w", self.weights, parts)

    def log_survival_gradient(self, t: Floats) -> Floats:
        weights, means = np.array([self.weights]).T, np.array([self.means]).T
        shares = np.exp(np.minimum(-t / means - self.log_survival(t), 600))
        return np.vstack([shares, weights * shares * t / means / means])

    def density_sums(self, sources: Sources, at: Floats, gradient: bool = False) -> Floats:
        parts = np.array([Exponential(m).density_sums(sources, at, gradient) for m in self.means])
        weighted = parts * np.reshape(self.weights, (-1, 1, 1))
        total = weighted[:, 0].sum(axis=0, keepdims=True)
        return np.vstack([total, parts[:, 0], weighted[:, 1]]) if gradient else total

    def survival_sums(self, sources: Sources, at: Floats) -> Floats:
        parts = [Exponential(mean).survival_sums(sources, at) for mean in self.means]
        return np.einsum("k,kn->n", self.weights, parts)

    def initial_guess(self, scale: float) -> Self:
        count = len(self.means)
        means = scale * 10 ** (np.arange(count) - (count - 1) / 2)
        return replace(self, weights=(1 / count,) * count, means=tuple(means))
