"""Poisson immigrants whose rate is set by a hidden Markov chain.

A subclass gives the chain, and how it depends on the parameters. All else follows from those.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Self

import numpy as np

from rhawkes_core.curves.table import RateTable
from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import Runs, from_previous
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import (
    Arrivals,
    Expectation,
    Immigration,
    Observed,
    Posterior,
    places_in,
)
from rhawkes_core.immigration.binned import Binned, Weighed
from rhawkes_core.immigration.hidden_chain import MarkovChain, Moves, Passes, wander
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import slots, with_defaults, with_values

MOST_MOVES = 5_000_000
_MANY_MOVES, _NEGLIGIBLE = 5000, 1e-3
"""On a path with so many moves, a stretch that brings so few immigrants gets its mean rate."""


class Modulated(Immigration):
    """Every run starts afresh, from the chain's stationary law."""

    takes_counts = True

    @property
    @abstractmethod
    def chain(self) -> MarkovChain: ...

    @property
    @abstractmethod
    def log_slopes(self) -> Floats:
        """By each parameter (rows), the derivatives of the logs of the rates, ups and downs."""

    @classmethod
    def examples(cls) -> list[Self]:
        return [with_defaults(cls)]

    @property
    def times(self) -> dict[str, float]:
        """By path, the parameters that say how long its states last."""
        return {path: x for path, (x, each) in slots(self).items() if each.time_power > 0}

    def time_to_change(self, data: Data) -> float:
        return min(self.times.values())

    def passes(self, observed: Observed) -> Passes:
        rates = self.chain.rates
        factors = observed.excitation[:, None] + rates
        return Passes(self.chain, rates, observed.times, observed.runs, factors)

    def term(self, observed: Observed) -> float:
        return self.passes(observed).term

    def posterior(self, observed: Observed) -> Posterior:
        return self.expectation(observed).posterior

    def expectation(self, observed: Observed, published: bool = False) -> Expectation:
        """The missing data are the chain's path and the labels of the events."""
        passes, rates = self.passes(observed), self.chain.rates
        by_factor, moves = passes.backward()
        immigrants = np.ones(len(by_factor)) @ by_factor * rates

        def complete(trial: Modulated) -> tuple[float, Floats]:
            return trial._complete(immigrants, moves)

        # At the estimate itself, the two likelihoods have one gradient (Fisher's identity).
        gradient, sensitivity = complete(self)[1], by_factor @ np.ones(len(rates))
        chances = np.minimum(by_factor @ rates, 1.0)
        return Expectation(Posterior(passes.term, gradient, sensitivity, chances), complete)

    def _complete(self, immigrants: Floats, moves: Moves) -> tuple[float, Floats]:
        rates, (value, by_moves) = self.chain.rates, moves.log_likelihood(self.chain)
        value += float(immigrants @ np.log(np.maximum(rates, 1e-300)) - rates @ moves.times)
        return value, self.log_slopes @ np.append(immigrants - rates * moves.times, by_moves)

    def intensity(self, observed: Observed, at: Floats, bounds: Ints | None = None) -> Floats:
        return self.passes(observed).watch(at, bounds)[1] @ self.chain.rates

    def increments(self, observed: Observed, grid: Floats, bounds: Ints | None = None) -> Floats:
        silence = self.passes(observed).watch(grid, bounds)[0]
        so_far = silence.copy()
        so_far[places_in(grid, bounds, observed)] = 0.0
        return np.maximum(from_previous(so_far, bounds) - silence, 0.0)

    def binned(self, edges: Floats) -> Binned:
        return _BinnedChain(self, edges)

    def arrivals(
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> Iterator[Arrivals]:
        start, chances = 0.0, self.chain.stationary
        if past is not None:
            start, chances = past.end, self.passes(past).watch(past.runs.ends)[1][0]
        for _ in range(count):
            times, states = _path(self.chain, chances, start, end, rng)
            times, rates = _merged(times, self.chain.rates[states], end)
            # A table joins its knots by straight lines, so each jump takes two of them.
            stops = np.append(times[1:], end)
            starts = np.minimum(np.append(0.0, np.nextafter(times[1:], np.inf)), stops)
            knots = np.column_stack([starts, stops]).ravel()
            yield Arrivals(RateTable(knots, np.repeat(rates, 2)), renews=False)

    @property
    def mean_rate(self) -> float:
        return float(self.chain.stationary @ self.chain.rates)

    def mean_count(self, grid: Floats) -> Floats:
        return self.mean_rate * grid

    def spectrum(self, frequencies: Floats) -> Floats:
        """The rate's covariance is a sum of exponentials, one for each mode that decays."""
        values, vectors = self.chain.modes()
        weights = ((np.sqrt(self.chain.stationary) * self.chain.rates) @ vectors[:, :-1]) ** 2
        decays = -values[:-1]
        return self.mean_rate + (2 * decays / (decays**2 + frequencies[:, None] ** 2)) @ weights

    @property
    def variance_rate(self) -> float:
        return float(self.spectrum(np.zeros(1))[0])

    def scaled(self, factor: float) -> Self:
        rates = {k: x * factor for k, (x, each) in slots(self).items() if each.time_power == -1}
        return with_values(self, rates)


def _path(
    chain: MarkovChain, chances: Floats, start: float, end: float, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    if (end - start) * (chain.stationary @ chain.leaving) > MOST_MOVES:
        raise InputError(
            f"The background rate would change over {MOST_MOVES:,} times, too often to simulate. "
            "Simulate or forecast a shorter time, or let the rate change more slowly."
        )
    state = int(np.searchsorted(np.cumsum(chances)[:-1], rng.random()))
    return wander(chain.ups, chain.leaving, state, float(start), float(end), rng)


def _merged(times: Floats, rates: Floats, end: float) -> tuple[Floats, Floats]:
    """The same integral of the rate at each time that is kept, from far fewer stays."""
    if len(times) < _MANY_MOVES:
        return times, rates
    masses = rates * np.diff(times, append=end)
    counts = np.diff(np.floor(np.cumsum(masses) / _NEGLIGIBLE), prepend=-1) > 0
    kept = np.flatnonzero(counts | np.roll(counts, 1))
    lengths = np.maximum(np.diff(times[kept], append=end), 1e-300)
    return times[kept], np.add.reduceat(masses, kept) / lengths


class _BinnedChain(Binned):
    """The state at the middle of a bin holds for all of it."""

    def __init__(self, immigration: Modulated, edges: Floats) -> None:
        self._chain, self._slopes = immigration.chain, immigration.log_slopes
        self._middles = (edges[1:] + edges[:-1]) / 2
        self._runs = Runs.one(len(self._middles), float(edges[-1]))
        self.means = np.outer(np.diff(edges), self._chain.rates)

    def weigh(self, log_chances: Floats) -> Weighed:
        tops = log_chances.max(axis=1, keepdims=True)
        factors = np.exp(log_chances - tops)
        passes = Passes(self._chain, 0.0, self._middles, self._runs, factors)
        by_factor, moves = passes.backward()
        before = passes.before * passes.root
        before /= before.sum(axis=1, keepdims=True)
        by_moves = moves.log_likelihood(self._chain)[1]
        return Weighed(passes.term + float(tops.sum()), before, by_factor * factors, by_moves)

    def gradient(self, by_mean: Floats, by_moves: Floats) -> Floats:
        return self._slopes @ np.append((by_mean * self.means).sum(axis=0), by_moves)

    def draw(self, first: int, chances: Floats, rng: np.random.Generator) -> Floats:
        middles = self._middles[first:]
        times, states = _path(self._chain, chances, middles[0], middles[-1], rng)
        return self.means[first, states[np.searchsorted(times, middles, side="right") - 1]]
