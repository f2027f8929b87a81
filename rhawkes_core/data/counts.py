"""Events known only by their number in each bin."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rhawkes_core.data.base import Data, OneRun
from rhawkes_core.data.checks import checked_start
from rhawkes_core.data.clock import SECONDS_PER_MONTH, SECONDS_PER_UNIT, Clock
from rhawkes_core.errors import InputError, finite_array, names_in, one_of, positive_number
from rhawkes_core.notes import Topic, as_notes, without
from rhawkes_core.numerics.arrays import Bools, Floats, Ints

MOST_BINS = 5_000_000
MOST_STREAMS = 200
LARGEST_COUNT = 10**9
_ROUNDING = 1e-9
"""In bins: what a time may fall short of an edge by arithmetic alone."""
OFF_GRID = 0.12
"""In bins. Calendar months lie up to a tenth of one off an even grid, and summer time an hour."""
_WRITTEN = 0.02
"""In recording steps: what a time may fall short of its step because a file rounded it."""
_OUTDATED: tuple[Topic, ...] = ("places", "counts", "coarse times")
"""The kinds of note that no longer hold once events are counted in bins."""


@dataclass(frozen=True, eq=False, repr=False)
class Counts(Data):
    """The number of events in each of consecutive bins: of equal width, or calendar months.

    Hawkes and MultiHawkes with Poisson immigration can be fitted to counts, with any delay and any
    changing rate. Their times are in the unit of `width`.

    Parameters
    ----------
    counts : whole numbers, 0 or more. Bin k covers the times from k · width to (k + 1) · width.
        For several streams, a row for each bin and a column for each stream.
    width : of a bin.
    months : if each bin is so many calendar months, such as 3 for quarters. The bins then have
        their true lengths, from the first of a month at which `clock` starts, and `width` becomes
        their mean. A negative number runs back through the calendar.
    start : bins that begin before this time are history: they excite, but are not explained.
    missing : for each count, whether it is only a stand-in. Such bins are treated as history.
        If they all hold 0, a straight line between their neighbours stands in as their parents.
    imported : for each bin, events that are known to have come from outside, such as imported
        cases. They are not among `counts`. They excite, but are not explained.
    type_names : of the streams. By default a DataFrame's headings, or else their numbers.
    notes : what reading assumed or changed.
    clock : how model time maps to the file's own dates or numbers.

    References
    ----------
    Consul (1989) gives the law of a bin's count.

    Examples
    --------
    >>> weeks = rh.Counts([0, 3, 5, 1], width=7)
    >>> weeks.count, weeks.end
    (9, 28.0)
    """

    counts: Ints
    width: float = 1.0
    _: KW_ONLY
    months: int = 0
    start: float = 0.0
    missing: Bools | None = None
    imported: Ints | None = None
    type_names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    clock: Clock = field(default_factory=Clock)
    end: float = field(init=False)

    shape = "counts"

    def __post_init__(self) -> None:
        counts, width = _checked_counts(self.counts), positive_number(self.width, "The bin width")
        if self.months:
            width = _mean_width(self.months, self.clock)
        object.__setattr__(self, "width", width)
        missing = None if self.missing is None else np.array(self.missing, dtype=bool)
        if missing is not None and missing.shape != counts.shape:
            raise InputError(f"There are {counts.size} counts, so `missing` needs as many entries.")
        if counts.ndim > 1 and self.imported is not None:
            raise InputError("Imported events go with one stream only. Add them to the counts.")
        imported = None if self.imported is None else _checked_counts(self.imported)
        if imported is not None and imported.shape != counts.shape:
            raise InputError(f"There are {len(counts)} bins, so `imported` needs as many entries.")
        end = float(self.edges_at(len(counts)))
        start = checked_start(self.start, end)
        if self.months:
            start = float(self.edges_at(self.bins_before(start)))
        checked = {"counts": counts, "missing": missing, "end": end, "notes": as_notes(self.notes)}
        checked |= {"imported": imported, "start": start}
        object.__setattr__(self, "type_names", self._names(counts))
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if not self.scored.any():
            raise InputError(
                "Every bin is history or missing. Give an earlier start, or more bins."
            )

    def _names(self, counts: Ints) -> tuple[str, ...]:
        if counts.ndim == 1:
            return ()
        given = names_in(self.type_names, "type_names") or getattr(self.counts, "columns", None)
        names = tuple(map(str, range(counts.shape[1]) if given is None else given))
        if len(names) != counts.shape[1]:
            raise InputError(f"There are {counts.shape[1]} streams, so give as many `type_names`.")
        return names

    def check_single(self) -> None:
        if self.type_names:
            raise InputError(
                f"These counts have {len(self.type_names)} streams, but this takes one. Fit a "
                "MultiHawkes, or choose one stream with only(name)."
            )

    def only(self, *names: str) -> "Counts":
        """The counts of these streams."""
        if not (names and self.type_names):
            raise InputError("That takes counts of several streams, and the names of some of them.")
        kept = [self.type_names.index(one_of(x, self.type_names, "The stream")) for x in names]
        own = kept[0] if len(kept) == 1 else kept
        missing = None if self.seen[:, own].all() else ~self.seen[:, own]
        return replace(self, counts=self.counts[:, own], missing=missing, type_names=names)

    def __len__(self) -> int:
        return len(self.counts)

    def __repr__(self) -> str:
        return f"Counts({self.summary} of width {self.width:g} {self.clock.unit}".rstrip() + ")"

    @cached_property
    def edges(self) -> Floats:
        return self.edges_at(np.arange(len(self) + 1))

    def edges_at(self, numbers: ArrayLike) -> Floats:
        """Where the bins with these numbers begin. They may lie beyond the data."""
        if self.months:
            return np.abs(self.clock.after_months(self.months * np.asarray(numbers)))
        return self.width * np.asarray(numbers, dtype=float)

    def nearest_edges(self, times: Floats) -> Floats:
        return self.edges_at(np.rint(times / self.width))

    def bins_before(self, time: float) -> int:
        """How many bins begin before this time, which may be a whole number of mean widths."""
        return math.ceil(time / self.width - (OFF_GRID if self.months else _ROUNDING))

    def sizes(self, bins: int) -> Floats:
        """The length of each of the first so many bins, as a multiple of `width`."""
        if not self.months:
            return np.ones(bins)
        return np.diff(self.edges_at(np.arange(bins + 1))) / self.width

    @cached_property
    def parents(self) -> Ints:
        """The counts that excite later bins. Events in a missing bin had children too."""
        if self.seen.all() or self.counts[~self.seen].any():
            return self.counts
        if not self.type_names:
            known = np.flatnonzero(self.seen)
            return np.rint(np.interp(np.arange(len(self)), known, self.counts[known])).astype(
                np.int64
            )
        # One stream's record may begin or end years before the others'. Its mean stands in there.
        known = pd.DataFrame(self.counts).where(self.seen)
        filled = known.interpolate(limit_area="inside").fillna(known.mean()).fillna(0)
        return np.rint(filled.to_numpy()).astype(np.int64)

    @cached_property
    def seen(self) -> Bools:
        return np.ones(self.counts.shape, dtype=bool) if self.missing is None else ~self.missing

    @cached_property
    def scored(self) -> Bools:
        """The counts that the likelihood explains."""
        return (self.seen.T & (np.arange(len(self)) >= self.bins_before(self.start))).T

    @cached_property
    def count(self) -> int:
        return int(self.counts[self.scored].sum())

    @cached_property
    def exposure(self) -> float:
        return self.width * float(self.sizes(len(self))[_by_bin(self.scored) > 0].sum())

    @cached_property
    def size(self) -> int:
        """Narrow bins hold no more than their events tell, and full ones are one number each."""
        return min(self.count, int(self.scored.sum()))

    @property
    def summary(self) -> str:
        more = "" if self.imported is None else f" and {self.imported.sum():,} imported ones"
        more += f" of {len(self.type_names)} streams" if self.type_names else ""
        return f"{int(self.counts.sum()):,} events{more} in {len(self):,} bins"

    @property
    def has_history(self) -> bool:
        return self.start > 0

    @property
    def bin_width(self) -> float:
        return self.width

    @property
    def time_scale(self) -> float:
        return max(self.mean_gap, self.width)

    @property
    def daily_cycle(self) -> float | None:
        day = super().daily_cycle
        return day if day and self.width <= day / 6 else None

    @property
    def weekly_cycle(self) -> float | None:
        day = self.clock.day
        return 7 * day if day and self.width <= 1.001 * day <= self.exposure / 20 else None

    def possible_breaks(self, count: int) -> Floats:
        return self.edges[:: 1 + len(self) // count]

    def cumulative(self, at: Floats) -> Floats:
        return np.interp(at, self.edges, np.append(0, np.cumsum(_by_bin(self.counts))))

    def watched(self, at: Floats) -> Floats:
        """Without the bins for which `cumulative` has neither a count nor a stand-in."""
        if self.parents is self.counts:
            return super().watched(at)
        lengths = np.diff(self.edges) * (_by_bin(~self.seen) == 0)
        return np.interp(at, self.edges, np.append(0, np.cumsum(lengths)))

    def between(self, start: float, end: float, history: int = 0) -> "Counts":
        """The bins from the edge nearest `start` to that nearest `end`, after some as `history`."""
        first, stop = round(start / self.width), round(end / self.width)
        if first >= stop:
            raise InputError("This window is narrower than a bin. Widen it.")
        zero = max(first - history, 0)
        origin, opening = self.edges_at([zero, first]).tolist()
        return replace(
            self,
            counts=self.counts[zero:stop],
            start=(opening if self.start >= end else max(opening, self.start)) - origin,
            missing=None if self.missing is None else self.missing[zero:stop],
            imported=None if self.imported is None else self.imported[zero:stop],
            notes=(),
            clock=self.clock.restarted(origin),
        )

    def to_frame(self) -> pd.DataFrame:
        """A row per count: the "time" at which its bin begins, any "type", and the "count"."""
        starts = np.repeat(self.edges[:-1], len(self.type_names) or 1)
        types = {"type": list(self.type_names) * len(self)} if self.type_names else {}
        return pd.DataFrame(
            {"time": self.clock.to_file(starts), **types, "count": self.counts.ravel()}
        )


def _by_bin(values: np.ndarray) -> np.ndarray:
    """Added up over the streams."""
    return values.reshape(len(values), -1).sum(axis=1)


def _mean_width(months: int, clock: Clock) -> float:
    origin = clock.origin
    if not isinstance(origin, pd.Timestamp) or origin.day != 1 or months % 1:
        raise InputError(
            "Calendar bins need a whole number of months, and a clock that starts on the first of "
            "a month. Read them from a table with dates."
        )
    return abs(months) * SECONDS_PER_MONTH / SECONDS_PER_UNIT[clock.unit]


def count_in_bins(events: OneRun, width: float | None) -> Counts:
    """A time that lies on the recording grid stands for the step that begins there."""
    if width is None and events.resolution is None:
        raise InputError("These times lie on no known grid. Give the width of a bin.")
    if width is None and (by_month := _count_in_months(events)):
        return by_month
    width = positive_number(events.resolution if width is None else width, "The bin width")
    if not 1 - _ROUNDING <= events.end / width <= MOST_BINS:
        raise InputError(
            f"A width of {width:g} makes {events.end / width:,.3g} bins, but it takes 1 to "
            f"{MOST_BINS:,}. Give another width."
        )
    times, step = events.times, 0.0 if events.jittered else events.resolution or 0.0
    if events.recorded is not None and events.resolution and width > 0.99 * events.resolution:
        times, step = events.recorded, events.resolution
    places = ((times + _WRITTEN * step) / width).astype(np.int64)
    closed_by_event = len(times) and times[-1] > events.end - _WRITTEN * step
    end = events.end + step if closed_by_event else events.end
    bins = int((end + _WRITTEN * step) / width + _ROUNDING)
    if not step and end <= (bins + _ROUNDING) * width:  # An event at the very end is in the last.
        places = np.minimum(places, bins - 1)
    notes = [
        *without(events.notes, *_OUTDATED),
        f"Counted in bins of width {width:g}.",
    ]
    if beyond := int((places >= bins).sum()):
        notes.append(f"Left out the last bin, which is not whole, with {beyond:,} events.")
    counts = np.bincount(places, minlength=bins)[:bins]
    return Counts(counts, width, start=events.start, notes=tuple(notes), clock=events.clock)


def _count_in_months(events: OneRun) -> Counts | None:
    """If every event is dated to the first of a month, only its month, quarter or year is known."""
    if not events.clock.dated:
        return None
    times = events.times if events.recorded is None else events.recorded
    dates = events.clock.to_file(np.append(0.0, times)).tz_localize(None).round("s")
    numbers = np.asarray(12 * (dates.year - dates.year[0]) + dates.month - dates.month[0])
    if not (dates.is_month_start.all() and dates.is_normalized and numbers.any()):
        return None
    months = int(np.gcd.reduce(np.append(12, numbers)))
    notes = (*without(events.notes, *_OUTDATED), "Counted by the calendar.")
    # The window's end may have been given, and then empty months can follow the last event.
    bins = int(events.end / _mean_width(months, events.clock) + OFF_GRID)
    counts = np.bincount(numbers[1:] // months, minlength=bins)
    return Counts(counts, months=months, start=events.start, notes=notes, clock=events.clock)


def _checked_counts(values: object) -> Ints:
    counts = finite_array(values, "The counts")
    if counts.ndim not in (1, 2) or not 0 < counts.size <= MOST_BINS:
        raise InputError(
            f"The counts must be 1 to {MOST_BINS:,} numbers, in a flat list or a column per stream."
        )
    counts = counts[:, 0] if counts.shape[1:] == (1,) else counts
    faults = {
        "is negative. If it corrects earlier bins, take it off those": counts < 0,
        "is not a whole number. Give counts, and not rates or averages": counts != np.rint(counts),
        f"is above the limit of {LARGEST_COUNT:,}. Use narrower bins": counts > LARGEST_COUNT,
    }
    for fault, bad in faults.items():
        if bad.any():
            at = " of stream ".join(map(str, np.argwhere(bad)[0]))
            raise InputError(f"The count at position {at}, {counts[bad][0]:g}, {fault}.")
    whole = counts.astype(np.int64)
    whole.flags.writeable = False
    return whole
