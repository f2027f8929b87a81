"""A silence so long that the recorder was probably off."""

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.data.base import OneRun
from rhawkes_core.notes import Note, Remedy, warning
from rhawkes_core.numerics.arrays import Ints

_MOST, _LONGER, _MISSED, _SIDE = 3, 6, 40, 30
"""At most 3 gaps, each 6 times as long as any other, and as 40 of the 30 gaps on either side."""


def outages(events: OneRun) -> Ints:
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


def outage_warnings(events: OneRun) -> list[Note]:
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
