"""Sums of a delay law over earlier events: the sources, and sums within a window."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.data.runs import whole
from rhawkes_core.distributions.far_sums import far_sums
from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.errors import TooMuchWork
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Bools, Floats, Ints, read_only
from rhawkes_core.numerics.budget import over_budget
from rhawkes_core.numerics.compiled import Formula, compiled, evaluate
from rhawkes_core.numerics.vector_math import exp

_ROUGH_NODES, _EXACT_NODES = 6, 16


class Sources(NamedTuple):
    """Sorted times that excite, and the weight of each. No weights means that all are 1.

    With several runs, `bounds` says where each begins among the sources, and `targets` where it
    begins among the times that they are summed at. A source excites only its own run.
    """

    times: Floats
    weights: Floats = read_only(np.empty(0))
    bounds: Ints | None = None
    targets: Ints | None = None

    def toward(self, targets: Ints | None) -> "Sources":
        return self if targets is None else Sources(self.times, self.weights, self.bounds, targets)

    def cuts(self, at: Floats) -> tuple[Ints, Ints]:
        return whole(self.bounds, len(self.times)), whole(self.targets, len(at))

    def ages(self, ends: Floats, reach: float) -> tuple[Floats, Floats | float, float]:
        """At each run's end: the ages and weights within reach, and the whole weight beyond it."""
        near: slice | Bools
        spent: slice | Bools
        if len(ends) == 1:
            first, stop = self.times.searchsorted([ends[0] - reach, ends[0]])
            near, spent = slice(first, stop), slice(first)
            ages, count = ends[0] - self.times[near], first
        else:
            ages = np.repeat(ends, np.diff(whole(self.bounds, 0))) - self.times
            spent = ages > reach
            near = (ages > 0) & ~spent
            ages, count = ages[near], np.count_nonzero(spent)
        if len(self.weights):
            return ages, self.weights[near], float(self.weights[spent].sum())
        return ages, 1.0, float(count)


class Lags(NamedTuple):
    values: Floats
    weights: Floats


def count_before(sources: Sources, at: Floats) -> Ints:
    """np.searchsorted within each run, for a sorted `at`, in linear time."""
    counts = np.empty(len(at), dtype=np.int64)
    _merge(read_only(sources.times), read_only(at), *sources.cuts(at), counts)
    return counts


@compiled
def _merge(times: Floats, at: Floats, bounds: Ints, targets: Ints, counts: Ints) -> None:
    for run in range(len(bounds) - 1):
        count, stop = bounds[run], bounds[run + 1]
        for i in range(targets[run], targets[run + 1]):
            while count < stop and times[count] < at[i]:
                count += 1
            counts[i] = count


def window_lags(
    law: WaitingTime, reach: float, sources: Sources, at: Floats, factors: Floats
) -> Lags | None:
    stop = count_before(sources, at)
    counts = stop - count_before(sources, at - reach)
    if counts.sum() > 100_000 + 150 * len(at):
        return None
    later = np.repeat(np.arange(len(at)), counts)
    earlier = np.arange(len(later)) + (stop - np.cumsum(counts))[later]
    lags = at[later] - sources.times[earlier]
    weights = factors[later] * law.density(lags)
    return Lags(lags, weights * sources.weights[earlier] if len(sources.weights) else weights)


def window_sums(
    formula: Formula, law: WaitingTime, rows: int, reach: float, sources: Sources, at: Floats
) -> Floats:
    """Sum exp(formula), and that times each further row, over the sources within reach."""
    first = count_before(sources, at - reach)
    counts = count_before(sources, at) - first
    out, work = np.zeros((rows, len(at))), 0.005 * float(counts.sum())
    arrays = read_only(sources.times), read_only(sources.weights), read_only(at)
    nodes = _ROUGH_NODES if effort.is_rough() else _EXACT_NODES
    if law.smooth and counts.sum() > 30 * nodes * len(at):
        effort.spend(0.1 * nodes * len(at))
        far_sums(formula.address, law.address, *arrays, first, counts, nodes, out)
        return out
    effort.spend(work)
    if effort.too_dear(work) or not _window(
        formula.address, law.address, *arrays, first, counts, out
    ):
        raise TooMuchWork(
            f"With {law} as the delay, each event excites about {counts.mean():,.0f} later ones, "
            "which is too many to sum. Shorten the delay, or choose an exponential, mixture or "
            "power-law delay: those are fast at any length."
        )
    return out


@compiled
def _window(
    formula: int,
    coefficients: int,
    times: Floats,
    weights: Floats,
    at: Floats,
    first: Ints,
    counts: Ints,
    out: Floats,
) -> bool:
    pairs = widest = 0
    for count in counts:
        pairs += count
        widest = max(widest, count)
    if over_budget(pairs, len(at)):
        return False
    ages, terms = np.empty(widest), np.empty(widest * len(out))
    for i in range(len(at)):
        count, near = counts[i], times[first[i] :]
        for k in range(count):
            ages[k] = at[i] - near[k]
        evaluate(formula, coefficients, ages, count, terms)
        for k in range(count):
            ages[k] = exp(terms[k])
            terms[k] = 1.0
        if len(weights):
            near_weights = weights[first[i] :]
            for k in range(count):
                ages[k] *= near_weights[k]
        for row in range(len(out)):
            factors, total = terms[row * count :], 0.0
            for k in range(count):
                total += ages[k] * factors[k]
            out[row, i] = total
    return True
