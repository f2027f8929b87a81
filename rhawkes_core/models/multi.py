"""Several streams of events that excite each other (Stindl 2019, chapter 5)."""

from collections.abc import Iterator, Sized
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.counts import MOST_STREAMS, Counts
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import BRANCHING_RATIO, check_immigration, timed
from rhawkes_core.models.marking import Marked, scored
from rhawkes_core.models.marks import Impact, MarkLaw
from rhawkes_core.models.streams import Link, Stream
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.parameters import Component, Parameter, Slot, Verbatim, parameter, part

_SHARE = Parameter(
    "share of immigrants", "s", "", (0.01, 0.99), None, kind="share", limits=(1e-9, 1e9)
)
_SCATTER = Parameter(
    "scatter",
    "ψ",
    "Counts with the mean θ have the variance θ + ψθ². With 0 they are Poisson's.",
    (0, 3),
    0.0,
    kind="non-negative",
    limits=(1e-10, 100),
)


@dataclass(frozen=True)
class SharedRatios(Component):
    """The branching matrix of many regions, from two numbers.

    Parameters
    ----------
    own : the mean number of an event's children in its own stream.
    neighbour : and in each stream that is adjacent to it.
    adjacent : a row for each child and a column for each parent: 1 for neighbours and 0 otherwise,
        or any other weights. Its diagonal is not used.

    References
    ----------
    Held, Höhle and Hofmann (2005).

    Examples
    --------
    >>> rh.SharedRatios(0.6, 0.1, [[0, 1, 0], [1, 0, 1], [0, 1, 0]]).matrix[0]
    array([0.6, 0.1, 0. ])
    """

    own: float = parameter(replace(BRANCHING_RATIO, label="own ratio"))
    neighbour: float = parameter(replace(BRANCHING_RATIO, label="neighbour's ratio", symbol="φ"))
    adjacent: Any = part()

    label = "Shared ratios"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.adjacent, _Weights):
            table = finite_array(self.adjacent, "`adjacent`")
            if table.ndim != 2 or not 0 < len(table) == table.shape[1] or (table < 0).any():
                raise InputError("`adjacent` must be a square table of numbers, 0 or more.")
            object.__setattr__(self, "adjacent", _Weights(map(tuple, table.tolist())))

    def __len__(self) -> int:
        return len(self.adjacent)

    @property
    def weights(self) -> Floats:
        return self.adjacent.array

    @property
    def matrix(self) -> Floats:
        matrix = self.neighbour * self.weights
        matrix.flat[:: len(self) + 1] = self.own
        return matrix


class _Weights(Verbatim):
    @cached_property
    def array(self) -> Floats:
        return np.array(self) * (1 - np.eye(len(self)))


@dataclass(frozen=True)
class MultiHawkes(Marked):
    """Several streams of events that excite each other.

    Parameters
    ----------
    immigration : one for each stream, or one Poisson of which each has its share.
    branching : branching[m][k] is the mean number of type-m children of a type-k parent. Or
        SharedRatios.
    delays : one law for all. Or delays[m] is the law of the wait for type-m children, or a row of
        laws, one for each type of parent.
    shares : of a single immigration, such as the regions' populations. They are scaled to add up to
        1. A fit estimates them, unless they are held. Only fits to counts can share values.
    scatter : ψ, by which counts scatter more than Poisson's. A fit to counts estimates it, unless
        it is held. Event times have none.
    impact, marks, typical_mark, lowest_mark : as in MarkedHawkes, and shared by all streams. The
        ratios are then those of a parent whose weight is the mean over all events.

    References
    ----------
    Stindl (2019), chapter 5.

    Examples
    --------
    >>> delays = [rh.Exponential(1)] * 2
    >>> pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.2, 0], [0.5, 0.2]], delays)
    >>> pair.spectral_radius
    0.2
    """

    immigration: Any
    branching: Any = parameter(BRANCHING_RATIO, depth=2)
    delays: Any = part()
    _: KW_ONLY
    impact: Impact | None = None
    marks: MarkLaw | None = None
    typical_mark: float | None = None
    lowest_mark: float | None = None
    shares: tuple[float, ...] | None = parameter(_SHARE, depth=1, default=None)
    scatter: float | None = parameter(_SCATTER, default=None)

    label = "Several streams"

    def __post_init__(self) -> None:
        count = len(self.branching) if isinstance(self.branching, Sized) else 0
        if count > MOST_STREAMS:
            raise InputError(
                f"{count:,} streams have {count**2:,} ratios between them; the most is "
                f"{MOST_STREAMS} streams. Merge the rarer ones, or leave them out."
            )
        super().__post_init__()
        if self.impact is not None or self.marks is not None:
            self._check_marks()
        count = len(self.branching)
        if type(self.branching) is tuple and any(len(row) != count for row in self.branching):
            raise InputError("The branching matrix must be square: a row and a column per stream.")
        if isinstance(self.immigration, Poisson):
            shares = _row(self.shares or (1.0,) * count, count, "shares")
            if abs((total := sum(shares)) - 1) > 1e-9 or not self.shares:
                object.__setattr__(self, "shares", tuple(share / total for share in shares))
        elif self.shares:
            raise InputError("`shares` divide up one Poisson immigration. Give one, and no list.")
        else:
            object.__setattr__(self, "immigration", _row(self.immigration, count, "immigration"))
        if not isinstance(self.delays, Distribution):
            rows = _row(self.delays, count, "delays")
            rows = tuple(_row(x, count, "a row of delays") if np.iterable(x) else x for x in rows)
            object.__setattr__(self, "delays", rows)
        for immigration in self.backgrounds.values():
            check_immigration(immigration)
        for _, law, _ in _laws(self.delays):
            check_distribution(law, "delay")

    def _stands_in(self, name: str, value: object) -> bool:
        return isinstance(value, SharedRatios) if name == "branching" else value is None

    def redescribed(self, found: dict[str, Slot]) -> dict[str, Slot]:
        return {path: slot for path, slot in found.items() if slot.value is not None}

    @property
    def backgrounds(self) -> dict[str, Immigration]:
        """The immigrations by path."""
        if self.shares:
            return {"immigration": self.immigration}
        return {f"immigration[{m}]": each for m, each in enumerate(self.immigration)}

    @property
    def routes(self) -> dict[str, tuple[Distribution, Bools]]:
        """The delays by path, each with the entries of the branching matrix that wait by it."""
        found = {}
        for path, law, entries in _laws(self.delays):
            found[path] = law, np.zeros((len(self.branching),) * 2, dtype=bool)
            found[path][1][entries] = True
        return found

    @property
    def branching_matrix(self) -> Floats:
        shared = isinstance(self.branching, SharedRatios)
        return self.branching.matrix if shared else np.array(self.branching)

    def branching_gradient(self, by_entry: Floats) -> Floats:
        if isinstance(self.branching, SharedRatios):
            return np.array([by_entry.trace(), np.vdot(by_entry, self.branching.weights)])
        return by_entry.ravel()

    @cached_property
    def streams(self) -> tuple[Stream, ...]:
        numbers = range(len(self.branching))
        laws = {entries: (law, path) for path, law, entries in _laws(self.delays)}
        ratios, is_shared = self.branching_matrix.tolist(), isinstance(self.branching, SharedRatios)

        def links(m: int) -> Iterator[Link]:
            of_row = laws.get(()) or laws.get((m,))
            for k in numbers:
                law, path = of_row or laws[m, k]
                shared = "branching.own" if m == k else "branching.neighbour"
                yield Link(
                    k, ratios[m][k], law, shared if is_shared else f"branching[{m}][{k}]", path
                )

        parts = list(self.backgrounds.items())
        if self.shares:
            parts = [("immigration", each) for each in self.immigration.divided(self.shares)]
        return tuple(Stream(each, tuple(links(m)), path) for m, (path, each) in enumerate(parts))

    @property
    def delays_in_use(self) -> list[Distribution]:
        matrix = self.branching_matrix
        return [law for _, law, entries in _laws(self.delays) if matrix[entries].any()]

    def search_cost(self, data: Data) -> float:
        return sum(each.search_cost(data) for each in self.backgrounds.values())

    def check_counts(self) -> None:
        if self.impact or not all(isinstance(x, Poisson) for x in self.backgrounds.values()):
            raise InputError(
                "This model has no form for counts. Give every stream Poisson immigration, with "
                "any changing rate, and leave out the marks."
            )

    def for_data(self, data: Data) -> Self:
        """Counts have a scatter to estimate, and event times have none."""
        if isinstance(data, Counts):
            return replace(self, scatter=0.5) if self.scatter is None else self
        if self.shares or not type(self.branching) is type(self.delays) is tuple:
            raise InputError(
                "Only a fit to counts can share values between streams. For event times, give "
                "each stream an immigration, a row of ratios and a delay of its own."
            )
        return self if self.scatter is None else replace(self, scatter=None)

    def members(self, events: Timed, stream: int) -> Ints:
        count = len(self.branching)
        if events.types is None:
            if count == 1 or len(events.times) == 0:
                return np.arange(len(events.times))
            raise InputError(
                "These events have no types. Give Events(..., types=...), or read a type column."
            )
        if events.types.max(initial=0) >= count:
            raise InputError(
                f"The events have a type {events.types.max()}, but the model has {count} streams, "
                "counted from 0. Add a stream, or renumber the types."
            )
        return np.flatnonzero(events.types == stream)

    def sources(self, events: Timed) -> list[Sources]:
        members = [self.members(events, m) for m in range(len(self.branching))]
        weights = self.weights_of(events)
        return [
            Sources(
                events.times[own],
                weights[own] if len(weights) else weights,
                events.runs.keeping(own).bounds,
            )
            for own in members
        ]

    @property
    def idle(self) -> tuple[str, ...]:
        return () if self.branching_matrix.any() else ("impact",)

    def mark_warnings(self, data: Data, ratio_error: float) -> list[str]:
        if self.impact is None:
            return []
        events = timed(self, data)
        found = self.marks.warnings(self._marks_of(events)[scored(events)]) if self.marks else []
        means = [each.weights.mean() for each in self.sources(events) if len(each.weights)]
        if max(means, default=1) > 1.25 * min(means, default=1):
            found.append(
                f"The streams' marks differ: their mean weights run from {min(means):.2f} to "
                f"{max(means):.2f}. Multiply each column of ratios by its stream's mean weight. "
                "Simulations and forecasts draw all marks alike."
            )
        return found

    def initial_guess(self, data: Data, delay: float) -> Self:
        count = len(self.branching)
        if isinstance(data, Counts):
            sizes = np.maximum((data.counts * data.scored).sum(axis=0), 1)
            rates = sizes / (data.width * np.maximum(data.scored.sum(axis=0), 1))
        else:
            sizes = np.array([max(len(each.times), 1) for each in self.sources(timed(self, data))])
            rates = sizes / data.exposure
        # Of each stream's events, three in ten come from itself and two from the others.
        shares = np.where(np.eye(count), 0.3, 0.2 / max(count - 1, 1))
        branching: Any = tuple(np.minimum(shares * sizes[:, None] / sizes, 0.4).tolist())
        if isinstance(self.branching, SharedRatios):
            each = 0.1 * count / max(self.branching.weights.sum(), 1)
            branching = replace(self.branching, own=0.5, neighbour=each)
        totals = [rates.sum()] if self.shares else rates
        parts = tuple(
            each.initial_guess(0.5 * rate, data, delay)
            for each, rate in zip(self.backgrounds.values(), totals, strict=True)
        )

        def guessed(laws: Any) -> Any:
            if isinstance(laws, tuple):
                return tuple(map(guessed, laws))
            return laws.initial_guess(delay).covering(data.end)

        return replace(
            self._with_guessed_marks(data),
            immigration=parts[0] if self.shares else parts,
            branching=branching,
            delays=guessed(self.delays),
            shares=self.shares and tuple(rates),
            scatter=None if self.scatter is None else 0.5,
        )


def _laws(delays: Any, entries: tuple[int, ...] = ()) -> Iterator[tuple[str, Any, tuple[int, ...]]]:
    """Each delay's path, its law, and its place in the branching matrix."""
    if isinstance(delays, tuple):
        for k, each in enumerate(delays):
            yield from _laws(each, (*entries, k))
    else:
        yield "delays" + "".join(f"[{k}]" for k in entries), delays, entries


def _row(entries: object, count: int, name: str) -> tuple:
    row = tuple(entries) if isinstance(entries, list | tuple | np.ndarray) else ()
    if len(row) != count:
        raise InputError(f"With {count} streams, {name} must be a list of {count}, one for each.")
    return row
