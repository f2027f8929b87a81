"""Each run has a background rate of its own, drawn from a gamma law. It may also stop unseen.

The rate is integrated out by the trapezium rule in x, where log rate = centre + width · sinh x.
Those nodes are dense at the run's likeliest rate and sparse far from it, so the same few serve a
run of one event and a run of a million.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np
from scipy import special

from rhawkes_core.curves.table import RateTable
from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import from_previous, whole
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import (
    Arrivals,
    Expectation,
    Immigration,
    Observed,
    Posterior,
    places_in,
)
from rhawkes_core.immigration.wandering import Wandering
from rhawkes_core.listings import Twins
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import exp, larger
from rhawkes_core.parameters import Parameter, parameter, slots, with_defaults

_NODES = 24
_FLOOR = 1e-250
_MANY_RUNS = 10
"""Fewer say too little about how long a run stays."""
_LEVEL = slots(with_defaults(Wandering))["level"].description
SPREAD = Parameter(
    "spread between groups",
    "σ",
    "The standard deviation of the groups' rates, over their mean.",
    (0.1, 3),
    0.8,
    limits=(0.01, 5),
)


class Grouped(Immigration):
    """Each run's immigrants are a Poisson process, at a rate that only its events reveal."""

    needs_groups = True

    @abstractmethod
    def watch(self, observed: Observed, at: Floats, bounds: Ints | None) -> tuple[Floats, Floats]:
        """Given the past: the log chance of the silence so far, and the mean rate."""

    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        raise InputError("EM takes one run, which says nothing of how groups differ. Fit by MLE.")

    def intensity(self, observed: Observed, at: Floats, bounds: Ints | None = None) -> Floats:
        return self.watch(observed, at, bounds)[1]

    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        silence = self.watch(observed, grid, bounds)[0]
        so_far = silence.copy()
        so_far[places_in(grid, bounds, observed)] = 0.0
        return np.maximum(from_previous(so_far, bounds) - silence, 0.0)

    def spectrum(self, frequencies: Floats) -> Floats:
        return np.full(len(frequencies), self.mean_rate)

    @property
    def variance_rate(self) -> float:
        raise InputError("Groups with their own rates drift ever further apart. Take one rate.")


@dataclass(frozen=True)
class OwnRates(Grouped):
    """Poisson immigrants at a constant rate that differs from sequence to sequence.

    The rates follow a gamma law. A long sequence in effect gets a rate of its own, and a short one
    leans on the others.

    Parameters
    ----------
    level : the mean of the rates.
    spread : their standard deviation over their mean.

    References
    ----------
    Greenwood and Yule (1920) explain repeated accidents in this way.

    Examples
    --------
    >>> model = rh.Hawkes(rh.OwnRates(level=1, spread=1), 0, rh.Exponential(1))
    >>> round(rh.log_likelihood(model, rh.Events([0.5], end=1)), 3)  # The log of 1/4.
    -1.386
    """

    level: float = parameter(replace(_LEVEL, help="Immigrants per unit of time, over all groups."))
    spread: float = parameter(SPREAD)

    label = "A rate for each group"
    slug = "own-rates"

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls)]

    @classmethod
    def twins(cls) -> list[Twins]:
        words, needs = "a rate for each group", partial(_has_runs, 2)
        return [Twins(with_defaults(cls), cls.slug, words, (92, 92), needs=needs, any_delay=True)]

    def leaving(self, logs: Floats) -> Floats:
        """The rate at which a run stops, by its log rate over the level, for each kind of run.

        The kinds are equally common, and lie side by side along the last axis.
        """
        return np.zeros_like(logs)

    def time_to_change(self, data: Data) -> float:
        return math.inf

    def term(self, observed: Observed) -> float:
        return Passes(self, observed).term

    def posterior(self, observed: Observed) -> Posterior:
        passes = Passes(self, observed)
        chances, sensitivity, by_leaving = passes.backward()
        gradient = self.gradient(passes.logs, chances, by_leaving * passes.leaving)
        immigrants = np.maximum(1 - sensitivity * observed.excitation, 0.0)
        return Posterior(passes.term, gradient, sensitivity, immigrants)

    def gradient(self, logs: Floats, chances: Floats, by_log_leaving: Floats) -> Floats:
        shape, excess = self.spread**-2, _exp(logs) - 1
        by_shape = np.vdot(chances, logs - excess)
        by_shape += len(chances) * (math.log(shape) - special.digamma(shape))
        by_level = np.vdot(chances, excess) * shape / self.level
        return np.array([by_level, -2 * by_shape / self.spread**3])

    def watch(self, observed: Observed, at: Floats, bounds: Ints | None) -> tuple[Floats, Floats]:
        return Passes(self, observed).watch(observed, at, bounds, at)

    def draw(self, count: int, rng: np.random.Generator, past: Observed | None) -> Floats:
        """A row for each new run, or for each future of the past one: its rate, and of leaving."""
        if past is None:
            rates = np.maximum(rng.gamma(self.spread**-2, self.spread**2, count), _FLOOR)
            leaving = rng.permuted(self.leaving(np.log(rates)[:, None]), axis=1)[:, 0]
            return np.maximum([self.level * rates, leaving], _FLOOR).T
        passes = Passes(self, past)
        state, decays = passes.opening[-1, :-1], passes.decays[-1]
        gone = passes.opening[-1, -1] + (state * (1 - decays)) @ passes.leaves[0]
        chances = np.append(state * decays, gone)
        states = np.vstack([np.column_stack([passes.rates[0], passes.leaving[0]]), [0, 0]])
        return np.maximum(rng.choice(states, count, p=chances / chances.sum()), _FLOOR)

    def arrivals(
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> Iterator[Arrivals]:
        for rate, leaving in self.draw(count, rng, past):
            stop = min((past.end if past else 0.0) + rng.exponential() / leaving, end)
            knots = np.array([0.0, stop, np.nextafter(stop, np.inf)])
            yield Arrivals(RateTable(knots, np.array([rate, rate, _FLOOR])), renews=False)

    @property
    def mean_rate(self) -> float:
        return self.level

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        return replace(self, level=rate, spread=0.7)

    def mean_count(self, grid: Floats) -> Floats:
        """A run that is picked in proportion to its rate has a gamma law of one shape more."""
        rates = special.gammaincinv(self.spread**-2 + 1, (np.arange(50) + 0.5) / 50)
        leaving = self.leaving(np.log(rates * self.spread**2))
        return self.level * grid * special.exprel(-np.outer(grid, leaving)).mean(axis=1)

    def scaled(self, factor: float) -> Self:
        return replace(self, level=self.level * factor)


@dataclass(frozen=True)
class Leaving(OwnRates):
    """As OwnRates, but each sequence's background stops for good at a time that nobody recorded.

    Customers leave in this way. With no offspring it resembles the Pareto/NBD model if `haste` is
    0, and the BG/NBD model if it is 1.

    Parameters
    ----------
    level, spread : as in OwnRates, for the time before a sequence leaves.
    stay : the mean of the exponential time until it leaves, if its rate is the `level`.
    haste : the stay is divided by the sequence's rate over the level, to this power.
    loyalty : half of the stays are multiplied by this, and the other half divided.

    References
    ----------
    Schmittlein, Morrison and Colombo (1987); Fader, Hardie and Lee (2005).

    Examples
    --------
    >>> round(rh.Leaving(2, spread=1, stay=1, haste=0, loyalty=1).averaged(0, 100).mean_rate, 3)
    0.02
    """

    stay: float = parameter(
        Parameter(
            "typical stay",
            "τ",
            "How long a group's background goes on, on average, before it stops for good.",
            (0.05, 5),
            100.0,
            time_power=1,
            per_window=True,
            limits=(1e-5, 1e5),
        )
    )
    haste: float = parameter(
        Parameter(
            "haste of busy groups",
            "h",
            "A group with twice the rate leaves 2^h times as soon.",
            (-1, 2),
            0.5,
            kind="real",
            limits=(-2, 3),
        )
    )
    loyalty: float = parameter(
        Parameter(
            "spread of the stays",
            "k",
            "Half of the groups stay k times as long, and the other half leave k times as soon.",
            (1, 10),
            2.0,
            limits=(1, 100),
        )
    )

    label = "Groups that leave"
    slug = "leaving"

    @classmethod
    def twins(cls) -> list[Twins]:
        words, needs = "groups that leave", partial(_has_runs, _MANY_RUNS)
        return [Twins(with_defaults(cls), cls.slug, words, (93, 93), needs=needs)]

    def leaving(self, logs: Floats) -> Floats:
        usual = _exp(self.haste * np.maximum(logs, -100)) / self.stay
        return np.hstack([usual / self.loyalty, usual * self.loyalty])

    def gradient(self, logs: Floats, chances: Floats, by_log_leaving: Floats) -> Floats:
        by_level, by_spread = super().gradient(logs, chances, by_log_leaving)
        slow, quick = np.hsplit(by_log_leaving, 2)
        total, by_loyalty = by_log_leaving.sum(), (quick.sum() - slow.sum()) / self.loyalty
        by_level -= total * self.haste / self.level
        by_haste = np.vdot(slow + quick, logs)
        return np.array([by_level, by_spread, -total / self.stay, by_haste, by_loyalty])

    @property
    def steady(self) -> bool:
        return False

    @property
    def mean_rate(self) -> float:
        raise InputError("Groups that leave have no long-run rate. Average it over a window.")

    def averaged(self, start: float, end: float) -> Immigration:
        before, after = self.mean_count(np.array([start, end]))
        return OwnRates(max((after - before) / (end - start), _FLOOR), self.spread)

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        return replace(self, level=1.5 * rate, spread=0.7, stay=data.end / 2, haste=0.5, loyalty=2)


def _has_runs(least: int, data: Data) -> bool:
    return len(data.each_run) >= least


def _nodes(law: OwnRates, observed: Observed) -> tuple[Floats, Floats]:
    """For each run, the logs of some rates over the law's level, and the widths that they cover."""
    runs, shape = observed.runs, law.spread**-2
    count, exposure = len(runs.ends), runs.ends
    owners = runs.per_event(np.arange(count))
    if not law.steady:
        lasts = np.where(runs.sizes, np.append(0.0, observed.times)[runs.bounds[1:]], 0.0)
        exposure = np.minimum(exposure, lasts + (lasts + shape / law.level) / (runs.sizes + shape))
    pull = shape / law.level + exposure
    rates = (shape + 1 + runs.sizes) / pull
    for _ in range(5):  # Newton's method comes down to the peak without overshooting.
        shares = rates[owners] / (rates[owners] + observed.excitation)
        firmness = shape + 1 + np.bincount(owners, shares**2, count)
        rates *= firmness / (pull * rates - np.bincount(owners, shares * (1 - shares), count))
    centres, widths = np.log(rates / law.level), 2 / np.sqrt(firmness)
    below = np.maximum(centres + 5 * law.spread + 14 / shape, 4 * widths)
    above = np.maximum(math.log1p(5 * law.spread + 14 / shape) - centres, 3 * widths)
    low, high = -np.arcsinh(below / widths), np.arcsinh(above / widths)
    steps = (high - low) / (_NODES - 1)
    grown = _exp(low[:, None] + steps[:, None] * np.arange(_NODES))
    shrunk, halves = 1 / grown, widths[:, None] / 2
    return centres[:, None] + halves * (grown - shrunk), halves * steps[:, None] * (grown + shrunk)


class Passes:
    """A run's state is a chance for each kind and rate, and last the chance that it has left.

    opening: the state as each gap opens. Each run has one more gap than it has events.
    leaves: by run and rate, the chance of leaving before the next immigrant.
    """

    def __init__(self, law: OwnRates, observed: Observed) -> None:
        (self.logs, widths), shape, runs = _nodes(law, observed), law.spread**-2, observed.runs
        relative = _exp(np.maximum(self.logs, -300))
        density = shape * (self.logs - relative)
        tops = density.max(axis=1)
        self.observed, self.leaving = observed, law.leaving(self.logs)
        self.kinds = self.leaving.shape[1] // _NODES
        self.rates = np.tile(law.level * relative, self.kinds)
        self.leaves = self.leaving / (self.rates + self.leaving)
        points = np.insert(observed.times, runs.bounds[1:], runs.ends)
        self.firsts = runs.bounds + np.arange(len(runs.bounds))
        self.began = from_previous(points, self.firsts)
        self.gaps, self.totals = points - self.began, np.empty(len(points))
        self.opening = np.empty((len(points), self.kinds * _NODES + 1))
        self.decays = np.empty((len(points), self.kinds * _NODES))
        priors = widths * _exp(density - tops[:, None])
        masses = priors.sum(axis=1)
        priors /= self.kinds * masses[:, None]
        self.opening[self.firsts[:-1]] = np.hstack([priors] * self.kinds + [0 * priors[:, :1]])
        _forward(*self._arrays())
        self.term = float(np.log(self.totals).sum() + np.log(masses).sum() + tops.sum())
        self.term += len(tops) * (shape * math.log(shape) - math.lgamma(shape))
        effort.spend(0.012 * self.opening.size)

    def _arrays(
        self,
    ) -> tuple[Ints, Floats, Floats, Floats, Floats, Floats, Floats, Floats, Floats]:
        given = self.firsts, self.gaps, read_only(self.observed.excitation), self.rates
        return *given, self.leaving, self.leaves, self.decays, self.opening, self.totals

    def backward(self) -> tuple[Floats, Floats, Floats]:
        """Each rate's chance given all the data; and the derivatives by φ and by `leaving`."""
        futures, sensitivity = np.ones_like(self.rates), np.empty(len(self.observed.times))
        _backward(*self._arrays(), futures, sensitivity, by_leaving := np.zeros_like(futures))
        chances = self.opening[self.firsts[:-1], :-1] * futures
        return np.sum(np.hsplit(chances, self.kinds), axis=0), sensitivity, by_leaving

    def watch(
        self, seen: Observed, at: Floats, bounds: Ints | None, clocked: Floats
    ) -> tuple[Floats, Floats]:
        """`seen` and `at` are in real time, and `clocked` is `at` on the clock of these passes."""
        targets = whole(bounds, len(at))
        run = np.repeat(np.arange(len(targets) - 1), np.diff(targets))
        gaps = run + count_before(Sources(seen.times, bounds=seen.runs.bounds, targets=targets), at)
        state, rates = self.opening[gaps], self.rates[run]
        ages = (clocked - self.began[gaps])[:, None]
        staying = state[:, :-1] * _exp(-(rates + self.leaving[run]) * ages)
        silence = state[:, -1] + (staying + (state[:, :-1] - staying) * self.leaves[run]).sum(1)
        silence = np.maximum(silence, _FLOOR)
        return np.log(silence), (staying * rates).sum(axis=1) / silence


@compiled
def _exp(values: Floats) -> Floats:
    """NumPy's is several times slower on processors without AVX-512."""
    given, out = values.reshape(-1), np.empty(values.size)
    for k in range(len(out)):
        out[k] = exp(given[k])
    return out.reshape(values.shape)


@compiled
def _forward(
    firsts: Ints,
    gaps: Floats,
    excitation: Floats,
    rates: Floats,
    leaving: Floats,
    leaves: Floats,
    decays: Floats,
    opening: Floats,
    totals: Floats,
) -> None:
    size = rates.shape[1]
    for run in range(len(rates)):
        for gap in range(firsts[run], firsts[run + 1]):
            for k in range(size):
                decays[gap, k] = exp(-(rates[run, k] + leaving[run, k]) * gaps[gap])
            gone, staying, arriving = opening[gap, size], 0.0, 0.0
            for k in range(size):
                gone += opening[gap, k] * (1 - decays[gap, k]) * leaves[run, k]
                staying += opening[gap, k] * decays[gap, k]
                arriving += opening[gap, k] * decays[gap, k] * rates[run, k]
            if gap + 1 == firsts[run + 1]:
                totals[gap] = larger(gone + staying, _FLOOR)
                continue
            push = excitation[gap - run]
            total = totals[gap] = larger(arriving + push * (gone + staying), _FLOOR)
            for k in range(size):
                after = opening[gap, k] * decays[gap, k] * (rates[run, k] + push)
                opening[gap + 1, k] = larger(after / total, _FLOOR)
            opening[gap + 1, size] = gone * push / total


@compiled
def _backward(
    firsts: Ints,
    gaps: Floats,
    excitation: Floats,
    rates: Floats,
    leaving: Floats,
    leaves: Floats,
    decays: Floats,
    opening: Floats,
    totals: Floats,
    futures: Floats,
    sensitivity: Floats,
    by_leaving: Floats,
) -> None:
    size = rates.shape[1]
    for run in range(len(rates)):
        if_gone = 1.0
        for gap in range(firsts[run + 1] - 1, firsts[run] - 1, -1):
            is_event = gap + 1 < firsts[run + 1]
            own, push = (1.0, excitation[gap - run]) if is_event else (0.0, 1.0)
            by_push, scale = opening[gap, size] * if_gone, 1 / totals[gap]
            closed = if_gone * push * scale if leaving[run, 0] else 0.0
            for k in range(size):
                decay, share, span = decays[gap, k], leaves[run, k], gaps[gap]
                by_push += opening[gap, k] * (
                    decay * futures[run, k] + (1 - decay) * share * if_gone
                )
                stays = decay * futures[run, k] * (own * rates[run, k] + push) * scale
                lost = (1 - decay) * (1 - share) / (
                    rates[run, k] + leaving[run, k]
                ) + share * span * decay
                by_leaving[run, k] += opening[gap, k] * (lost * closed - span * stays)
                futures[run, k] = stays + (1 - decay) * share * closed
            if is_event:
                sensitivity[gap - run] = by_push * scale
            if_gone = closed
