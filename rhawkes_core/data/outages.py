"""A silence so long that the recorder was probably off, and the runs on either side of it."""

from dataclasses import replace

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.data.events import Events, between
from rhawkes_core.data.sequences import Sequences
from rhawkes_core.notes import Note, Remedy, warning, without
from rhawkes_core.numerics.arrays import Ints

_MOST, _LONGER, _MISSED, _SIDE = 3, 6, 40, 30
"""At most 3 gaps, each 6 times as long as any other, and as 40 of the 30 gaps on either side."""


def outages(events: Events) -> Ints:
    """The places of the events after which one begins."""
    gaps = np.diff(events.times)
    if len(gaps) < 3 * _SIDE:
        return np.empty(0, dtype=np.int64)
    longest = np.argsort(gaps)[: -_MOST - 2 : -1]
    steep = np.flatnonzero(gaps[longest[:-1]] > _LONGER * gaps[longest[1:]])
    found = [
        at
        for at in np.sort(longest[: steep.max(initial=-1) + 1])
        if _SIDE <= at < len(gaps) - _SIDE and events.times[at] > events.start
        if gaps[at] > _MISSED * max(gaps[at - _SIDE : at].mean(), gaps[at + 1 :][:_SIDE].mean())
    ]
    return np.array(found, dtype=np.int64)


def outage_warnings(events: Events) -> list[Note]:
    if not len(found := outages(events)):
        return []
    at = found[np.diff(events.times)[found].argmax()]
    first, last = events.times[at : at + 2]
    (since,) = events.clock.to_file(first)
    when = f"{since:%Y-%m-%d %H:%M}" if events.clock.dated else f"{since:.6g}"
    silence = events.clock.duration(last - first)
    cause = f"nothing was recorded for {silence} after {when}, which looks like an outage."
    remedy = Remedy("Leave it out", {"outages": True})
    return [warning(cause, Advice.OUTAGE, kind="outage", remedy=remedy)]


def cut_at_outages(events: Events) -> Sequences:
    """Each later run begins with its first event, which is taken as given."""
    found = outages(events)
    starts, ends = [0.0, *events.times[found + 1]], [*events.times[found], events.end]
    runs = tuple(
        replace(between(events, start, end), resolution=events.resolution, places=None)
        for start, end in zip(starts, ends, strict=True)
    )
    notes = without(events.notes, "outage", "places")
    notes.append("Each stretch between outages is a sequence, timed from its own start.")
    return Sequences(runs, notes=tuple(notes))
