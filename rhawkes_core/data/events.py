"""Event times on a window: what simulators return and what every analysis takes."""

from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data, Timed, check_data
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.projection import Projection
from rhawkes_core.data.runs import Runs
from rhawkes_core.errors import InputError, finite_array, finite_number, positive_number
from rhawkes_core.notes import as_notes
from rhawkes_core.numerics.arrays import Bools, Floats, Ints

if TYPE_CHECKING:
    from rhawkes_core.data.counts import Counts
    from rhawkes_core.data.sequences import Sequences

IMMIGRANT = -1
"""The entry of `Events.parents` for an event that has no parent."""


@dataclass(frozen=True, eq=False, repr=False)
class Events(Timed):
    """Event times on one window, perhaps after a history.

    Parameters
    ----------
    times : strictly increasing, from 0 to `end`.
    end : where the window closes.
    types : each event's stream, counted from 0.
    marks : a number per event, such as a magnitude.
    start : where the window opens. Events up to and at it are history: they excite later events,
        but have no density term and no residual. One at exactly 0 is an immigrant.
    places : two coordinates per event, in kilometres or any other unit of length. Both are NaN for
        an event whose place is not known.
    projection : how those map to the file's longitude and latitude, if it had them.
    parents : from a simulation, the index of each event's parent, or -1 if it has none among them.
    in_burst : from a simulation with bursts, whether each event is a burst event.
    notes : what reading or simulating assumed or changed.
    clock : how model time maps to the file's own dates or numbers.
    type_names : the file's label for each type.
    file_times : the times as the file had them, where model time does not give them back.
    file_places : the coordinates as the file had them, before any were moved or projected.
    resolution : the step in which the times were recorded, if it is known.
    recorded : the model times as recorded, before ties were spread or events were jittered.
    jittered : whether each event was moved to a random place within its step.

    References
    ----------
    Daley and Vere-Jones (2003).

    Examples
    --------
    >>> events = rh.Events([0.4, 1.1, 1.2, 3.5], end=5, start=1)
    >>> len(events), events.count
    (4, 3)
    """

    times: Floats
    end: float
    types: Ints | None = None
    marks: Floats | None = None
    _: KW_ONLY
    start: float = 0.0
    places: Floats | None = None
    projection: Projection = field(default_factory=Projection)
    parents: Ints | None = None
    in_burst: Bools | None = None
    notes: tuple[str, ...] = ()
    clock: Clock = field(default_factory=Clock)
    type_names: tuple[str, ...] = ()
    file_times: pd.Index | None = None
    file_places: Floats | None = None
    resolution: float | None = None
    recorded: Floats | None = None
    jittered: bool = False

    shape = "events"

    def __post_init__(self) -> None:
        end = positive_number(self.end, "The end of the window")
        times = finite_array(self.times, "Event times", copy=not _is_frozen(self.times))
        _check_times(times, end)
        object.__setattr__(self, "end", end)
        object.__setattr__(self, "start", checked_start(self.start, end))
        object.__setattr__(self, "notes", as_notes(self.notes))
        self._freeze("times", times)
        for name, least in (("types", 0), ("marks", None), ("parents", IMMIGRANT)):
            if getattr(self, name) is not None:
                self._freeze(name, _column(getattr(self, name), name, len(times), least))
        if self.places is None:
            object.__setattr__(self, "file_places", None)
        for name in ("places", "file_places"):
            if getattr(self, name) is not None:
                self._freeze(name, _checked_places(getattr(self, name), len(times)))

    def _freeze(self, name: str, array: np.ndarray) -> None:
        array.flags.writeable = False
        object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        window = f"[{self.start:g}, {self.end:g}] {self.clock.unit}".rstrip()
        if self.start:
            return (
                f"Events({self.count:,} on {window}, after {len(self) - self.count:,} of history)"
            )
        return f"Events({len(self):,} on {window})"

    @cached_property
    def runs(self) -> Runs:
        return Runs.one(len(self), self.end, self.start)

    @property
    def summary(self) -> str:
        if self.start:
            earlier = len(self) - self.count
            return f"{self.count:,} events, after {earlier:,} earlier one{'s' * (earlier != 1)}"
        return f"{len(self):,} events"

    def excerpt(self, count: int) -> "Events":
        first = len(self) - (self.count + count) // 2
        return between(self, self.times[first], self.times[first + count - 1])

    def binned(self, width: float | None = None) -> "Counts":
        """The events as Counts per bin of this width, by default the recording resolution."""
        from rhawkes_core.data.counts import count_in_bins

        return count_in_bins(self, width)

    def sessions(self, opens: Any = None, closes: Any = None) -> "Sequences":
        """One sequence for each open day, timed from the opening.

        `opens` and `closes` are times of day, such as "09:30". By default they are found from the
        hours in which nothing ever happens. Weekends and holidays are left out.
        """
        from rhawkes_core.data.sessions import split_into_sessions

        return split_into_sessions(self, opens, closes)

    def without_outages(self) -> "Sequences":
        """One sequence for each stretch between the silences that the notes call outages."""
        from rhawkes_core.data.outages import cut_at_outages

        return cut_at_outages(self)

    @property
    def kinds(self) -> np.ndarray | None:
        """From a simulation: "immigrant", "burst" or "offspring" for each event."""
        if self.parents is None:
            return None
        kinds = np.where(self.parents == IMMIGRANT, "immigrant", "offspring")
        return kinds if self.in_burst is None else np.where(self.in_burst, "burst", kinds)

    def to_frame(self) -> pd.DataFrame:
        """A row per event. Its time and its coordinates are in the file's own terms."""
        time = self.clock.to_file(self.times) if self.file_times is None else self.file_times
        frame = pd.DataFrame({"time": time})
        if self.types is not None:
            frame["type"] = np.array(self.type_names)[self.types] if self.type_names else self.types
        if self.marks is not None:
            frame["mark"] = self.marks
        if self.places is not None:
            own = self.file_places
            names = ["longitude", "latitude"] if self.projection.centre else ["x", "y"]
            frame[names] = self.projection.to_file(self.places) if own is None else own
        if self.parents is not None:
            frame["parent"], frame["kind"] = self.parents, self.kinds
        return frame


def between(events: Events, start: float, end: float, history: int = 0) -> Events:
    """The events in (start, end], or [0, end], after up to so many earlier ones as `history`.

    The clock starts at the earliest of those. With none wanted it starts at `start`, and with all
    of them it stays as it is.
    """
    first = 0 if start == 0 else int(np.searchsorted(events.times, start, side="right"))
    zero = start
    if history:
        zero = events.times[first - history] if first > history else 0.0
        first = max(first - history, 0)
    kept = slice(first, int(np.searchsorted(events.times, end, side="right")))
    opening = max(start, events.start) if events.start < end else start
    return Events(
        events.times[kept] - zero,
        end - zero,
        None if events.types is None else events.types[kept],
        None if events.marks is None else events.marks[kept],
        start=opening - zero,
        places=None if events.places is None else events.places[kept],
        projection=events.projection,
        clock=events.clock.restarted(zero),
        type_names=events.type_names,
        file_times=None if events.file_times is None else events.file_times[kept],
        file_places=None if events.file_places is None else events.file_places[kept],
    )


def checked_start(start: object, end: float) -> float:
    opening = finite_number(start, "The start of the window")
    if not 0 <= opening < end:
        raise InputError(
            f"The start of the window must be 0 or more and lie before its end ({end:g}), "
            f"but it is {opening:g}."
        )
    return opening


_INSTEAD = {
    "sequences": "Take one of them, as in sequences[0].",
    "counts": "Counts do not say when in its bin an event came.",
}


def check_events(events: object) -> None:
    check_data(events)
    if (shape := cast(Data, events).shape) != "events":
        raise InputError(f"This needs one run of event times, and not {shape}. {_INSTEAD[shape]}")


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


def _checked_places(values: Any, count: int) -> Floats:
    try:
        places = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError("The places must be numbers: an x and a y for each event.") from None
    if places.shape != (count, 2) and (count or places.size):
        raise InputError(
            f"There are {count} events, so the places need {count} rows of an x and a y. "
            f"They have the shape {places.shape}."
        )
    places = places.reshape(count, 2)
    if (np.abs(places) > 1e100).any():
        raise InputError("A place is infinitely far away. Give NaN for a place that is not known.")
    places[np.isnan(places).any(axis=1)] = np.nan
    return places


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
