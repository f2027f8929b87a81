"""A rate that jumps at given times."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter


@dataclass(frozen=True)
class Steps(Curve):
    """A rate that jumps at given times.

    Parameters
    ----------
    breaks : when it jumps, from earliest to latest. A fit leaves them be.
    rates : one more than there are breaks; rates[0] holds up to breaks[0].

    References
    ----------
    Chen and Hall (2013), for Hawkes processes with a changing baseline.

    Examples
    --------
    >>> rh.Steps(breaks=(5,), rates=(1, 3))([4, 6])
    array([1., 3.])
    """

    breaks: tuple[float, ...] = parameter(
        Parameter(
            "break",
            "b",
            "A time at which the rate jumps. A fit leaves it be.",
            (0.01, 1),
            (33.0, 66.0),
            time_power=1,
            per_window=True,
            fitted=False,
        ),
        depth=1,
    )
    rates: tuple[float, ...] = parameter(replace(RATE, default=(0.2, 1.2, 0.4)), depth=1)

    label = "Steps"
    slug = "steps"
    stepwise = True

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self.rates) != len(self.breaks) + 1:
            raise InputError(
                f"{len(self.breaks)} breaks make {len(self.breaks) + 1} steps, but there are "
                f"{len(self.rates)} rates. Give one rate for each step."
            )
        if (np.diff(self.breaks) < 0).any():
            raise InputError("The breaks are out of order. Give them from earliest to latest.")

    def _step(self, t: Floats) -> np.ndarray:
        return np.searchsorted(self.breaks, t)

    def values(self, t: Floats) -> Floats:
        return np.array(self.rates)[self._step(t)]

    def integral(self, t: Floats) -> Floats:
        starts, step = np.array([0.0, *self.breaks]), self._step(t)
        before = np.append(0.0, np.cumsum(np.diff(starts) * self.rates[:-1]))
        return before[step] + self.values(t) * (t - starts[step])

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        by_rate = np.bincount(self._step(t), factors, len(self.rates))
        return np.concatenate([np.zeros(len(self.breaks)), by_rate])

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        up_to = [factors @ np.minimum(t, edge) for edge in (0.0, *self.breaks, np.inf)]
        return np.concatenate([np.zeros(len(self.breaks)), np.diff(up_to)])

    def time_to_change(self, data: Data) -> float:
        return data.end / len(self.rates)

    def initial_guess(self, rate: float, data: Data) -> Self:
        breaks = np.linspace(0, data.end, len(self.rates) + 1)[1:-1]
        return replace(self, breaks=tuple(breaks), rates=(rate,) * len(self.rates))

    def landmarks(self, end: float) -> Floats:
        return np.concatenate([self.breaks, np.nextafter(self.breaks, np.inf)])
