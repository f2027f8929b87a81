"""Events that are only known to lie between two times, as a burglary in an empty house is."""

from dataclasses import replace
from typing import Literal

import numpy as np

from rhawkes_core.reading.cells.kinds import DATE
from rhawkes_core.reading.messages import Ambiguous, listed
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.table.table import Column
from rhawkes_core.reading.times.split_dates import after
from rhawkes_core.seeds import Seed, generator

Latest = Column | Literal[False] | None


def between(selection: Selection, latest: Latest, seed: Seed) -> Selection:
    """Each event at a random time up to its `latest`. Asks if the first times look like guesses."""
    table, line, rows = selection.table, selection.timeline, selection.rows
    if latest is False or (latest is None and not line.dated):
        return selection
    names = after(table, selection.names[-1]) if latest is None else [table.name(latest)]
    if latest is None and not (names and table.kinds[names[0]] == DATE and _are_round(selection)):
        return selection
    ends = selection.beside(names[0])
    lengths = np.where(ends.valid, ends.ticks - line.ticks, 0)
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


def _are_round(selection: Selection) -> bool:
    line, rows = selection.timeline, selection.rows
    return (
        1 < len(np.unique(line.ticks[rows] % (86400 * line.per_second))) < min(len(rows) / 4, 100)
    )
