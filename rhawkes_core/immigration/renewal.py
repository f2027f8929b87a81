"""Renewal immigration (Wheatley, Filimonov and Sornette 2016)."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core import curves, distributions
from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.baseline import Baseline
from rhawkes_core.curves.table import tabulate
from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import from_previous
from rhawkes_core.distributions.base import Distribution, check_distribution
from rhawkes_core.distributions.convolution import solve_renewal_equation
from rhawkes_core.distributions.sums import Lags
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.errors import InputError, TooMuchWork
from rhawkes_core.immigration import gap_weights
from rhawkes_core.immigration.base import (
    Arrivals,
    Expectation,
    Immigration,
    Observed,
    Posterior,
    places_in,
)
from rhawkes_core.immigration.renewal_filter import Filter, Last
from rhawkes_core.immigration.trend_clock import PlainClock, TrendClock
from rhawkes_core.listings import Names, Twins
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import Slot, from_each, slots, stretched, with_defaults

_TRENDS_ON_OFFER = ("trend", "sinusoid", "smooth", "periodic")
_LABELS = "Renewal ({})", "Renewal Hawkes ({})"
_BURSTY = ("hawkes-weibull", "hawkes-gamma")
_CYCLING = ("hawkes-sinusoid", "sinusoid", "cycle", *_BURSTY)
_CHANGING = ("hawkes-trend", "hawkes-steps", "hawkes-breaks", "hawkes-smooth", *_BURSTY)
_TRENDS_COMPARED: tuple[tuple[str, str, tuple[Names, Names]], ...] = (
    ("smooth", "smooth rate", ((), ("renewal-smooth", *_CHANGING))),
    ("daily", "time of day", ((), ("renewal-daily", "hawkes-daily", *_BURSTY))),
    ("cycle", "any cycle", (_CYCLING, _CYCLING)),
)
"""The curve's candidate, its words, and the leaders that call for it with Weibull gaps."""


@dataclass(frozen=True)
class Renewal(Immigration):
    """Immigrants whose gaps are independent draws from one law. The clock starts at time 0.

    Parameters
    ----------
    gap : the law of the wait from one immigrant to the next.
    trend : a curve, or any function of time, at whose speed the clock runs. The gap is then a pure
        number, and with a mean of 1 the trend is the rate of immigrants. A fit holds the gap's
        scale, unless the trend's height is held.

    References
    ----------
    Wheatley, Filimonov and Sornette (2016), and Stindl (2019). Lindqvist, Elvebakk and
    Heggland (2003) for the trend.

    Examples
    --------
    >>> rh.Renewal(gap=rh.Gamma(shape=4, scale=0.5)).mean_rate
    0.5
    """

    gap: Distribution
    trend: Curve | None = None

    label = "Renewal"
    slug = "renewal"
    is_rough = True

    def __post_init__(self) -> None:
        check_distribution(self.gap, "gap between immigrants")
        if self.gap.bounded:
            raise InputError(f"{self.gap.label} can be a delay, but not a gap. Choose another law.")
        if callable(self.trend) and not isinstance(self.trend, Curve):
            object.__setattr__(self, "trend", Baseline(self.trend))
        if not isinstance(self.trend, Curve | None) or (self.trend and self.trend.smoothed):
            raise InputError(
                f"The trend must be a curve such as Smooth, but it is {self.trend!r:.60}."
            )

    def redescribed(self, found: dict[str, Slot]) -> dict[str, Slot]:
        """On a trend's clock, a gap has no unit."""
        if self.trend is None:
            return found
        return found | {
            path: Slot(value, replace(description, time_power=0))
            for path, (value, description) in found.items()
            if path.startswith("gap.")
        }

    def redundant(self, fixed: set[str]) -> list[str]:
        heights = {f"trend.{path}" for path in self.trend.heights} if self.trend else set()
        scales = [f"gap.{path}" for path in _scales(self.gap)]
        return scales[:1] if heights and fixed.isdisjoint([*heights, *scales]) else []

    @classmethod
    def examples(cls) -> list[Self]:
        trends = [each for each in curves.examples() if each.variant in _TRENDS_ON_OFFER]
        gaps = [gap for gap in distributions.examples() if not gap.bounded]
        steady = from_each(map(type, gaps), lambda law: [cls(with_defaults(law).with_mean(2.0))])
        return steady + [cls(with_defaults(Weibull).with_mean(1.0), each) for each in trends]

    @classmethod
    def twins(cls) -> list[Twins]:
        """For each law that asks to be a gap, and for Weibull gaps on some of the curves."""
        found, examples = [], {each.variant: each for each in cls.examples()}
        for name, each in examples.items():
            if each.steady and (role := each.gap.as_gap):
                order = 10 + role.order, 60 + role.order
                pair = Twins(each, name, role.words, order, labels=_LABELS, hawkes_name=role.name)
                waiting = pair._replace(contains=((), (name,)), follows=((), (name,)))
                found.append(pair.nesting() if role.contains_poisson else waiting)
        rates = {pair.name: pair for pair in curves.twins()}
        for place, (name, words, follows) in enumerate(_TRENDS_COMPARED, 80):
            rate = rates[name]
            pair = Twins(
                examples[f"renewal-weibull-{rate.part.variant}"],
                f"renewal-{name}",
                f"Weibull, {words}",
                (place, place),
                follows=follows,
                needs=rate.needs,
                layouts=rate.layouts,
                most_layouts=3,
                labels=_LABELS,
            )
            found.append(pair)
        return found

    @property
    def variant(self) -> str:
        return f"renewal-{self.gap.slug}" + (f"-{self.trend.variant}" if self.trend else "")

    @property
    def caption(self) -> str:
        trend = f", {self.trend.caption.lower()} rate" if self.trend else ""
        return f"Renewal: {self.gap.label}{trend}"

    @property
    def steady(self) -> bool:
        return self.trend is None

    def time_to_change(self, data: Data) -> float:
        """Gaps that vary more than exponential ones are a rate that changes with every event."""
        if not self.gap.variance < self.gap.expectation**2:
            return data.mean_gap
        return self.trend.time_to_change(data) if self.trend else np.inf

    def _clock(self, observed: Observed) -> PlainClock:
        return TrendClock(self.trend, observed) if self.trend else PlainClock(observed)

    def term(self, observed: Observed) -> float:
        clock = self._clock(observed)
        return Filter(self.gap, clock.observed).last().term + clock.log_speeds

    def posterior(self, observed: Observed) -> Posterior:
        clock = self._clock(observed)
        passes = Filter(self.gap, clock.observed)
        return self._posterior(passes, passes.last(), clock, observed)

    def last_chances(self, observed: Observed) -> Floats:
        """For one run: that its start, and then that each event, began the unfinished gap."""
        return (
            Filter(self.gap, self._clock(observed).observed)
            .last()
            .chances[: len(observed.times) + 1]
        )

    def _posterior(
        self, passes: Filter, last: Last, clock: PlainClock, real: Observed
    ) -> Posterior:
        found = passes.backward(last, by_time=not self.steady)
        gradient = np.append(found.gradient, clock.gradient(found))
        sensitivity = found.offspring / np.maximum(real.excitation, 1e-300)
        return Posterior(last.term + clock.log_speeds, gradient, sensitivity, found.immigrant)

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
        posterior = self._posterior(passes, last, PlainClock(observed), observed)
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
        clock = self._clock(observed)
        speeds, at = clock.speed(at), clock.readings(at, bounds)
        passes = Filter(self.gap, clock.observed, at.max(initial=0.0))
        arriving = passes.log_sums(self.gap.log_density_formula, at, bounds)
        return speeds * np.exp(
            arriving - passes.log_sums(self.gap.log_survival_formula, at, bounds)
        )

    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        clock = self._clock(observed)
        readings = clock.readings(grid, bounds)
        passes = Filter(self.gap, clock.observed, readings.max(initial=0.0))
        waiting = passes.log_sums(self.gap.log_survival_formula, readings, bounds)
        # Just after an event the old candidates have taken its step, and it has joined them.
        after = waiting.copy()
        events = places_in(grid, bounds, observed)
        after[events] = np.logaddexp(waiting[events] + passes.steps[: len(events)], 0.0)
        return np.maximum(from_previous(after, bounds) - waiting, 0.0)

    def arrivals(
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> list[Arrivals]:
        clock = Arrivals(self.gap, True, trend=tabulate(self.trend, end) if self.trend else None)
        if past is None:
            return [clock] * count
        _, chances, alive, _ = Filter(self.gap, self._clock(past).observed).last()
        origins = rng.choice(np.append(0.0, past.times)[alive], count, p=chances[alive])
        return [clock._replace(origin=origin) for origin in origins]

    @property
    def mean_rate(self) -> float:
        if self.trend:
            raise InputError("A changing rate has no long-run value. Average it over a window.")
        return 1 / self.gap.expectation

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        if self.trend is None:
            return replace(self, gap=self.gap.initial_guess(1 / rate))
        factor = _scale(self.gap) / _scale(self.gap.initial_guess(1.0))  # Its scale may be held.
        trend = self.trend.initial_guess(rate * factor, data)
        return replace(self, gap=self.gap.initial_guess(factor), trend=trend)

    def with_curve(self, curve: Curve) -> Self:
        return replace(self, trend=curve.scaled(self.gap.expectation))

    def search_cost(self, data: Data) -> float:
        return self.trend.search_cost(data) if self.trend else 0.0

    def scaled(self, factor: float) -> Self:
        if self.trend is None:
            return super().scaled(factor)
        return replace(self, trend=self.trend.scaled(factor))

    def averaged(self, start: float, end: float) -> Immigration:
        if self.trend is None:
            return self
        before, after = self.trend.integral(np.array([start, end]))
        return Renewal(stretched(self.gap, (end - start) / max(after - before, 1e-100)))

    def mean_count(self, grid: Floats) -> Floats:
        if self.trend is None:
            return solve_renewal_equation(self.gap.cdf(grid), 1.0, self.gap, grid)
        readings = self.trend.integral(grid)
        even = np.linspace(0, max(readings[-1], 1e-100), len(grid))
        return np.interp(readings, even, Renewal(self.gap).mean_count(even))

    def spectrum(self, frequencies: Floats) -> Floats:
        transform = self.gap.fourier(frequencies)
        return ((1 + transform) / (1 - transform)).real * self.mean_rate

    @property
    def variance_rate(self) -> float:
        return self.gap.variance * self.mean_rate**3 if self.mean_rate else math.inf


def _scales(gap: Distribution) -> dict[str, float]:
    return {path: value for path, (value, each) in slots(gap).items() if each.time_power}


def _scale(gap: Distribution) -> float:
    return next(iter(_scales(gap).values()))
