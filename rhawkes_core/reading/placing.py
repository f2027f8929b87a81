"""From recorded times, which may be tied or coarse, to distinct times within their windows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Events
from rhawkes_core.data.runs import Runs
from rhawkes_core.errors import one_of
from rhawkes_core.notes import as_notes
from rhawkes_core.numerics.arrays import Bools, Ints, separate
from rhawkes_core.reading import coarseness, limits
from rhawkes_core.reading.coarseness import FEW_REPEATS, Lattice, shortest_gap
from rhawkes_core.reading.messages import counted
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.times.spreading import explains_ties, heaps, shifts_within, spread
from rhawkes_core.reading.times.timeline import Tick, since
from rhawkes_core.seeds import Seed, generator


class Window(NamedTuple):
    """One run: its rows in order of time, and in ticks where its clock starts and it is watched.

    anchored: whether the first row opens the run, and so has to stay where it is.
    """

    rows: Ints
    zero: Tick
    opening: Tick
    closing: Tick
    anchored: bool


class Placed(NamedTuple):
    """doubts: warnings about the ties, which may be only a symptom of another shape."""

    runs: list[Events]
    rows: Ints
    tied: int
    step: float | None
    doubts: list[str]


def place(selection: Selection, windows: Sequence[Window], ties: str, seed: Seed) -> Placed:
    """The events of each window. What was done to them goes into the selection's notes."""
    one_of(ties, ("spread", "merge"), "The treatment of ties")
    timeline, notes, random = selection.timeline, selection.notes, generator(seed)
    rows = np.concatenate([window.rows for window in windows])
    limits.check_events(len(rows))
    runs = Runs(np.cumsum([0, *(len(window.rows) for window in windows)]), np.empty(0), np.empty(0))
    ticks, step = timeline.ticks[rows], selection.resolution()
    leads, adjacent = _neighbours(ticks, runs, step)
    day, tied = 86400 * timeline.per_second, int((~leads).sum())
    whole_days = 0 < 0.99 * day < (step or 0)
    lattice = Lattice(len(rows) - len(runs.firsts), tied, adjacent, whole_days, len(windows) == 1)
    coarse = lattice.is_coarse
    widths = np.zeros(len(rows))
    if ties == "spread" and step and lattice.tied > max(FEW_REPEATS * len(rows), 10):
        widths = heaps(timeline, ticks, step, random.spawn(1)[0])
        exposure = sum(float(window.closing - window.zero) for window in windows)
        widths *= explains_ties(widths, exposure, lattice.tied)
    if widths.any():
        coarse, found = True, [coarseness.heap_note(timeline, widths)]
    elif ties == "merge":
        found = coarseness.merging_notes(lattice)
        rows, runs, leads = rows[leads], runs.keeping(leads), leads[leads]
    else:
        found = coarseness.tie_notes(selection, rows, leads, lattice, step)
        rows = _without_row_order(selection, rows, leads, random)
    notes += [note for note in as_notes(found) if note.severity != "warning"]
    doubts: list[str] = [note for note in as_notes(found) if note.severity == "warning"]
    jitter = step if coarse and ties == "spread" else None
    tie_width = step or (shortest_gap(selection, len(rows)) if not leads.all() else 0.0)
    types, labels = selection.streams(rows)
    placed, kept, crowded = [], [], 0
    scale = timeline.ticks_per_unit
    clocks = {x: Clock(timeline.to_file(x), timeline.unit) for x in {each.zero for each in windows}}
    for window, first, stop in zip(windows, runs.bounds[:-1], runs.bounds[1:], strict=True):
        own = timeline.ticks[rows[first:stop]]
        recorded = since(own, window.zero) if len(own) else np.empty(0)
        start, end = (float(since(np.array([tick]), window.zero)[0]) for tick in window[2:4])
        order, shifts = np.arange(first, stop), np.zeros(len(own))
        if jitter and len(own):
            shifts = shifts_within(widths[first:stop], jitter, day, random)
            shifts[0] = 0.0 if window.anchored else shifts[0]
            end = max(end, recorded[-1] + jitter)
            if widths.any():  # What would leave the window is mirrored back into it.
                shifts = np.abs(end - np.abs(end - np.abs(recorded + shifts))) - recorded
            rank = np.argsort(recorded + shifts, kind="stable")
            order, own, recorded, shifts = order[rank], own[rank], recorded[rank], shifts[rank]
        elif not leads[first:stop].all():
            shifts = spread(recorded, leads[first:stop], tie_width, end, random)
        exact = (recorded + shifts) / scale
        times = separate(exact, end / scale)
        crowded += int((times != exact).sum())
        kept.append(rows[order])
        placed.append(
            Events(
                times,
                end / scale,
                None if types is None else types[order],
                None if selection.marks is None else selection.marks[rows[order]],
                start=start / scale,
                clock=clocks[window.zero],
                type_names=labels,
                file_times=timeline.file_times(own, np.zeros(len(own)) if jitter else shifts),
                resolution=step and step / scale,
                recorded=recorded / scale if shifts.any() else None,
                jittered=bool(jitter),
            )
        )
    if crowded:
        notes.append(f"{counted(crowded, 'time')} moved in the 16th digit, to stay distinct.")
    return Placed(placed, np.concatenate(kept), lattice.tied, step, doubts)


def _neighbours(ticks: np.ndarray, runs: Runs, step: float | None) -> tuple[Bools, int]:
    """Which events are the first at their time, and how many follow one step after another."""
    leads = np.append(True, ticks[1:] != ticks[:-1])
    leads[runs.firsts] = True
    gaps = np.diff(ticks, prepend=ticks[0]).astype(float)
    gaps[runs.firsts] = np.inf
    return leads, int((leads & (gaps > 0) & (gaps < 1.5 * (step or 0.0))).sum())


def _without_row_order(
    selection: Selection, rows: Ints, leads: Bools, random: np.random.Generator
) -> Ints:
    """Streams take turns at random within a tie, or the file's order would pass for an effect."""
    types, _ = selection.streams(rows)
    if types is None or leads.all():
        return rows
    group = np.cumsum(leads)
    by_type = rows[np.lexsort([types, group])]
    return by_type[np.lexsort([random.random(len(rows)), group])]
