"""A rate that the time of day, the weekday and the month multiply."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.curves.constant import Constant
from rhawkes_core.curves.seasons import (
    Factors,
    count_factors,
    day_numbers,
    days_since_1970,
    wall_time,
)
from rhawkes_core.curves.sinusoid import cycle_marks
from rhawkes_core.curves.smooth import Smooth, spline_sizes
from rhawkes_core.curves.trend import ExponentialTrend
from rhawkes_core.curves.weekly import DAY
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.listings import CurveLayout, Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Verbatim, parameter

_DAYS = 146_097
"""In 400 years, after which the dates and the weekdays both repeat."""
_CLOSED = 0.1
"""A factor below this stands for a closed time, whose sharp edges no smooth cycle can follow."""


@dataclass(frozen=True)
class Calendar(Curve):
    """A rate multiplied by factors for the time of day, the weekday and the month.

    With f the product of the factors and F its integral, the curve is f(t) · rate(F(t)). So a
    changing rate runs on a clock that stops in closed hours. A fit leaves the factors be.

    Parameters
    ----------
    rate : a number, or a curve such as Smooth.
    hours : a factor for each equal part of the day, from midnight. Usually there are 24.
    weekdays : seven factors, from Monday to Sunday.
    months : twelve factors, from January to December.
    origin : the date and time at time 0. The clock does not change for summer time.
    day : the length of a day in the unit of the data.

    References
    ----------
    Cox and Lewis (1966), for Poisson processes with trends and cycles.

    Examples
    --------
    >>> office = rh.Calendar(5, hours=(0, 3, 0), weekdays=(1, 1, 1, 1, 1, 0, 0), day=24)
    >>> office([4, 12, 5 * 24 + 12])
    array([ 0., 15.,  0.])
    """

    rate: float | Curve = parameter(RATE)
    hours: tuple[float, ...] = (1.0,)
    weekdays: tuple[float, ...] = (1.0,) * 7
    months: tuple[float, ...] = (1.0,) * 12
    origin: str = "2001-01-01"
    day: float = parameter(DAY, default=1.0)

    label = "Calendar"
    slug = "calendar"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, size in (("hours", None), ("weekdays", 7), ("months", 12)):
            if not isinstance(getattr(self, name), Verbatim):
                object.__setattr__(self, name, _checked(getattr(self, name), name, size))
        if not isinstance(self.origin, str) or math.isnan(days_since_1970(self.origin)):
            raise InputError(
                f'Calendar origin must be a date such as "2024-03-01 09:00", not {self.origin!r}.'
            )

    def _stands_in(self, name: str, value: object) -> bool:
        return name == "rate" and isinstance(value, Curve) and not value.smoothed

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(0.5, (0.1, 2.5, 0.4), (1.3,) * 5 + (0.25,) * 2, day=4.0)]

    @classmethod
    def twins(cls) -> list[Twins]:
        (part,) = cls.examples()
        pair = Twins(part, "calendar", "calendar", (28, 48), needs=_adds, layouts=_layouts)
        return [pair._replace(any_delay=True)]

    @cached_property
    def inner(self) -> Curve:
        """The rate that the factors multiply."""
        return self.rate if isinstance(self.rate, Curve) else Constant(self.rate)

    def _factor_and_clock(self, t: Floats) -> tuple[Floats, Floats]:
        """f(t) and F(t)."""
        start, size = days_since_1970(self.origin), len(self.hours)
        days, parts = np.divmod((np.append(0.0, t) / self.day + start % 1) * size, size)
        ages, dates = np.divmod(days.astype(np.int64) + math.floor(start), _DAYS)
        by_date, before_date = _by_date(self.weekdays, self.months)
        hours, hour = np.array(self.hours), np.minimum(parts.astype(np.int64), size - 1)
        whole = (ages - ages[0]) * before_date[-1] + (before_date[dates] - before_date[dates[0]])
        today = (np.cumsum(hours) - hours)[hour] + hours[hour] * (parts - hour)
        clock = self.day * (whole * hours.mean() + by_date[dates] * today / size)
        return (by_date[dates] * hours[hour])[1:], clock[1:] - clock[0]

    def clock(self, t: Floats) -> Floats:
        """The integral of the factors from 0 to each of the times."""
        return self._factor_and_clock(t)[1]

    def values(self, t: Floats) -> Floats:
        factor, clock = self._factor_and_clock(t)
        return factor * self.inner.values(clock)

    def integral(self, t: Floats) -> Floats:
        return self.inner.integral(self.clock(t))

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        factor, clock = self._factor_and_clock(t)
        return np.append(self.inner.value_gradient(clock, factors * factor), 0.0)

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.append(self.inner.integral_gradient(self.clock(t), factors), 0.0)

    def time_to_change(self, data: Data) -> float:
        return self.rate.time_to_change(data) if isinstance(self.rate, Curve) else math.inf

    def initial_guess(self, rate: float, data: Data) -> Self:
        """The factors are counted afresh, unless they are on the data's clock already."""
        inner = self.rate.initial_guess(rate, data) if isinstance(self.rate, Curve) else rate
        if not data.clock.dated:
            day = data.clock.day or max(data.time_scale, data.end / 1000)
            return replace(self, rate=inner, day=day)
        if (self.origin, self.day) == (wall_time(data), data.clock.day):
            return replace(self, rate=inner)
        return replace(self, rate=inner, **_fields(count_factors(data), data))

    def recounted(self, data: Data) -> Self:
        """With the factors of these data less their history, if they are dated and show any."""
        scored = (
            data.between(data.start, data.end) if data.start and data.shape != "sequences" else data
        )
        factors = count_factors(scored) if data.clock.dated else {}
        return replace(self, **_fields(factors, data)) if factors else self

    def landmarks(self, end: float) -> Floats:
        days = 1 if len(self.hours) > 1 else 7
        edges = cycle_marks(days * self.day, end + self.day, days * len(self.hours))
        edges -= self.day * (days_since_1970(self.origin) % 1)
        marks = np.add.outer(edges, [-1e-14 * (end + self.day), 1e-14 * (end + self.day)])
        return marks[marks > 0]


def _checked(given: Any, name: str, size: int | None) -> Verbatim:
    factors = finite_array(given, f"Calendar {name}")
    if factors.shape != (size or factors.size,) or (factors < 0).any() or not factors.any():
        raise InputError(
            f"Calendar {name} must be {size or 'one or more'} factors, none negative and not all 0."
        )
    return Verbatim(factors.tolist())


@lru_cache(maxsize=4)
def _by_date(weekdays: Verbatim, months: Verbatim) -> tuple[Floats, Floats]:
    """The factor of each day from 1970 on, and their sum before it."""
    weekday, month = day_numbers(np.arange(_DAYS))
    factors = np.array(weekdays)[weekday % 7] * np.array(months)[month % 12]
    return factors, np.append(0.0, np.cumsum(factors))


def _fields(factors: Factors, data: Data) -> dict[str, Any]:
    rounded = {name: [float(f"{x:.4g}") for x in each] for name, each in factors.items()}
    whole = {"hours": [1], "weekdays": [1] * 7, "months": [1] * 12} | rounded
    return whole | {"origin": wall_time(data), "day": data.clock.day}


def _adds(data: Data) -> bool:
    """Whether the calendar offers more than the candidates that have one cycle each."""
    factors = count_factors(data) if data.clock.dated else {}
    return len(factors) > 1 or any(each.min() < _CLOSED for each in factors.values())


def _layouts(data: Data) -> list[CurveLayout]:
    """On a constant rate, then on a trend if the halves differ, then on ever finer splines."""
    if not data.clock.dated:
        raise InputError("A calendar needs times that are dates. Choose another model.")
    factors = count_factors(data)
    calendar = Calendar(1.0, **_fields(factors, data))
    (span,) = calendar.clock(np.array([data.end]))
    rate, (early,) = data.end / span / data.mean_gap, data.cumulative(np.array([data.end / 2]))
    rates: list[float | Curve] = [rate]
    if abs(data.count - 2 * early) > 2 * math.sqrt(data.count):
        rates.append(ExponentialTrend(rate, 0.0))
    rates += [Smooth((rate,) * size, span) for size in spline_sizes(data)]
    searched = sum(len(each) - 1 for each in factors.values())
    return [CurveLayout(replace(calendar, rate=each), searched) for each in rates]
