"""The link between model time, which starts at 0, and time as a file wrote it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rhawkes_core.numerics.arrays import Floats

SECONDS_PER_UNIT = {
    "nanoseconds": 1e-9,
    "microseconds": 1e-6,
    "milliseconds": 1e-3,
    "seconds": 1.0,
    "minutes": 60.0,
    "hours": 3600.0,
    "days": 86400.0,
    "weeks": 604800.0,
    "years": 31557600.0,
}
CYCLES = {"year": 365.25, "week": 7.0, "day": 1.0}
"""The calendar's, in days."""
SECONDS_PER_MONTH = SECONDS_PER_UNIT["years"] / 12


@dataclass(frozen=True)
class Clock:
    """Model time 0 is `origin` in the file, and one unit of model time is one `unit`.

    With a timestamp as origin, `unit` is a key of SECONDS_PER_UNIT. With a number as origin it
    is only a label, and empty when unknown.
    """

    origin: float | pd.Timestamp = 0.0
    unit: str = ""

    @property
    def dated(self) -> bool:
        return isinstance(self.origin, pd.Timestamp)

    @property
    def day(self) -> float | None:
        """The length of a day in model time, if the unit is known."""
        seconds = SECONDS_PER_UNIT.get(self.unit)
        return seconds and SECONDS_PER_UNIT["days"] / seconds

    def is_cycle(self, period: float) -> bool:
        """Whether this is a day, a week or a year, as nearly as a fit would find one."""
        days = period / (self.day or np.inf)
        return any(abs(days / cycle - 1) < 0.02 for cycle in CYCLES.values())

    @property
    def weekday(self) -> float:
        """The days from the Monday midnight before to time 0, by the wall clock. Else 0."""
        if not isinstance(self.origin, pd.Timestamp):
            return 0.0
        wall = self.origin.tz_localize(None)
        return wall.day_of_week + (wall - wall.normalize()) / pd.Timedelta(days=1)

    def duration(self, length: float, *interval: float) -> str:
        """A length of model time in the unit that suits it, as in "3.5 hours (2.9 to 4.2)"."""
        months = round(length * SECONDS_PER_UNIT.get(self.unit, 0.0) / SECONDS_PER_MONTH, 6)
        if months in range(1, 24) and months != 12 and not interval:
            return "1 month" if months == 1 else f"{months:.0f} months"
        unit, factor = self.unit_for(length)
        amount = roughly(length * factor)
        return f"{amount} {_singular(unit) if amount == '1' else unit}{_ends(interval, factor)}"

    def unit_for(self, length: float) -> tuple[str, float]:
        """The unit that suits a length, and the factor that leads to it.

        That is the longest one that fits twice. But 30 days are not rounded to 4.3 weeks.
        """
        if self.unit not in SECONDS_PER_UNIT:
            return self.unit or "units of time", 1.0
        factors = {name: SECONDS_PER_UNIT[self.unit] / x for name, x in SECONDS_PER_UNIT.items()}
        amounts = {name: length * factors[name] for name in reversed(factors)}
        fitting = [name for name, x in amounts.items() if x >= 2 or abs(x - 1) < 1e-6]
        exact = [name for name in fitting if _is_said_exactly(amounts[name])]
        unit = [*exact, *fitting, "nanoseconds"][0]
        return unit, factors[unit]

    def per(self, rate: float, finest: float = 0.0) -> tuple[str, float]:
        """The unit that suits a rate, no shorter than `finest`, and the factor that leads to it."""
        if self.unit not in SECONDS_PER_UNIT:
            return _singular(self.unit or "units of time"), 1.0
        factors = {name: x / SECONDS_PER_UNIT[self.unit] for name, x in SECONDS_PER_UNIT.items()}
        suits = (name for name, x in factors.items() if x * rate >= 1 and x > 0.99 * finest)
        unit = next(suits, "years")
        return _singular(unit), factors[unit]

    def rate(self, rate: float, *interval: float, finest: float = 0.0) -> str:
        """As in "3.5 per hour (2.9 to 4.2)"."""
        unit, factor = self.per(max((rate, *interval)), finest)
        return f"{roughly(rate * factor)} per {unit}{_ends(interval, factor)}"

    def restarted(self, time: float) -> "Clock":
        """The clock whose 0 is this one's `time`."""
        return Clock(self.to_file(time)[0], self.unit) if time else self

    def after_months(self, months: ArrayLike) -> Floats:
        """The model times that lie so many calendar months after an origin on a month's first."""
        first = pd.Timestamp(self.origin).tz_localize(None).to_datetime64().astype("datetime64[M]")
        later = first + np.asarray(months).astype("timedelta64[M]")
        days = later.astype("datetime64[D]") - first.astype("datetime64[D]")
        return days.astype(float) * SECONDS_PER_UNIT["days"] / SECONDS_PER_UNIT[self.unit]

    def to_file(self, times: ArrayLike) -> pd.Index:
        """Model times as timestamps (to the microsecond) or as the file's numbers."""
        elapsed = np.atleast_1d(np.asarray(times, dtype=float))
        if not isinstance(self.origin, pd.Timestamp):
            return pd.Index(self.origin + elapsed)
        # Microseconds reach across any historical record; nanoseconds overflow after 292 years.
        microseconds = np.rint(elapsed * (SECONDS_PER_UNIT[self.unit] * 1e6))
        seconds = np.rint(microseconds / 1e6) * 1e6
        # Over centuries a float misses by microseconds, which would turn midnight into 23:59.
        near = np.abs(microseconds - seconds) <= 4 * np.spacing(np.abs(seconds))
        microseconds = np.where(near, seconds, microseconds)
        return self.origin.as_unit("us") + pd.to_timedelta(microseconds.astype("timedelta64[us]"))


def roughly(value: float) -> str:
    return f"{value:,.0f}" if 10 <= value < 1e9 else f"{value:.2g}"


def _is_said_exactly(amount: float) -> bool:
    return amount < 1000 and abs(float(roughly(amount).replace(",", "")) / amount - 1) < 1e-9


def _ends(interval: tuple[float, ...], factor: float) -> str:
    return f" ({' to '.join(roughly(end * factor) for end in interval)})" if interval else ""


def _singular(unit: str) -> str:
    return "unit of time" if unit == "units of time" else unit.removesuffix("s")
