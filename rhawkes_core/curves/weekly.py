"""A rate for each day of the week."""

from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.curves.sinusoid import cycle_marks
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import Parameter, parameter, with_defaults

_RATES = replace(
    RATE,
    label="weekday rate",
    help="Immigrants per unit of time on this day of the week. 1 is Monday.",
    default=(0.7, 0.7, 0.7, 0.7, 0.7, 0.1, 0.1),
)
DAY = Parameter(
    "day",
    "d",
    "The length of a day. A fit leaves it be.",
    (0.005, 0.2),
    4.0,
    time_power=1,
    per_window=True,
    fitted=False,
)


@dataclass(frozen=True)
class Weekly(Curve):
    """A weekday pattern: one rate for each day of the week.

    Parameters
    ----------
    rates : seven of them, from Monday to Sunday.
    day : the length of a day in the unit of the data. A fit leaves it be.
    first_day : where in the week time 0 lies, in days from the start of Monday.

    References
    ----------
    Chen and Hall (2013) fit Hawkes processes whose baseline changes with time.

    Examples
    --------
    >>> rh.Weekly((5, 5, 5, 5, 5, 1, 1), day=1, first_day=4)([0.5, 1.5])
    array([5., 1.])
    """

    rates: tuple[float, ...] = parameter(_RATES, depth=1)
    day: float = parameter(DAY, default=1.0)
    first_day: float = 0.0

    label = "Weekdays"
    slug = "weekly"
    stepwise = True

    @classmethod
    def twins(cls) -> list[Twins]:
        pair = Twins(with_defaults(cls), "weekly", "weekdays", (25, 45)).nesting()
        return [pair._replace(needs=attrgetter("weekly_cycle"))]

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "first_day", finite_number(self.first_day, "Weekly first_day"))
        if len(self.rates) != 7:
            raise InputError(
                f"A week needs 7 rates, from Monday on, but there are {len(self.rates)}."
            )

    def _weekday(self, t: Floats) -> Ints:
        return np.floor(t / self.day + self.first_day).astype(np.int64) % 7

    def _time_on(self, weekday: int, t: Floats) -> Floats:
        """How much of the time from 0 to t falls on this day of the week."""
        weeks, days = np.divmod(np.append(0.0, t) / self.day + self.first_day, 7)
        so_far = self.day * (weeks + np.clip(days - weekday, 0, 1))
        return so_far[1:] - so_far[0]

    def values(self, t: Floats) -> Floats:
        return np.array(self.rates)[self._weekday(t)]

    def integral(self, t: Floats) -> Floats:
        return np.sum([rate * self._time_on(k, t) for k, rate in enumerate(self.rates)], axis=0)

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.append(np.bincount(self._weekday(t), factors, 7), 0.0)

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.append([factors @ self._time_on(k, t) for k in range(7)], 0.0)

    def time_to_change(self, data: Data) -> float:
        return np.inf

    def initial_guess(self, rate: float, data: Data) -> Self:
        day = data.clock.day or max(data.time_scale, data.end / 1000)
        return replace(self, rates=(rate,) * 7, day=day, first_day=data.clock.weekday)

    def landmarks(self, end: float) -> Floats:
        midnights = cycle_marks(7 * self.day, end, 7) + self.day * (1 - self.first_day % 1)
        return np.concatenate([midnights * (1 - 1e-12), midnights * (1 + 1e-12)])
