"""Event times in one run or several: what simulators return and what every analysis takes."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn, Self, cast

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data, OneRun, Timed, check_data
from rhawkes_core.data.checks import (
    check_times,
    checked_column,
    checked_names,
    checked_places,
    checked_start,
    common_value,
    is_frozen,
    joined_column,
)
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.counts import Counts, count_in_bins
from rhawkes_core.data.outages import outages
from rhawkes_core.data.projection import Projection
from rhawkes_core.data.runs import Runs
from rhawkes_core.data.sessions import split_into_sessions
from rhawkes_core.errors import InputError, finite_array, positive_number
from rhawkes_core.notes import Note, as_notes, without
from rhawkes_core.numerics.arrays import Bools, Floats, Ints

IMMIGRANT = -1
"""The entry of `Events.parents` for an event that has no parent."""


@dataclass(frozen=True, eq=False, repr=False)
class Events(OneRun):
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
        times = finite_array(self.times, "Event times", copy=not is_frozen(self.times))
        check_times(times, end)
        object.__setattr__(self, "end", end)
        object.__setattr__(self, "start", checked_start(self.start, end))
        object.__setattr__(self, "notes", as_notes(self.notes))
        self._freeze("times", times)
        for name, least in (("types", 0), ("marks", None), ("parents", IMMIGRANT)):
            if getattr(self, name) is not None:
                self._freeze(name, checked_column(getattr(self, name), name, len(times), least))
        if self.places is None:
            object.__setattr__(self, "file_places", None)
        for name in ("places", "file_places"):
            if getattr(self, name) is not None:
                self._freeze(name, checked_places(getattr(self, name), len(times)))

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

    def _subset(self, kept: slice | np.ndarray, **changes: Any) -> Self:
        columns = ("times", "types", "marks", "places", "file_times", "file_places")
        own = {name: x[kept] for name in columns if (x := getattr(self, name)) is not None}
        own |= {"parents": None, "in_burst": None, "recorded": None, "notes": ()}
        return replace(self, **own | changes)

    def between(self, start: float, end: float, history: int = 0) -> "Events":
        """The events in (start, end], or [0, end], after up to so many earlier ones as `history`.

        The clock starts at the earliest of those. With none wanted it starts at `start`, and with
        all of them it stays as it is.
        """
        first = 0 if start == 0 else int(np.searchsorted(self.times, start, side="right"))
        zero = start
        if history:
            zero = self.times[first - history] if first > history else 0.0
            first = max(first - history, 0)
        kept = slice(first, int(np.searchsorted(self.times, end, side="right")))
        opening = max(start, self.start) if self.start < end else start
        return self._subset(
            kept,
            times=self.times[kept] - zero,
            start=opening - zero,
            end=end - zero,
            clock=self.clock.restarted(zero),
            resolution=None,
            jittered=False,
        )

    def excerpt(self, count: int) -> "Events":
        first = len(self) - (self.count + count) // 2
        return self.between(self.times[first], self.times[first + count - 1])

    def binned(self, width: float | None = None) -> Counts:
        """The events as Counts per bin of this width, by default the recording resolution."""
        return count_in_bins(self, width)

    def sessions(self, opens: Any = None, closes: Any = None) -> "Sequences":
        """One sequence for each open day, timed from the opening.

        `opens` and `closes` are times of day, such as "09:30". By default they are found from the
        hours in which nothing ever happens. Weekends and holidays are left out.
        """
        runs, names, notes = split_into_sessions(self, opens, closes)
        return Sequences(runs, names, notes=notes)

    def without_outages(self) -> "Sequences":
        """One sequence for each stretch between the silences that the notes call outages."""
        # Each later run begins with its first event, which is taken as given.
        found = outages(self)
        starts, ends = [0.0, *self.times[found + 1]], [*self.times[found], self.end]
        runs = tuple(
            replace(self.between(start, end), resolution=self.resolution, places=None)
            for start, end in zip(starts, ends, strict=True)
        )
        note = "Each stretch between outages is a sequence, timed from its own start."
        return Sequences(runs, notes=(*without(self.notes, "outage", "places"), note))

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


@dataclass(frozen=True, eq=False, repr=False)
class Sequences(Timed):
    """Independent runs of one process, each on its own clock and with its own window.

    The log-likelihood is the sum over the runs. A changing rate is shared, and starts afresh at
    each run's time 0. It behaves as a list of its runs.

    Parameters
    ----------
    sequences : a list of Events. Empty ones count too: they tell of a low rate.
    names : one for each; by default their numbers, from 1.
    notes : what reading assumed or changed.

    References
    ----------
    Andersen, Borgan, Gill and Keiding (1993), on independent counting processes.

    Examples
    --------
    >>> trials = rh.Sequences([rh.Events([0.2, 0.3], 1), rh.Events([], 2)], names=["a", "b"])
    >>> trials
    Sequences(2 events in 2 sequences)
    >>> trials[1].end, trials.exposure
    (2.0, 3.0)
    """

    sequences: tuple[Events, ...]
    names: tuple[str, ...] | None = None
    _: KW_ONLY
    notes: tuple[str, ...] = ()
    times: Floats = field(init=False)
    types: Ints | None = field(init=False)
    marks: Floats | None = field(init=False)
    type_names: tuple[str, ...] = field(init=False)
    start: float = field(init=False)
    end: float = field(init=False)
    clock: Clock = field(init=False)

    shape = "sequences"

    def __post_init__(self) -> None:
        runs = tuple(self.sequences) if isinstance(self.sequences, Iterable) else ()
        if not runs or not all(isinstance(run, Events) for run in runs):
            raise InputError(
                "Sequences takes a list of one or more Events, such as "
                "[Events(times, end), …]. To read them from a file, use read_sequences."
            )
        derived = {
            "sequences": runs,
            "names": checked_names(self.names, len(runs)),
            "notes": as_notes(self.notes),
            "times": joined_column(runs, "times"),
            "types": joined_column(runs, "types"),
            "marks": joined_column(runs, "marks"),
            "type_names": common_value({run.type_names for run in runs} - {()}, "type names") or (),
            "start": min(run.start for run in runs),
            "end": max(run.end for run in runs),
            "clock": _common_clock(runs),
        }
        for name, value in derived.items():
            object.__setattr__(self, name, value)

    def __len__(self) -> int:
        return len(self.sequences)

    def __iter__(self) -> Iterator[Events]:
        return iter(self.sequences)

    def __getitem__(self, place: int) -> Events:
        return self.sequences[place]

    def __repr__(self) -> str:
        return f"Sequences({self.summary})"

    @cached_property
    def runs(self) -> Runs:
        sizes, starts, ends = zip(*((len(run), run.start, run.end) for run in self), strict=True)
        return Runs(np.cumsum([0, *sizes]), np.array(starts), np.array(ends))

    @property
    def summary(self) -> str:
        return f"{len(self.times):,} events in {len(self):,} sequence{'s' if len(self) > 1 else ''}"

    @property
    def time_scale(self) -> float:
        """With many empty runs the mean gap is longer than any delay that could be seen."""
        return min(self.mean_gap, self.exposure / len(self) / 3)

    @property
    def daily_cycle(self) -> float | None:
        return super().daily_cycle if self.clock.dated else None

    @cached_property
    def warnings(self) -> tuple[Note, ...]:
        own = (warning for run in self if run.notes for warning in run.warnings)
        return tuple(dict.fromkeys([*super().warnings, *own]))

    @property
    def each_run(self) -> tuple[Events, ...]:
        return self.sequences

    def between(self, start: float, end: float, history: int = 0) -> NoReturn:
        raise _not_one_run(self.shape)

    def excerpt(self, count: int) -> "Sequences | None":
        part = Sequences(self.sequences[:: max(self.count // count, 1)])
        return part if count / 2 <= part.count <= self.count / 2 else None

    def to_frame(self) -> pd.DataFrame:
        """A row per event: its "sequence", and the columns of `Events.to_frame`."""
        frames = [run.to_frame() for run in self if len(run)] or [self[0].to_frame()]
        frame = pd.concat(frames, ignore_index=True)
        frame.insert(0, "sequence", self.runs.per_event(np.array(self.names)))
        return frame


def _common_clock(runs: tuple[Events, ...]) -> Clock:
    """Their clock if they share one, and otherwise the time since each began."""
    unit = common_value({run.clock.unit for run in runs} - {""}, "units of time") or ""
    clocks = {run.clock for run in runs}
    return clocks.pop() if len(clocks) == 1 else Clock(0.0, str(unit))


_INSTEAD = {
    "sequences": "Take one of them, as in sequences[0].",
    "counts": "Counts do not say when in its bin an event came.",
}


def check_events(events: object) -> None:
    check_data(events)
    if (shape := cast(Data, events).shape) != "events":
        raise _not_one_run(shape)


def _not_one_run(shape: str) -> InputError:
    return InputError(f"This needs one run of event times, and not {shape}. {_INSTEAD[shape]}")
