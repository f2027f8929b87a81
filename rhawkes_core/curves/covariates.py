"""A rate that outside causes raise and lower."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import Parameter, Slot, Verbatim, parameter, part

MOST_ROWS, MOST_CAUSES = 50_000, 10
_EFFECT = Parameter(
    "effect",
    "b",
    "One more of this cause multiplies the rate of immigrants by exp(b).",
    (-2, 2),
    0.0,
    kind="real",
    limits=(-15, 15),
)
_TICK = Parameter("time step of the table", "Δ", "", (0.1, 10), 1.0, time_power=1, fitted=False)


class Rows(Verbatim):
    """The table of causes, checked once however often a fit rebuilds the curve."""

    @cached_property
    def array(self) -> Floats:
        return np.array(self)

    @cached_property
    def starts(self) -> Floats:
        return np.append(0.0, np.maximum(self.array[1:, 0], 0.0))

    @cached_property
    def changes(self) -> Floats:
        """Each cause less its first value, a column each."""
        return self.array[:, 1:] - self.array[0, 1:]

    @cached_property
    def spreads(self) -> Floats:
        spreads = self.changes.std(axis=0)
        return np.where(spreads > 0, spreads, 1.0)


@dataclass(frozen=True)
class Covariates(Curve):
    """The rate level · exp(b · (x(t) − x₀)), where the causes x are step functions.

    That is exp(a + b · x(t)), written so that `level` is the rate at the first row's values x₀.
    `read_covariates` makes one from a table or from dates, and `Fit.rate_ratios` reports on it.

    Parameters
    ----------
    level : the rate of immigrants while every cause has its first value.
    effects : b, one for each cause.
    table : rows of a time and each cause's value from then on. The first row also holds before its
        time, and the last for ever.
    names : of the causes.
    tick : the table's unit of time, in the model's. A fit leaves it be.

    References
    ----------
    Chen and Hall (2013), for Hawkes processes with a changing baseline.

    Examples
    --------
    >>> rh.Covariates(2, [np.log(3)], [(0, 0), (5, 1)], ["lockdown"])([4, 6]).round(6)
    array([2., 6.])
    """

    level: float = parameter(replace(RATE, label="rate at the first values"))
    effects: tuple[float, ...] = parameter(_EFFECT, depth=1)
    table: Rows = part()
    names: tuple[str, ...] = ()
    tick: float = parameter(_TICK, default=1.0)

    label = "Outside causes"
    slug = "covariates"
    stepwise = True

    def __post_init__(self) -> None:
        super().__post_init__()
        count = len(self.effects)
        if not isinstance(self.table, Rows):
            object.__setattr__(self, "table", _checked(self.table))
        given = [self.names] if isinstance(self.names, str) else self.names
        names = tuple(map(str, given)) or tuple(f"x{k + 1}" for k in range(count))
        object.__setattr__(self, "names", names)
        if not count == len(set(names)) == len(names) == len(self.table[0]) - 1:
            raise InputError(
                f"The table has {len(self.table[0]) - 1} causes after its column of times. Give "
                "one effect for each, and one name of its own."
            )

    @classmethod
    def examples(cls) -> list[Self]:
        return []

    def redescribed(self, found: dict[str, Slot]) -> dict[str, Slot]:
        """An effect is searched for in units of its cause's spread."""
        for k, spread in enumerate(self.table.spreads):
            found[f"effects[{k}]"] = Slot(
                self.effects[k], replace(_EFFECT, scale=1 / float(spread))
            )
        return found

    @cached_property
    def times(self) -> Floats:
        """When each row begins to hold."""
        return self.tick * self.table.starts

    @cached_property
    def _lengths(self) -> Floats:
        return self.times[1:] - self.times[:-1]

    @cached_property
    def _rates(self) -> Floats:
        return self.level * np.exp(np.minimum(self.table.changes @ self.effects, 300))

    def _row(self, t: Floats) -> Ints:
        return self.times[1:].searchsorted(t, side="right")

    def values(self, t: Floats) -> Floats:
        return self._rates[self._row(t)]

    def integral(self, t: Floats) -> Floats:
        before, row = np.zeros(len(self.times)), self._row(t)
        before[1:] = (self._lengths * self._rates[:-1]).cumsum()
        return before[row] + self._rates[row] * (t - self.times[row])

    def _gradient(self, by_row: Floats) -> Floats:
        weighted = by_row * self._rates
        return np.array([weighted.sum() / self.level, *(weighted @ self.table.changes), 0.0])

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        return self._gradient(np.bincount(self._row(t), factors, len(self.times)).astype(float))

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        row, size = self._row(t), len(self.times)
        begun = np.bincount(row, factors * (t - self.times[row]), size).astype(float)
        begun[:-1] += self._lengths * np.bincount(row, factors, size)[:0:-1].cumsum()[::-1]
        return self._gradient(begun)

    def initial_guess(self, rate: float, data: Data) -> Self:
        return replace(self, level=rate, effects=(0.0,) * len(self.effects))

    def landmarks(self, end: float) -> Floats:
        jumps = self.times[self.times > 0]
        return np.append(jumps, np.nextafter(jumps, 0))

    def continued(self, start: float, future: "Covariates") -> Self:
        """With the other's values of the same causes from `start` on."""
        if missing := [name for name in self.names if name not in future.names]:
            raise InputError(f"The future values lack {missing[0]!r:.40}. Give every cause.")
        ours = self.table.array[: max(np.searchsorted(self.times, start), 1)]
        later = future.table.array[:, [0, *(1 + future.names.index(name) for name in self.names)]]
        later[:, 0] = np.maximum(future.tick * later[:, 0], start) / self.tick
        last_at_each_time = np.append(np.diff(later[:, 0]) > 0, True)
        return replace(self, table=_checked(np.vstack([ours, later[last_at_each_time]])))


def _checked(table: object) -> Rows:
    array = finite_array(table, "The table of causes")
    if (
        array.ndim != 2
        or not 0 < len(array) <= MOST_ROWS
        or not 1 < array.shape[1] <= MOST_CAUSES + 1
    ):
        raise InputError(
            f"The table of causes needs 1 to {MOST_ROWS:,} rows, each with a time and the values "
            f"of 1 to {MOST_CAUSES} causes."
        )
    if (np.diff(array[:, 0]) <= 0).any():
        raise InputError("The times in the table of causes must increase. Give each time once.")
    return Rows(map(tuple, array.tolist()))
