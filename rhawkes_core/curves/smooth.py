"""A smooth rate of no particular form."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE
from rhawkes_core.curves.spline import SPAN, Spline
from rhawkes_core.data.base import Data
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import parameter, with_defaults


@dataclass(frozen=True)
class Smooth(Spline):
    """A smooth rate: a cubic spline that follows `rates` without overshooting.

    Parameters
    ----------
    rates : four or more, spread evenly over the span. More allow more detail.
    span : the time covered, after which the last value holds. A fit leaves it be.
    periodic : the span is one cycle, such as a day.

    References
    ----------
    De Boor (1978).

    Examples
    --------
    >>> rh.Smooth(rates=(1, 3, 3, 2), span=10)([0, 10])
    array([1., 2.])
    """

    rates: tuple[float, ...] = parameter(
        replace(RATE, default=(0.3, 0.1, 2.0, 0.1, 0.3, 1.0)), depth=1
    )
    span: float = parameter(SPAN)
    periodic: bool = False

    label = "Smooth"
    slug = "smooth"
    degree = 3

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls), replace(with_defaults(cls), span=25.0, periodic=True)]

    @property
    def variant(self) -> str:
        return "periodic" if self.periodic else self.slug

    @property
    def caption(self) -> str:
        return "Periodic" if self.periodic else self.label

    def time_to_change(self, data: Data) -> float:
        if self.periodic:
            return math.inf if data.clock.is_cycle(self.span) else self.span
        return 2 * self.span / max(len(self.rates) - 3, 2)

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.append(self.loads(t, factors), 0.0)

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.append(self.exposures(t, factors), 0.0)

    def initial_guess(self, rate: float, data: Data) -> Self:
        cycle = data.daily_cycle or data.end / 4
        span = cycle if self.periodic else data.end
        return replace(self, rates=(rate,) * len(self.rates), span=span)
