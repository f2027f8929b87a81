"""Events that are only known to lie between two times, as a burglary in an empty house is."""

from dataclasses import replace
from typing import Literal

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.reading.cells.kinds import DATE
from rhawkes_core.reading.messages import Ambiguous, listed, quoted
from rhawkes_core.reading.rows import Selection
from rhawkes_core.reading.table.table import Column
from rhawkes_core.reading.times.reading import read_times
from rhawkes_core.reading.times.split_dates import after
from rhawkes_core.seeds import Seed, generator

Latest = Column | Literal[False] | None


def between(selection: Selection, latest: Latest, seed: Seed) -> Selection:
    """Each event at a random time up to its `latest`. Asks if the first times look like guesses."""
    table, line, rows = selection.table, selection.timeline, selection.rows
    name = after(table, selection.names[-1]) if latest is None else [table.name(latest or 0)]
    if latest is False or (
        latest is None and not (name and line.dated and table.kinds[name[0]] == DATE)
    ):
        return selection
    if latest is None and not 1 < len(
        np.unique(line.ticks[rows] % (86400 * line.per_second))
    ) < min(len(rows) / 4, 100):
        return selection
    ends = read_times(table, name, line.unit or None, line.date_order, [])
    if ends.dated != line.dated:
        raise InputError(f"{listed(name)} and the times must both be dates, or both be numbers.")
    lengths = (
        ends.ticks * (line.per_second / ends.per_second if line.dated else 1) - line.ticks
    ) * ends.valid
    if latest is None:
        if (lengths[rows] < 0).any() or np.median(lengths[rows]) < 3600 * line.per_second:
            return selection
        cause = f"{listed(selection.names)} holds round times, and {quoted(name[0])} later ones."
        choices = {name[0]: "each event lies between the two", False: "each is at the first"}
        raise Ambiguous(cause, "latest", choices)
    shifts = np.nan_to_num(lengths).clip(0) * generator(seed).spawn(3)[2].random(len(table))
    selection.notes.append(
        f"Each event was put at a random time up to {listed(name)}, which blurs shorter delays."
    )
    return replace(
        selection, timeline=replace(line, ticks=line.ticks + shifts.astype(line.ticks.dtype))
    )
