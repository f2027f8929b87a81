"""Poisson immigration, which makes the classical Hawkes process."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core import curves
from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.events import Events
from rhawkes_core.immigration.base import Expectation, Observed, Posterior, Resumption
from rhawkes_core.immigration.rated import Rated, expected_arrivals
from rhawkes_core.numerics.arrays import Floats, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import log
from rhawkes_core.parameters import parameter, with_defaults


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

    rate: float | Curve = parameter(replace(RATE, may_vanish=True))

    label = "Poisson"
    slug = "poisson"

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls), *(cls(curve) for curve in curves.examples())]

    def _term(self, varying: Floats, level: float, end: float) -> float:
        """The whole intensity at each event is `varying` + `level`."""
        return _sum_of_logs(read_only(varying), level) - float(
            self.curve.integral(np.array([end]))[0]
        )

    def term(self, observed: Observed) -> float:
        if self.steady:
            return self._term(observed.excitation, self.immigrant_rate, observed.end)
        rates = self.curve.values(observed.times)
        return self._term(observed.excitation + rates, 0.0, observed.end)

    def posterior(self, observed: Observed) -> Posterior:
        rates = self.curve.values(observed.times)
        total = observed.excitation + rates
        sensitivity = 1 / (total if self.steady else np.maximum(total, 1e-300))
        gradient = self.curve.gradient(observed.times, sensitivity, observed.end)
        term = self._term(total, 0.0, observed.end)
        return Posterior(term, gradient, sensitivity, rates * sensitivity)

    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        """With no hidden state, the past alone decides, so the published E step is exact."""
        posterior = self.posterior(observed)
        chances = posterior.immigrant_probability
        return Expectation(
            posterior, lambda trial: expected_arrivals(trial.curve, observed, chances)
        )

    def intensity(self, observed: Observed, at: Floats) -> Floats:
        return self.curve.values(at)

    def increments(self, observed: Observed, grid: Floats) -> Floats:
        return self.arrival_increments(grid)

    def resume(self, observed: Observed, paths: int, rng: np.random.Generator) -> Resumption:
        return Resumption(self.origins(observed.end, paths))

    @property
    def mean_rate(self) -> float:
        return self.immigrant_rate

    def initial_guess(self, rate: float, events: Events, delay: float) -> Self:
        return replace(self, rate=self.initial_rate(rate, events))

    def mean_count(self, grid: Floats) -> Floats:
        return self.curve.integral(grid)

    def spectrum(self, frequencies: Floats) -> Floats:
        return np.full(len(frequencies), self.mean_rate)

    @property
    def variance_rate(self) -> float:
        return self.mean_rate
