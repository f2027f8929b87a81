"""A Table to Sequences."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Sequences
from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.interpretation import inside, non_event_warning, outside_notes
from rhawkes_core.reading.messages import counted, quoted, which
from rhawkes_core.reading.not_events import unobserved
from rhawkes_core.reading.placing import place
from rhawkes_core.reading.recognition import inner_time, restarts, sequence_column
from rhawkes_core.reading.rows import Reading, Selection, select
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.table.wide import as_lines
from rhawkes_core.reading.times.timeline import Tick, since
from rhawkes_core.seeds import Seed

MOST_SEQUENCES = 200_000
_AT_ONCE = 10
"""So many runs that go on at the same time, on average, are taken to share one record."""
Edges = list[Tick] | None


def interpret_sequences(
    table: Table,
    by: Column | None = None,
    time: Column | Sequence[Column] | None = None,
    *,
    start: Any = None,
    end: Any = None,
    history: bool = False,
    ties: str = "spread",
    seed: Seed = 0,
    **options: Any,
) -> Reading[Sequences]:
    """Finds the sequences in a table. See `read_sequences` for the arguments."""
    if options.pop("gaps", False):
        raise InputError("Gaps cannot be read as sequences. Add them up within each one first.")
    table, by, time = _grouping(table, by, time, (start, end), options)
    selection = select(table, time, by=by, **options)
    timeline, notes = selection.timeline, selection.notes
    names, groups = _groups(selection, by)
    rows = selection.rows[np.lexsort([timeline.ticks[selection.rows], groups[selection.rows]])]
    rows, last_seen = _without_closing_rows(selection, rows, groups, by)
    members = np.split(rows, np.searchsorted(groups[rows], np.arange(1, len(names))))
    starts = _given(selection, start, groups, names, "start")
    ends = _given(selection, end, groups, names, "end")
    if last_seen and ends is None:
        ends = [last_seen.get(number, -np.inf) for number in range(len(names))]
    openings, closings = _edges(selection, members, starts, ends)
    windows, kept = [], []
    for name, own, opening, closing in zip(names, members, openings, closings, strict=True):
        if opening is not None and closing is not None and closing > opening:
            window = inside(timeline, own, opening, closing, history)
            opens = starts is None and len(own) > 0 and timeline.ticks[own[0]] == opening
            windows.append(window._replace(anchored=window.anchored or bool(opens)))
            kept.append(name)
    if not windows:
        raise InputError("No sequence has a window of any length. Give a start before the end.")
    if lost := len(names) - len(windows):
        cause = f"left out {counted(lost, 'sequence')} whose window has no length."
        notes.append(warning(f"{cause} Give the start and the end."))
    notes += outside_notes(timeline, rows, windows)
    runs, placed, tied, step, doubts = place(selection, windows, ties, seed)
    notes += doubts
    if by is not None and not table.per_line:
        notes.append(f"Each value of {quoted(table.name(by))} is one sequence.")
    data = Sequences(tuple(runs), tuple(kept), notes=tuple(notes))
    return selection.reading(data, placed, tied, step, by=None if table.per_line else by)


def _without_closing_rows(
    selection: Selection, rows: Ints, groups: Ints, by: Column | None
) -> tuple[Ints, dict[int, Tick]]:
    """The rows that are events; and if others only close a window, each sequence's last time."""
    table = selection.table
    taken = [table.name(each) for each in (by, selection.types) if each is not None]
    if (found := unobserved(table, rows, (*selection.names, *taken))) is None:
        return rows, {}
    (name, marked), lasts = found, np.diff(groups[rows], append=-1) != 0
    value = table.text(name).iloc[rows[marked][0]]
    if (marked & ~lasts).any():
        selection.notes.append(non_event_warning(name, value, int(marked.sum())))
        return rows, {}
    said = f"{quoted(name)} is {value} in {counted(int(marked.sum()), 'row')}"
    selection.notes.append(f"{said}. Those are no events, but end their sequence's window.")
    ticks = selection.timeline.ticks[rows[lasts]]
    return rows[~marked], dict(zip(groups[rows[lasts]].tolist(), ticks.tolist(), strict=True))


def _grouping(
    table: Table, by: Column | None, time: Any, edges: tuple[Any, Any], options: dict[str, Any]
) -> tuple[Table, Column | None, Any]:
    """The table, and its columns of sequences and of times. No `by` means that times restart."""
    if by is None and time is None and (lines := as_lines(table)):
        table = lines
    if table.per_line:
        return table, table.columns[0], table.columns[1] if time is None else time
    taken = [table.name(by)] if by is not None else []
    taken += [edge for edge in edges if isinstance(edge, str) and edge in table.columns]
    rest = table.without(taken)
    if not rest.columns:
        raise InputError("No column is left for the times. Add one beside that of the sequences.")
    settings = {name: options[name] for name in ("unit", "date_order") if name in options}
    trial = select(table if time is not None else rest, time, **settings)
    if time is None and trial.timeline.dated and (found := inner_time(replace(trial, table=table))):
        return table, found[1] if by is None else by, found[0]
    if by is None:
        times = trial.timeline.ticks[trial.rows].astype(float)
        by = sequence_column(table, trial.rows, times, (*trial.names, *taken))
        if by is None and not len(restarts(times)):
            raise _which_column(table, trial.names)
    return table, by, list(trial.names)


def _which_column(table: Table, time: tuple[str, ...]) -> InputError:
    others = (name for name in table.columns if name not in time)
    repeating = [name for name in others if 1 < table.text(name).nunique() < len(table)]
    if not repeating:
        return InputError(
            "Nothing tells the sequences apart. Add a column that names each event's sequence, or "
            "put each sequence on a line of its own."
        )
    return which("It is not clear which column names the sequences.", "by", repeating)


def _groups(selection: Selection, by: Column | None) -> tuple[list[str], Ints]:
    """The names of the sequences in the order of the file, and each row's sequence or -1."""
    table, rows = selection.table, selection.rows
    groups = np.full(len(table), -1)
    if by is None:
        drops = restarts(selection.timeline.ticks[rows].astype(float))
        groups[rows] = np.searchsorted(drops, np.arange(len(rows)), side="right")
        selection.notes.append("A new sequence begins wherever the times fall back.")
        return [str(number) for number in range(1, len(drops) + 2)], groups
    labels = table.text(by)
    named = selection.passed & (labels != "").to_numpy()
    groups[named], names = pd.factorize(labels[named])
    if len(names) > MOST_SEQUENCES:
        raise InputError(
            f"{quoted(table.name(by))} names {len(names):,} sequences, but the limit is "
            f"{MOST_SEQUENCES:,}. Choose another column, or filter the rows."
        )
    return list(names), groups


def _given(selection: Selection, edge: Any, groups: Ints, names: list[str], side: str) -> Edges:
    """Each sequence's start or end: one value for all, or a column with a value for each."""
    table, timeline, what = selection.table, selection.timeline, f"The {side} of the window"
    if edge is None:
        return None
    if not (isinstance(edge, str) and edge in table.columns):
        return [timeline.to_tick(edge, what)] * len(names)
    column = selection.beside(edge)
    usable = np.flatnonzero(column.valid & (groups >= 0))
    by_group = pd.Series(column.ticks[usable]).groupby(groups[usable])
    found = (by_group.min() if side == "start" else by_group.max()).to_dict()
    if missing := [name for number, name in enumerate(names) if number not in found]:
        raise InputError(f"Sequence {quoted(missing[0])} has no {quoted(edge)}. Fill it in.")
    return [found[k] for k in range(len(names))]


def _edges(
    selection: Selection, members: list[Ints], openings: Edges, closings: Edges
) -> tuple[Sequence[Tick | None], Sequence[Tick | None]]:
    """Where none is given: one edge for all if the silences next to it look like ordinary gaps."""
    timeline, notes = selection.timeline, selection.notes
    ticks = timeline.ticks[selection.rows]
    low, high = ticks.min().item(), ticks.max().item()
    if not timeline.dated and 0 <= low <= high / 2:
        low = 0
    filled = [since(timeline.ticks[own], low) for own in members if len(own)]
    firsts, lasts = (np.array([times[k] for times in filled]) for k in (0, -1))
    gaps = np.concatenate([np.diff(times) for times in filled])

    # The customers in a shop's records were all watched until the day on which those end.
    side_by_side = timeline.dated and (lasts - firsts).sum() > _AT_ONCE * float(high - low)

    def own(place: int) -> list[Tick | None]:
        return [timeline.ticks[rows[place]].item() if len(rows) else None for rows in members]

    def remedy(edge: str) -> str:
        return f"If you know the {edge}, give it, as a time or a column."

    def starts() -> list[Any]:
        begin_together = side_by_side and np.quantile(firsts, 0.75) < 0.2 * float(high - low)
        if low == 0 or begin_together or _ordinary(firsts, gaps):
            notes.append(f"Every sequence is taken to start at {timeline.to_file(low)}.")
            return [low] * len(members)
        notes.append(f"Each sequence is taken to start at its own first event. {remedy('start')}")
        return own(0)

    def ends() -> list[Any]:
        if side_by_side or _ordinary(float(high - low) - lasts, gaps):
            note = f"Every sequence is taken to end at {timeline.to_file(high)}."
            if not side_by_side and _dwindles(np.concatenate(filled)):
                doubt = "Few events come that late, so most may end earlier."
                note = warning(f"{note} {doubt} {remedy('end')}")
            notes.append(note)
            return [high] * len(members)
        if len(filled) > 2 and len({len(times) for times in filled}) == 1:
            notes.append("The sequences have equally many events, so each ends at its last one.")
            return own(-1)
        # A run that ended on its last event would have no silence, which looks like triggering.
        wait = _wait(gaps)
        length = Clock(unit=timeline.unit).duration(wait / timeline.ticks_per_unit)
        note = (
            f"Each sequence is taken to end an ordinary wait of {length} after its own last "
            f"event, or with the file's last event if that is sooner. {remedy('end')}"
        )
        notes.append(warning(note) if len(ticks) < 30 * len(members) else note)
        silence = round(wait) if timeline.dated else wait
        return [None if last is None else min(last + silence, high) for last in own(-1)]

    return openings or starts(), closings or ends()


def _wait(gaps: Floats) -> float:
    """The mean wait from a random moment to the next event, or back to the one before."""
    return float((gaps**2).sum() / (2 * gaps.sum()))


def _ordinary(silences: Floats, gaps: Floats) -> bool:
    """Whether they are about as long as the wait from a random moment to the next event."""
    waits = np.concatenate([gaps, silences])
    if len(gaps) < 3 or not gaps.any():
        return True
    # Short runs cut their long gaps off, which the silences make up for in part.
    return bool(silences.mean() <= 2 * max(_wait(gaps), waits.mean()))


def _dwindles(times: Floats) -> bool:
    """Whether the last fifth of the window holds under a third of the events of the one before."""
    before, last = np.histogram(times, np.array([0.6, 0.8, 1]) * times.max())[0]
    return bool(before >= 30 and last < before / 3)
