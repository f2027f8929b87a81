"""The Omori–Utsu law of aftershocks, cut off at a horizon so that any exponent is allowed.

With u = log(1 + t/c), the law has a density in proportion to exp((1 − p) u) from 0 to the u of
the horizon. The formulas use that form, which passes smoothly through p = 1.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from rhawkes_core.distributions.base import Curvature, Distribution
from rhawkes_core.distributions.cut_exponential import area, mean_place
from rhawkes_core.distributions.quadrature import power_quadrature, without_slow_rates
from rhawkes_core.distributions.recursions import mixture_sums
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.errors import InputError
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer, inlined
from rhawkes_core.numerics.vector_math import choose, log
from rhawkes_core.parameters import Parameter, parameter

WINDOWS_COVERED = 2
"""A horizon that is laid over data spans their window, and a forecast as long again."""


@inlined
def _area(growth: float, width: float) -> float:
    return math.expm1(growth * width) / growth if growth != 0.0 else width


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    p, rate, horizon, log_height = c[0], 1.0 / c[1], c[2], c[3]
    for k in range(count):
        out[k] = choose(t[k] > horizon, -math.inf, log_height - p * log(1.0 + t[k] * rate))


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    growth, offset, horizon, whole = 1.0 - c[0], c[1], c[2], c[4]
    for k in range(count):
        age = min(t[k], horizon)
        u = math.log1p(age / offset)
        spent = _area(growth, u) / whole
        if spent < 0.5:
            out[k] = math.log1p(-spent)
        else:
            rest = math.log1p((horizon - age) / (age + offset))
            out[k] = growth * u + math.log(_area(growth, rest) / whole)


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    p, offset, horizon, log_height = c[0], c[1], c[2], c[3]
    by_p, by_offset, by_horizon = c[5], c[6], c[7]
    for k in range(count):
        u = log(1.0 + t[k] / offset)
        out[k] = choose(t[k] > horizon, -math.inf, log_height - p * u)
        out[count + k] = by_p - u
        out[2 * count + k] = by_offset - p / (t[k] + offset)
        out[3 * count + k] = by_horizon


@dataclass(frozen=True)
class Omori(Distribution):
    """A delay with density in proportion to (t + c) ** −p up to `horizon`, and 0 beyond it.

    The branching ratio counts the children within the horizon. A model's `omori_constants()`
    gives K, which does not depend on a horizon that is at least as long as the window.

    Parameters
    ----------
    p : the exponent, above 0. Aftershocks have about 1.
    c : the time after which the decay sets in.
    horizon : the longest delay. A fit leaves it as it is. For the plain law, let it cover the
        window and any forecast.

    References
    ----------
    Utsu, Ogata and Matsu'ura (1995), The centenary of the Omori formula for a decay law of
    aftershock activity.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Omori(p=1, c=0.01, horizon=100))
    >>> round(model.omori_constants()["K"], 4)
    0.0543
    """

    p: float = parameter(
        Parameter(
            "exponent",
            "p",
            "Smaller values give longer memory. Aftershocks have about 1.",
            (0.3, 3),
            1.1,
            limits=(0.005, 1000),
        )
    )
    c: float = parameter(
        Parameter("offset", "c", "Where the decay sets in.", (0.001, 10), 0.1, time_power=1)
    )
    horizon: float = parameter(
        Parameter(
            "horizon",
            "H",
            "The longest delay. The branching ratio counts the children within it.",
            (1, 10_000),
            100.0,
            time_power=1,
            fitted=False,
        )
    )

    label = "Omori"
    slug = "omori"
    as_delay = Role("hawkes-omori", "Omori", 2, contains_poisson=True)
    bounded = True
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 1e-100 < self.horizon / self.c < 1e100:
            raise InputError(
                f"Omori's horizon ({self.horizon:g}) and c ({self.c:g}) are too far apart to "
                "compute with. A horizon of twice the window is enough."
            )

    @property
    def _width(self) -> float:
        """u at the horizon."""
        return math.log1p(self.horizon / self.c)

    @property
    def _height(self) -> float:
        """The density at 0."""
        return 1 / (self.c * float(area(1 - self.p, self._width)))

    def _tail_gradient(self, t: Floats) -> Floats:
        """The derivatives of log ∫ (s + c) ** −p from t to the horizon, up to a constant for p."""
        t = np.minimum(t, self.horizon)
        rest = np.log1p((self.horizon - t) / (t + self.c))
        by_p = -np.log1p(t / self.c) - mean_place(1 - self.p, rest)
        ratio = special.exprel(-self.p * rest) / special.exprel((1 - self.p) * rest)
        left = np.where(rest > 0, area(1 - self.p, rest), np.inf)
        by_horizon = np.exp(-self.p * rest) / left / (t + self.c)
        return np.array([by_p, -self.p * ratio / (t + self.c), by_horizon])

    @property
    def _height_gradient(self) -> Floats:
        """What normalising adds to the derivatives of the log density."""
        return -self._tail_gradient(np.zeros(1))[:, 0]

    def coefficients(self) -> list[float]:
        whole = float(area(1 - self.p, self._width))
        return [self.p, self.c, self.horizon, math.log(self._height), whole, *self._height_gradient]

    def log_survival_gradient(self, t: Floats) -> Floats:
        return self._tail_gradient(t) + self._height_gradient[:, None]

    def _moment(self, order: int) -> float:
        """The mean of (1 + t/c) ** order."""
        return float(area(order + 1 - self.p, self._width) / area(1 - self.p, self._width))

    @property
    def expectation(self) -> float:
        return self.c * (self._moment(1) - 1)

    @property
    def variance(self) -> float:
        return self.c**2 * max(self._moment(2) - self._moment(1) ** 2, 0.0)

    @property
    def curvature(self) -> Curvature:
        return "neither"

    @property
    def reach(self) -> float:
        return self.horizon

    def _mixture(self, oldest: float) -> tuple[Floats, Floats]:
        """Rates, and their weights in the density and in its derivatives by p and c (rows).

        They hold up to the age `oldest` or the horizon, and know nothing of the cut there.
        """
        oldest = min(max(oldest, self.c), self.horizon)
        logs, weights, step = power_quadrature(self.p, oldest / self.c)
        rates = np.exp(logs) / self.c
        # The slowest rate stands in for all below it, whose weights are a geometric series.
        fall = -math.expm1(-self.p * step)
        weights[-1] /= fall
        logs[-1] -= step * (1 - fall) / fall
        by_p, by_c, _ = self._height_gradient
        factors = [np.ones(len(rates)), logs - special.digamma(self.p) + by_p, by_c - rates]
        return without_slow_rates(rates, self._height * weights * np.array(factors), oldest)

    def exponentials(self, oldest: float) -> tuple[Floats, Floats]:
        rates, mixes = self._mixture(oldest)
        return rates, mixes[0] / rates

    def _sums(self, rates: Floats, mixes: Floats, sources: Sources, at: Floats) -> Floats:
        """`mixture_sums` over the sources within the horizon: all of them, less the older ones."""
        sums = mixture_sums(rates, mixes, sources, at)
        if at.max(initial=0.0) > self.horizon:
            earlier = at - self.horizon
            sums -= mixture_sums(rates, mixes * np.exp(-rates * self.horizon), sources, earlier)
            sums[:, count_before(sources, at) == count_before(sources, earlier)] = 0.0
            if sources.weights.min(initial=0.0) >= 0:  # Rounding must not make a rate negative.
                sums[0] = np.maximum(sums[0], 0.0)
        return sums

    def density_sums(self, sources: Sources, at: Floats, gradient: bool = False) -> Floats:
        rates, mixes = self._mixture(at.max(initial=0.0))
        if not gradient:
            return self._sums(rates, mixes[:1], sources, at)
        sums = self._sums(rates, mixes, sources, at)
        return np.vstack([sums, sums[0] * self._height_gradient[2]])

    def survival_sums(self, sources: Sources, at: Floats) -> Floats:
        rates, weights = self.exponentials(at.max(initial=0.0))
        mixes = np.append(weights, 1 - weights.sum())  # A constant makes the survival start at 1.
        return self._sums(np.append(rates, 0.0), np.array([mixes]), sources, at)[0]

    def fourier(self, frequencies: Floats) -> np.ndarray:
        rates, mixes = self._mixture(self.horizon)
        exponents = rates + 1j * frequencies[:, None]
        return np.einsum("k,wk->w", mixes[0], -np.expm1(-exponents * self.horizon) / exponents)

    def omori_constants(self, children: float) -> dict[str, float]:
        with np.errstate(over="ignore"):
            productivity = children * self._height * np.power(self.c, self.p)
        # At a huge p the law is an exponential in all but name, and K overflows.
        return {"K": float(productivity), "c": self.c, "p": self.p} if productivity < np.inf else {}

    def initial_guess(self, scale: float) -> Self:
        return replace(super().initial_guess(scale), horizon=self.horizon)

    def covering(self, window: float) -> Self:
        return replace(self, horizon=WINDOWS_COVERED * window)
