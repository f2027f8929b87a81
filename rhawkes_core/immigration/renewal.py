"""Renewal immigration (Wheatley, Filimonov and Sornette 2016)."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import from_previous
from rhawkes_core.distributions import families
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.distributions.convolution import solve_renewal_equation
from rhawkes_core.distributions.sums import Lags
from rhawkes_core.errors import InputError, TooMuchWork
from rhawkes_core.immigration import gap_weights
from rhawkes_core.immigration.base import (
    Arrivals,
    Expectation,
    Immigration,
    Observed,
    Posterior,
    Resumption,
    places_in,
)
from rhawkes_core.immigration.renewal_filter import Filter, Last
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import with_defaults


@dataclass(frozen=True)
class Renewal(Immigration):
    """Immigrants whose gaps are independent draws from one law. The clock starts at time 0.

    Parameters
    ----------
    gap : the law of the wait from one immigrant to the next.

    References
    ----------
    Wheatley, Filimonov and Sornette (2016), and Stindl (2019).

    Examples
    --------
    >>> rh.Renewal(gap=rh.Gamma(shape=4, scale=0.5)).mean_rate
    0.5
    """

    gap: Distribution

    label = "Renewal"
    slug = "renewal"

    def __post_init__(self) -> None:
        check_distribution(self.gap, "gap between immigrants")
        if self.gap.bounded:
            raise InputError(f"{self.gap.label} can be a delay, but not a gap. Choose another law.")

    @classmethod
    def examples(cls) -> list[Self]:
        gaps = [with_defaults(family) for family in families() if not family.bounded]
        return [cls(gap.with_mean(2.0)) for gap in gaps]

    @property
    def variant(self) -> str:
        return f"renewal-{self.gap.slug}"

    @property
    def caption(self) -> str:
        return f"Renewal: {self.gap.label}"

    def term(self, observed: Observed) -> float:
        return Filter(self.gap, observed).last().term

    def posterior(self, observed: Observed) -> Posterior:
        passes = Filter(self.gap, observed)
        return _posterior(passes, passes.last(), observed)

    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        posterior, gaps, unfinished = (self._published if published else self._exact)(observed)

        def complete(trial: Renewal) -> tuple[float, Floats]:
            ages = unfinished.values
            tails = np.vstack([trial.gap.log_survival(ages), trial.gap.log_survival_gradient(ages)])
            total = np.einsum("pk,k->p", trial.gap.score(gaps.values), gaps.weights)
            total += np.einsum("pk,k->p", tails, unfinished.weights)
            return total[0], total[1:]

        return Expectation(posterior, complete)

    def _exact(self, observed: Observed) -> tuple[Posterior, Lags, Lags]:
        """With the weights of the gaps, and of the one that the end of the window cuts short."""
        passes = Filter(self.gap, observed)
        last, state = passes.last(), passes.state
        unfinished = Lags(last.ages, last.chances[last.alive])
        posterior = _posterior(passes, last, observed)
        gaps, weights = np.empty((2, (np.arange(1, len(state.oldests) + 1) - state.oldests).sum()))
        count = gap_weights.exact_pairs(
            self.gap.log_density_formula.address,
            self.gap.address,
            state.starts,
            passes.steps,
            state.log_alphas,
            state.oldests,
            posterior.immigrant_probability,
            gaps,
            weights,
        )
        return posterior, Lags(gaps[:count], weights[:count]), unfinished

    def _published(self, observed: Observed) -> tuple[Posterior, Lags, Lags]:
        hazards = np.empty(len(observed.times))
        gaps, weights = np.empty((2, 1000 * len(hazards) + 1))
        formulas = self.gap.log_density_formula.address, self.gap.log_survival_formula.address
        arrays = (
            np.append(0.0, observed.times),
            np.array(observed.excitation),
            hazards,
            gaps,
            weights,
        )
        count = gap_weights.published_pairs(*formulas, self.gap.address, *arrays)
        if count < 0:
            raise TooMuchWork(
                "The published E step keeps too many pairs here. Start nearer the data."
            )
        sensitivity = 1 / (hazards + observed.excitation)
        posterior = Posterior(0.0, np.empty(0), sensitivity, hazards * sensitivity)
        return posterior, Lags(gaps[:count], weights[:count]), Lags(np.empty(0), np.empty(0))

    def intensity(self, observed: Observed, at: Floats, bounds: Ints | None = None) -> Floats:
        passes = Filter(self.gap, observed, at.max(initial=0.0))
        arriving = passes.log_sums(self.gap.log_density_formula, at, bounds)
        return np.exp(arriving - passes.log_sums(self.gap.log_survival_formula, at, bounds))

    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        passes = Filter(self.gap, observed, grid.max(initial=0.0))
        waiting = passes.log_sums(self.gap.log_survival_formula, grid, bounds)
        # Just after an event the old candidates have taken its step, and it has joined them.
        after = waiting.copy()
        events = places_in(grid, bounds, observed)
        after[events] = np.logaddexp(waiting[events] + passes.steps[: len(events)], 0.0)
        return np.maximum(from_previous(after, bounds) - waiting, 0.0)

    def arrivals(self, end: float) -> Arrivals:
        return Arrivals(self.gap, renews=True)

    def resume(self, observed: Observed, paths: int, rng: np.random.Generator) -> Resumption:
        passes = Filter(self.gap, observed)
        _, chances, alive, _ = passes.last()
        return Resumption(rng.choice(passes.state.starts[alive], paths, p=chances[alive]))

    @property
    def mean_rate(self) -> float:
        return 1 / self.gap.expectation

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        return replace(self, gap=self.gap.initial_guess(1 / rate))

    def mean_count(self, grid: Floats) -> Floats:
        return solve_renewal_equation(self.gap.cdf(grid), 1.0, self.gap, grid)

    def spectrum(self, frequencies: Floats) -> Floats:
        transform = self.gap.fourier(frequencies)
        return ((1 + transform) / (1 - transform)).real * self.mean_rate

    @property
    def variance_rate(self) -> float:
        return self.gap.variance * self.mean_rate**3 if self.mean_rate else math.inf


def _posterior(passes: Filter, last: Last, observed: Observed) -> Posterior:
    gradient, immigrant, offspring = passes.backward(last)
    return Posterior(
        last.term, gradient, offspring / np.maximum(observed.excitation, 1e-300), immigrant
    )
