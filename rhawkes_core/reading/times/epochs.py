"""Numbers that are really dates: time since 1970, a spreadsheet's days, or 20200131."""

import numpy as np
import pandas as pd

from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.kinds import DATE_WORDS, is_named, time_likeness, word_set
from rhawkes_core.reading.messages import Ambiguous, counted, quoted
from rhawkes_core.reading.times.timeline import PLAIN

EPOCH_UNITS = {9: "seconds", 6: "milliseconds", 3: "microseconds", 0: "nanoseconds"}
"""By the number of decimals that a nanosecond takes."""

YEAR_1985, YEAR_2050 = 473_385_600, 2_524_608_000
SERIAL_ZERO = -25569
"""A spreadsheet's day 0, in days since 1970."""
_SERIAL_OF_2000 = 36_526
COMPACT_DATE = (
    r"(1[6-9]|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
    r"(([01][0-9]|2[0-3])[0-5][0-9]([0-5][0-9](\.[0-9]+)?)?)?"
)
_MONTH, _DAY = "(0[1-9]|1[0-2])", "(0[1-9]|[12][0-9]|3[01])"
YEAR_AND_MONTH = f"(1[89]|20)[0-9]{{2}}{_MONTH}"
SHORT_DATES = [rf"\d\d{_MONTH}{_DAY}", rf"{_DAY}{_MONTH}\d\d", rf"{_MONTH}{_DAY}\d\d"]


def epoch_decimals(values: Floats, name: str) -> Ints | None:
    """For each value, the key in EPOCH_UNITS under which it is a recent date, if all have one."""
    if not len(values) or values.min() < 0:
        return None
    finer = np.searchsorted(YEAR_2050 * 1000.0 ** np.arange(3), values)
    seconds = values / 1000.0**finer
    recent = (seconds >= YEAR_1985) & (seconds <= YEAR_2050)
    if recent.all():
        return 9 - 3 * finer
    declared = is_named(name, word_set("epoch unix unixtime posix")) and recent[values.argmax()]
    return np.full(len(values), 9 - 3 * finer.max()) if declared else None


def _are_past_days(values: Floats) -> Bools:
    """From 1954 until next year. Later ones are more likely modified Julian days."""
    today = np.datetime64("today").astype(np.int64)
    return (values >= 20_000) & (values + SERIAL_ZERO <= today + 366)


def are_serials(values: Floats, name: str, unit: str | None) -> bool:
    """Whether these are a spreadsheet's dates. Recent ones of SAS and Stata end before its 1970."""
    if not (_are_past_days(values).all() and (values + SERIAL_ZERO >= 0).any()):
        return False
    # Under any heading, decimals such as .3159722 are whole minutes or seconds of a day.
    steps = np.outer(np.unique(values[values != values.round(2)]), [1440, 86400])
    timed = len(steps) >= 5 and (np.abs(steps - steps.round()) < 0.02).all(axis=0).any()
    if timed or is_named(name, DATE_WORDS):
        return True
    recent = len(values) >= 5 and values.min() >= _SERIAL_OF_2000 and not (values % 1).any()
    if recent and unit is None:
        cause = f"Numbers such as {values[0]:g} in {quoted(name)} may be a spreadsheet's dates."
        raise Ambiguous(cause, "unit", {"days": "dates", PLAIN: "plain numbers"})
    return recent and unit == "days"


def with_serials_as_dates(text: pd.Series, notes: list[str]) -> pd.Series:
    """Where a cell has lost its format, a spreadsheet writes 44930 for 4 January 2023."""
    serial = text.str.fullmatch(r"[0-9]{5}(\.[0-9]*)?").to_numpy(copy=True)
    days = text[serial].astype(float).to_numpy()
    serial[serial] = past = _are_past_days(days)
    if not past.any():
        return text
    # The decimals are rounded, so take whole seconds unless that would make two times equal.
    seconds = 86400 * (days[past] + SERIAL_ZERO)
    whole = len(np.unique(seconds.round())) == len(np.unique(seconds))
    dates = pd.to_datetime(np.rint(1000 * (seconds.round() if whole else seconds)), unit="ms")
    notes.append(
        f"Read {counted(len(dates), 'number')} as a spreadsheet's dates, such as "
        f"{text[serial].iloc[0]} for {dates[0].date()}."
    )
    text = text.copy()
    text[serial] = dates.astype("str")
    return text


def are_months(sample: pd.Series, name: str) -> bool:
    """Whether these are months such as 202001, which as numbers would leap at each new year."""
    sample = sample[sample != ""]
    enough = sample.nunique() >= (1 if is_named(name, DATE_WORDS | {"month"}) else 3)
    return enough and bool(sample.str.fullmatch(YEAR_AND_MONTH).all())


def are_numbered_dates(sample: pd.Series, name: str) -> bool:
    """Whether these are ids such as 201903020014: a date, and the event's number on that day."""
    if time_likeness(name) or sample.str.slice(0, 8).nunique() < 2:
        return False
    counting = sample.str.fullmatch("[0-9]{8}00[0-9]{2}") & ~sample.str.endswith("0000")
    return bool(counting.mean() >= 0.8)


def are_compact_dates(sample: pd.Series, name: str) -> bool:
    sample = sample[sample.str.fullmatch("[-0-9.,]*[0-9]")]
    # A few numbers can look like dates by chance.
    enough = len(sample) >= (1 if time_likeness(name) else 5)
    if are_numbered_dates(sample, name):
        sample = sample.str.slice(0, 8)
    return enough and bool(np.mean(sample.str.fullmatch(COMPACT_DATE)) >= 0.9)
