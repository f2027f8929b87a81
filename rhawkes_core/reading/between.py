"""Events that are only known to lie between two times, as a burglary in an empty house is."""

from dataclasses import replace
from typing import Literal

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.reading.cells.kinds import DATE
from rhawkes_core.reading.messages import Ambiguous, listed
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.table.table import Column
from rhawkes_core.reading.times.reading import read_times
from rhawkes_core.reading.times.split_dates import after
from rhawkes_core.seeds import Seed, generator

Latest = Column | Literal[False] | None


def between(selection: Selection, latest: Latest, seed: Seed) -> Selection:
    """Each event at a random time up to its `latest`. Asks if the first times look like guesses."""
    table, line, rows = selection.table, selection.timeline, selection.rows
    if latest is False or (latest is None and not line.dated):
        return selection
    names = after(table, selection.names[-1]) if latest is None else [table.name(latest)]
    if latest is None:
        clocks = len(np.unique(line.ticks[rows] % (86400 * line.per_second)))
        if [table.kinds[name] for name in names] != [DATE] or not 1 < clocks < min(
            len(rows) / 4, 100
        ):
            return selection
    ends = read_times(table, names, line.unit or None, line.date_order, [])
    if ends.dated != line.dated:
        raise InputError(f"{listed(names)} and the times must both be dates, or both be numbers.")
    scale = line.per_second / ends.per_second if line.dated else 1
    lengths = np.where(ends.valid, ends.ticks * scale - line.ticks, 0)
    if latest is None:
        if (lengths[rows] < 0).any() or np.median(lengths[rows]) < 3600 * line.per_second:
            return selection
        cause = f"{listed(selection.names)} holds round times, and {listed(names)} later ones."
        choices = {names[0]: "each event lies between the two", False: "each is at the first"}
        raise Ambiguous(cause, "latest", choices)
    shifts = lengths.clip(0) * generator(seed).spawn(3)[2].random(len(table))
    moved = f"Each event was put at a random time up to {listed(names)}"
    selection.notes.append(f"{moved}, which blurs shorter delays.")
    ticks = line.ticks + shifts.astype(line.ticks.dtype)
    return replace(selection, timeline=replace(line, ticks=ticks))
