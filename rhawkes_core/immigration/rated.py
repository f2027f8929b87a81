"""What immigrations share whose immigrants are a Poisson process."""

from functools import cached_property
from typing import Self

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.baseline import Baseline
from rhawkes_core.curves.constant import Constant
from rhawkes_core.curves.table import tabulate
from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import Runs, from_previous
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import Arrivals, Immigration, Observed
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import altered

_NEVER = 1e-290
"""A rate that brings no immigrant in any window, but still has a finite mean wait."""


class Rated(Immigration):
    """`rate` is a number, a curve, or any function of time."""

    rate: float | Curve

    def __post_init__(self) -> None:
        if callable(self.rate) and not isinstance(self.rate, Curve):
            object.__setattr__(self, "rate", Baseline(self.rate))
        super().__post_init__()

    def _stands_in(self, name: str, value: object) -> bool:
        return name == "rate" and isinstance(value, Curve)

    @cached_property
    def curve(self) -> Curve:
        return self.rate if isinstance(self.rate, Curve) else Constant(self.rate)

    @property
    def steady(self) -> bool:
        return not callable(self.rate)

    @property
    def variant(self) -> str:
        return self.slug if self.steady else f"{self.slug}-{self.curve.variant}"

    @property
    def caption(self) -> str:
        return self.label if self.steady else f"{self.label}: {self.curve.caption}"

    @property
    def immigrant_rate(self) -> float:
        if isinstance(self.rate, Curve):
            raise InputError("A changing rate has no long-run value. Average it over a window.")
        return self.rate

    def arrivals(
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> list[Arrivals]:
        start = past.end if past else 0.0
        if not self.steady:
            return [Arrivals(tabulate(self.curve, end, start), renews=False)] * count
        law = Exponential(1 / max(self.immigrant_rate, _NEVER))
        return [Arrivals(law, renews=True, origin=start)] * count

    def arrival_increments(self, grid: Floats, bounds: Ints | None) -> Floats:
        if self.steady:
            return self.immigrant_rate * (grid - from_previous(grid, bounds))
        totals = self.curve.integral(grid)
        return np.maximum(totals - from_previous(totals, bounds), 0.0)

    def initial_rate(self, rate: float, data: Data) -> float | Curve:
        return rate if self.steady else self.curve.initial_guess(rate, data)

    def with_curve(self, curve: Curve) -> Self:
        return altered(self, rate=curve)

    def time_to_change(self, data: Data) -> float:
        return np.inf if self.steady else self.curve.time_to_change(data)

    def search_cost(self, data: Data) -> float:
        return self.curve.search_cost(data)

    @property
    def smoothed(self) -> bool:
        return self.curve.smoothed

    def smooth(self, observed: Observed, chances: Floats) -> tuple[Self, float]:
        curve, freedom = self.curve.smooth(observed.times, chances, observed.end)
        return altered(self, rate=curve), freedom

    def scaled(self, factor: float) -> Self:
        rate = self.immigrant_rate * factor if self.steady else self.curve.scaled(factor)
        return altered(self, rate=rate)

    def averaged(self, start: float, end: float) -> Immigration:
        if self.steady:
            return self
        before, after = self.curve.integral(np.array([start, end]))
        return altered(self, rate=max((after - before) / (end - start), 1e-300))


def expected_arrivals(
    curve: Curve, times: Floats, chances: Floats, runs: Runs
) -> tuple[float, Floats]:
    """The Poisson log-likelihood of events that count with these chances, and its gradient."""
    rates = np.maximum(curve.values(times), 1e-300)
    value = (chances * np.log(rates)).sum() - curve.mass(runs)
    return float(value), curve.gradient(times, chances / rates, runs)
