"""The two parameters that the Weibull and gamma laws share, and what the shape implies."""

from dataclasses import dataclass

from rhawkes_core.distributions.base import Curvature, Distribution
from rhawkes_core.parameters import Parameter, parameter

TINY = 1e-300
"""Stands in for a wait of 0, whose logarithm would turn a shape of exactly 1 into NaN."""


@dataclass(frozen=True)
class ShapeScale(Distribution):
    shape: float = parameter(
        Parameter(
            "shape",
            "κ",
            "Below 1 the waits are bursty, at 1 exponential, and above 1 regular.",
            (0.25, 8),
            0.5,
            start=1.0,
            limits=(0.03, 1000),
        )
    )
    scale: float = parameter(
        Parameter("scale", "β", "Stretches every wait.", (0.01, 100), 1.0, time_power=1)
    )

    @property
    def curvature(self) -> Curvature:
        return "log-concave" if self.shape > 1 else "log-convex"

    @property
    def unbounded(self) -> bool:
        return self.shape < 1
