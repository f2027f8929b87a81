"""Weeks, months and quarters as times: 2020-W41, 202003, or a year beside their number."""

import datetime
import re
from itertools import pairwise

import numpy as np
import pandas as pd
from epiweeks import Week

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading.cells.kinds import word_set, words_of
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.split_dates import YEARS, parts_of, within
from rhawkes_core.reading.times.timeline import Timeline

_WORDS = word_set("week wk woche kw semaine semana settimana vecka uke")
_SYSTEMS = {
    "iso": "ISO weeks, and dated by their Monday",
    "cdc": "the CDC's MMWR weeks, and dated by their Sunday",
}
_WRITTEN = re.compile(r"((?:1[89]|20)[0-9]{2})(?:([-_ /]?[Ww])|[-_ /]?(?=..$))([0-5]?[0-9])")
_LONG_WEEKEND = 4
"""The days by which a month's first or last working day can move."""


def _is_named(name: str) -> bool:
    return any(word in _WORDS or "week" in word for word in words_of(name))


def _is_written(table: Table, name: str) -> bool:
    """Without a W or a name, only a number above 12 tells weeks from months."""
    cells = [cell for cell in table.cells[name] if cell]
    if not cells or not _WRITTEN.fullmatch(cells[len(cells) // 2]):
        return False
    found = [each for each in map(_WRITTEN.fullmatch, cells) if each and 0 < int(each[3]) <= 53]
    if len(found) < 0.9 * len(cells):
        return False
    weeks = {(int(each[1]), int(each[3])) for each in found}
    new_year = any((year + 1, 1) in weeks for year, week in weeks if week >= 52)
    return bool(found[0][2]) or _is_named(name) or new_year


def _are_weeks(table: Table, names: list[str]) -> bool:
    if len(names) == 1:
        return _is_written(table, names[0])
    if len(names) != 2 or not within(table, names, [YEARS, (1, 53)]):
        return False
    # Under any name, weeks go up by one, and from 52 or 53 back to 1.
    steps = np.diff(table.first_numbers(names[1]))
    turning = np.isin(steps, (-51, -52))
    counting = turning.any() and (turning | np.isin(steps, (0, 1))).mean() > 0.9
    return bool(counting) or _is_named(names[1])


def week_columns(table: Table) -> list[str]:
    columns = table.columns
    year = parts_of(list(columns)).get("year")
    choices = [[name] for name in columns] + [[year, name] for name in columns if year]
    choices += map(list, pairwise(columns))
    return next((names for names in choices if _are_weeks(table, names)), [])


def first_days(table: Table, names: list[str], notes: list[str]) -> pd.Series | None:
    """The day on which each row's week begins, if these columns hold weeks."""
    names = sorted(names, key=lambda name: "year" not in parts_of([name]))
    if table.bare or not _are_weeks(table, names):
        return None
    if len(names) == 2:
        years, weeks = (pd.Series(table.numbers(name)) for name in names)
    else:
        parts = table.text(names[0]).astype(object).str.extract(f"^{_WRITTEN.pattern}$")
        years, weeks = (pd.to_numeric(parts[k]).reset_index(drop=True) for k in (0, 2))
    # Beside the calendar's year, the week that holds New Year is a year out of order.
    places = 53 * years + weeks
    before, after = (places - places.shift(k) for k in (1, -1))
    years = years - ((before > 50) & (after > 50) & (weeks > 51))
    years += (before < -50) & (after < -50) & (weeks == 1)
    pairs = pd.MultiIndex.from_arrays([years.fillna(0), weeks.fillna(0)])
    codes, distinct = pairs.factorize()
    days = {system: [_first_day(y, w, system) for y, w in distinct] for system in _SYSTEMS}
    # The two give a week 53 to different years, which tells them apart where the heading does not.
    heading = " ".join(names).lower()
    named = {"iso": "iso" in heading, "cdc": "mmwr" in heading or "cdc" in heading}
    system = max(days, key=lambda each: (named[each], -days[each].count(None)))
    notes.append(f"Weeks are taken as {_SYSTEMS[system]}.")
    return pd.Series(pd.to_datetime(days[system])[codes])


def _first_day(year: float, week: float, system: str) -> datetime.date | None:
    try:
        return Week(int(year), int(week), system).startdate()
    except (ValueError, OverflowError):
        return None


def month_columns(table: Table) -> list[str]:
    """A year beside a month or a quarter."""
    parts = parts_of(list(table.columns))
    names = [parts.get("year", ""), parts.get("month") or parts.get("quarter", "")]
    return names if all(names) and within(table, names[:1], [YEARS]) else []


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
