"""Signs that a table holds counts or sequences."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.notes import Note, Topic, warning
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.cells.kinds import is_named, time_likeness, word_set, words_of
from rhawkes_core.reading.coarseness import READINGS
from rhawkes_core.reading.messages import quoted
from rhawkes_core.reading.roles import count_columns, is_count_name
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.reading import UNIT_WORDS

SEQUENCE_WORDS = word_set(
    "trial trials sequence seq run patient subject participant match game movie film replicate "
    "rep repetition sweep realisation realization episode cascade session animal path"
)
GROUP_WORDS = SEQUENCE_WORDS | word_set(
    "id group customer client user account member donor household person region district state "
    "province county country city borough area site station store shop branch ward school machine "
    "device sensor unit neuron kunde cliente"
)
_MANY_GROUPS = 20
_LOOKED_AT = 50_000
"""So many rows show the shape as well as all of them do."""
_MOST_COLUMNS = 60


class Suspicion(NamedTuple):
    """If `sure`, the app reads the table in the note's shape unasked.

    weight: a column that may say how many events each row is, which only the user knows.
    """

    note: Note
    sure: bool
    weight: str | None = None


def _suspect(shape: Topic, cause: str, sure: bool = True, **options: str) -> Suspicion:
    call = ", ".join(["source", *(f"{name}={quoted(value)}" for name, value in options.items())])
    advice = Advice.COUNTS if shape == "counts" else Advice.SEQUENCES
    return Suspicion(warning(cause, advice, kind=shape, arguments=call if options else ""), sure)


def other_shape(selection: Selection) -> Suspicion | None:
    return _as_counts(selection) or _as_sequences(selection) or _as_weighted(selection)


def _as_counts(selection: Selection) -> Suspicion | None:
    table, timeline = selection.table, selection.timeline
    ticks = timeline.ticks[selection.rows[:_LOOKED_AT]].astype(float)
    if len(ticks) >= 8 and not timeline.dated and _are_counts(ticks, selection.names[0]):
        cause = "the times are whole numbers that repeat in no order, so they may be counts."
        return _suspect("counts", cause, is_count_name(selection.names[0]))
    distinct = np.unique(ticks)
    if len(distinct) < 6:
        return None
    gaps = np.diff(distinct)
    usual = np.quantile(gaps, 0.25)
    regular = (np.abs(gaps / usual - 1) < 0.12).mean()  # Months differ by up to 11%.
    columns = count_columns(table, selection.names)
    named = bool(columns) and is_count_name(columns[0])
    per_time = len(ticks) / len(distinct)
    whole_days = timeline.dated and gaps.min() > 0.95 * 86400 * timeline.per_second
    if per_time == 1:
        many = len(distinct) >= 30 or (bool(columns) and regular == 1)
        found = regular > READINGS and (named or many) and _on_schedule(distinct, usual)
        found |= named and whole_days
    else:  # Such as a row for each day and region.
        sizes = np.unique(ticks, return_counts=True)[1]
        steady = (np.diff(sizes) == 0).mean()
        found = regular > 0.9 and (steady > 0.7 if named else steady > 0.98 and len(sizes) >= 30)
        found &= bool(columns) and (named or whole_days)
    if not found:
        return None
    if not columns:
        cause = (
            "nearly every step of time has exactly one row, so these are readings and not events. "
            "Keep only the rows in which something happened, unless a column holds counts."
        )
        return _suspect("counts", cause, sure=False)
    cause = "the rows follow a calendar, so they look like counts per bin and not like events."
    # Beside prices or other measures, whole numbers may be just one more reading.
    measures = (x for x in table.numeric_columns() if x not in selection.names)
    measured = any((table.sampled_numbers(name) % 1).any() for name in measures)
    return _suspect("counts", cause, named or not measured or len(columns) > 1, counts=columns[0])


def _as_weighted(selection: Selection) -> Suspicion | None:
    """Days with a column of small counts: one so named, or one in a tally by day and labels."""
    table, rows = selection.table, selection.rows[:_LOOKED_AT]
    ticks, day = selection.timeline.ticks[rows], 86400 * selection.timeline.per_second
    if not day or len(rows) < 20 or selection.types is not None or np.ptp(ticks % day):
        return None
    for name in count_columns(table, selection.names):
        values = table.sampled_numbers(name)
        if values.min() < 1 or values.max() < 3 or np.median(values) > 20:
            continue
        others = [other for other in table.columns if other not in (name, *selection.names)]
        labels = all(3 * len(set(table.cells[x])) < len(table.cells[x]) for x in others)
        keys = table.frame.iloc[rows].drop(columns=name).astype("str")
        if is_count_name(name) or (labels and not keys.duplicated().any()):
            cause = f"{quoted(name)} may say how many events each row is."
            return _suspect("counts", cause, counts=name)._replace(weight=name)
    return None


def _on_schedule(times: Floats, usual: float) -> bool:
    """Readings keep to a timetable, whereas the errors of nearly regular events add up."""
    gaps = np.diff(times)
    near = gaps[np.abs(gaps / usual - 1) < 0.12]
    step = np.median(near)
    if (np.abs(gaps / step - 1) < 0.002).mean() > READINGS:
        return True
    places = np.append(0, np.cumsum(np.rint(gaps / step)))
    off = (times - np.polyval(np.polyfit(places, times - times[0], 1), places) - times[0]) / step
    return bool(np.std(off) < min(1.5 * np.std(np.diff(off)), 0.1))


def _are_counts(values: Floats, name: str) -> bool:
    steps = np.diff(values)
    shuffled = min((steps < 0).mean(), (steps > 0).mean()) > 0.1
    if not shuffled or (values != np.rint(values)).any() or values.min() < 0:
        return False
    return is_count_name(name) or (not time_likeness(name) and len(set(values)) < len(values) / 3)


def restarts(times: Floats) -> Ints:
    """Where times that otherwise rise fall back to near the beginning."""
    steps = np.diff(times)
    drops = np.flatnonzero(steps < 0) + 1
    lone = len(drops) == 1 and len(set(times[drops[0] :]) - set(times[: drops[0]])) < 10
    if lone or not len(drops) or len(times) < 3 * (len(drops) + 1):
        return drops[:0]
    return drops if np.median(-steps[drops - 1]) > np.ptp(times) / 2 else drops[:0]


def sequence_column(table: Table, rows: Ints, times: Floats, skip: tuple[Any, ...]) -> str | None:
    """The column whose groups each run through the same stretch of time, if any."""
    best, best_score = None, (0.0, False, 0)
    rows, times = rows[:_LOOKED_AT], times[:_LOOKED_AT]
    shuffled = (np.diff(times) < 0).any()
    for name in [name for name in table.columns if name not in skip][:_MOST_COLUMNS]:
        named = is_named(name, SEQUENCE_WORDS)
        if not (named or shuffled):
            continue
        groups, labels = pd.factorize(table.frame[name].iloc[rows].astype("str"))
        if not 2 <= len(labels) <= len(rows) / (1.1 if named else 1.5):
            continue
        order = np.argsort(groups, kind="stable")
        within = np.diff(groups[order]) == 0
        rising = (np.diff(times[order])[within] >= 0).mean()
        blocks = 1 + np.count_nonzero(np.diff(groups))
        spans = pd.Series(times).groupby(groups).agg(["min", "max"])
        overlapping = (spans["max"] - spans["min"]).sum() > 1.3 * np.ptp(times)
        # A few blocks without a telling name are more often streams, sorted by their type.
        grouped = blocks <= 1.1 * len(labels) and rising >= 0.9 and len(labels) >= 3
        score = (round(rising * 20) if grouped else 0.5, named, -len(labels))
        if overlapping and (named or grouped) and score > best_score:
            best, best_score = name, score
    return best


def inner_time(selection: Selection) -> tuple[str, str] | None:
    """For dates that many rows share: a column that times the events within a group, and theirs."""
    table, rows = selection.table, selection.rows[:_LOOKED_AT]
    ticks = selection.timeline.ticks[rows]
    if len(np.unique(ticks)) > len(ticks) / 2:
        return None
    for name in table.numeric_columns():
        timed = any(word in UNIT_WORDS or f"{word}s" in UNIT_WORDS for word in words_of(name))
        if name in selection.names or not (timed or time_likeness(name)):
            continue
        times = np.nan_to_num(table.numbers(name)[rows])
        varies = (np.diff(times)[np.diff(ticks) == 0] != 0).mean() > 0.5
        by = sequence_column(table, rows, times, (name, *selection.names)) if varies else None
        if by:
            return name, by
    return None


def _listed_by(selection: Selection) -> str | None:
    """A column of many customers or the like, whose dated rows come one group after another."""
    table, rows = selection.table, selection.rows
    times = selection.timeline.ticks[rows].astype(float)
    if selection.types is not None or (np.diff(times) < 0).sum() < _MANY_GROUPS / 2:
        return None
    by = sequence_column(table, rows, times, selection.names)
    if by is None or not is_named(by, GROUP_WORDS):
        return None
    labels = table.text(by).to_numpy()[rows]
    blocks = 1 + np.count_nonzero(labels[1:] != labels[:-1])
    return by if _MANY_GROUPS <= blocks <= 1.1 * len(set(labels)) else None


def group_column(table: Table, used: Collection[object]) -> str | None:
    """A column whose name and values suggest groups, such as regions or customers."""
    named = [x for x in table.columns if x not in used and is_named(x, GROUP_WORDS)]
    repeating = (x for x in named if 1 < table.text(x).nunique() <= len(table) / 2)
    return next(repeating, None)


def _as_sequences(selection: Selection) -> Suspicion | None:
    table, rows = selection.table, selection.rows
    if len(rows) < 6:
        return None
    pooled = "look like separate sequences, which were pooled here."
    own = f"has a clock of its own, so these {pooled}"
    if selection.timeline.dated:
        time, by = inner_time(selection) or ("", None)
        if by:
            return _suspect("sequences", f"each {quoted(by)} {own}", by=by, time=time)
        if by := _listed_by(selection):
            cause = f"the rows are listed by {quoted(by)}, so they {pooled}"
            return _suspect("sequences", cause, by=by)
        return None
    times = selection.timeline.ticks[rows].astype(float)
    types = None if selection.types is None else table.name(selection.types)
    if by := sequence_column(table, rows, times, (*selection.names, types)):
        return _suspect("sequences", f"each {quoted(by)} {own}", by=by)
    if types is None and (again := len(restarts(times[:_LOOKED_AT]))):
        return _suspect("sequences", f"the times start again, so they {pooled}", sure=again > 1)
    return None
