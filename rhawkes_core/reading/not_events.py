"""Rows that have a time, but are no event: totals, placeholders, codes and ends of windows."""

import re

import numpy as np

from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.kinds import NUMBER, TEXT, kind_of, words_of
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.timeline import Timeline

_SUMMARY = r"(?i)\W*(grand |sub-?)?(totale?s?|sum(me|a)?|mean|average|gesamt|overall)\b.{0,20}"
_ORIGINS = [1, 1601, 1753, 1800, 1900, 1904, 1970, 1980, 2000, 2100, 3000, 10_000]
"""The years at which one system or another starts or stops counting."""
_YEAR = 365.25 * 86400
_STRETCH = 3
"""A gap that is so many times as long as all the other events take."""
_YES, _NO = {"1", "1.0", "true", "yes"}, {"0", "0.0", "false", "no"}
_OBSERVED = {"event", "status", "observed", "delta"}


def summaries(table: Table) -> Bools:
    """Rows such as "Total" under the data, and any word that heads the last row of numbers."""
    found, first = np.zeros(len(table), dtype=bool), table.columns[0]
    if len(table) < 4 or len(table.columns) < 2:
        return found
    if table.kinds[first] == NUMBER and table.frame[first].dtype.kind in "OU":
        labels = table.text(first)
        found |= labels.str.fullmatch(_SUMMARY).to_numpy()
        found[-1] |= kind_of(labels.iloc[-1]) == TEXT and all(
            kind_of(cell) == NUMBER for cell in table.cells[first][:-3]
        )
    for name, cells in table.cells.items():
        if re.fullmatch(_SUMMARY, cells[-1]) and (table.text(name) == cells[-1]).sum() == 1:
            found[-1] = True
    return found


def placeholders(timeline: Timeline) -> Bools:
    """Dates such as 1970-01-01 or 1899-12-30, if they lie far from all the others."""
    found = np.zeros(len(timeline.ticks), dtype=bool)
    if not timeline.dated:
        return found
    seconds = timeline.ticks / timeline.per_second
    low, high = seconds[timeline.valid].min(), seconds[timeline.valid].max()
    for year in _ORIGINS:
        origin = np.datetime64(year - 1970, "Y").astype("datetime64[s]").astype(float)
        if low - _YEAR < origin < high + _YEAR:
            found |= timeline.valid & (np.abs(seconds - origin) <= 2.1 * 86400)
    rest = seconds[timeline.valid & ~found]
    if len(rest) < 3:
        return found & False
    far = max(_YEAR, 30 * np.ptp(rest) / len(rest))
    return found & ((seconds < rest.min() - far) | (seconds > rest.max() + far))


def unobserved(table: Table, rows: Ints, skip: tuple[object, ...]) -> tuple[str, Bools] | None:
    """A column that says whether each row is an event, and those of the rows that are not."""
    for name in table.columns:
        words = words_of(name)
        censored = len(words) <= 2 and any(word.startswith("cens") for word in words)
        if name in skip or not (censored or (words and _OBSERVED.issuperset(words))):
            continue
        if {cell.lower() for cell in table.cells[name]} <= _YES | _NO:
            marked = table.text(name).iloc[rows].str.lower().isin(_YES if censored else _NO)
            if 0 < marked.sum() < len(rows):
                return name, marked.to_numpy()
    return None


def codes(values: Floats, lenient: bool = False) -> Bools:
    """A negative number or a row of nines that repeats far outside the rest, and means "unknown".

    lenient: for measures such as magnitudes, where one is enough, and 0 may be a code too.
    """
    found, known = np.zeros(len(values), dtype=bool), values[~np.isnan(values)]
    for value in (known.min(), known.max()) if len(known) else ():
        rest = known[known != value]
        odd = value < 0 or re.fullmatch(r"9\.?9[9.]*", f"{value:.12g}") or (lenient and value == 0)
        if odd and (lenient or len(known) - len(rest) > 2) and len(np.unique(rest)) > 3:
            far = np.abs(rest - value).min() > np.ptp(np.quantile(rest, [0.05, 0.95]))
            found |= (values == value) & (far or value <= -9 < 0 <= rest.min())
    return found


def strays(times: Floats) -> tuple[int, int]:
    """How many of the first and of the last sorted times stretch the window far, if few do."""
    most = max(len(times) // 50, 2)
    if len(times) < 15:
        return 0, 0
    span, gaps = times[-1 - most] - times[most], np.diff(times)
    early, late = (np.flatnonzero(part[:most] > _STRETCH * span) for part in (gaps, gaps[::-1]))
    return (int(early.max(initial=-1)) + 1, int(late.max(initial=-1)) + 1) if span else (0, 0)
