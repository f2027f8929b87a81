"""Independent runs of one process: trials, patients, trading days."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Timed
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Events
from rhawkes_core.data.runs import Runs
from rhawkes_core.errors import InputError
from rhawkes_core.notes import Note, as_notes
from rhawkes_core.numerics.arrays import Floats, Ints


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
            "names": _names(self.names, len(runs)),
            "notes": as_notes(self.notes),
            "times": _joined(runs, "times"),
            "types": _joined(runs, "types"),
            "marks": _joined(runs, "marks"),
            "type_names": _shared({run.type_names for run in runs} - {()}, "type names") or (),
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

    def excerpt(self, count: int) -> "Sequences | None":
        part = Sequences(self.sequences[:: max(self.count // count, 1)])
        return part if count / 2 <= part.count <= self.count / 2 else None

    def to_frame(self) -> pd.DataFrame:
        """A row per event: its "sequence", and the columns of `Events.to_frame`."""
        frames = [run.to_frame() for run in self if len(run)] or [self[0].to_frame()]
        frame = pd.concat(frames, ignore_index=True)
        frame.insert(0, "sequence", self.runs.per_event(np.array(self.names)))
        return frame


def _names(names: Iterable[object] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(str(number) for number in range(1, count + 1))
    given = tuple(map(str, names)) if np.iterable(names) and not isinstance(names, str) else ()
    if len(given) != count:
        raise InputError(f"There are {count} sequences, so `names` must be a list of {count}.")
    return given


def _joined(runs: tuple[Events, ...], column: str) -> np.ndarray | None:
    parts = [getattr(run, column) for run in runs]
    given = [part for part in parts if part is not None]
    if not given:
        return None
    if any(part is None and len(run) for part, run in zip(parts, runs, strict=True)):
        raise InputError(
            f"Only some of the sequences have {column}. Give them for all or for none."
        )
    joined = np.concatenate(given)
    joined.flags.writeable = False
    return joined


def _shared(values: set, what: str) -> object:
    if len(values) > 1:
        raise InputError(
            f"The sequences have different {what}: {', '.join(sorted(map(str, values))):.200}. "
            "Read them all in the same way."
        )
    return next(iter(values), None)


def _common_clock(runs: tuple[Events, ...]) -> Clock:
    """Their clock if they share one, and otherwise the time since each began."""
    unit = _shared({run.clock.unit for run in runs} - {""}, "units of time") or ""
    clocks = {run.clock for run in runs}
    return clocks.pop() if len(clocks) == 1 else Clock(0.0, str(unit))
