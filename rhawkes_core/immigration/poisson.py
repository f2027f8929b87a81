"""Poisson immigration, which makes the classical Hawkes process."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.arrays import Floats
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.immigration.base import Arrivals, History, Immigration, Posterior, Resumption
from rhawkes_core.parameters import Parameter, parameter, with_defaults


@dataclass(frozen=True)
class Poisson(Immigration):
    """Immigrants arrive independently of each other, at `rate` (μ) per unit of time."""

    rate: float = parameter(
        Parameter(
            "immigration rate", "μ", "Immigrants per unit of time.", (0.01, 10), 0.5, time_power=-1
        )
    )

    label = "Poisson"

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls)]

    def term(self, history: History) -> float:
        total = history.excitation + self.rate
        return float(np.log(total, out=total).sum()) - self.rate * history.end

    def posterior(self, history: History) -> Posterior:
        sensitivity = 1 / (history.excitation + self.rate)
        gradient = np.array([sensitivity.sum() - history.end])
        return Posterior(self.term(history), gradient, sensitivity, self.rate * sensitivity)

    def intensity(self, history: History, at: Floats) -> Floats:
        return np.full(len(at), self.rate)

    def increments(self, history: History, grid: Floats) -> Floats:
        return self.rate * np.diff(grid, prepend=0.0)

    def arrivals(self, end: float) -> Arrivals:
        return Arrivals(Exponential(1 / self.rate), renews=True)

    def resume(self, history: History, paths: int, rng: np.random.Generator) -> Resumption:
        return Resumption(np.full(paths, history.end))

    @property
    def mean_rate(self) -> float:
        return self.rate

    def neutral(self, rate: float, end: float) -> Self:
        return replace(self, rate=rate)

    def mean_count(self, grid: Floats) -> Floats:
        return self.rate * grid

    def spectrum(self, frequencies: Floats) -> Floats:
        return np.full(len(frequencies), self.mean_rate)

    @property
    def variance_rate(self) -> float:
        return self.mean_rate
