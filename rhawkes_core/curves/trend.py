"""A rate that grows or decays exponentially."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter, with_defaults


@dataclass(frozen=True)
class ExponentialTrend(Curve):
    """The rate initial · exp(growth · t).

    Parameters
    ----------
    initial : the rate at time 0.
    growth : its relative change per unit of time. Below 0 it decays.

    References
    ----------
    Cox and Lewis (1966).

    Examples
    --------
    >>> rh.ExponentialTrend(initial=1, growth=np.log(2))([0, 3]).round(6)
    array([1., 8.])
    """

    initial: float = parameter(replace(RATE, label="initial rate", symbol="μ₀"))
    growth: float = parameter(
        Parameter(
            "growth",
            "g",
            "The relative change of the rate per unit of time.",
            (-5, 5),
            -0.02,
            time_power=-1,
            kind="real",
            limits=(-200, 200),
            per_window=True,
        )
    )

    label = "Trend"
    slug = "trend"

    @classmethod
    def twins(cls) -> list[Twins]:
        return [Twins(with_defaults(cls), "trend", "trend", (20, 40)).nesting()]

    def _exponent(self, t: Floats) -> Floats:
        return np.minimum(self.growth * t, 300)

    def values(self, t: Floats) -> Floats:
        return self.initial * np.exp(self._exponent(t))

    def integral(self, t: Floats) -> Floats:
        return self.initial * t * special.exprel(self._exponent(t))

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        weighted = factors * np.exp(self._exponent(t))
        return np.array([weighted.sum(), self.initial * (weighted @ t)])

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        # ∫ t exp(growth · t) dt, in a form that holds at a growth of 0.
        moments = t**2 * special.hyp1f1(2, 3, self._exponent(t)) / 2
        areas = t * special.exprel(self._exponent(t))
        return np.array([factors @ areas, self.initial * (factors @ moments)])

    def initial_guess(self, rate: float, data: Data) -> Self:
        return replace(self, initial=rate, growth=0.0)
