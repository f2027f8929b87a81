"""Event times on a window: what simulators return and what every analysis takes."""

from dataclasses import KW_ONLY, dataclass, field, replace

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import Clock
from rhawkes_core.errors import InputError, finite_array, positive_number
from rhawkes_core.numerics.arrays import Bools, Floats, Ints

IMMIGRANT = -1
"""The entry of `Events.parents` for an event that has no parent."""


@dataclass(frozen=True, eq=False, repr=False)
class Events:
    """Strictly increasing `times` observed on the window [0, end].

    An event at exactly 0 is conditioned on: it is an immigrant and excites later events, but it
    adds no density term and no residual.

    types: each event's stream, counted from 0.
    marks: a number per event, such as a magnitude.
    parents: from a simulation, the index of each event's parent, or -1 if it has none among them.
    in_burst: from a simulation with bursts, whether each event is a burst event.
    notes: what reading or simulating assumed or changed.
    clock: how model time maps to the file's own dates or numbers.
    type_names: the file's label for each type.
    file_times: the times in the file's own terms, where those are finer than a float.
    """

    times: Floats
    end: float
    types: Ints | None = None
    marks: Floats | None = None
    _: KW_ONLY
    parents: Ints | None = None
    in_burst: Bools | None = None
    notes: tuple[str, ...] = ()
    clock: Clock = field(default_factory=Clock)
    type_names: tuple[str, ...] = ()
    file_times: pd.Index | None = None

    def __post_init__(self) -> None:
        end = positive_number(self.end, "The end of the window")
        times = finite_array(self.times, "Event times", copy=not _is_frozen(self.times))
        _check_times(times, end)
        object.__setattr__(self, "end", end)
        object.__setattr__(self, "notes", tuple(self.notes))
        self._freeze("times", times)
        for name, least in (("types", 0), ("marks", None), ("parents", IMMIGRANT)):
            if getattr(self, name) is not None:
                self._freeze(name, _column(getattr(self, name), name, len(times), least))

    def _freeze(self, name: str, array: np.ndarray) -> None:
        array.flags.writeable = False
        object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        return f"Events({len(self):,} on [0, {self.end:g}] {self.clock.unit}".rstrip() + ")"

    @property
    def kinds(self) -> np.ndarray | None:
        """From a simulation: "immigrant", "burst" or "offspring" for each event."""
        if self.parents is None:
            return None
        kinds = np.where(self.parents == IMMIGRANT, "immigrant", "offspring")
        return kinds if self.in_burst is None else np.where(self.in_burst, "burst", kinds)

    @property
    def daily_cycle(self) -> float | None:
        """The length of a day, if the data span several and are dense enough to show a pattern."""
        day = self.clock.day
        return day if day and 2 <= self.end / day <= len(self) else None

    def to_frame(self) -> pd.DataFrame:
        """A row per event. "time" is in the file's own terms: timestamps, or its numbers."""
        time = self.clock.to_file(self.times) if self.file_times is None else self.file_times
        frame = pd.DataFrame({"time": time})
        if self.types is not None:
            frame["type"] = np.array(self.type_names)[self.types] if self.type_names else self.types
        if self.marks is not None:
            frame["mark"] = self.marks
        if self.parents is not None:
            frame["parent"], frame["kind"] = self.parents, self.kinds
        return frame


def between(events: Events, start: float, end: float) -> Events:
    """The events in (start, end], or [0, end], on a window that starts at `start`."""
    first = 0 if start == 0 else int(np.searchsorted(events.times, start, side="right"))
    kept = slice(first, int(np.searchsorted(events.times, end, side="right")))
    origin = events.clock.origin if start == 0 else events.clock.to_file(start)[0]
    return Events(
        events.times[kept] - start,
        end - start,
        None if events.types is None else events.types[kept],
        None if events.marks is None else events.marks[kept],
        clock=replace(events.clock, origin=origin),
        type_names=events.type_names,
        file_times=None if events.file_times is None else events.file_times[kept],
    )


def check_events(events: object) -> None:
    if not isinstance(events, Events):
        raise InputError(
            f"Expected Events, but got {type(events).__name__}. "
            "Wrap the times with Events(times, end) or read_events(times)."
        )


def _is_frozen(values: object) -> bool:
    """Whether nothing can write to this array's memory, so that it need not be copied."""
    if not isinstance(values, np.ndarray) or values.flags.writeable or not values.flags.contiguous:
        return False
    return values.base is None or _is_frozen(values.base)


def _check_times(times: Floats, end: float) -> None:
    if times.ndim != 1:
        raise InputError("Event times must be a flat list of numbers, one per event.")
    stalled = np.flatnonzero(times[1:] <= times[:-1])
    if len(stalled):
        at = stalled[0]
        fault = "are tied" if times[at] == times[at + 1] else "are out of order"
        raise InputError(
            f"Event times must increase strictly, but those at positions {at} and {at + 1} "
            f"{fault} ({times[at]:g}, {times[at + 1]:g}). read_events sorts them and spreads ties."
        )
    if len(times) and times[0] < 0:
        raise InputError(
            f"The first event time is negative ({times[0]:g}), but the window starts at 0. "
            "Shift the times, or use read_events."
        )
    if len(times) and times[-1] > end:
        raise InputError(
            f"The last event ({times[-1]:g}) lies after the end of the window ({end:g}). "
            "Give a later end."
        )


def _column(values: object, name: str, count: int, least: int | None) -> np.ndarray:
    """One value per event; whole numbers from `least` upward if that is given."""
    whole = least is not None and isinstance(values, np.ndarray) and values.dtype.kind == "i"
    column = (
        np.array(values, copy=not _is_frozen(values))
        if whole
        else finite_array(values, f"The {name}")
    )
    if column.shape != (count,):
        raise InputError(f"There are {count} events but {column.size} {name}. Give one per event.")
    if least is None:
        return column
    if (column < least).any() or not (whole or (column == np.rint(column)).all()):
        raise InputError(f"The {name} must be whole numbers counted from {least}.")
    return column.astype(np.int64, copy=False)
