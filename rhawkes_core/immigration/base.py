"""The interface between an immigration and everything that is done with a model.

Given the observed times, the excitation φ and its integral Φ are known whatever the immigration
is, so that  log-likelihood = immigration's term(times, φ at the times) − Φ(end).
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.immigration.binned import Binned
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.parameters import Component, stretched

_MEANINGLESS = 1e10
"""The difference of two log-likelihoods of this size is lost to rounding."""


class Observed(NamedTuple):
    """What an immigration sees of the data.

    times: the events after time 0, run after run.
    excitation: φ at each of them.
    opened: for each run, whether there was also an immigrant at exactly 0.
    """

    times: Floats
    excitation: Floats
    runs: Runs
    opened: Bools

    @property
    def end(self) -> float:
        """For the work that takes a single run."""
        return float(self.runs.ends[-1])

    @property
    def whole(self) -> "Observed":
        """With the history as part of the window."""
        if not self.runs.has_history:
            return self
        return self._replace(runs=self.runs._replace(starts=np.zeros(len(self.opened))))

    def past(self) -> tuple["Observed", Bools]:
        """The histories as windows of their own, and which of the events they hold."""
        kept = self.times <= self.runs.per_event(self.runs.starts)
        with_history = self.runs.starts > 0
        bounds = np.append(0, self.runs.keeping(kept).bounds[1:][with_history])
        runs = Runs(bounds, np.zeros(with_history.sum()), self.runs.starts[with_history])
        return Observed(
            self.times[kept], self.excitation[kept], runs, self.opened[with_history]
        ), kept


class Posterior(NamedTuple):
    """The immigration's term of the log-likelihood, with what its backward pass yields.

    gradient: the derivative by each of the immigration's parameters.
    sensitivity: the derivative by φ at each event. Times φ, it is P(offspring | all data).
    immigrant_probability: P(immigrant | all data) for each event.
    burst_probability: P(burst event | all data), if there are bursts.
    """

    term: float
    gradient: Floats
    sensitivity: Floats
    immigrant_probability: Floats
    burst_probability: Floats | None = None


class Expectation(NamedTuple):
    """An E step. `complete` gives the expected complete log-likelihood of another immigration of
    the same kind, with its gradient."""

    posterior: Posterior
    complete: Callable[[Any], tuple[float, Floats]]


class Burst(NamedTuple):
    """Poisson(size) events follow each immigrant. If `marked`, the size is exponential itself."""

    size: float
    delay: Distribution
    marked: bool


class Arrivals(NamedTuple):
    """One draw of all that an immigration hides, as a clock that the simulators can run.

    Immigrants arrive at the hazard of `law`. If it `renews`, each one restarts the clock.
    trend: its hazard is the speed at which that clock runs.
    origin: when the clock last started.
    due: how many events of earlier bursts are still to come. Their delays have no memory.
    """

    law: WaitingTime
    renews: bool
    burst: Burst | None = None
    hidden: bool = False
    trend: WaitingTime | None = None
    origin: float = 0.0
    due: int = 0


class Immigration(Component, ABC):
    takes_counts: ClassVar[bool] = False
    """Whether it can be `binned`."""
    needs_groups: ClassVar[bool] = False
    """Whether it says how runs differ, which means nothing for a single one."""
    is_rough: ClassVar[bool] = False
    """Whether `effort.roughly` changes its term."""

    @classmethod
    @abstractmethod
    def examples(cls) -> list[Self]:
        """The variants that sliders can set, each with default values."""

    @classmethod
    def twins(cls) -> list[Twins]:
        """Its candidates in `compare`."""
        return []

    @property
    def variant(self) -> str:
        """Which variant this is, by the name that URLs use."""
        return self.slug

    @property
    def caption(self) -> str:
        """Which variant this is, in words."""
        return self.label

    @property
    def steady(self) -> bool:
        """Whether its law stays the same as time goes on."""
        return True

    def time_to_change(self, data: Data) -> float:
        """About how long its rate takes to change, other than with the calendar."""
        return data.mean_gap

    @property
    def idle(self) -> tuple[str, ...]:
        """Its fields that have no effect at these parameters."""
        return ()

    @property
    def intractable(self) -> str:
        """What keeps `term`, and all that needs the same filter, from being computed."""
        return ""

    @property
    def has_likelihood(self) -> bool:
        return not self.intractable

    def binned(self, edges: Floats) -> Binned:
        raise NotImplementedError

    @property
    def has_bursts(self) -> bool:
        return False

    @abstractmethod
    def term(self, observed: Observed) -> float:
        """The log-likelihood of everything from time 0, less the offspring's −Φ(end)."""

    @abstractmethod
    def posterior(self, observed: Observed) -> Posterior: ...

    def window_term(self, observed: Observed) -> float:
        """Given the history: the term up to the end, less the term up to the start."""
        if not observed.runs.has_history:
            return self.term(observed)
        return _given(self.term(observed.whole), self.term(observed.past()[0]))

    def window_gradient(self, observed: Observed) -> tuple[float, Floats, Floats]:
        """That term, and its derivatives by each parameter and by φ at each event."""
        term, gradient, sensitivity, *_ = self.posterior(observed.whole)
        if not observed.runs.has_history:
            return term, gradient, sensitivity
        past, kept = observed.past()
        before = self.posterior(past)
        sensitivity[kept] -= before.sensitivity
        return _given(term, before.term), gradient - before.gradient, sensitivity

    @abstractmethod
    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        """The exact E step; or the biased one of Wheatley et al. (2016), if `published`."""

    @abstractmethod
    def intensity(self, observed: Observed, at: Floats, bounds: Ints | None = None) -> Floats:
        """Its part of the intensity at the sorted `at`, given the events strictly before.

        With several runs, `bounds` says where each begins in `at`.
        """

    @abstractmethod
    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        """The integral of that intensity up to each grid point, from the one before or from 0.

        The grid increases strictly and holds every event up to its last point.
        """

    @abstractmethod
    def arrivals(
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> Iterable[Arrivals]:
        """For each of so many runs up to `end`: from time 0, or after the observed `past`."""

    @property
    @abstractmethod
    def mean_rate(self) -> float:
        """The long-run rate of the events that it contributes."""

    @abstractmethod
    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        """An unremarkable one of about this rate, to start a fit whose delays start at `delay`."""

    @abstractmethod
    def mean_count(self, grid: Floats) -> Floats:
        """The expected number of its events up to each point of an even grid from 0."""

    @abstractmethod
    def spectrum(self, frequencies: Floats) -> Floats:
        """2π times the spectral density of its events. It tends to the mean rate."""

    @property
    @abstractmethod
    def variance_rate(self) -> float:
        """The spectrum at 0: the variance of its count per unit of time, in the long run."""

    def ceilings(self, data: Data) -> dict[str, float]:
        """By path, values that a fit to these events need not exceed."""
        return {}

    def redundant(self, fixed: set[str]) -> list[str]:
        """Given these fixed paths, those that a fit must hold because another does their job."""
        return []

    def with_curve(self, curve: Curve) -> Self:
        """The same kind of immigration, with this as its changing rate."""
        raise NotImplementedError

    def search_cost(self, data: Data) -> float:
        """The log-likelihood that `initial_guess` gains by chance, if it searches the data."""
        return 0.0

    @property
    def smoothed(self) -> bool:
        """Whether EM estimates its rate by smoothing, and not by maximising anything."""
        return False

    def smooth(self, observed: Observed, chances: Floats) -> tuple[Self, float]:
        """With a smoothed rate redrawn from the chances of being an immigrant; and its freedom."""
        return self, 0.0

    def scaled(self, factor: float) -> Self:
        """The same kind of immigration at `factor` times the rate."""
        return stretched(self, 1 / factor)

    def averaged(self, start: float, end: float) -> "Immigration":
        """The steady immigration that fluctuates as this one does, on average over a window."""
        return self


def _given(whole: float, past: float) -> float:
    return whole - past if abs(past) < _MEANINGLESS else -np.inf


def places_in(grid: Floats, bounds: Ints | None, observed: Observed) -> Ints:
    """Where the events lie in a grid that holds them all, as far as it reaches."""
    places = count_before(
        Sources(grid, bounds=bounds, targets=observed.runs.bounds), observed.times
    )
    return places[places < len(grid)]
