"""Months, quarters and years as the times of bins."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading.cells.kinds import words_of
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.epochs import YEAR_AND_MONTH
from rhawkes_core.reading.times.split_dates import YEARS, parts_of, within
from rhawkes_core.reading.times.timeline import Timeline
from rhawkes_core.reading.times.weeks import week_columns

_LONG_WEEKEND = 4
"""The days by which a month's first or last working day can move."""


def month_columns(table: Table) -> list[str]:
    """A year beside a month or a quarter."""
    parts = parts_of(list(table.columns))
    period = parts.get("month") or next(filter(_is_quarter, table.columns), None)
    if "year" in parts and period and within(table, [parts["year"]], [YEARS]):
        return [parts["year"], period]
    return []


def _is_quarter(name: str) -> bool:
    return words_of(name) in (["quarter"], ["qtr"])


def with_months(table: Table, time: list[str]) -> tuple[Table, list[str]]:
    """The table and its time columns, with 201903, or a year beside a quarter, as dates."""
    text = table.text(time[0])
    if len(time) == 2 and _is_quarter(time[1]):
        quarters = table.text(time[1]).str.extract("^[Qq]?([1-4])$")[0]
        text += quarters.map({"1": "01", "2": "04", "3": "07", "4": "10"}).astype("str")
    elif len(time) > 1 or time == week_columns(table):
        return table, time
    if not text.str.fullmatch(YEAR_AND_MONTH).all():
        return table, time
    dates = pd.to_datetime(text, format="%Y%m")
    return replace(table, frame=table.frame.assign(**{time[0]: dates})), time[:1]


def calendar_bins(timeline: Timeline, rows: Ints) -> tuple[int, dict[int, pd.Timestamp]]:
    """The calendar months in a bin, or 0; and for each row's tick, the day that begins its bin.

    A date at the end of a month closes its bin, and any other lies in the bin's first month.
    """
    ticks = np.unique(timeline.ticks[rows])
    if not timeline.dated or len(ticks) < 2:
        return 0, {}
    dates = pd.DatetimeIndex(timeline.file_times(ticks, np.zeros(1))).tz_localize(None)
    # Midnight in Europe or Asia is the evening before in UTC, whereas 23:59 ends its own day.
    dates = dates.where(dates.minute == 59, dates + pd.Timedelta(hours=11))
    numbers, left = np.asarray(12 * dates.year + dates.month), dates.days_in_month - dates.day
    drift = min(np.ptp(dates.day), np.ptp(left))
    even = np.ptp(np.diff(dates.normalize().asi8)) == 0
    if drift > (0 if even else _LONG_WEEKEND) or not (months := int(np.diff(numbers).min())):
        return 0, {}
    back = months - 1 if left.max() <= _LONG_WEEKEND else 0
    firsts = (dates.to_period("M") - back).to_timestamp()
    return months, dict(zip(ticks.tolist(), firsts, strict=True))
