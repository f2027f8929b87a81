"""Independent runs laid one after another in the same arrays, each on its own clock."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.numerics.arrays import Bools, Floats, Ints

NO_EVENT = -1


class TimeGrid(NamedTuple):
    """Run after run: the times above 0 at which an event came or a window opened or closed.

    events: the place of the event at each point, or NO_EVENT.
    counted: whether the step up to each point lies in the window, and not in the history.
    """

    times: Floats
    bounds: Ints
    events: Ints
    counted: Bools


class Runs(NamedTuple):
    """Run r has the events at bounds[r]:bounds[r + 1], and the window (starts[r], ends[r]]."""

    bounds: Ints
    starts: Floats
    ends: Floats

    @classmethod
    def one(cls, count: int, end: float, start: float = 0.0) -> "Runs":
        return cls(np.array([0, count]), np.array([start]), np.array([end]))

    @property
    def several(self) -> bool:
        return len(self.ends) > 1

    @property
    def has_history(self) -> bool:
        return bool(self.starts.any() if self.several else self.starts[0])

    @property
    def exposure(self) -> float:
        return float(
            (self.ends - self.starts).sum() if self.several else self.ends[0] - self.starts[0]
        )

    @property
    def sizes(self) -> Ints:
        return self.bounds[1:] - self.bounds[:-1]

    @property
    def firsts(self) -> Ints:
        """The places of the events that open a run."""
        return self.bounds[:-1][self.sizes > 0]

    @property
    def signed_edges(self) -> tuple[Floats, Floats]:
        """Times and signs that turn integrals from 0 into the integral over the windows."""
        if not self.has_history:
            return self.ends, np.ones(len(self.ends))
        return np.append(self.ends, self.starts), np.repeat([1.0, -1.0], len(self.ends))

    def per_event(self, values: np.ndarray) -> np.ndarray:
        return np.repeat(values, self.sizes)

    def later(self, times: Floats, moments: Floats) -> slice | Bools:
        """Selects the events after each run's moment. One run takes a slice, which copies none."""
        if self.several:
            return times > self.per_event(moments)
        return slice(int(times.searchsorted(moments[0], side="right")), None)

    def keeping(self, kept: slice | Bools | Ints) -> "Runs":
        """The same windows with only these events."""
        if isinstance(kept, slice):
            first, stop, _ = kept.indices(self.bounds[-1])
            if not self.several:
                return Runs(np.array([0, max(stop - first, 0)]), self.starts, self.ends)
            bounds = np.minimum(np.maximum(self.bounds, first), stop) - first
        else:
            places = np.flatnonzero(kept) if kept.dtype == bool else kept
            bounds = np.searchsorted(places, self.bounds)
        return Runs(bounds, self.starts, self.ends)

    def grid(self, times: Floats) -> TimeGrid:
        in_history = self.sizes - self.keeping(self.later(times, self.starts)).sizes
        places = np.column_stack([self.bounds[:-1] + in_history, self.bounds[1:]]).ravel()
        points = np.insert(times, places, np.column_stack([self.starts, self.ends]).ravel())
        events = np.insert(np.arange(len(times)), places, NO_EVENT)
        padded = Runs(self.bounds + 2 * np.arange(len(self.bounds)), self.starts, self.ends)
        kept = points > from_previous(points, padded.bounds)
        counted = points > padded.per_event(self.starts)
        return TimeGrid(points[kept], padded.keeping(kept).bounds, events[kept], counted[kept])


def whole(bounds: Ints | None, size: int) -> Ints:
    """Where a function takes optional bounds, None stands for a single run."""
    return np.array([0, size]) if bounds is None else bounds


def from_previous(values: Floats, bounds: Ints | None = None) -> Floats:
    """For each value the one before it in its run, or 0 for the first."""
    previous = np.append(0.0, values)
    if bounds is not None:
        previous[bounds] = 0.0
    return previous[:-1]
