"""Tells coarse times from repeated rows, and says what was done about ties."""

import math
from typing import NamedTuple

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.data.clock import Clock
from rhawkes_core.errors import InputError
from rhawkes_core.notes import Note, Remedy, warning
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.messages import counted
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.times.timeline import Timeline

COARSE = 0.03
"""The share of gaps of exactly one step from which the grid shows in the residual tests."""
MANY_TIES = 0.1
"""The share of tied events from which short delays come out too long."""
READINGS = 0.7
"""A run with a row for more of its steps than this holds readings, and not events."""
FEW_REPEATS = 0.005
"""A smaller share of unexplained ties gets a note, but no warning."""


class Lattice(NamedTuple):
    """Of the `gaps` between recorded times, how many are 0 and how many are one step."""

    gaps: int
    tied: int
    adjacent: int
    whole_days: bool
    one_run: bool

    @property
    def occupied(self) -> float:
        """The chance that the step after an occupied one is occupied too."""
        return self.adjacent / max(self.gaps - self.tied, 1)

    @property
    def expected_ties(self) -> float:
        """For a Poisson process that fills so many steps. Beyond a half there is no telling."""
        if self.occupied > 0.5:
            return math.inf
        per_step = -math.log1p(-self.occupied) / self.occupied if self.adjacent else 1.0
        return (self.gaps - self.tied) * (per_step - 1)

    @property
    def is_coarse(self) -> bool:
        if self.one_run and not self.tied and self.occupied > READINGS:
            return False
        enough = self.gaps >= 30 and (self.adjacent >= 5 or self.occupied > 0.5)
        enough |= self.whole_days and self.tied > 0 and self.gaps > 8
        return self.occupied >= COARSE and enough


def shortest_gap(selection: Selection, count: int) -> float:
    distinct = selection.distinct()
    if len(distinct) == 1:
        raise all_equal(count)
    return float(np.diff(distinct).min())


def all_equal(count: int) -> InputError:
    return InputError(
        f"All {count:,} times are equal, so there are no gaps to study. "
        "Choose another time column, or record the times more finely."
    )


def merging_notes(lattice: Lattice) -> list[str]:
    if not lattice.tied:
        return []
    notes = [f"{_subject(lattice)}. Ties were merged, keeping the first row at each time."]
    if lattice.is_coarse and lattice.expected_ties >= MANY_TIES * lattice.gaps:
        cause = "the times are so coarse that many of the merged rows were different events."
        notes.append(warning(f"{cause} What is left looks more regular than it was."))
    return notes


def heap_note(timeline: Timeline, widths: Floats) -> str:
    steps, counts = np.unique(widths[widths > 0], return_counts=True)
    return (
        f"About {np.mean(widths > 0):.0%} of the times were rounded, most often to "
        f"{_span(timeline, steps[counts.argmax()])}. Each was moved to a random place "
        "within its step."
    )


def _subject(lattice: Lattice) -> str:
    return f"{counted(lattice.tied, 'event')} had the same time as the one before"


def tie_notes(
    selection: Selection, rows: Ints, leads: Bools, lattice: Lattice, step: float | None
) -> list[str]:
    notes: list[str] = []
    share, coarse, one_run = lattice.tied / len(rows), lattice.is_coarse, lattice.one_run
    within = _span(selection.timeline, step or 0.0)
    if coarse:
        cause = (
            f"The times are recorded in steps of {within}, which is coarse for these events, so "
            "each was moved to a random place within its step."
        )
        notes.append(Note(cause, Advice.STEPS) if one_run else cause)
    elif lattice.tied:
        if step is None:
            within = _span(selection.timeline, shortest_gap(selection, len(rows)))
        order = "at random" if selection.types is not None else "in row order"
        limit = "the recording resolution" if step else "the shortest gap"
        notes.append(f"{_subject(lattice)}. Ties were spread {order} within {limit}, {within}.")
    excess = lattice.tied > 3 * lattice.expected_ties + 1 and share >= FEW_REPEATS
    copies = excess and _are_copies(selection, rows, leads)
    # Different events often share a day, since the days of the week are not alike.
    described = len(selection.table.columns) > len(selection.names)
    if excess and (not lattice.whole_days or (copies and described)):
        notes.append(_excess_warning(selection, copies, lattice))
    elif lattice.tied >= 3 and share >= MANY_TIES:
        cause = (
            f"{share:.0%} of the events repeat an earlier time, so delays near or below a step of "
            f"{within} come out too long."
        )
        notes.append(warning(cause, Advice.BIN, kind="coarse times") if one_run else warning(cause))
    return notes


def _are_copies(selection: Selection, rows: Ints, leads: Bools) -> bool:
    tied = np.flatnonzero(~leads)[:2000]
    cells = (selection.table.frame.iloc[rows[at]].astype("str") for at in (tied - 1, tied))
    before, after = (each.fillna("").to_numpy() for each in cells)
    return bool((before == after).all(axis=1).mean() > 0.9)


def _excess_warning(selection: Selection, copies: bool, lattice: Lattice) -> str:
    cause = "repeated rows" if copies else "one event in several rows"
    effect = "streams that excite each other" if selection.types is not None else "excitation"
    return warning(
        f"{_subject(lattice)}, far more than the recording resolution explains. That "
        f"looks like {cause}, and passes for {effect} with a tiny delay.",
        Advice.MERGE,
        kind="repeated rows",
        remedy=Remedy("Merge them", {"ties": "merge"}),
    )


def _span(timeline: Timeline, ticks: float) -> str:
    """A length of time in the unit that suits it."""
    return Clock(unit=timeline.unit).duration(ticks / timeline.ticks_per_unit)
