"""The time of every row, held exactly, and its way back to the file's own terms."""

import datetime
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import SECONDS_PER_UNIT
from rhawkes_core.errors import InputError, finite_number, one_of
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.kinds import CLOCK, kind_of
from rhawkes_core.reading.messages import quoted
from rhawkes_core.reading.times.dates import NANOSECOND_REACH, parse_dates

PLAIN = "plain"
"""The `unit` that keeps numbers as numbers, however much they look like dates."""

TICK_NAMES = {1: "s", 10**3: "ms", 10**6: "us", 10**9: "ns"}
Tick = int | float


@dataclass(frozen=True)
class Timeline:
    """ticks: per row, a date in whole ticks since 1970, or the file's own number.
    valid: the rows that have a time.
    per_second: ticks per second for dates, and 0 for numbers.
    unit: for numbers, what they count, if that is known.
    epoch_ticks: for dates that the file wrote as numbers, the ticks in 1. epoch: the tick of 0.
    ahead: for dates with a zone, the seconds by which each row's own clock is ahead of UTC.
    """

    ticks: np.ndarray
    valid: Bools
    description: str
    per_second: int = 0
    zone: datetime.tzinfo | None = None
    unit: str = ""
    date_order: str | None = None
    epoch_ticks: int = 0
    epoch: int = 0
    ahead: Ints | None = None

    @property
    def dated(self) -> bool:
        return self.per_second > 0

    def by_own_days(self, bins: bool) -> "Timeline":
        """Without the zone, if the rows name days: by midnight or, as `bins`, by any one hour.

        Otherwise summer time would make some days 23 hours long, and UTC would move midnight.
        """
        if not self.dated:
            return self
        day, hour = 86400 * self.per_second, 3600 * self.per_second
        ahead = (0 if self.ahead is None else self.ahead) * self.per_second * self.valid
        early = (
            np.unique(-self.ticks[self.valid] % day) if bins and not ahead.any() else np.empty(0)
        )
        if len(early) == 2 and early[1] - early[0] == hour and early[1] <= 3 * hour:
            ahead = -self.ticks % day * self.valid  # Europe's midnights, written in UTC.
        # Offsets that differ by more than summer time belong to different places.
        if not ahead.any() or np.ptp(ahead[self.valid]) > hour:
            return self
        ticks = self.ticks + ahead
        days, times = np.divmod(ticks[self.valid], day)
        if not np.ptp(days) or (times == (np.median(times) if bins else 0)).mean() < 0.95:
            return self
        return replace(self, ticks=ticks, zone=None, ahead=None, description="local dates")

    def to_file(self, tick: Tick) -> float | pd.Timestamp:
        if not self.dated:
            return float(tick)
        return self._dates(np.array([tick]), self.per_second)[0]

    def file_times(self, ticks: np.ndarray, shifts: Floats) -> pd.Index:
        """The ticks, moved by the shifts that spread ties, as timestamps or numbers."""
        if not self.dated:
            return pd.Index(ticks + shifts if shifts.any() else ticks)
        finer = 1
        if shifts.any() and np.abs(ticks).max() < NANOSECOND_REACH * self.per_second:
            finer = 10**9 // self.per_second
        moved = ticks * finer + np.rint(shifts * finer).astype(np.int64)
        return self._dates(moved, self.per_second * finer)

    def _dates(self, ticks: np.ndarray, per_second: int) -> pd.DatetimeIndex:
        dates = pd.DatetimeIndex(ticks.astype(f"datetime64[{TICK_NAMES[per_second]}]"))
        return dates if self.zone is None else dates.tz_localize("UTC").tz_convert(self.zone)

    def to_tick(self, value: Any, name: str) -> Tick:
        """A moment that the user gave in the file's own terms."""
        if isinstance(value, str) and (not self.dated or self.epoch_ticks):
            value = self._number_in(value)
        if isinstance(value, Integral) and abs(int(value)) > 1e300:
            raise InputError(f"{name} is too far from the events. Give a value nearer to them.")
        if not self.dated:
            return int(value) if isinstance(value, Integral) else finite_number(value, name)
        if self.epoch_ticks and isinstance(value, int | float | np.integer | np.floating):
            finite_number(value, name)
            tick = self.epoch + round(Fraction(str(value)) * self.epoch_ticks)
        else:
            tick = self._date_tick(value, name)
        if abs(tick) >= min(2**63, 250_000_000_000 * self.per_second):
            raise InputError(f"{name} is too far from the events. Give a date nearer to them.")
        return tick

    def _number_in(self, text: str) -> str | float:
        if kind_of(text) == CLOCK and self.unit in SECONDS_PER_UNIT:
            clock = parse_dates(pd.Series([text.strip()]), None)
            seconds = clock.ticks[0] / clock.per_second
            return seconds / SECONDS_PER_UNIT[self.unit] if clock.valid[0] else text
        try:
            return int(text) if re.fullmatch(r"\s*-?[0-9]+\s*", text) else float(text)
        except ValueError:
            return text

    def _date_tick(self, value: Any, name: str) -> int:
        moment = pd.NaT
        if isinstance(value, str):
            parsed = parse_dates(pd.Series([value.strip()]), self.date_order)
            if parsed.valid[0] and parsed.dated:
                ahead = datetime.timedelta(seconds=int(parsed.ahead[0]))
                zone = datetime.timezone(ahead) if parsed.zoned else None
                moment = pd.Timestamp(parsed.ticks[0], unit=TICK_NAMES[parsed.per_second], tz=zone)
        elif isinstance(value, datetime.date | np.datetime64):
            moment = pd.Timestamp(value)
        if moment is pd.NaT:
            raise InputError(
                f"{name} must be a date, as the times are, but it is {quoted(value)}. "
                'Write it like "2020-01-31" or "2020-01-31 14:30".'
            )
        if self.zone is None and not self.epoch_ticks:  # Dates without a zone are in the moment's.
            moment = moment.tz_localize(None)
        elif moment.tz is None and self.zone is not None:
            moment = moment.tz_localize(self.zone, ambiguous=True, nonexistent="shift_forward")
        own = {unit: count for count, unit in TICK_NAMES.items()}[moment.unit]
        return int(moment.asm8.astype(np.int64)) * self.per_second // own

    def with_unit(self, unit: str | None) -> "Timeline":
        """Fixes the unit of model time. Dates get one that suits their mean gap."""
        if unit is not None and not isinstance(unit, str):
            raise InputError(f'The unit must be a word such as "days", but it is {unit}.')
        if not self.dated:
            return self if unit is None else replace(self, unit="" if unit == PLAIN else unit)
        if unit is None:
            ticks = self.ticks[self.valid]
            gap = (int(ticks.max()) - int(ticks.min())) / self.per_second / max(len(ticks) - 1, 1)
            least = {"years": 3e7, "days": 8640, "hours": 360, "minutes": 30, "seconds": 1e-3}
            unit = next((name for name in least if gap >= least[name]), "milliseconds")
        return replace(self, unit=one_of(unit, SECONDS_PER_UNIT, "For dates, the unit"))

    @property
    def ticks_per_unit(self) -> float:
        return SECONDS_PER_UNIT[self.unit] * self.per_second if self.dated else 1.0


def since(ticks: np.ndarray, origin: Tick) -> Floats:
    """ticks − origin. Whole numbers are subtracted as such, since a float holds only 16 digits."""
    whole = int(origin // 1)
    if ticks.dtype.kind == "i" and abs(whole) < 2**63:
        reach = max(abs(int(ticks.max()) - whole), abs(int(ticks.min()) - whole))
        if reach < 2**63:
            return (ticks - whole).astype(float) - (origin - whole)
    return ticks.astype(float) - float(origin)
