"""From the time columns of a table to a Timeline."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import SECONDS_PER_UNIT
from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.cells import numerals
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, DATE_WORDS, NUMBER, TEXT, words_of
from rhawkes_core.reading.messages import listed, quoted
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times import epochs
from rhawkes_core.reading.times.dates import Dates, parse_dates
from rhawkes_core.reading.times.joining import (
    date_text,
    joined_text,
    with_fraction,
    with_good_dates,
)
from rhawkes_core.reading.times.order import turns
from rhawkes_core.reading.times.periods import first_days
from rhawkes_core.reading.times.rewriting import rewritten
from rhawkes_core.reading.times.split_dates import is_date
from rhawkes_core.reading.times.timeline import PLAIN, Timeline
from rhawkes_core.reading.times.zones import named_zone

UNIT_WORDS = {unit: unit for unit in SECONDS_PER_UNIT} | {
    **{"s": "seconds", "sec": "seconds", "secs": "seconds", "ms": "milliseconds"},
    **{"us": "microseconds", "µs": "microseconds", "ns": "nanoseconds", "min": "minutes"},
    **{"hour": "hours", "day": "days", "year": "years"},
}
AS_NUMBERS = f'To keep them as numbers, set the unit to "{PLAIN}".'


def read_times(
    table: Table,
    names: list[str],
    unit: str | None,
    date_order: str | None,
    notes: list[str],
    gaps: bool = False,
) -> Timeline:
    if merged := with_fraction(table, names):
        table, names = merged, names[:1]
    name = names[0]
    cells, kind = table.frame[name], table.kinds[name]
    zone = None if table.zone is None else named_zone(table.zone)

    def from_text(text: pd.Series, carry: bool = False) -> Timeline:
        dates = parse_dates(text, date_order, carry, table.zone)
        notes.extend(dates.notes)
        if not dates.dated:
            return _from_clock(dates, text, unit, notes, gaps)
        place = (zone or datetime.UTC) if dates.zoned else None
        found = dates.ticks, dates.valid, dates.description, dates.per_second, place
        return Timeline(*found, date_order=dates.order, ahead=dates.ahead)

    may_be_dates = not (table.bare or gaps) and (unit is None or unit in SECONDS_PER_UNIT)
    weeks = None if gaps or unit == PLAIN else first_days(table, names, notes)
    if weeks is not None:
        timeline = replace(_from_timestamps(weeks, None), description="weeks")
    elif len(names) > 1:
        timeline = from_text(joined_text(with_good_dates(table, names, notes), names), carry=True)
    elif cells.dtype.kind == "M" and not isinstance(cells.dtype, pd.ArrowDtype):
        timeline = _from_timestamps(cells, zone)
    elif cells.dtype.kind == "m":
        timeline = _from_seconds(table.numbers(name), "durations", unit)
    elif kind == CLOCK:
        timeline = from_text(table.text(name))
    elif kind == DATE:
        timeline = from_text(epochs.with_serials_as_dates(table.text(name), notes))
    elif may_be_dates and is_date(table, name):
        timeline = from_text(_digits(table, name, notes))
    elif may_be_dates and epochs.are_months(table.samples[name], name):
        notes.append(f"The numbers were read as a year and a month. {AS_NUMBERS}")
        timeline = from_text(table.text(name).str.replace("^(....)", r"\1-", regex=True))
    elif may_be_dates and epochs.are_serials(table.sampled_numbers(name), name, unit):
        numbers = table.numerals(name).where(~np.isnan(table.numbers(name)), table.text(name))
        timeline = from_text(epochs.with_serials_as_dates(numbers, notes))
        notes.append(AS_NUMBERS)
        day = 86400 * timeline.per_second
        timeline = replace(timeline, epoch_ticks=day, epoch=epochs.SERIAL_ZERO * day)
    else:
        timeline = _from_numbers(table, name, may_be_dates, notes)
        timeline = replace(timeline, zone=zone) if timeline.dated else timeline
        if kind == TEXT and not gaps and 2 * timeline.valid.sum() < len(table):
            text = table.text(name)
            if (dates := rewritten(text, table.samples[name], date_order, notes)) is not text:
                timeline = from_text(dates)
    if not timeline.valid.any():
        example = " ".join(table.samples[name].iloc[0] for name in names)
        raise InputError(
            f"No times could be read from {listed(names)}, which begins with {quoted(example)}. "
            'Choose a column of numbers, or of dates such as "2020-01-31 14:30".'
        )
    return (_summed(timeline, notes) if gaps else timeline).with_unit(unit)


def _digits(table: Table, name: str, notes: list[str]) -> pd.Series:
    """Dates that are written as numbers."""
    notes.append(f"The numbers were read as dates written without separators. {AS_NUMBERS}")
    if not epochs.are_numbered_dates(table.samples[name], name):
        return date_text(table, name)
    cause = f"the last four digits of {quoted(name)} look like a serial number"
    notes.append(warning(f"{cause} and not a time of day, so only the date was read."))
    return table.text(name).str.slice(0, 8)


def _from_timestamps(cells: pd.Series, zone: datetime.tzinfo | None) -> Timeline:
    dates = pd.DatetimeIndex(cells)
    if zone and dates.tz:
        dates = dates.tz_convert(zone)
    elif zone:
        dates = dates.tz_localize(zone, np.ones(len(dates), dtype=bool), "shift_forward")
    dates, per_second = (dates, 10**9) if dates.unit == "ns" else (dates.as_unit("us"), 10**6)
    ahead = (dates.tz_localize(None).asi8 - dates.asi8) // per_second
    return Timeline(dates.asi8, ~dates.isna(), "timestamps", per_second, dates.tz, ahead=ahead)


def _from_seconds(seconds: Floats, description: str, unit: str | None) -> Timeline:
    unit = unit if unit in SECONDS_PER_UNIT else "seconds"
    return Timeline(seconds / SECONDS_PER_UNIT[unit], ~np.isnan(seconds), description, unit=unit)


def _from_clock(
    dates: Dates, text: pd.Series, unit: str | None, notes: list[str], gaps: bool
) -> Timeline:
    seconds = np.where(dates.valid, dates.ticks / dates.per_second, np.nan)
    if text[dates.valid].head(100).str.fullmatch("[0-9]+:[0-9]+").all():
        notes.append("Times such as 12:30 were read as hours and minutes.")
    if not gaps:
        seconds[dates.valid] += 86400 * (days := turns(seconds[dates.valid], 86400))
        if days.any():
            notes.append(f"The clock times pass midnight, so they cover {days.max() + 1} days.")
    return _from_seconds(seconds, "clock times, counted from 0:00", unit)


def _from_numbers(table: Table, name: str, may_be_dates: bool, notes: list[str]) -> Timeline:
    cells = table.frame[name]
    written = None if cells.dtype.kind in "fiu" else table.numerals(name)
    values: np.ndarray = table.numbers(name) if written is None else numerals.to_floats(written)
    valid = ~np.isnan(values)
    known = values[valid]
    if not len(known):
        return Timeline(values, valid, "numbers")
    if np.abs(known).max() > 1e150:
        raise InputError(f"The times reach {np.abs(known).max():g}. Give them in a larger unit.")
    units = epochs.epoch_decimals(known, name) if may_be_dates else None
    # A float holds whole numbers exactly only up to 2**53, which nanoseconds since 1970 pass.
    if units is not None or 2**53 <= np.abs(known).max() < 9e18:
        decimals = np.zeros(len(values), np.int64)
        decimals[valid] = 0 if units is None else units
        if written is None and cells.dtype.kind in "iu":
            written = table.text(name).where(valid)
        if written is not None and not written.str.contains(r"[eE]|^-?\.").any():
            own = pd.unique(decimals).tolist()
            values = np.sum([numerals.to_integers(written.where(decimals == x), x) for x in own], 0)
        elif units is not None:
            whole, fraction = np.divmod(np.nan_to_num(values), 1)
            values = whole.astype(np.int64) * 10**decimals
            values += np.rint(fraction * 10**decimals).astype(np.int64)
    if units is not None:
        description = f"{' and '.join(epochs.EPOCH_UNITS[x] for x in pd.unique(units))} since 1970"
        notes.append(f"The numbers were taken for dates in UTC, as {description}. {AS_NUMBERS}")
        return Timeline(values, valid, description, 10**9, epoch_ticks=10 ** int(units[0]))
    for bits in (16, 24, 31, 32):
        if 0.98 < known.max() / 2**bits < 1 and (wraps := turns(known, 2**bits)).any():
            values[valid] += 2**bits * wraps
            notes.append(f"The counter starts again at {2**bits:,}, so that was added each time.")

    words = [] if table.bare else words_of(name)
    if {"date", "year"} & set(words) and known.min() >= 1000 and known.max() <= 2200:
        return Timeline(values, valid, "decimal years", unit="years")
    if DATE_WORDS.intersection(words) and known.min() >= 20_000 and known.max() <= 70_000:
        return Timeline(values, valid, "numbers of days", unit="days")
    unit = next((UNIT_WORDS[word] for word in reversed(words) if word in UNIT_WORDS), "")
    comma = written is not None and table.kinds[name] == NUMBER and table.decimal_mark(name) == ","
    return Timeline(values, valid, "numbers" + " with a decimal comma" * comma, unit=unit)


def _summed(gaps: Timeline, notes: list[str]) -> Timeline:
    if gaps.dated:
        raise InputError("Dates cannot be gaps. Choose a column of numbers, or read it as times.")
    valid = gaps.valid & (gaps.ticks >= 0)
    if not valid.any():
        raise InputError("All the gaps are negative. Choose another column, or read it as times.")
    notes.append("The gaps were added up in the order of the rows, starting from time 0.")
    if not valid.all():
        notes.append(warning("each dropped gap brings all later events forward."))
    ticks = np.cumsum(np.where(valid, gaps.ticks, 0), dtype=float)
    return replace(gaps, ticks=ticks, valid=valid, description="gaps between events")
