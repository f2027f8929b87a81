"""Which columns make up a date that is split over several, judged by names, order and ranges."""

import re
from itertools import takewhile

import numpy as np
import pandas as pd

from rhawkes_core.reading.cells import kinds
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, NUMBER, is_named, time_likeness, words_of
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times import epochs
from rhawkes_core.reading.times.order import in_order

PART_NAMES = {
    "year": "year yr yyyy yy jahr année año ano anno jaar år rok yıl год 年",
    "quarter": "quarter qtr",
    "month": "month mon mo monat mois mes mês mese maand månad måned miesiąc месяц 月",
    "day": "day dy dd da tag jour día dia giorno dag dzień gün день 日",
    "hour": "hour hr hh ho stunde",
    "minute": "minute min mi mn minuto minuten minuti minuut minut minuta",
    "second": "second sec ss se sc sekunde sekunden seconde segundo secondo secondi sek",
}
PARTS = {word: part for part, words in PART_NAMES.items() for word in words.split()}
DATE_PARTS = ("year", "month", "day")
FRACTION_DIGITS = {
    **dict.fromkeys(("ms", "msec", "milli", "millis", "millisecond", "milliseconds"), 3),
    **dict.fromkeys(("us", "usec", "micros", "microsecond", "microseconds"), 6),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanosecond", "nanoseconds"), 9),
}
_COMPACT_START = re.compile("(1[6-9]|20)[0-9]{2}[01][0-9][0-3][0-9]")
YEARS, MONTHS, DAYS = (1000, 2200), (1, 12), (1, 31)
HOURS, MINUTES, SECONDS = (0, 24), (0, 60), (0, 61)


def is_unnamed(name: str) -> bool:
    return words_of(name) in (["column"], ["word"])


def after(table: Table, name: str, count: int = 1) -> list[str]:
    at = table.columns.index(name) + 1
    return list(table.columns[at : at + count])


def mostly(sample: pd.Series, pattern: str) -> bool:
    sample = sample[sample != ""]
    return bool(len(sample) and sample.str.fullmatch(pattern).mean() >= 0.9)


def is_date(table: Table, name: str) -> bool:
    if table.kinds[name] != NUMBER:
        return table.kinds[name] == DATE
    may_be = any(map(_COMPACT_START.match, table.cells[name]))  # Far quicker than the full test.
    compact = may_be and epochs.are_compact_dates(table.samples[name], name)
    return compact or is_short_date(table, name)


def is_short_date(table: Table, name: str) -> bool:
    """Whether these are dates such as 081109, which takes a name or a clock to tell."""
    named, values = is_named(name, kinds.DATE_WORDS), table.sampled_numbers(name)
    if not (named or is_unnamed(name)) or np.sum(values >= 10_000) <= 0.9 * len(values):
        return False
    sample = table.samples[name]
    if not any(mostly(sample[sample != ""].str.zfill(6), form) for form in epochs.SHORT_DATES):
        return False
    timed = any(_is_short_clock(table, x) or table.kinds[x] == CLOCK for x in after(table, name))
    if named:  # 201103 is as likely a year and a month, and 41205 a spreadsheet's count of days.
        return timed or not mostly(sample, f"{epochs.YEAR_AND_MONTH}|[0-9]{{5}}")
    return timed and mostly(sample, "[0-9]{6}") and len(sample) >= 5


def _is_short_clock(table: Table, name: str) -> bool:
    return mostly(table.samples[name], "([01]?[0-9]|2[0-3])[0-5][0-9][0-5][0-9]")


def has_clock(table: Table, name: str) -> bool:
    """Whether a column of dates also tells the time of day."""
    text = table.samples[name].str.replace(r"[ T]00:00(:00)?(\.0+)?(Z|\+00:00)?$", "", regex=True)
    clock = r":|[0-9]{10}|[0-9][T_h][0-9]| [0-9]+\.[0-9]{2}\b|[0-9] ?[AaPp][Mm]\b"
    return bool(text.str.contains(clock).any())


def parts_of(names: list[str]) -> dict[str, str]:
    """The first column whose name says "year", and so on."""
    parts: dict[str, str] = {}
    for name in names:
        word = "".join(words_of(name)[-1:])
        part = PARTS.get(word.removesuffix("s")) or PARTS.get(word)
        # "MM" is the month, or the minute once the month is taken.
        if name.lower() == "mm":
            part = "minute" if "month" in parts else "month"
        if part:
            parts.setdefault(part, name)
    return parts


def is_day_of_year(name: str) -> bool:
    return "".join(words_of(name)) in ("doy", "dayofyear", "yday", "jday")


def fraction_digits(name: str) -> int:
    """3 for a column called "ms", and so on. "latency_ms" is no part of a time, and gives 0."""
    words = [word for word in words_of(name) if word not in kinds.TIME_WORDS]
    return FRACTION_DIGITS.get(words[0], 0) if len(words) == 1 else 0


def within(table: Table, names: list[str], ranges: list[tuple[int, int]]) -> bool:
    """Whether nearly all of these columns lie in these ranges, and no name says otherwise."""
    if len(names) != len(ranges):
        return False
    for name, (low, high) in zip(names, ranges, strict=True):
        if table.kinds[name] != NUMBER or is_named(name, kinds.OTHER_WORDS):
            return False
        values = table.sampled_numbers(name)
        fits = (low <= values) & (values <= high)
        if (low, high) not in (YEARS, SECONDS):
            fits &= values % 1 == 0
        if not len(values) or fits.mean() < 0.95:
            return False
    return True


def find_split_date(table: Table, rivals: list[str]) -> list[str]:
    """Columns of year, month and day. `rivals` are those that could be the time on their own."""
    names = list(table.columns)
    parts = parts_of(names)
    if set(DATE_PARTS) <= set(parts):
        return [parts[part] for part in DATE_PARTS]
    if "year" in parts and (days := list(filter(is_day_of_year, names))):
        return [parts["year"], days[0]]
    for trio in map(list, zip(names, names[1:], names[2:], strict=False)):
        orders = trio, trio[::-1], [trio[2], *trio[:2]]
        if not (readings := [order for order in orders if _is_calendar(table, order)]):
            continue
        if readings == [trio] and all(words_of(name) == ["column"] for name in trio):
            return trio
        timed = len(with_clock(table, trio)) > 3
        unrivalled = all(name in trio or table.kinds[name] == CLOCK for name in rivals)
        if unrivalled or (timed and set(rivals) <= set(with_clock(table, trio))):
            # Beside a "year", the month and the day would have names that are known too.
            foreign = len(parts_of(trio)) != 1
            if timed or (foreign and any(_runs_in_order(table, r) for r in readings)):
                return trio
    return []


def _is_calendar(table: Table, trio: list[str]) -> bool:
    if not within(table, trio, [YEARS, MONTHS, DAYS]):
        return False
    years, months = (table.sampled_numbers(name) for name in trio[:2])
    # ZMAP catalogues write the year with its decimals, which then agree with the month.
    off = (years - (months - 0.5) / 12 + 0.5) % 1 - 0.5 if len(years) == len(months) else 1
    return not (years % 1).any() or bool(np.max(np.abs(off)) < 0.06)


def _runs_in_order(table: Table, trio: list[str]) -> bool:
    years, months, days = (table.sampled_numbers(name) for name in trio)
    if not len(years) == len(months) == len(days) or days.max() <= 12:
        return False
    return in_order(372 * np.floor(years) + 31 * months + days)


def with_clock(table: Table, date: list[str]) -> list[str]:
    """The columns of a date, followed by those that give its time of day."""
    names = list(table.columns)
    last = max(map(names.index, date))
    clocks = [name for name in names if table.kinds[name] == CLOCK]
    clocks = [name for name in clocks if time_likeness(name) or abs(names.index(name) - last) == 1]
    if clocks:
        return [*date, min(clocks, key=lambda name: abs(names.index(name) - last - 0.75))]
    parts = parts_of(names)
    clock = (parts.get(part, "") for part in ("hour", "minute", "second"))
    named = list(takewhile(lambda name: table.kinds.get(name) == NUMBER, clock))
    ranged = _clock_by_ranges(table, date, last)
    if len(ranged) > len(named) and ranged[: len(named)] == named:
        return date + ranged
    beside = names[last + 1 : last + 2]
    if named:
        return date + named
    if beside and is_short_date(table, date[0]) and _is_short_clock(table, beside[0]):
        return date + beside
    near = [name for name in names[max(last - 1, 0) : last + 4] if name not in date]
    return date + [name for name in near if _is_bare_clock(table, name)][:1]


def _is_bare_clock(table: Table, name: str) -> bool:
    """Whether these are times such as 0930 or 93015. Of other numbers, 4 in 10 fail each test."""
    cells = [cell for cell in table.cells[name] if cell]
    likeness = 20 if re.search("(?i)hhmm", name) else time_likeness(name)
    if likeness < 15 or not cells or "year" in parts_of([name]):
        return False
    if not all(re.fullmatch("[0-9]{1,6}", x) for x in cells):
        return False
    width = max(map(len, cells))
    padded = [cell.zfill(width + width % 2) for cell in cells]
    if width < 3 or not all(re.fullmatch("([01][0-9]|2[0-4])([0-5][0-9])+", x) for x in padded):
        return False
    if padded == cells and (likeness == 20 or any(cell[0] == "0" for cell in cells)):
        return True
    return len(set(cells)) >= 12


def _clock_by_ranges(table: Table, date: list[str], last: int) -> list[str]:
    names = list(table.columns)
    following = names[last + 1 : last + 4]
    # ZMAP: longitude, latitude, year, month, day, magnitude, depth, hour, minute and second.
    zmap = date == names[2:5] and all(map(is_unnamed, names))
    if zmap and within(table, names[7:9], [HOURS, MINUTES]):
        return names[7:10] if within(table, names[9:10], [SECONDS]) else names[7:9]
    if not within(table, following[:2], [HOURS, MINUTES]):
        return []
    parts = parts_of(following)
    named = parts.get("minute") == following[1]
    if not within(table, following[2:], [SECONDS]):
        return following[:2] if named else []
    if len(date) == 3 and all(map(is_unnamed, following)):
        return following
    # Where the hour has a known name, the seconds would have one too, or at least an initial.
    may_be_seconds = "hour" not in parts or words_of(following[2]) in (["s"], ["seg"])
    seconds = "second" in parts or (may_be_seconds and fills_a_minute(table, following[2]))
    minutes = named or (len(date) == 3 and fills_a_minute(table, following[1]))
    if minutes and seconds:
        return following
    return following[:2] if named else []


def fills_a_minute(table: Table, name: str) -> bool:
    """Whether the mean is within three standard errors of 30, or above. Magnitudes are not."""
    values = table.sampled_numbers(name)
    return bool(len(values)) and values.mean() > 29.5 - 3 * 17.3 / len(values) ** 0.5
