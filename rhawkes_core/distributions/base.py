"""What a law must provide to serve as an immigrant gap or an offspring delay."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np

from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.distributions.fourier import numerical_fourier
from rhawkes_core.distributions.recursions import due_to_increments
from rhawkes_core.distributions.sums import (
    Lags,
    Sources,
    window_lags,
    window_sums,
)
from rhawkes_core.errors import InputError
from rhawkes_core.listings import Role
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.budget import NEGLIGIBLE
from rhawkes_core.numerics.compiled import Formula
from rhawkes_core.parameters import Component, slots, stretched, with_values

Curvature = Literal["log-concave", "log-convex", "concave-convex", "neither"]
"""With "concave-convex", log f is concave up to some wait and convex beyond it."""


class Distribution(Component, WaitingTime):
    """The type of every law of a positive waiting time, such as Exponential or Weibull.

    A subclass gives three formulas: log f, log S, and the score. The score fills one row of `count`
    values with log f, then a further row with its derivative by each parameter.

    Attributes
    ----------
    density, survival, cdf, hazard : functions of an array of waits.
    expectation, variance, median, mode : the first two may be infinite.

    References
    ----------
    Johnson, Kotz and Balakrishnan (1994).

    Examples
    --------
    >>> isinstance(rh.Weibull(2, 1), rh.Distribution)
    True
    """

    score_formula: ClassVar[Formula]
    has_sliders: ClassVar[bool] = True
    bounded: ClassVar[bool] = False
    """A law with a longest wait cannot serve as a gap: one long silence would rule it out."""
    as_delay: ClassVar[Role | None] = None
    as_gap: ClassVar[Role | None] = None
    """Its places in `compare`."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.as_delay, cls.as_gap = vars(cls).get("as_delay"), vars(cls).get("as_gap")

    @property
    @abstractmethod
    def expectation(self) -> float:
        """The mean, which may be infinite."""

    @property
    @abstractmethod
    def variance(self) -> float:
        """It may be infinite."""

    @property
    @abstractmethod
    def curvature(self) -> Curvature:
        """The shape of log f. It tells the renewal likelihood which candidates it can drop."""

    @abstractmethod
    def log_survival_gradient(self, t: Floats) -> Floats:
        """The derivative of log S by each parameter, a row each."""

    @property
    def mode(self) -> float:
        """Where the density peaks."""
        return 0.0

    @property
    def hazard_peak(self) -> float:
        return math.inf if self.curvature == "log-concave" else 0.0

    @cached_property
    def reach(self) -> float:
        """The time beyond which only a negligible share of the mass lies."""
        return float(self.time_at_hazard(-math.log(NEGLIGIBLE)))

    @cached_property
    def size(self) -> int:
        """The number of parameters."""
        return len(slots(self))

    def score(self, t: Floats) -> Floats:
        return self.apply(self.score_formula, t, 1 + self.size)

    def density_sums(self, sources: Sources, at: Floats, gradient: bool = False) -> Floats:
        """Σ weight · f(t − source) over the sources before each t in the sorted `at`.

        That is the first row. With `gradient`, a row of derivatives follows for each parameter.
        """
        formula = self.score_formula if gradient else self.log_density_formula
        return window_sums(formula, self, 1 + gradient * self.size, self.reach, sources, at)

    def survival_sums(self, sources: Sources, at: Floats) -> Floats:
        """Σ weight · S(t − source) over the sources before each t in the sorted `at`."""
        return window_sums(self.log_survival_formula, self, 1, self.reach, sources, at)[0]

    def increments(self, sources: Sources, grid: Floats) -> Floats:
        """The integral of Σ weight · f(t − source) up to each grid point, from the one before."""
        return due_to_increments(sources, grid, self.survival_sums(sources, grid))

    def exponentials(self, oldest: float) -> tuple[Floats, Floats]:
        """For a law with a long memory: rates and weights of exponentials that add up to it.

        They hold up to the age `oldest`, or up to its reach if that is less.
        """
        return np.empty(0), np.empty(0)

    def lags(self, sources: Sources, at: Floats, factors: Floats) -> Lags | None:
        """For EM: each lag from a source to a time, weighted by factor · weight · f(lag).

        Any shorter list will do that gives the same Σ weight · log f for the whole family. None
        means that there are too many to list in linear time.
        """
        return window_lags(self, self.reach, sources, at, factors)

    def mass(self, sources: Sources, runs: Runs, gradient: bool = False) -> Floats:
        """Σ weight · P(a child falls in its run's window), followed by its derivatives if asked."""
        total = self._mass_by(sources, runs.ends, gradient)
        return total - self._mass_by(sources, runs.starts, gradient) if runs.has_history else total

    def _mass_by(self, sources: Sources, ends: Floats, gradient: bool) -> Floats:
        ages, weights, spent = sources.ages(ends, self.reach)
        log_survival = self.log_survival(ages)
        total = [spent - (weights * np.expm1(log_survival)).sum()]
        if gradient:
            left = weights * np.exp(log_survival)
            total.extend(-np.einsum("pk,k->p", self.log_survival_gradient(ages), left))
        return np.array(total)

    def fourier(self, frequencies: Floats) -> np.ndarray:
        """E exp(−iωX) at each ω > 0. Without a closed form it is good to about 1e-4."""
        return numerical_fourier(self, frequencies)

    def with_mean(self, mean: float) -> Self:
        """The law of the same shape that has this mean."""
        if not math.isfinite(self.expectation):
            raise InputError(f"{self} has no finite mean. Choose a lighter tail.")
        return stretched(self, mean / self.expectation)

    def initial_guess(self, scale: float) -> Self:
        """An unremarkable law of this family, on about this time scale, to start a fit from."""
        starts = {
            path: (each.default if each.start is None else each.start) * scale**each.time_power
            for path, (_, each) in slots(self).items()
        }
        return with_values(self, starts)

    def covering(self, window: float) -> Self:
        """The law with any horizon laid over a window of this length."""
        return self

    def omori_constants(self, children: float) -> dict[str, float]:
        """K, c and p, if an event with so many children excites as K / (t + c) ** p."""
        return {}


def check_distribution(law: object, role: str) -> None:
    if not isinstance(law, Distribution):
        raise InputError(
            f"The {role} must be a distribution, such as Exponential(mean=1), but it is {law!r}."
        )


def check_shares(weights: tuple[float, ...], parts: tuple[float, ...], part: str) -> None:
    if len(weights) != len(parts):
        raise InputError(
            f"There are {len(weights)} weights but {len(parts)} {part}s. "
            f"Give one weight for each {part}."
        )
    if abs(sum(weights) - 1) > 1e-9:
        raise InputError(
            f"The weights must sum to 1, but they sum to {sum(weights):.10g}. "
            "Divide them by their sum."
        )
