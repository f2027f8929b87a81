"""The forward and backward passes of a hidden chain that steps between neighbouring states.

With the generator Q, and a row vector v that starts at the stationary law π:

    over a gap Δ:  v ← v exp((Q − diag μ) Δ)        at an event:  v ← v ∘ (its factor in each state)

The likelihood is the sum of the last v (Fischer and Meier-Hellstern 1993). Such a chain is
reversible, so Q − diag μ is symmetric once it is scaled by √π, and one eigendecomposition serves
every gap. A move whose chance within one gap is below about 1e-16 is lost to rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.runs import Runs, whole
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled, inlined
from rhawkes_core.numerics.vector_math import exp, larger

_FLOOR = 1e-100
"""Rounding can take a chance below 0."""


class MarkovChain(NamedTuple):
    """rates: of immigrants in each state. ups[j] leads from j to j + 1, and downs[j] back."""

    rates: Floats
    ups: Floats
    downs: Floats

    @property
    def stationary(self) -> Floats:
        logs = np.append(0.0, np.cumsum(np.log(self.ups / self.downs)))
        chances = np.exp(logs - logs.max())
        return chances / chances.sum()

    @property
    def leaving(self) -> Floats:
        """The rate at which the chain leaves each state."""
        return np.append(self.ups, 0.0) + np.append(0.0, self.downs)

    def modes(self, killing: Floats | float = 0.0) -> tuple[Floats, Floats]:
        """The eigenvalues, in rising order, and the eigenvectors of the symmetric form."""
        matrix = np.diag(-self.leaving - killing) + np.diag(np.sqrt(self.ups * self.downs), -1)
        return np.linalg.eigh(matrix)


class Moves(NamedTuple):
    """What the chain is expected to have done, given all the data."""

    times: Floats
    """Spent in each state."""
    ups: Floats
    downs: Floats
    starts: Floats
    """The number of runs that began in each state."""

    def log_likelihood(self, chain: MarkovChain) -> tuple[float, Floats]:
        """Of these moves under a chain, with the derivatives by its log ups and log downs."""
        stationary = chain.stationary
        value = self.ups @ np.log(chain.ups) + self.downs @ np.log(chain.downs)
        value += self.starts @ np.log(stationary) - self.times @ chain.leaving
        by_tilt = np.cumsum(stationary * self.starts.sum() - self.starts)[:-1]
        by_ups = self.ups - chain.ups * self.times[:-1] + by_tilt
        by_downs = self.downs - chain.downs * self.times[1:] - by_tilt
        return float(value), np.append(by_ups, by_downs)


class Passes:
    """The forward pass, and on request the backward one.

    killing: μ, or 0 where the `factors` already hold the chance of a silence.
    factors: a row for each event. Each run has one more gap than it has events.
    """

    def __init__(
        self,
        chain: MarkovChain,
        killing: Floats | float,
        times: Floats,
        runs: Runs,
        factors: Floats,
    ) -> None:
        values, vectors = chain.modes(killing)
        self.chain, self.times, self.runs, self.factors = chain, read_only(times), runs, factors
        self.top, self.values = values[-1], values - values[-1]
        self.vectors, self.root = np.ascontiguousarray(vectors), np.sqrt(chain.stationary)
        # For each gap, along the eigenvectors: the state as it opens, and its decay over the gap.
        self.opening, self.decays = np.empty((2, len(times) + len(runs.ends), len(values)))
        self.before = np.empty_like(factors)
        """The state just before each event, over √π and up to a factor."""
        self.gaps = np.empty(len(self.opening))
        _measure(self.times, runs.bounds, runs.ends, self.values, self.gaps, self.decays)
        arrays = self.decays, factors, self.opening, self.before
        self.term = _forward(self.vectors, self.root, runs.bounds, *arrays)
        self.term += self.top * runs.ends.sum()
        effort.spend(0.03 * self.opening.size)

    def backward(self) -> tuple[Floats, Moves]:
        """The derivative of the term by each of the factors, and the chain's moves."""
        self.closing, by_factor = np.empty_like(self.opening), self.before.copy()
        starts, arrays = np.zeros(len(self.root)), (self.decays, self.factors, self.opening)
        _backward(
            self.vectors, self.root, self.runs.bounds, *arrays, self.closing, by_factor, starts
        )
        # The derivative of an exponential along its eigenvectors (Daleckii and Krein 1965).
        decayed = self.opening * self.decays
        pulls = decayed.T @ self.closing - self.opening.T @ (self.closing * self.decays)
        apart = np.subtract.outer(self.values, self.values)
        pulls /= np.where(apart == 0, np.inf, apart)
        np.fill_diagonal(pulls, self.gaps @ (decayed * self.closing))
        by_entry = self.vectors @ pulls @ self.vectors.T
        beside = np.sqrt(self.chain.ups * self.chain.downs)
        ups, downs = beside * by_entry.diagonal(1), beside * by_entry.diagonal(-1)
        return by_factor, Moves(by_entry.diagonal(), ups, downs, starts)

    def _place(self, at: Floats, bounds: Ints | None) -> tuple[Ints, Floats]:
        """The gap that each of the sorted times is in, and how long that has lasted."""
        targets = whole(bounds, len(at))
        count = count_before(Sources(self.times, bounds=self.runs.bounds, targets=targets), at)
        run = np.repeat(np.arange(len(targets) - 1), np.diff(targets))
        latest = np.append(0.0, self.times)[count]
        return count + run, at - np.where(count > self.runs.bounds[run], latest, 0.0)

    def _carried(self, modes: Floats, ages: Floats) -> Floats:
        return np.maximum((modes * np.exp(np.outer(ages, self.values))) @ self.vectors.T, _FLOOR)

    def watch(self, at: Floats, bounds: Ints | None = None) -> tuple[Floats, Floats]:
        """Given the past: the log chance of the silence so far, and each state's chance."""
        gaps, ages = self._place(at, bounds)
        weights = self._carried(self.opening[gaps], ages) * self.root
        totals = weights.sum(axis=1)
        return np.log(totals) + self.top * ages, weights / totals[:, None]

    def look_back(self, at: Floats, bounds: Ints | None = None) -> Floats:
        """Each state's chance at these times within the windows, given all the data."""
        self.backward()
        gaps, ages = self._place(at, bounds)
        weights = self._carried(self.opening[gaps], ages)
        weights *= self._carried(self.closing[gaps], np.maximum(self.gaps[gaps] - ages, 0.0))
        return weights / weights.sum(axis=1, keepdims=True)


@compiled
def _measure(
    times: Floats, bounds: Ints, ends: Floats, values: Floats, gaps: Floats, decays: Floats
) -> None:
    for run in range(len(ends)):
        now = 0.0
        for i in range(bounds[run], bounds[run + 1]):
            gaps[i + run], now = times[i] - now, times[i]
        gaps[bounds[run + 1] + run] = ends[run] - now
    for gap in range(len(gaps)):
        for k in range(len(values)):
            decays[gap, k] = gaps[gap] * values[k]
    flat = decays.reshape(-1)  # One long loop vectorises.
    for k in range(len(flat)):
        flat[k] = exp(flat[k])


@inlined
def _across(
    vectors: Floats, decays: Floats, gap: int, state: Floats, modes: Floats, out: Floats
) -> None:
    """Carry `state` over a gap into `out`, and keep its modes. It works either way in time."""
    size = len(state)
    for k in range(size):
        total = 0.0
        for j in range(size):
            total += state[j] * vectors[j, k]
        modes[gap, k] = total
    for k in range(size):
        state[k] = modes[gap, k] * decays[gap, k]
    for j in range(size):
        total = 0.0
        for k in range(size):
            total += state[k] * vectors[j, k]
        out[j] = larger(total, _FLOOR)


@compiled
def _forward(
    vectors: Floats,
    root: Floats,
    bounds: Ints,
    decays: Floats,
    factors: Floats,
    opening: Floats,
    before: Floats,
) -> float:
    size, term = len(root), 0.0
    state, carried = np.empty(size), np.empty(size)
    for run in range(len(bounds) - 1):
        for j in range(size):
            state[j] = root[j]
        for i in range(bounds[run], bounds[run + 1] + 1):
            _across(vectors, decays, i + run, state, opening, carried)
            is_event, total = i < bounds[run + 1], 0.0
            for j in range(size):
                if is_event:
                    before[i, j] = carried[j]
                    carried[j] *= factors[i, j]
                total += carried[j] * root[j]
            term += math.log(total)
            for j in range(size):
                state[j] = carried[j] / total
    return term


@compiled
def _backward(
    vectors: Floats,
    root: Floats,
    bounds: Ints,
    decays: Floats,
    factors: Floats,
    opening: Floats,
    closing: Floats,
    by_factor: Floats,
    starts: Floats,
) -> None:
    """`by_factor` comes in as the forward pass's `before`."""
    size = len(root)
    future, carried = np.empty(size), np.empty(size)
    for run in range(len(bounds) - 1):
        for j in range(size):
            future[j] = root[j]
        for i in range(bounds[run + 1] - 1, bounds[run] - 2, -1):
            gap, weight, total = i + 1 + run, 0.0, 0.0
            _across(vectors, decays, gap, future, closing, carried)
            for k in range(size):
                weight += opening[gap, k] * decays[gap, k] * closing[gap, k]
            for k in range(size):
                closing[gap, k] /= max(weight, _FLOOR)
            if i < bounds[run]:
                for j in range(size):
                    starts[j] += root[j] * carried[j] / max(weight, _FLOOR)
                continue
            for j in range(size):
                future[j] = carried[j] * factors[i, j]
                total += by_factor[i, j] * future[j]
            for j in range(size):
                by_factor[i, j] *= carried[j] / total
            total = 0.0
            for j in range(size):
                total += future[j]
            for j in range(size):
                future[j] /= total


@compiled
def wander(
    ups: Floats, leaving: Floats, state: int, start: float, end: float, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    """One path: the time at which each stay begins, and its state."""
    times, states, time = [start], [state], start
    while True:
        time += rng.standard_exponential() / leaving[state]
        if time >= end:
            return np.array(times), np.array(states)
        height = rng.random() * leaving[state]
        state += 1 if state < len(ups) and height < ups[state] else -1
        times.append(time)
        states.append(state)
