"""What the three shapes of data share, so that fitting need not ask which one it holds."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import Clock
from rhawkes_core.data.runs import Runs
from rhawkes_core.errors import InputError
from rhawkes_core.notes import Note, as_notes
from rhawkes_core.numerics.arrays import Floats, Ints


class Data(ABC):
    shape: ClassVar[str]
    start: float
    end: float
    """The window; of several, from the earliest start to the latest end."""
    clock: Clock
    notes: tuple[str, ...]
    places: Floats | None = None
    """Only one run of events can have them."""

    @property
    @abstractmethod
    def count(self) -> int:
        """The number of events that the likelihood explains. History is not among them."""

    @property
    @abstractmethod
    def exposure(self) -> float:
        """The time in which those were observed."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """Such as "120 events in 3 sequences"."""

    @abstractmethod
    def cumulative(self, at: Floats) -> Floats:
        """The number of events up to each time."""

    def watched(self, at: Floats) -> Floats:
        """The time in which those events were recorded, over all runs."""
        return np.minimum(at, self.end)

    @property
    @abstractmethod
    def has_history(self) -> bool: ...

    @property
    def size(self) -> int:
        """The number of observations, as BIC counts them."""
        return self.count

    @property
    def mean_gap(self) -> float:
        return self.exposure / max(self.count, 1)

    @property
    def time_scale(self) -> float:
        """About the shortest delay that the data show well."""
        return self.mean_gap

    @property
    def bin_width(self) -> float:
        """0 where each event has a time of its own."""
        return 0.0

    def nearest_edges(self, times: Floats) -> Floats:
        """The times themselves or, for counts, the edge of a bin that is nearest to each."""
        return times

    @property
    def gaps(self) -> Floats:
        """The waits from one event to the next, as far as they are known."""
        return np.empty(0)

    @cached_property
    def short_gap(self) -> float:
        """A tenth of the gaps are shorter."""
        place = len(gaps := self.gaps) // 10
        return float(np.partition(gaps, place)[place]) if len(gaps) else self.time_scale

    @property
    def log_jacobian(self) -> float:
        """What the log-likelihood gains when time is measured in mean gaps."""
        return 0.0

    @property
    def daily_cycle(self) -> float | None:
        """The length of a day, if the data span several and are dense enough to show a pattern."""
        day = self.clock.day
        return day if day and 2 <= self.end / day <= self.count else None

    @property
    def weekly_cycle(self) -> float | None:
        """The length of a week, if a pattern over its days is worth trying."""
        return None

    @property
    def warnings(self) -> tuple[Note, ...]:
        return tuple(x.unlabelled() for x in as_notes(self.notes) if x.severity == "warning")

    @abstractmethod
    def possible_breaks(self, count: int) -> Floats:
        """About so many sorted times, at most, at which the rate could be said to change."""

    @property
    def each_run(self) -> "tuple[Data, ...]":
        """The sequences, or else the data as their only run."""
        return (self,)

    @abstractmethod
    def between(self, start: float, end: float, history: int = 0) -> "Data":
        """This part of the window, after up to so many earlier events or bins as `history`."""

    def excerpt(self, count: int) -> "Data | None":
        """A typical part with about so many events, if the data can be cut."""
        return None


class Timed(Data, ABC):
    """Events with a time each, in one run or several. The arrays hold run after run."""

    times: Floats
    types: Ints | None
    marks: Floats | None
    type_names: tuple[str, ...]

    @property
    @abstractmethod
    def runs(self) -> Runs: ...

    @cached_property
    def count(self) -> int:
        return len(self.times[self.runs.later(self.times, self.runs.starts)])

    @cached_property
    def exposure(self) -> float:
        return self.runs.exposure

    @property
    def has_history(self) -> bool:
        return self.runs.has_history

    @property
    def gaps(self) -> Floats:
        waits, firsts = self.times[1:] - self.times[:-1], self.runs.firsts[1:]
        return np.delete(waits, firsts - 1) if len(firsts) else waits

    @property
    def log_jacobian(self) -> float:
        return self.count * float(np.log(self.mean_gap))

    def possible_breaks(self, count: int) -> Floats:
        """Midway between events: beside one, a step of almost no length would seem to gain."""
        times = np.sort(self.times)
        return ((times[1:] + times[:-1]) / 2)[:: 1 + len(times) // count]

    def cumulative(self, at: Floats) -> Floats:
        return np.searchsorted(np.sort(self.times), at, side="right").astype(float)

    def watched(self, at: Floats) -> Floats:
        ends = np.sort(self.runs.ends)
        over = np.searchsorted(ends, at)
        return np.append(0.0, np.cumsum(ends))[over] + at * (len(ends) - over)


class OneRun(Timed, ABC):
    """What is needed of `Events` to make other shapes from them."""

    file_times: pd.Index | None
    resolution: float | None
    recorded: Floats | None
    jittered: bool

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def to_frame(self) -> pd.DataFrame: ...

    @abstractmethod
    def _subset(self, kept: slice | np.ndarray, **changes: Any) -> Self:
        """These of the events, with their columns but no notes or parents, and then `changes`."""


def check_data(data: object) -> None:
    if not isinstance(data, Data):
        raise InputError(
            f"Expected Events, Sequences or Counts, but got {type(data).__name__}. "
            "Wrap the times with Events(times, end) or read_events(times)."
        )
