"""What the way of recording did to the times: its step, its ties, and how to undo them."""

from typing import cast

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.notes import of_kind, without


def _runs(data: Data) -> list[Events]:
    return [run for run in data.each_run if isinstance(run, Events)]


def shortest_real_delay(data: Data) -> float:
    """A median delay below this says how the times were recorded, and not how events follow."""
    if data.bin_width:
        return data.bin_width / 4
    step, gaps = max(run.resolution or 0.0 for run in _runs(data)), np.sort(data.gaps)
    if len(gaps) > 5 and gaps[4] < 1.05 * gaps[0] < data.mean_gap:  # A grid that nobody named.
        step = max(step, gaps[0])
    # Runs cannot be binned. Events that shared a step now lie 0.3 of one apart, as a median.
    return step if data.shape == "sequences" and _runs(data)[0].jittered else 2 * step


def may_repeat_rows(data: Data) -> bool:
    repeats = bool(of_kind(data.notes, "repeated rows"))
    return repeats and any(run.recorded is not None for run in _runs(data))


def is_coarse(data: Data) -> bool:
    """Whether so many events share a step that the counts per step describe them better."""
    return isinstance(data, Events) and bool(of_kind(data.notes, "coarse times"))


def merged(data: Data) -> Data:
    """With only the first of the events that were recorded at one time."""
    notes = tuple(without(data.notes, "repeated rows"))
    if isinstance(data, Sequences):
        return Sequences(tuple(cast(Events, merged(run)) for run in data), data.names, notes=notes)
    run = cast(Events, data)
    recorded = run.times if run.recorded is None else run.recorded
    firsts = np.sort(np.unique(recorded, return_index=True)[1])
    return run._subset(firsts, notes=notes, file_times=None, jittered=False)
