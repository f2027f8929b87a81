"""One simulated future after another, of event times or of counts, tallied on a grid."""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.durations import Bins, round_bins
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.errors import InputError
from rhawkes_core.likelihood.counts import columns
from rhawkes_core.likelihood.intensity import compensator, intensity
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.simulation.continuation import continuation
from rhawkes_core.simulation.counts import LaterBins
from rhawkes_core.simulation.resample import pooled_marks
from rhawkes_core.simulation.simulate import CAP

STEPS = 100
MOST_EDGES, MOST_BINS = 1000, 1_000_000


class Path(NamedTuple):
    cumulative: Ints
    by_type: Ints
    next_time: float
    next_type: int
    cut: bool


def next_event(model: Model, events: Events, times: Floats) -> tuple[Floats, Floats]:
    """The hazard and the survival function of the next event, at sorted times from the end on."""
    total = compensator(model, events, np.append(events.end, times))
    just_after = np.maximum(times, np.nextafter(events.end, np.inf))
    return intensity(model, events, just_after), np.exp(total[0] - total[1:])


def drawn_bins(past: Data, now: float, until: float) -> Bins:
    """Those in which the app draws a forecast."""
    return round_bins(past, (now, until), 25 if past.bin_width else 10)


class EventsAhead:
    cap = CAP

    def __init__(self, events: Data, until: float, is_even: bool) -> None:
        """Sequences go on with a new run, which starts at 0 with no past.

        Unless the grid `is_even`, it also holds the edges of `drawn_bins`.
        """
        self.pool, past = None, events
        if isinstance(events, Sequences):
            self.pool = pooled_marks(events)
            types = None if events.types is None else events.types[:0]
            marks = None if events.marks is None else events.marks[:0]
            events = Events(np.empty(0), 1e-12 * until, types, marks, type_names=events.type_names)
        self.events, self.times = cast(Events, events), np.linspace(events.end, until, STEPS + 1)
        if not is_even:
            self.times = np.union1d(self.times, drawn_bins(past, events.end, until).edges)

    def paths(self, model: Model, count: int, cap: int, rng: np.random.Generator) -> Iterator[Path]:
        for times, types, *_ in continuation(
            model, self.events, self.times[-1], cap, self.pool
        ).paths(count, rng):
            cumulative = np.searchsorted(times[:cap], self.times, side="right")
            by_type = np.bincount(types[:cap], minlength=len(model.streams))
            time, kind = (times[0], types[0]) if len(times) else (np.inf, -1)
            yield Path(cumulative, by_type, time, kind, len(times) > cap)

    def next_event(self, model: Model) -> tuple[Floats, Floats]:
        return next_event(model, self.events, self.times)


class BinsAhead:
    """`times` are edges of bins. An event counts as coming at the end of its bin."""

    cap = 10**12

    def __init__(self, data: Counts, until: float) -> None:
        self.data, self.bins = data, max(data.bins_before(until) - len(data), 1)
        if self.bins > MOST_BINS:
            raise InputError(f"That is over {MOST_BINS:,} bins ahead.", Advice.SOONER)
        self.edges = np.linspace(0, self.bins, min(self.bins, MOST_EDGES) + 1).round().astype(int)
        self.times = data.edges_at(len(data) + self.edges)

    def later(self, model: Model) -> LaterBins:
        return LaterBins(model, self.data, len(self.data), self.bins)

    def paths(self, model: Model, count: int, cap: int, rng: np.random.Generator) -> Iterator[Path]:
        later = self.later(model)
        return (self.path(later.draw(cap, rng), cap) for _ in range(count))

    def path(self, counts: Ints, cap: int) -> Path:
        counts = columns(counts)
        totals = np.append(0, counts.sum(axis=1).cumsum())
        edge = (totals > 0).argmax()
        arrival = float(self.data.edges_at(len(self.data) + edge)), int(counts[edge - 1].argmax())
        cumulative, by_type = (
            np.minimum(totals[self.edges], cap),
            np.minimum(counts.sum(axis=0), cap),
        )
        return Path(cumulative, by_type, *(arrival if edge else (np.inf, -1)), totals[-1] > cap)

    def next_event(self, model: Model) -> tuple[Floats, Floats]:
        later = self.later(model)
        quiet, rates = later.quiet, later.quiet / (later.sizes * self.data.width)
        hazard = np.append(rates, rates[-1])
        return hazard[self.edges], np.exp(-np.append(0.0, np.cumsum(quiet)))[self.edges]
