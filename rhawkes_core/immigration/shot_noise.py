"""Immigrants that set off bursts: the ARMA point process (Wheatley, Schatz and Sornette 2018)."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from rhawkes_core.advice import Advice
from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import from_previous
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.distributions.convolution import convolved
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.errors import InputError
from rhawkes_core.immigration import burst_chain as chain
from rhawkes_core.immigration.base import (
    Arrivals,
    Burst,
    Expectation,
    Observed,
    Posterior,
    places_in,
)
from rhawkes_core.immigration.burst_filter import BurstFilter
from rhawkes_core.immigration.rated import Rated, expected_arrivals
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import Parameter, parameter, part

LARGEST_BURST = 300
BURST_SIZE = Parameter(
    "burst size",
    "γ",
    "The mean number of burst events that each immigrant sets off.",
    (0, 20),
    3.0,
    kind="non-negative",
    limits=(1e-10, LARGEST_BURST - 1e-9),
)


@dataclass(frozen=True)
class ShotNoise(Rated):
    """Poisson immigrants that each set off a burst: the ARMA point process.

    Burst events have offspring like any event, but set off no bursts. With no offspring this is the
    Neyman–Scott process. The likelihood is exact for visible immigrants and an exponential `delay`;
    fit the other cases with method="mcem".

    Parameters
    ----------
    rate : of the immigrants: a number, a curve or a function of time.
    burst_size : the mean of the Poisson number of events in a burst.
    delay : the law of the wait from an immigrant to each of them.
    marked : each immigrant's burst size is multiplied by a unit exponential mark.
    hidden : the immigrants are not among the events, and have no offspring. This is the dynamic
        contagion process.

    References
    ----------
    Wheatley, Schatz and Sornette (2018).

    Examples
    --------
    >>> rh.ShotNoise(rate=0.5, burst_size=3, delay=rh.Exponential(2)).mean_rate
    2.0
    """

    rate: float | Curve = parameter(RATE)
    burst_size: float = parameter(BURST_SIZE)
    delay: Distribution = part()
    _: KW_ONLY
    marked: bool = False
    hidden: bool = False

    label = "Bursts"
    slug = "bursts"
    is_rough = True

    def __post_init__(self) -> None:
        super().__post_init__()
        check_distribution(self.delay, "burst delay")
        if self.burst_size > LARGEST_BURST:
            raise InputError(
                f"A burst size of {self.burst_size:g} is too large: the limit is {LARGEST_BURST}."
            )
        if not (isinstance(self.marked, bool) and isinstance(self.hidden, bool)):
            raise InputError("marked and hidden must each be True or False.")

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(0.15, 3.0, Exponential(2.0), marked=marked) for marked in (False, True)]

    @classmethod
    def twins(cls) -> list[Twins]:
        plain, marked = cls.examples()
        name, labels = "neyman-scott-marked", ("Neyman–Scott ({})", "ARMA ({})")
        return [
            Twins(
                plain,
                "neyman-scott",
                "bursts and offspring",
                (50, 70),
                labels=("Neyman–Scott", labels[1]),
                hawkes_name="arma",
            ).nesting(),
            Twins(
                marked,
                name,
                "random strength",
                (51, 71),
                contains=(("poisson",), (name,)),
                follows=((), (name,)),
                labels=labels,
                hawkes_name="arma-marked",
            ),
        ]

    @property
    def variant(self) -> str:
        variant = f"{super().variant}-marked" if self.marked else super().variant
        return variant if self.has_likelihood else f"{variant}-inexact"

    @property
    def caption(self) -> str:
        return f"{super().caption} of random strength" if self.marked else super().caption

    @property
    def intractable(self) -> str:
        if self.hidden:
            return "hidden immigrants"
        return "" if self.delay.memoryless else f"{self.delay.label} burst delays"

    @property
    def has_bursts(self) -> bool:
        return True

    def time_to_change(self, data: Data) -> float:
        return min(self.delay.expectation, super().time_to_change(data))

    @property
    def idle(self) -> tuple[str, ...]:
        return () if self.burst_size else ("delay",)

    def _filter(self, observed: Observed) -> BurstFilter:
        if not self.has_likelihood:
            raise InputError(
                f"With {self.intractable} there is no exact likelihood, and so no residuals or "
                "forecasts.",
                Advice.MCEM,
            )
        rates = self.curve.values(observed.times)
        return BurstFilter(observed, rates, self.burst_size, self.delay.expectation, self.marked)

    def _term(self, state: BurstFilter, observed: Observed) -> float:
        return float(state.log_weight - self.curve.mass(observed.whole.runs))

    def term(self, observed: Observed) -> float:
        return self._term(self._filter(observed), observed)

    def _posterior(self, state: BurstFilter, observed: Observed) -> Posterior:
        shares, delay = state.shares[:, state.events], state.delay
        by_rate = self.curve.gradient(observed.times, shares[chain.BY_RATE], observed.whole.runs)
        by_delay = (state.totals[chain.WAITING] / delay - shares[chain.BURST].sum()) / delay
        return Posterior(
            self._term(state, observed),
            np.append(by_rate, [state.totals[chain.BY_SIZE], by_delay]),
            shares[chain.SENSITIVITY],
            np.minimum(shares[chain.IMMIGRANT], 1.0),
            np.minimum(shares[chain.BURST], 1.0),
        )

    def posterior(self, observed: Observed) -> Posterior:
        return self._posterior(self._filter(observed), observed)

    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        """The missing data are each event's kind and each burst's size."""
        state = self._filter(observed)
        posterior, waiting = self._posterior(state, observed), state.totals[chain.WAITING]
        bursts, seen = state.shares[[chain.IMMIGRANT, chain.BURST]].sum(axis=1)
        born = seen + (state.last * np.arange(len(state.last))).sum()

        def complete(trial: ShotNoise) -> tuple[float, Floats]:
            value, by_rate = expected_arrivals(
                trial.curve, observed.times, posterior.immigrant_probability, observed.whole.runs
            )
            size, delay = trial.burst_size, trial.delay.expectation
            cost, slope = bursts * size, bursts
            if trial.marked:
                cost, slope = (bursts + born) * np.log1p(size), (bursts + born) / (1 + size)
            value += special.xlogy(born, size) - cost - seen * np.log(delay) - waiting / delay
            slopes = [born / max(size, 1e-300) - slope, (waiting / delay - seen) / delay]
            return value, np.append(by_rate, slopes)

        return Expectation(posterior, complete)

    def intensity(self, observed: Observed, at: Floats, bounds: Ints | None = None) -> Floats:
        return (
            self.curve.values(at)
            + self._filter(observed).watch(at, bounds)[1] / self.delay.expectation
        )

    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        silence = self._filter(observed).watch(grid, bounds)[0]
        so_far = silence.copy()
        so_far[places_in(grid, bounds, observed)] = 0.0
        bursts = np.maximum(from_previous(so_far, bounds) - silence, 0.0)
        return self.arrival_increments(grid, bounds) + bursts

    def arrivals(
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> list[Arrivals]:
        burst = Burst(self.burst_size, self.delay, self.marked) if self.burst_size else None
        clock = super().arrivals(end, 1, rng, past)[0]._replace(burst=burst, hidden=self.hidden)
        if past is None:
            return [clock] * count
        chances = self._filter(past).last
        return [clock._replace(due=due) for due in rng.choice(len(chances), count, p=chances)]

    @property
    def _visible(self) -> int:
        """How many events an immigrant itself adds."""
        return 0 if self.hidden else 1

    @property
    def mean_rate(self) -> float:
        return self.immigrant_rate * (self.burst_size + self._visible)

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        """Bursts and offspring can only be told apart on different scales, so they start so."""
        scale = 10 * delay if delay <= 2 * data.mean_gap else delay / 30
        rate_now = self.initial_rate(rate / 3, data)
        return replace(self, rate=rate_now, burst_size=2.0, delay=self.delay.initial_guess(scale))

    def ceilings(self, data: Data) -> dict[str, float]:
        """A burst that outlasts much of the window is only a trend, and slow to filter."""
        longest = max(0.2 * data.exposure, 30 * data.mean_gap)
        return {"delay.mean": longest} if self.has_likelihood else {}

    def mean_count(self, grid: Floats) -> Floats:
        immigrants = self.curve.integral(grid)
        bursts = self.burst_size * convolved(immigrants, self.delay, grid)
        return bursts if self.hidden else immigrants + bursts

    def _power(self, transform: np.ndarray) -> Floats:
        burst = self.burst_size * transform
        power = np.abs(self._visible + burst) ** 2 + self.burst_size
        if self.marked:
            power += np.abs(burst) ** 2
        return self.immigrant_rate * power

    def spectrum(self, frequencies: Floats) -> Floats:
        return self._power(self.delay.fourier(frequencies))

    @property
    def variance_rate(self) -> float:
        return float(self._power(np.ones(1))[0])
