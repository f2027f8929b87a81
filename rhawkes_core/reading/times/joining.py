"""One written date per row, from the columns of a date that is split over several."""

from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.reading.cells.kinds import CLOCK, NUMBER, TEXT, kind_of
from rhawkes_core.reading.messages import listed, quoted
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times import split_dates
from rhawkes_core.reading.times.split_dates import DATE_PARTS, PART_NAMES, is_date, parts_of


def date_text(table: Table, name: str) -> pd.Series:
    text = table.text(name)
    if table.kinds[name] == NUMBER and split_dates.is_short_date(table, name):
        padded = text.str.zfill(6).where(text != "", "")
        return padded.str.replace("^(..)(..)(..)$", r"\1-\2-\3", regex=True)
    return text


def with_fraction(table: Table, names: list[str]) -> Table | None:
    """A table with whole seconds and their fraction in one column, if that is what these are."""
    digits = split_dates.fraction_digits(names[-1])
    if len(names) != 2 or not digits or table.kinds[names[0]] != NUMBER or is_date(table, names[0]):
        return None
    whole, fraction = (table.text(name) for name in names)
    fits = fraction.str.fullmatch(f"[0-9]{{1,{digits}}}")
    joined = (whole + "." + fraction.str.zfill(digits)).where(fits & (whole != ""), "")
    return Table(pd.DataFrame({names[0]: joined}), table.lines, decimal=".", zone=table.zone)


def with_good_dates(table: Table, names: list[str], notes: list[str]) -> Table:
    """A clock that cannot be read is left blank, so that the date beside it still counts."""
    if table.kinds[names[-1]] != CLOCK:
        return table
    clock = table.text(names[-1])
    odd = [x for x in clock[~clock.str.fullmatch("[0-9:.]*")].unique() if kind_of(x) != CLOCK]
    if (bad := clock.isin(odd).to_numpy()).any():
        where = table.where(bad)
        notes.append(f"The clock cannot be read on {where}, so only the date counts there.")
    return replace(table, frame=table.frame.assign(**{names[-1]: clock.mask(bad, "")}))


def joined_text(table: Table, names: list[str]) -> pd.Series:
    """From a date and a clock, or from year, month, day, hour and so on."""
    names = _arranged(table, names)
    last = names[-1]
    digits = split_dates.fraction_digits(last)
    timed = len(names) > 6 or any(":" in "".join(table.cells[name]) for name in names[:-1])
    if table.kinds[last] == NUMBER and timed:
        whole = joined_text(table, names[:-1]) if len(names) > 2 else table.text(names[0])
        more = table.text(last)  # The seconds after minutes, or a fraction after seconds.
        if whole.head(100).str.contains(":[0-9]+:").any():
            return whole + "." + more.str.zfill(digits or int(more.str.len().max()))
        if digits:
            raise InputError(f"The columns {listed(names)} have no seconds. Name those as well.")
        return whole + ":" + more

    if is_date(table, names[0]):
        date, clock = date_text(table, names[0]), names[1:]
        if table.kinds[clock[0]] != TEXT:
            date = date.str.replace(r"[ T]00:00(:00)?$", "", regex=True)
    elif table.kinds[names[0]] == CLOCK or "hour" in parts_of(names[:1]):
        return _clock_text(table, names)
    elif split_dates.is_day_of_year(names[1]):
        days = _joined([table.text(name) for name in names[:2]], "-")
        dates = pd.to_datetime(days, format="%Y-%j", errors="coerce")
        date, clock = dates.astype("str").fillna(""), names[2:]
    else:
        date, clock = _calendar_text(table, names[:3]), names[3:]
    return date + " " + _clock_text(table, clock) if clock else date


def _arranged(table: Table, names: list[str]) -> list[str]:
    """The order given, except where the names or the kinds of the columns leave no doubt."""
    parts = parts_of(names)
    if len(parts) == len(names):
        names = [parts[part] for part in PART_NAMES if part in parts]
    elif set(DATE_PARTS) <= set(parts):
        date = [parts[part] for part in DATE_PARTS]
        names = date + [name for name in names if name not in date]
    if table.kinds[names[0]] == CLOCK and (len(names) > 3 or is_date(table, names[-1])):
        return [*names[1:], names[0]]
    return names


def _calendar_text(table: Table, names: list[str]) -> pd.Series:
    texts = [table.text(name) for name in names]
    if len(names) == 3 and table.samples[names[0]].str.fullmatch("[0-9]{4}[.,]0*[1-9][0-9]*").any():
        # Rounding can carry the last hours of December into the next year.
        months = table.numbers(names[1]) if table.kinds[names[1]] == NUMBER else 6.5
        years = np.rint(table.numbers(names[0]) - (months - 0.5) / 12)
        texts[0] = pd.Series(years).astype("str").fillna("")
    if "quarter" in parts_of(names[1:2]):
        quarters = texts[1].str.extract("^[Qq]?([1-4])$")[0]
        texts[1] = quarters.map({"1": "1", "2": "4", "3": "7", "4": "10"}).astype("str").fillna("")
    return _joined(texts, "-")


def _clock_text(table: Table, names: list[str]) -> pd.Series:
    numbers = [name for name in names if table.kinds[name] == NUMBER]
    if names[0] in numbers and {"minute", "second"} & set(parts_of(names[:1])):
        raise InputError(
            f"No column gives the hour before {quoted(names[0])}. Choose that too, or choose "
            f"{quoted(names[0])} alone if it counts from the start of a run."
        )
    if table.frame[names[0]].dtype.kind == "m":
        clock = table.text(names[0]).str.removeprefix("0 days ")
    elif names[0] not in numbers:
        clock = table.text(names[0])
    elif len(numbers) > 1:
        clock = _joined([table.text(name) for name in numbers], ":")
    else:
        # An hour alone, or a clock without colons, which may have lost its leading zeros.
        text = table.text(names[0])
        width = int(text.str.extract("^([0-9]*)")[0].str.len().max())
        padded = text.str.zfill(width + width % 2).where(text != "", "?")
        colons = padded.str.replace("^([0-9]{2})([0-9]{2})([0-9]{2})", r"\1:\2:\3", regex=True)
        clock = colons.str.replace("^([0-9]{2})([0-9]{2})$", r"\1:\2", regex=True)
        clock += ":00" if width <= 2 else ""
    # A row without its clock would otherwise pass for midnight.
    clock = clock.where(clock != "", "?")
    words = [table.text(name) for name in names[1:] if name not in numbers]
    return _joined([clock, *words], " ")


def _joined(texts: list[pd.Series], separator: str) -> pd.Series:
    """Without the zeros of "3.000", which programs that know only floats write."""
    wholes = (text.str.replace(r"^([0-9]+)\.0+$", r"\1", regex=True) for text in texts)
    return reduce(lambda joined, text: joined + separator + text, wholes)
