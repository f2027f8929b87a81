"""Poisson immigration, which makes the classical Hawkes process."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core import curves
from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data
from rhawkes_core.immigration.base import Expectation, Observed, Posterior
from rhawkes_core.immigration.binned import Binned
from rhawkes_core.immigration.rated import Rated, expected_arrivals
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import log
from rhawkes_core.parameters import builder, parameter, slots, with_defaults


@compiled
def _sum_of_logs(values: Floats, offset: float) -> float:
    """NumPy's log is several times slower on processors without AVX-512."""
    total = 0.0
    for k in range(len(values)):
        total += log(values[k] + offset)
    return total


@dataclass(frozen=True)
class Poisson(Rated):
    """Immigrants that arrive independently of each other, as in the classical Hawkes process.

    Parameters
    ----------
    rate : μ, per unit of time: a number, a curve such as Sinusoid, or any function of time. With 0
        there are no immigrants, which suits one cascade from the events of a history.

    References
    ----------
    Hawkes and Oakes (1974).

    Examples
    --------
    >>> rh.Poisson(rate=0.5).mean_rate
    0.5
    """

    rate: float | Curve = parameter(replace(RATE, may_vanish=True))

    label = "Poisson"
    slug = "poisson"
    takes_counts = True

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls), *(cls(curve) for curve in curves.examples())]

    @classmethod
    def twins(cls) -> list[Twins]:
        constant = Twins(
            with_defaults(cls),
            "poisson",
            "exponential",
            (0, 1),
            contains=((), ("poisson",)),
            labels=("Poisson", "Hawkes ({})"),
            hawkes_name="hawkes",
        )
        return [constant, *(pair._replace(part=cls(pair.part)) for pair in curves.twins())]

    def divided(self, shares: tuple[float, ...]) -> list[Self]:
        """As `scaled` by each of these, but quick enough for many."""
        heights = {"rate"} if self.steady else {f"rate.{path}" for path in self.curve.heights}
        build, own = builder(self, heights), [slot.value for slot in slots(self).values()]
        return [build([share * value for value in own]) for share in shares]

    def binned(self, edges: Floats) -> Binned:
        return Binned(self.curve, edges)

    def window_term(self, observed: Observed) -> float:
        """With no hidden state the history drops out, even if a rate of 0 rules it out."""
        scored = observed.runs.later(observed.times, observed.runs.starts)
        varying, level = observed.excitation[scored], 0.0
        if self.steady:
            level = self.immigrant_rate
        else:
            varying = varying + self.curve.values(observed.times[scored])
        return _sum_of_logs(read_only(varying), level) - self.curve.mass(observed.runs)

    def window_gradient(self, observed: Observed) -> tuple[float, Floats, Floats]:
        runs, steady = observed.runs, self.steady
        scored = runs.later(observed.times, runs.starts) if runs.has_history else slice(None)
        times = observed.times[scored]
        rates = self.immigrant_rate if steady else self.curve.values(times)
        total = observed.excitation[scored] + rates
        term = _sum_of_logs(read_only(total), 0.0)
        sensitivity = np.reciprocal(np.maximum(total, 1e-300, out=total), out=total)
        if steady:
            term -= self.immigrant_rate * (exposure := runs.exposure)
            gradient = np.array([sensitivity.sum() - exposure])
        else:
            term -= self.curve.mass(runs)
            gradient = self.curve.gradient(times, sensitivity, runs)
        if len(times) < len(observed.times):
            sensitivity = np.zeros(len(observed.times))
            sensitivity[scored] = total
        return term, gradient, sensitivity

    def term(self, observed: Observed) -> float:
        return self.window_term(observed.whole)

    def posterior(self, observed: Observed) -> Posterior:
        term, gradient, sensitivity = self.window_gradient(observed.whole)
        # What has no possible parent is an immigrant, even at a rate of 0.
        shares = self.curve.values(observed.times) * sensitivity
        return Posterior(
            term, gradient, sensitivity, np.where(observed.excitation > 0, shares, 1.0)
        )

    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        """With no hidden state, the past alone decides, so the published E step is exact."""
        posterior = self.posterior(observed)
        chances = posterior.immigrant_probability
        return Expectation(
            posterior,
            lambda trial: expected_arrivals(
                trial.curve, observed.times, chances, observed.whole.runs
            ),
        )

    def intensity(self, observed: Observed, at: Floats, bounds: Ints | None = None) -> Floats:
        return self.curve.values(at)

    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        return self.arrival_increments(grid, bounds)

    @property
    def mean_rate(self) -> float:
        return self.immigrant_rate

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        return replace(self, rate=self.initial_rate(rate, data))

    def mean_count(self, grid: Floats) -> Floats:
        return self.curve.integral(grid)

    def spectrum(self, frequencies: Floats) -> Floats:
        return np.full(len(frequencies), self.mean_rate)

    @property
    def variance_rate(self) -> float:
        return self.mean_rate
