"""Poisson immigration, which makes the classical Hawkes process."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core import curves
from rhawkes_core.arrays import Floats, read_only
from rhawkes_core.compiled import compiled
from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.events import Events
from rhawkes_core.immigration.base import Expectation, History, Posterior, Resumption
from rhawkes_core.immigration.rated import Rated, expected_arrivals
from rhawkes_core.parameters import parameter, with_defaults
from rhawkes_core.vector_math import log


@compiled
def _sum_of_logs(values: Floats, offset: float) -> float:
    """NumPy's log is several times slower on processors without AVX-512."""
    total = 0.0
    for k in range(len(values)):
        total += log(values[k] + offset)
    return total


@dataclass(frozen=True)
class Poisson(Rated):
    """Immigrants arrive independently of each other, at `rate` (μ) per unit of time.

    The rate is a number, a curve such as Sinusoid, or any function of time.
    """

    rate: float | Curve = parameter(RATE)

    label = "Poisson"

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls), *(cls(curve) for curve in curves.examples())]

    def _term(self, varying: Floats, level: float, end: float) -> float:
        """The whole intensity at each event is `varying` + `level`."""
        return _sum_of_logs(read_only(varying), level) - float(
            self.curve.integral(np.array([end]))[0]
        )

    def term(self, history: History) -> float:
        if isinstance(self.rate, Curve):
            return self._term(
                history.excitation + self.rate.values(history.times), 0.0, history.end
            )
        return self._term(history.excitation, self.rate, history.end)

    def posterior(self, history: History) -> Posterior:
        rates = self.curve.values(history.times)
        total = history.excitation + rates
        sensitivity = 1 / (total if self.steady else np.maximum(total, 1e-300))
        gradient = self.curve.gradient(history.times, sensitivity, history.end)
        term = self._term(total, 0.0, history.end)
        return Posterior(term, gradient, sensitivity, rates * sensitivity)

    def expectation(self, history: History, published: bool = False) -> Expectation:
        """With no hidden state, the past alone decides, so the published E step is exact."""
        posterior = self.posterior(history)
        chances = posterior.immigrant_probability
        return Expectation(
            posterior, lambda trial: expected_arrivals(trial.curve, history, chances)
        )

    def intensity(self, history: History, at: Floats) -> Floats:
        return self.curve.values(at)

    def increments(self, history: History, grid: Floats) -> Floats:
        return self.arrival_increments(grid)

    def resume(self, history: History, paths: int, rng: np.random.Generator) -> Resumption:
        return Resumption(self.origins(history.end, paths))

    @property
    def mean_rate(self) -> float:
        return self.immigrant_rate

    def neutral(self, rate: float, events: Events, delay: float) -> Self:
        return replace(self, rate=self.neutral_rate(rate, events))

    def mean_count(self, grid: Floats) -> Floats:
        return self.curve.integral(grid)

    def spectrum(self, frequencies: Floats) -> Floats:
        return np.full(len(frequencies), self.mean_rate)

    @property
    def variance_rate(self) -> float:
        return self.mean_rate
