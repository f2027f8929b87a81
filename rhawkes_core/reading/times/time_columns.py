"""Which columns hold the time, and how a date that is split over several is put together."""

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.reading.cells import kinds, numerals
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, NUMBER, time_likeness, words_of
from rhawkes_core.reading.messages import Ambiguous, listed, quoted
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.epochs import are_compact_dates, epoch_decimals

PART_NAMES = {
    "year": "year yr yyyy yy jahr année año ano anno",
    "month": "month mon mo monat mois mes mese",
    "day": "day dy dd da tag jour día dia giorno",
    "hour": "hour hr hh ho stunde",
    "minute": "minute min mi mn",
    "second": "second sec ss se sc sekunde",
}
PARTS = {word: part for part, words in PART_NAMES.items() for word in words.split()}
CONFIDENT = 10
"""Below this score, only the order of its values speaks for a column."""


def find_time_columns(table: Table, gaps: bool, notes: list[str]) -> list[str]:
    if table.bare:
        return list(table.columns)
    scores = {name: _score(table, name, gaps) for name in table.columns}
    ranked = sorted((name for name in scores if scores[name] > 0), key=lambda name: -scores[name])
    split = [] if gaps else _split_date(table)
    if split:
        parts = _with_clock(table, split)
        # A full timestamp is better than a split date only if it adds the time of day.
        if parts != split or not (ranked and scores[ranked[0]] >= 60):
            return parts
    if not ranked:
        raise InputError(
            f"No time column was found among {listed(table.columns)}. "
            "Choose the time column, or add one with numbers or dates."
        )
    best = ranked[0]
    if scores[best] < CONFIDENT:
        doubtful = [name for name in ranked if scores[name] == scores[best]]
        if len(doubtful) > 1:
            choices = {name: quoted(name) for name in doubtful}
            raise Ambiguous("Several columns could hold the times.", "time", choices)
    named_gaps = _named(best, kinds.GAP_WORDS) and table.kinds[best] == NUMBER
    if named_gaps and not gaps and not _in_order(_sampled_numbers(table, best)):
        raise Ambiguous(
            f"Column {quoted(best)} seems to hold the gaps between events. "
            "If it holds times, select it as the time column.",
            "gaps",
            {True: "gaps between events"},
        )
    chosen = [best]
    if table.kinds[best] == CLOCK and not gaps:
        chosen = [name for name in ranked if table.kinds[name] == DATE][:1] or chosen
    if _is_date(table, chosen[0]) and not _has_clock(table, chosen[0]):
        chosen = _with_clock(table, chosen)
    if others := [name for name in ranked if name not in chosen and scores[name] >= CONFIDENT]:
        notes.append(f"Other columns that could hold times: {listed(others)}.")
    return chosen


def _named(name: str, words: frozenset[str]) -> bool:
    return not words.isdisjoint(words_of(name))


def _sampled_numbers(table: Table, name: str) -> np.ndarray:
    sample = table.samples[name]
    values = numerals.to_floats(
        numerals.plain_numerals(sample, numerals.evident_mark(sample) or ".")
    )
    return values[~np.isnan(values)]


def _in_order(values: np.ndarray) -> bool:
    steps = np.diff(values)
    return bool(min((steps < 0).sum(), (steps > 0).sum()) <= len(steps) // 20 and steps.any())


def _counts_rows(table: Table, name: str) -> bool:
    head = numerals.to_floats(
        numerals.plain_numerals(table.frame[name].head(100).astype("str"), ".")
    )
    return len(head) > 1 and bool((np.abs(np.diff(head)) == 1).mean() > 0.8)


def _is_date(table: Table, name: str) -> bool:
    compact = table.kinds[name] == NUMBER and are_compact_dates(table.samples[name], name)
    return compact or table.kinds[name] == DATE


def _has_clock(table: Table, name: str) -> bool:
    """Whether a column of dates also tells the time of day."""
    text = table.samples[name].str.replace(r"[ T]00:00(:00)?(\.0+)?(Z|\+00:00)?$", "", regex=True)
    return bool(text.str.contains(r":|[0-9]{10}|[0-9][T_][0-9]| [0-9]+\.[0-9]{2}\b").any())


def _score(table: Table, name: str, gaps: bool) -> int:
    kind, likeness = table.kinds[name], time_likeness(name)
    if kind not in kinds.VALUES or (gaps and kind == DATE):
        return 0
    if gaps and _named(name, kinds.GAP_WORDS):
        return 100
    values = _sampled_numbers(table, name)
    unrelated = _named(name, kinds.OTHER_WORDS) and likeness < 15
    unrelated &= len(table.columns) > 1 or not _in_order(values)
    if not gaps and _is_date(table, name) and not (unrelated and kind == NUMBER):
        score = 50 if _has_clock(table, name) else 35
    elif kind == CLOCK:
        score = 25
    elif unrelated or (not likeness and len(table.columns) > 1 and _counts_rows(table, name)):
        return 0
    elif not gaps and epoch_decimals(values, name) is not None:
        score = 45 if likeness or _in_order(values) else 8
    elif likeness:
        score = 2 * _in_order(values)
    else:
        return 3 if _in_order(values) else 2 if _named(name, kinds.GAP_WORDS) else 1
    score += likeness - 45 * _named(name, kinds.LATER_WORDS)
    # The day of an export is the same in every row.
    constant = len(table) > 2 and table.samples[name].nunique() == 1
    return max(score - 30 * constant, 4)


def _part(name: str) -> str | None:
    words = words_of(name)
    return PARTS.get(words[-1].removesuffix("s")) or PARTS.get(words[-1]) if words else None


def _parts(names: list[str]) -> dict[str, str]:
    parts: dict[str, str] = {}
    for name in names:
        # "MM" is the month, or the minute once the month is taken.
        part = ("minute" if "month" in parts else "month") if name.lower() == "mm" else _part(name)
        if part:
            parts.setdefault(part, name)
    return parts


def _split_date(table: Table) -> list[str]:
    """Columns of year, month and day: known by their names, or by their values if unnamed."""
    names = list(table.columns)
    parts = _parts(names)
    if {"year", "month", "day"} <= set(parts):
        return [parts["year"], parts["month"], parts["day"]]
    for at in range(len(names) - 2):
        trio = names[at : at + 3]
        if _within(table, trio, [(1000, 2200), (1, 12), (1, 31)]):
            return trio
    return []


def _within(table: Table, names: list[str], ranges: list[tuple[int, int]]) -> bool:
    """Whether these are unnamed columns of numbers in these ranges."""
    if len(names) != len(ranges) or any(words_of(name) != ["column"] for name in names):
        return False
    columns = (_sampled_numbers(table, name) for name in names)
    return all(
        len(values)
        and low <= values.min()
        and values.max() <= high
        and (high == 61 or not (values % 1).any())
        for values, (low, high) in zip(columns, ranges, strict=True)
    )


def _with_clock(table: Table, date: list[str]) -> list[str]:
    """The columns of a date, followed by those that give its time of day."""
    names = list(table.columns)
    last = max(map(names.index, date))
    clocks = [name for name in names if table.kinds[name] == CLOCK]
    clocks = [name for name in clocks if time_likeness(name) or abs(names.index(name) - last) == 1]
    if clocks:
        return [*date, min(clocks, key=lambda name: abs(names.index(name) - last - 0.75))]
    parts = _parts(names)
    clock = []
    for part in ("hour", "minute", "second"):
        if part not in parts or table.kinds[parts[part]] != NUMBER:
            break
        clock.append(parts[part])
    following = names[last + 1 : last + 4]
    if len(date) == 3 and _within(table, following, [(0, 24), (0, 59), (0, 61)]):
        clock = following
    beside = following[:1] if following and time_likeness(following[0]) == 20 else []
    if beside and not clock and table.samples[beside[0]].str.fullmatch("[0-9]{4}|[0-9]{6}").all():
        clock = beside
    return date + clock


def joined_text(table: Table, names: list[str]) -> pd.Series:
    """One written date per row, from a date and a clock or from year, month, day, hour, ..."""
    parts = _parts(names)
    if len(parts) == len(names) or {"year", "month", "day"} <= set(parts):
        ordered = [parts[part] for part in PART_NAMES if part in parts]
        names = ordered + [name for name in names if name not in ordered]
    if table.kinds[names[0]] == CLOCK:
        names = [*names[1:], names[0]]
    texts = [table.text(name) for name in names]
    if _is_date(table, names[0]):
        date = texts[0].str.replace(r"[ T]00:00(:00)?$", "", regex=True)
        taken = 1
    else:
        taken = min(len(texts), 3)
        date = _joined(texts[:taken], "-")
    clock = texts[taken:]
    if not clock:
        return date
    if table.frame[names[taken]].dtype.kind == "m":
        clock[0] = clock[0].str.removeprefix("0 days ")
    elif len(clock) > 1:
        return date + " " + _joined(clock, ":" if table.kinds[names[taken]] == NUMBER else " ")
    elif table.kinds[names[taken]] == NUMBER:
        # An hour alone, or a clock without colons, which may have lost its leading zeros.
        width = int(clock[0].str.extract("^([0-9]*)")[0].str.len().max())
        padded = clock[0].str.zfill(width + width % 2).where(clock[0] != "", "?")
        colons = padded.str.replace("^([0-9]{2})([0-9]{2})([0-9]{2})", r"\1:\2:\3", regex=True)
        clock[0] = colons.str.replace("^([0-9]{2})([0-9]{2})$", r"\1:\2", regex=True)
        clock[0] += ":00" if width <= 2 else ""
    # A row without its clock would otherwise pass for midnight.
    return date + " " + clock[0].where(clock[0] != "", "?")


def _joined(texts: list[pd.Series], separator: str) -> pd.Series:
    joined = texts[0]
    for text in texts[1:]:
        joined = joined + separator + text
    return joined
