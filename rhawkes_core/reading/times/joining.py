"""One written date per row, from the columns of a date that is split over several."""

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.reading.cells.kinds import CLOCK, NUMBER, TEXT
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


def joined_text(table: Table, names: list[str]) -> pd.Series:
    """From a date and a clock, or from year, month, day, hour and so on."""
    names = _arranged(table, names)
    last = names[-1]
    digits = split_dates.fraction_digits(last)
    timed = len(names) > 6 or any(
        table.samples[name].str.contains(":").any() for name in names[:-1]
    )
    if table.kinds[last] == NUMBER and timed:
        whole = joined_text(table, names[:-1]) if len(names) > 2 else table.text(names[0])
        return _with_more_digits(whole, table.text(last), digits, names)

    if is_date(table, names[0]):
        date, clock = date_text(table, names[0]), names[1:]
        if table.kinds[clock[0]] != TEXT:
            date = date.str.replace(r"[ T]00:00(:00)?$", "", regex=True)
    elif table.kinds[names[0]] == CLOCK or "hour" in parts_of(names[:1]):
        return _clock_text(table, names)
    elif split_dates.is_day_of_year(names[1]):
        years, days = (_whole(table.text(name)) for name in names[:2])
        dates = pd.to_datetime(years + "-" + days, format="%Y-%j", errors="coerce")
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


def _with_more_digits(
    whole: pd.Series, more: pd.Series, digits: int, names: list[str]
) -> pd.Series:
    """Times with the next part added: the seconds after minutes, or a fraction after seconds."""
    if whole.head(100).str.contains(":[0-9]+:").any():
        more = "." + more.str.zfill(digits or int(more.str.len().max()))
    elif digits:
        raise InputError(f"The columns {listed(names)} have no seconds. Name those as well.")
    else:
        more = ":" + more
    return whole + more


def _calendar_text(table: Table, names: list[str]) -> pd.Series:
    texts = [table.text(name) for name in names]
    if len(names) == 3 and table.samples[names[0]].str.fullmatch("[0-9]{4}[.,]0*[1-9][0-9]*").any():
        # Rounding can carry the last hours of December into the next year.
        months = table.numbers(names[1]) if table.kinds[names[1]] == NUMBER else 6.5
        years = np.rint(table.numbers(names[0]) - (months - 0.5) / 12)
        texts[0] = pd.Series(years).astype("str").fillna("")
    return _joined([_whole(text) for text in texts], "-")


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
        clock = _joined([_whole(table.text(name)) for name in numbers], ":")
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


def _whole(text: pd.Series) -> pd.Series:
    """Without the zeros of "3.000", which programs that know only floats write."""
    if text.head(100).str.contains(r"\.0+$").any():
        return text.str.replace(r"\.0+$", "", regex=True)
    return text


def _joined(texts: list[pd.Series], separator: str) -> pd.Series:
    joined = texts[0]
    for text in texts[1:]:
        joined = joined + separator + text
    return joined
