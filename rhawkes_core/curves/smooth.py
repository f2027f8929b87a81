"""A smooth rate of no particular form."""

import math
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, counted_rates
from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.curves.spline import SPAN, Spline
from rhawkes_core.data.base import Data
from rhawkes_core.listings import CurveLayout, Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import parameter, with_defaults

SMOOTH_SIZES = (6, 9, 12, 18, 27)
_EVENTS_PER_RATE = 20
"""Fewer leave each of a spline's rates known to worse than a quarter."""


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

    @classmethod
    def twins(cls) -> list[Twins]:
        smooth, periodic = cls.examples()
        return [
            Twins(
                smooth,
                "smooth",
                "smooth",
                (23, 43),
                contains=((), ("hawkes",)),
                layouts=growing_splines,
            ),
            Twins(
                periodic, "daily", "time of day", (24, 44), needs=attrgetter("daily_cycle")
            ).nesting(),
            Twins(
                smooth,
                "cycle",
                "any cycle",
                (27, 47),
                follows=((), ("cycle",)),
                layouts=strongest_cycle,
            ),
        ]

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


def spline_sizes(data: Data) -> list[int]:
    """From the coarsest to the finest that the data can bear."""
    most = max(min(data.count / _EVENTS_PER_RATE, data.size / 5), SMOOTH_SIZES[0])
    return [size for size in SMOOTH_SIZES if size <= most]


def growing_splines(data: Data) -> list[CurveLayout]:
    return [
        CurveLayout(Smooth(_rates_near_knots(data, size), data.end)) for size in spline_sizes(data)
    ]


def _rates_near_knots(data: Data, size: int) -> tuple[float, ...]:
    middles = np.clip(np.arange(-1, size - 1) / (size - 3), 0, 1)
    return counted_rates(
        data, *np.clip(middles + np.array([[-0.7], [0.7]]) / (size - 3), 0, 1) * data.end
    )


def strongest_cycle(data: Data) -> list[CurveLayout]:
    """A cycle of any shape, at the period of the periodogram's peak."""
    wave = Sinusoid(1, 0, 1, 0).initial_guess(1 / data.mean_gap, data)
    return [
        CurveLayout(Smooth((wave.level,) * 8, wave.period, True), 1 + wave.search_cost(data) / 2)
    ]
