"""A rate that jumps at given times."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from rhawkes_core.curves.base import RATE, Curve, counted_rates
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.listings import CurveLayout, Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter, with_defaults

MOST_STEPS = 16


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

    @classmethod
    def twins(cls) -> list[Twins]:
        return [
            Twins(with_defaults(cls), "steps", "3 steps", (21, 41)).nesting(),
            Twins(with_defaults(cls), "breaks", "fitted breaks", (22, 42), layouts=best_steps),
        ]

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


def best_steps(data: Data) -> list[CurveLayout]:
    """The breaks that suit a Poisson process best, by dynamic programming (Scargle et al. 2013).

    Each break has to gain what BIC charges for it and for its rate, or more if there are many.
    """
    inner = data.possible_breaks(400)
    edges = np.concatenate([[0.0], inner[(inner > 0) & (inner < data.end)], [data.end]])
    counts, times = np.append(0.0, data.cumulative(edges[1:])), data.watched(edges)
    within, length = np.subtract.outer(counts, counts), np.subtract.outer(times, times)
    gains = special.xlogy(np.maximum(within, 0), np.abs(within) / np.maximum(length, 1e-200))
    price = math.log(max(data.size, 3))
    while len(chosen := _partition(gains, price)) > MOST_STEPS:
        price *= 1.5
    breaks = edges[chosen[1:]] if len(chosen) > 1 else np.array([data.end / 2])
    steps = Steps(
        tuple(breaks), counted_rates(data, np.append(0, breaks), np.append(breaks, data.end))
    )
    return [CurveLayout(steps, len(breaks))]


def _partition(gains: Floats, price: float) -> list[int]:
    """The edges at which the steps begin. gains[j, i] is the log-likelihood of one from i to j."""
    best, before = np.zeros(len(gains)), np.zeros(len(gains), dtype=int)
    for j in range(1, len(gains)):
        totals = best[:j] + gains[j, :j]
        before[j] = totals.argmax()
        best[j] = totals[before[j]] - price
    starts = [int(before[-1])]
    while starts[-1]:
        starts.append(int(before[starts[-1]]))
    return starts[::-1]
