"""The quick stage of reading: a Table and the user's options to Events."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import SECONDS_PER_UNIT, Clock
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, one_of
from rhawkes_core.numerics.arrays import Bools, Floats, Ints, separate
from rhawkes_core.reading import limits
from rhawkes_core.reading.messages import counted, listed, located, quoted
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.times.dates import DATE_ORDERS
from rhawkes_core.reading.times.filters import Condition, passing
from rhawkes_core.reading.times.leftovers import check_beside
from rhawkes_core.reading.times.reading import read_times
from rhawkes_core.reading.times.resolution import find_resolution
from rhawkes_core.reading.times.ties import spread
from rhawkes_core.reading.times.time_columns import find_time_columns
from rhawkes_core.reading.times.timeline import Tick, Timeline, since
from rhawkes_core.seeds import Seed, generator

MANY_TIES = 0.1
"""The share of tied events from which the spreading shapes the fitted delays."""


@dataclass(frozen=True, eq=False)
class Reading:
    """The events, and how they were understood.

    dropped: the "line" and "reason" of each bad row. Rows that were filtered out or lie outside
        the window are not bad, and are only counted in the notes.
    tied: the events in the window that had the same recorded time as the one before.
    resolution: the recording step in model time; None if the times lie on no grid.
    first, last: in the file's terms, after the filter and before the window.
    rows: each event's row in the table.
    """

    events: Events
    time_columns: tuple[str, ...]
    time_format: str
    dropped: pd.DataFrame
    tied: int
    resolution: float | None
    first: float | pd.Timestamp
    last: float | pd.Timestamp
    rows: Ints


def interpret(
    table: Table,
    time: Column | Sequence[Column] | None = None,
    *,
    start: Any = None,
    end: Any = None,
    unit: str | None = None,
    where: Sequence[Condition] = (),
    ties: str = "spread",
    gaps: bool = False,
    date_order: str | None = None,
    types: Column | None = None,
    marks: Column | None = None,
    seed: Seed = 0,
) -> Reading:
    """Finds the events in a table. See `read_events` for the arguments."""
    one_of(ties, ("spread", "merge"), "The treatment of ties")
    if date_order is not None:
        one_of(date_order, DATE_ORDERS, "The date order")
    random = generator(seed)
    notes = list(table.notes)
    names, timeline = _timeline(table, time, unit, gaps, date_order, notes)

    faults = _time_faults(table, names, timeline, gaps)
    usable = passing(table, where, timeline.valid, date_order, notes)
    type_text = None if types is None else table.text(types)
    mark_values = None if marks is None else table.numbers(marks)
    if type_text is not None:
        faults[f"{quoted(type_text.name)} has no label"] = usable & (type_text == "").to_numpy()
    if marks is not None and mark_values is not None:
        faults[f"{quoted(table.name(marks))} is not a number"] = usable & np.isnan(mark_values)
    usable, dropped = _drop(table, usable, faults, notes)

    rows = _in_time_order(timeline, usable, notes)
    first, last = timeline.ticks[rows[[0, -1]]].tolist()
    opening, closing = _window(timeline, rows, 0 if gaps and start is None else start, end, notes)
    rows = _inside(timeline, rows, opening, closing, notes)
    limits.check_events(len(rows))
    length = float(since(np.array([closing]), opening)[0])

    step = find_resolution(_distinct(timeline), timeline.dated)
    recorded = len(rows)
    rows, shifts, tied = _untie(timeline, rows, opening, length, step, ties, random, notes)
    if tied >= max(3, MANY_TIES * recorded):
        notes.append(
            f"Warning: {tied / recorded:.0%} of the events repeat an earlier time, so delays near "
            "the recording resolution or below it cannot be estimated."
        )
    ticks, scale = timeline.ticks[rows], timeline.ticks_per_unit
    exact = (since(ticks, opening) + shifts) / scale
    times = separate(exact, length / scale)
    if crowded := int((times != exact).sum()):
        notes.append(f"{counted(crowded, 'time')} moved in the 16th digit, to stay distinct.")

    codes, labels = None, []
    if types is not None and type_text is not None:
        present = set(type_text.iloc[rows].unique().tolist())
        labels = [label for label in table.labels(types) if label in present]
        codes = pd.Index(labels).get_indexer(type_text.iloc[rows])
    events = Events(
        times,
        length / scale,
        codes,
        None if mark_values is None else mark_values[rows],
        notes=tuple(notes),
        clock=Clock(timeline.to_file(opening), timeline.unit),
        type_names=tuple(labels),
        file_times=timeline.file_times(ticks, shifts),
    )
    resolution = None if step is None else step / scale
    extent = timeline.to_file(first), timeline.to_file(last)
    return Reading(events, names, timeline.description, dropped, tied, resolution, *extent, rows)


def _timeline(
    table: Table, time: Any, unit: str | None, gaps: bool, date_order: str | None, notes: list[str]
) -> tuple[tuple[str, ...], Timeline]:
    remarks: list[str] = []
    given = [] if time is None else list(time) if pd.api.types.is_list_like(time) else [time]
    names = [table.name(column) for column in given] or find_time_columns(table, gaps, remarks)
    timeline = read_times(table, names, unit, date_order, remarks, gaps)
    if not gaps:
        check_beside(table, names, timeline.dated, remarks)
    if not table.bare:
        notes.append(f"Times come from {listed(names)}, read as {timeline.description}.")
    if unit is None and timeline.unit:
        remarks.append(f"Time is measured in {timeline.unit}.")
    notes.extend(remarks)
    return tuple(names), timeline


def _time_faults(
    table: Table, names: tuple[str, ...], timeline: Timeline, gaps: bool
) -> dict[str, Bools]:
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
    return {"the time is missing": blank, unreadable: bad & ~blank}


def _drop(
    table: Table, usable: Bools, faults: dict[str, Bools], notes: list[str]
) -> tuple[Bools, pd.DataFrame]:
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
        notes.append("Warning: over a fifth of the rows were dropped. Check the columns chosen.")
    return usable & ~bad, dropped


def _in_time_order(timeline: Timeline, usable: Bools, notes: list[str]) -> Ints:
    rows = np.flatnonzero(usable)
    ticks = timeline.ticks[rows]
    if (ticks[1:] < ticks[:-1]).any():
        notes.append("The events were sorted by time.")
        rows = rows[np.argsort(ticks, kind="stable")]
    return rows


def _distinct(timeline: Timeline) -> np.ndarray:
    """From all rows, since those that a filter leaves out were recorded on the same grid."""
    ticks = np.sort(timeline.ticks[timeline.valid])
    return ticks[np.append(True, ticks[1:] != ticks[:-1])]


def _window(
    timeline: Timeline, rows: Ints, start: Any, end: Any, notes: list[str]
) -> tuple[Tick, Tick]:
    first, last = timeline.ticks[rows[[0, -1]]].tolist()
    opening = first if start is None else timeline.to_tick(start, "The start of the window")
    closing = last if end is None else timeline.to_tick(end, "The end of the window")
    if opening == closing == first == last:
        if len(rows) > 1:
            raise _all_equal(len(rows))
        raise InputError(
            "There is only one event, so the window from first to last has no length. "
            "Give the window's start and end, or more events."
        )
    if closing <= opening:
        raise InputError(
            f"The window would run from {timeline.to_file(opening)} to "
            f"{timeline.to_file(closing)}. Give a start that lies before the end."
        )
    if start is None or end is None:
        ends = ["starts at the first event"] * (start is None)
        ends += ["ends at the last event"] * (end is None)
        notes.append(f"The window {' and '.join(ends)}.")
    return opening, closing


def _all_equal(count: int) -> InputError:
    return InputError(
        f"All {count:,} times are equal, so there are no gaps to study. "
        "Choose another time column, or record the times more finely."
    )


def _inside(timeline: Timeline, rows: Ints, opening: Tick, closing: Tick, notes: list[str]) -> Ints:
    ticks = timeline.ticks[rows]
    inside = (since(ticks, opening) >= 0) & (since(ticks, closing) <= 0)
    if not inside.any():
        raise InputError(
            f"No event lies in the window: they run from {timeline.to_file(ticks[0])} to "
            f"{timeline.to_file(ticks[-1])}. Change its start or end."
        )
    if not inside.all():
        notes.append(f"Left out {counted(int((~inside).sum()), 'event')} outside the window.")
    return rows[inside]


def _untie(
    timeline: Timeline,
    rows: Ints,
    opening: Tick,
    length: float,
    step: float | None,
    ties: str,
    random: np.random.Generator,
    notes: list[str],
) -> tuple[Ints, Floats, int]:
    """The rows that remain, how many ticks each moves, and the number that were tied."""
    ticks = timeline.ticks[rows]
    leads = np.append(True, ticks[1:] != ticks[:-1])
    tied = int((~leads).sum())
    if not tied:
        return rows, np.zeros(len(rows)), 0
    subject = f"{counted(tied, 'event')} had the same time as the one before"
    if ties == "merge":
        notes.append(f"{subject}. Ties were merged, keeping the first row at each time.")
        return rows[leads], np.zeros(len(rows) - tied), tied
    within = "the recording resolution"
    if step is None:
        distinct = _distinct(timeline)
        if len(distinct) == 1:
            raise _all_equal(len(rows))
        step, within = float(np.diff(distinct).min()), "the shortest gap"
    notes.append(
        f"{subject}. Ties were spread in row order within {within}, {_span(timeline, step)}."
    )
    return rows, spread(since(ticks, opening), leads, step, length, random), tied


def _span(timeline: Timeline, ticks: float) -> str:
    """A length of time in the unit that suits it."""
    if timeline.unit not in SECONDS_PER_UNIT:
        return f"{ticks:.4g} {timeline.unit}".rstrip()
    seconds = ticks / timeline.ticks_per_unit * SECONDS_PER_UNIT[timeline.unit]
    fitting = [unit for unit, size in SECONDS_PER_UNIT.items() if size <= 1.001 * seconds]
    unit = fitting[-1] if fitting else "nanoseconds"
    amount = f"{seconds / SECONDS_PER_UNIT[unit]:.3g}"
    return f"{amount} {unit[:-1] if amount == '1' else unit}"
