"""A rate that does not change, for code that treats every rate as a curve."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import parameter


@dataclass(frozen=True)
class Constant(Curve):
    rate: float = parameter(replace(RATE, may_vanish=True))

    label = "Constant"
    slug = "constant"

    @classmethod
    def examples(cls) -> list[Self]:
        return []

    def values(self, t: Floats) -> Floats:
        return np.broadcast_to(self.rate, t.shape)

    def integral(self, t: Floats) -> Floats:
        return self.rate * t

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.array([factors.sum()])

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.array([factors @ t])

    def initial_guess(self, rate: float, data: Data) -> Self:
        return replace(self, rate=rate)
