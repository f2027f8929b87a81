"""The quick stage of reading: a Table and the user's options to Events."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.data.events import Events
from rhawkes_core.data.outages import outage_warnings
from rhawkes_core.data.sessions import closure_warnings
from rhawkes_core.errors import InputError
from rhawkes_core.notes import Note, Remedy, warning, without
from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading.between import Latest, between
from rhawkes_core.reading.cells.kinds import words_of
from rhawkes_core.reading.coarseness import all_equal
from rhawkes_core.reading.messages import counted, quoted
from rhawkes_core.reading.not_events import strays, unobserved
from rhawkes_core.reading.places.coordinates import PlaceColumns, read_coordinates
from rhawkes_core.reading.places.locating import with_places
from rhawkes_core.reading.places.regions import in_region
from rhawkes_core.reading.placing import Window, place
from rhawkes_core.reading.recognition import other_shape
from rhawkes_core.reading.rows import Reading, Selection, select
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.times.timeline import Tick, Timeline, since
from rhawkes_core.seeds import Seed


def interpret(
    table: Table,
    time: Column | Sequence[Column] | None = None,
    *,
    start: Any = None,
    end: Any = None,
    history: bool = False,
    ties: str = "spread",
    places: PlaceColumns = None,
    degrees: bool | None = None,
    region: Sequence[float] | None = None,
    latest: Latest = None,
    seed: Seed = 0,
    **options: Any,
) -> Reading[Events]:
    """Finds the events in a table. See `read_events` for the arguments."""
    if table.per_line:
        raise InputError(
            "Each line holds a sequence of its own, so this is not one run of events.",
            Advice.SEQUENCES,
        )
    selection = between(select(table, time, **options), latest, seed)
    timeline, notes = selection.timeline, selection.notes
    rows = _in_time_order(timeline, selection.rows, notes)
    found = None
    if places is not False or region is not None:
        found = read_coordinates(selection, rows, places, degrees)
    if region is not None:
        rows = in_region(region, found, rows, notes)
        selection = replace(selection, rows=np.sort(rows))
    stated = 0 if options.get("gaps") and start is None else start
    opening, closing = _window(timeline, rows, stated, end, notes)
    window = inside(timeline, rows, opening, closing, history)
    window = window._replace(anchored=window.anchored or stated is None)
    notes += outside_notes(timeline, rows, [window])
    if not history and since(timeline.ticks[rows[:1]], opening)[0] < 0:
        notes.append(Note("The events before the window trigger nothing.", Advice.HISTORY))
    (events,), kept, tied, step, doubts = place(selection, [window], ties, seed)
    if suspicion := other_shape(selection):
        notes.append(suspicion.note)
    else:
        notes += [*doubts, *(closure_warnings(events) or outage_warnings(events))]
        _check_rows(selection, window.rows, start is None and not options.get("gaps"), end is None)
    if found and places is not False:
        events = with_places(events, kept, found, selection, seed)
        if _ties_lie_apart(events):
            notes[:] = without(notes, "repeated rows")
    events, placed = replace(events, notes=tuple(notes)), events.places is not None
    return selection.reading(events, kept, tied, step, suspicion=suspicion, placed=placed)


def _ties_lie_apart(events: Events) -> bool:
    """Rows with the same time are different events if most of them have different places."""
    places = events.places if events.file_places is None else events.file_places
    if places is None or events.recorded is None:
        return False
    order = np.argsort(events.recorded, kind="stable")
    moves = np.abs(np.diff(places[order], axis=0))[np.diff(events.recorded[order]) == 0]
    return 2 * int(np.count_nonzero(moves.sum(axis=1) > 0)) > len(moves)


def _check_rows(selection: Selection, rows: Ints, open_start: bool, open_end: bool) -> None:
    """Warns of rows that may be no events. An edge that the user gave is not in doubt."""
    timeline, table = selection.timeline, selection.table
    ticks = timeline.ticks[rows]
    early, late = strays(since(ticks, ticks[0].item()))
    edges = {"start": (early * open_start, early), "end": (late * open_end, -1 - late)}
    for edge, (count, inner) in edges.items():
        if count:
            odd = rows[:count] if edge == "start" else rows[-count:]
            cause = (
                f"the window is stretched far by {counted(count, 'row')} at its {edge}, on "
                f"{table.where(odd)}. Check that those are events."
            )
            remedy = Remedy("Leave them out", {edge: timeline.to_file(ticks[inner].item())})
            selection.notes.append(warning(cause, remedy=remedy))
    taken = (*selection.names, None if selection.types is None else table.name(selection.types))
    found = unobserved(table, rows, taken)
    if found and (words_of(found[0]) != ["status"] or not found[1][:-1].any()):
        name, marked = found
        value = table.text(name).iloc[rows[marked][0]]
        selection.notes.append(non_event_warning(name, value, int(marked.sum())))


def non_event_warning(column: str, value: str, rows: int) -> Note:
    return warning(
        f"{quoted(column)} is {value} in {counted(rows, 'row')}, which may mean that nothing "
        "happened there.",
        remedy=Remedy("Leave them out", {"where": [(column, "!=", value)]}),
    )


def _in_time_order(timeline: Timeline, rows: Ints, notes: list[str]) -> Ints:
    ticks = timeline.ticks[rows]
    if (ticks[1:] < ticks[:-1]).any():
        notes.append("The events were sorted by time.")
        rows = rows[np.argsort(ticks, kind="stable")]
    return rows


def _window(
    timeline: Timeline, rows: Ints, start: Any, end: Any, notes: list[str]
) -> tuple[Tick, Tick]:
    first, last = timeline.ticks[rows[[0, -1]]].tolist()
    opening = first if start is None else timeline.to_tick(start, "The start of the window")
    closing = last if end is None else timeline.to_tick(end, "The end of the window")
    if opening == closing == first == last:
        if len(rows) > 1:
            raise all_equal(len(rows))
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
        ends = {"starts at the first event": start, "ends at the last event": end}
        unstated = [words for words, given in ends.items() if given is None]
        notes.append(f"The window {' and '.join(unstated)}.")
    return opening, closing


def inside(timeline: Timeline, rows: Ints, opening: Tick, closing: Tick, history: bool) -> Window:
    """Of these sorted rows, those in the window; with `history`, also those before it."""
    if not len(rows):
        return Window(rows, opening, opening, closing, anchored=False)
    ticks = timeline.ticks[rows]
    early, late = since(ticks, opening) < 0, since(ticks, closing) > 0
    if history and early[0]:
        return Window(rows[~late], ticks[0].item(), opening, closing, anchored=True)
    return Window(rows[~early & ~late], opening, opening, closing, anchored=False)


def outside_notes(timeline: Timeline, rows: Ints, windows: list[Window]) -> list[str]:
    """What became of those of the rows that lie outside their windows."""
    kept = sum(len(window.rows) for window in windows)
    past = sum(
        int((since(timeline.ticks[window.rows], window.opening) <= 0).sum())
        for window in windows
        if window.zero != window.opening and len(window.rows)
    )
    if kept == past:
        ticks = timeline.ticks[rows]
        raise InputError(
            f"No event lies in the window: they run from {timeline.to_file(ticks.min())} to "
            f"{timeline.to_file(ticks.max())}. Change its start or end."
        )
    notes = []
    if past:
        notes.append(f"Kept {counted(past, 'event')} up to the window's start as its history.")
    if kept < len(rows):
        notes.append(f"Left out {counted(len(rows) - kept, 'event')} outside the window.")
    return notes
