"""The rows that hold an event, with their times. Every shape of data is read from these."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, one_of
from rhawkes_core.notes import Note, warning
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.messages import counted, listed, located, quoted
from rhawkes_core.reading.not_events import codes, placeholders, summaries
from rhawkes_core.reading.roles import magnitude_column
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.times.dates import DATE_ORDERS
from rhawkes_core.reading.times.filters import Condition, passing
from rhawkes_core.reading.times.leftovers import leftovers
from rhawkes_core.reading.times.reading import read_times
from rhawkes_core.reading.times.resolution import find_resolution
from rhawkes_core.reading.times.time_columns import find_time_columns
from rhawkes_core.reading.times.timeline import Timeline

D = TypeVar("D", bound=Data)
Faults = dict[str, Bools]
"""The rows that have each fault."""
_MISSING = "the time is missing"


@dataclass(frozen=True, eq=False)
class Reading(Generic[D]):
    """The data, and how they were understood.

    dropped: the "line" and "reason" of each bad row. Rows that were filtered out or lie outside
        the window are not bad, and are only counted in the notes.
    tied: the events in the window that had the same recorded time as the one before.
    resolution: the recording step in model time; None if the times lie on no grid.
    first, last: in the file's terms, after the filter and before the window.
    rows: each event's row in the table.
    chosen: the columns that the reader took for `by` or `counts`; or its `suspicion` of a shape,
        and whether the events were `placed` before they took another shape.
    """

    events: D
    time_columns: tuple[str, ...]
    time_format: str
    dropped: pd.DataFrame
    tied: int
    resolution: float | None
    first: float | pd.Timestamp
    last: float | pd.Timestamp
    rows: Ints
    chosen: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Selection:
    """rows: those that pass the filter and have no fault, in the order of the table.

    passed: for every row, whether it passes the filter, whatever its faults.
    """

    table: Table
    names: tuple[str, ...]
    timeline: Timeline
    rows: Ints
    passed: Bools
    dropped: pd.DataFrame
    notes: list[str]
    types: Column | None
    marks: Floats | None

    def resolution(self) -> float | None:
        """In ticks. From all rows, as those that a filter leaves out lie on the same grid."""
        return find_resolution(self.distinct(), self.timeline.dated)

    def distinct(self) -> np.ndarray:
        ticks = np.sort(self.timeline.ticks[self.timeline.valid])
        return ticks[np.append(True, ticks[1:] != ticks[:-1])]

    def beside(self, name: str) -> Timeline:
        """Another column of times, such as the end of each window, in the same ticks."""
        own = self.timeline
        table = replace(self.table, bare=not own.dated)  # Beside numbers, numbers are no dates.
        other = read_times(table, [name], own.unit or None, own.date_order, [])
        if other.dated != own.dated:
            raise InputError(f"{quoted(name)} and the times must both be dates or both numbers.")
        if other.per_second > own.per_second:
            return replace(other, ticks=other.ticks // (other.per_second // own.per_second))
        return replace(
            other, ticks=other.ticks * (own.per_second // other.per_second if own.dated else 1)
        )

    def streams(self, rows: Ints) -> tuple[Ints | None, tuple[str, ...]]:
        """Each row's type, and the label of each type."""
        if self.types is None:
            return None, ()
        text = self.table.text(self.types).iloc[rows]
        present = set(text.unique().tolist())
        labels = tuple(label for label in self.table.labels(self.types) if label in present)
        return pd.Index(labels).get_indexer(text), labels

    def reading(
        self, data: D, rows: Ints, tied: int, step: float | None, **chosen: Any
    ) -> Reading[D]:
        timeline, ticks = self.timeline, self.timeline.ticks[self.rows]
        first, last = (timeline.to_file(tick.item()) for tick in (ticks.min(), ticks.max()))
        resolution = None if step is None else step / timeline.ticks_per_unit
        found = self.names, timeline.description, self.dropped, tied, resolution, first, last
        return Reading(data, *found, rows, chosen)


def select(
    table: Table,
    time: Column | Sequence[Column] | None = None,
    *,
    unit: str | None = None,
    where: Sequence[Condition] = (),
    gaps: bool = False,
    date_order: str | None = None,
    types: Column | None = None,
    marks: Column | None = None,
    by: Column | None = None,
    bins: bool = False,
) -> Selection:
    """`by` is the column of sequences. There, a row with no time is no fault, but an empty run.

    bins: whether each time begins a bin of counts.
    """
    if date_order is not None:
        one_of(date_order, DATE_ORDERS, "The date order")
    notes = list(table.notes)
    remarks: list[str] = []
    names = columns_in(table, time) or find_time_columns(table, gaps, date_order, remarks)
    timeline = read_times(table, names, unit, date_order, remarks, gaps).by_own_days(bins)
    if timeline.zone is datetime.UTC and timeline.ahead is not None and timeline.ahead.any():
        remarks.append("Times with a zone or an offset were converted to UTC.")
    if not table.bare:
        source = f"Times come from {listed(names)}, read as {timeline.description}."
        notes.append(Note(source, kind="time columns"))
        remarks += [] if gaps else leftovers(table, names, timeline.dated)
    notes += remarks
    faults = _time_faults(table, names, timeline, gaps)
    candidates = timeline.valid
    if by is not None and _MISSING in faults:
        candidates = candidates | faults.pop(_MISSING)
    if not table.bare:
        stand_ins, totals = placeholders(timeline), summaries(table) & candidates
        faults |= {"the date is a placeholder": stand_ins, "the row sums up the others": totals}
        if (odd := stand_ins | totals).any() and (timeline.valid & ~odd).any():
            candidates = candidates & ~odd
            timeline = replace(timeline, valid=timeline.valid & ~odd).with_unit(unit)
    if unit is None and timeline.unit:
        notes.append(unit_note(timeline))
    passed = passing(table, where, candidates, date_order, notes)
    for column in (types, by):
        if column is not None:
            blank = (table.text(column) == "").to_numpy()
            faults[f"{quoted(table.name(column))} has no label"] = passed & timeline.valid & blank
    mark_values = None if marks is None else table.numbers(marks)
    if marks is not None and mark_values is not None:
        unreadable = passed & timeline.valid & np.isnan(mark_values)
        faults[f"{quoted(table.name(marks))} is not a number"] = unreadable
        if (coded := codes(mark_values, table.name(marks) == magnitude_column(table, 0))).any():
            code = f"{quoted(table.name(marks))} is {mark_values[coded][0]:g}, a code for unknown"
            faults[code] = passed & timeline.valid & coded
    usable, dropped = _drop(table, passed & timeline.valid, faults, notes)
    rows = np.flatnonzero(usable)
    return Selection(table, (*names,), timeline, rows, passed, dropped, notes, types, mark_values)


def unit_note(timeline: Timeline) -> Note:
    return Note(f"Time is measured in {timeline.unit}.", kind="time unit")


def columns_in(table: Table, time: Any) -> list[str]:
    given = [] if time is None else list(time) if pd.api.types.is_list_like(time) else [time]
    return [table.name(column) for column in given]


def _time_faults(table: Table, names: list[str], timeline: Timeline, gaps: bool) -> Faults:
    bad = ~timeline.valid
    if not bad.any():
        return {}
    if table.bare:
        at = int(np.flatnonzero(bad)[0])
        value = table.frame.iloc[at, 0]
        raise InputError(
            f"The value at position {at} is {'NaN' if pd.isna(value) else quoted(value)}, which is "
            f"not a {'gap' if gaps else 'time'}. Remove or correct it."
        )
    blank = np.all([(table.text(name) == "").to_numpy() for name in names], axis=0)
    unreadable = "the gap is negative or unreadable" if gaps else "the time cannot be read"
    return {_MISSING: blank, unreadable: bad & ~blank}


def _drop(table: Table, usable: Bools, faults: Faults, notes: list) -> tuple[Bools, pd.DataFrame]:
    """The rows without a fault, and a report on the others, each under its first fault."""
    reports = [pd.DataFrame({"line": list(table.broken), "reason": list(table.broken.values())})]
    bad = np.zeros(len(table), dtype=bool)
    for reason, rows in faults.items():
        reports.append(pd.DataFrame({"line": table.lines[rows & ~bad], "reason": reason}))
        bad |= rows
    dropped = pd.concat(reports).astype({"line": np.int64, "reason": "str"})
    dropped = dropped.sort_values("line", ignore_index=True)
    reasons = [
        f"Dropped {counted(len(lines), 'row')} where {reason}: "
        f"{located(table.line_word, lines.to_numpy())}."
        for reason, lines in dropped.groupby("reason", sort=False)["line"]
    ]
    if not (usable & ~bad).any():
        raise InputError(f"No event is left. {' '.join(reasons)} Choose other columns.")
    notes.extend(reasons)
    if len(dropped) > max(2, len(table) / 5):
        notes.append(warning("over a fifth of the rows were dropped. Check the columns chosen."))
    return usable & ~bad, dropped
