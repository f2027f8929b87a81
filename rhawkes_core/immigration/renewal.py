"""Renewal immigration (Wheatley, Filimonov and Sornette 2016)."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.distributions import families
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.distributions.convolution import solve_renewal_equation
from rhawkes_core.distributions.sums import Lags
from rhawkes_core.errors import InputError, TooMuchWork
from rhawkes_core.immigration import gap_weights, last_immigrant
from rhawkes_core.immigration.base import (
    Arrivals,
    Expectation,
    Immigration,
    Observed,
    Posterior,
    Resumption,
)
from rhawkes_core.numerics.arrays import Floats, read_only
from rhawkes_core.numerics.compiled import Formula
from rhawkes_core.parameters import with_defaults


class Filter:
    """The forward pass over the events, good for times up to `horizon`."""

    def __init__(self, gap: Distribution, observed: Observed, horizon: float) -> None:
        count = len(observed.times)
        self.gap = gap
        self.starts = np.concatenate([[0.0], observed.times, [horizon] * last_immigrant.PADDING])
        with np.errstate(divide="ignore"):
            self.log_excitation = np.log(observed.excitation)
        self.log_alphas = np.empty(count)
        self.oldests = np.empty(count + 1, dtype=np.int64)
        self.log_weights = np.full(len(self.starts), -math.inf)
        convex = gap.curvature == "log-convex"
        finished = last_immigrant.forward(
            gap.log_density_formula.address,
            gap.address,
            self.starts,
            self.log_excitation,
            gap.log_survival(horizon - self.starts) if convex else np.empty(0),
            gap.curvature == "log-concave",
            self.log_alphas,
            self.oldests,
            self.log_weights,
        )
        if not finished:
            raise TooMuchWork(
                f"With {gap} as the gap, thousands of events stay candidates for the last "
                "immigrant, which takes too long to sum. Bring the mean gap and the branching "
                "ratio closer to the data, or use a shorter window."
            )
        self.alive = slice(self.oldests[-1], count + 1)

    def last(self, end: float) -> tuple[float, Floats]:
        """The likelihood term, and each live candidate's chance of being the last immigrant."""
        terms = self.log_weights[self.alive] + self.gap.log_survival(end - self.starts[self.alive])
        shares = np.exp(terms - terms.max())
        total = shares.sum()
        return float(self.log_alphas.sum() + terms.max() + math.log(total)), shares / total

    @property
    def steps(self) -> Floats:
        """What each event adds to the log weights of the candidates before it."""
        return self.log_excitation - self.log_alphas

    def log_sums(self, formula: Formula, at: Floats) -> Floats:
        out = np.empty(len(at))
        state = self.starts, self.steps, self.oldests
        last_immigrant.replay(formula.address, self.gap.address, *state, read_only(at), out)
        return out


@dataclass(frozen=True)
class Renewal(Immigration):
    """The waits between immigrants are independent draws from `gap`. The clock starts at 0."""

    gap: Distribution

    label = "Renewal"
    slug = "renewal"

    def __post_init__(self) -> None:
        check_distribution(self.gap, "gap between immigrants")
        if self.gap.bounded:
            raise InputError(f"{self.gap.label} can be a delay, but not a gap. Choose another law.")

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(with_defaults(family).with_mean(2.0)) for family in families()]

    @property
    def variant(self) -> str:
        return f"renewal-{self.gap.slug}"

    @property
    def caption(self) -> str:
        return f"Renewal: {self.gap.label}"

    def term(self, observed: Observed) -> float:
        return Filter(self.gap, observed, observed.end).last(observed.end)[0]

    def posterior(self, observed: Observed) -> Posterior:
        return self._backward(Filter(self.gap, observed, observed.end), observed)

    def _backward(self, state: Filter, observed: Observed) -> Posterior:
        """It uses up the filter's weights."""
        term, last = state.last(observed.end)
        immigrant, offspring = np.zeros(len(state.starts)), np.empty(len(observed.times))
        immigrant[state.alive] = last
        ages = observed.end - state.starts[state.alive]
        gradient = np.einsum("pk,k->p", self.gap.log_survival_gradient(ages), last)
        last_immigrant.backward(
            self.gap.score_formula.address,
            self.gap.address,
            state.starts,
            state.log_excitation,
            state.log_alphas,
            state.oldests,
            state.log_weights,
            immigrant,
            offspring,
            gradient,
        )
        sensitivity = offspring / np.maximum(observed.excitation, 1e-300)
        probability = np.minimum(immigrant[1 : len(offspring) + 1], 1.0)
        return Posterior(term, gradient, sensitivity, probability)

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
        state = Filter(self.gap, observed, observed.end)
        unfinished = Lags(observed.end - state.starts[state.alive], state.last(observed.end)[1])
        posterior = self._backward(state, observed)
        gaps, weights = np.empty((2, (np.arange(1, len(state.oldests) + 1) - state.oldests).sum()))
        count = gap_weights.exact_pairs(
            self.gap.log_density_formula.address,
            self.gap.address,
            state.starts,
            state.steps,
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

    def intensity(self, observed: Observed, at: Floats) -> Floats:
        state = Filter(self.gap, observed, at.max(initial=observed.end))
        arriving = state.log_sums(self.gap.log_density_formula, at)
        return np.exp(arriving - state.log_sums(self.gap.log_survival_formula, at))

    def increments(self, observed: Observed, grid: Floats) -> Floats:
        state = Filter(self.gap, observed, grid.max(initial=observed.end))
        waiting = state.log_sums(self.gap.log_survival_formula, grid)
        # Just after an event the old candidates have taken its step, and it has joined them.
        after = waiting.copy()
        events = np.searchsorted(grid, observed.times)
        events = events[events < len(grid)]
        after[events] = np.logaddexp(waiting[events] + state.steps[: len(events)], 0.0)
        return np.maximum(np.concatenate([[0.0], after])[:-1] - waiting, 0.0)

    def arrivals(self, end: float) -> Arrivals:
        return Arrivals(self.gap, renews=True)

    def resume(self, observed: Observed, paths: int, rng: np.random.Generator) -> Resumption:
        state = Filter(self.gap, observed, observed.end)
        return Resumption(
            rng.choice(state.starts[state.alive], paths, p=state.last(observed.end)[1])
        )

    @property
    def mean_rate(self) -> float:
        return 1 / self.gap.expectation

    def initial_guess(self, rate: float, events: Events, delay: float) -> Self:
        return replace(self, gap=self.gap.initial_guess(1 / rate))

    def mean_count(self, grid: Floats) -> Floats:
        return solve_renewal_equation(self.gap.cdf(grid), 1.0, self.gap, grid)

    def spectrum(self, frequencies: Floats) -> Floats:
        transform = self.gap.fourier(frequencies)
        return ((1 + transform) / (1 - transform)).real * self.mean_rate

    @property
    def variance_rate(self) -> float:
        return self.gap.variance * self.mean_rate**3 if self.mean_rate else math.inf
