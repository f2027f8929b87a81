"""Sums of a delay law over earlier events: by window, by recursion, or by a bank of recursions."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.errors import TooMuchWork
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.budget import over_budget
from rhawkes_core.numerics.compiled import Formula, compiled, evaluate
from rhawkes_core.numerics.vector_math import exp


class Sources(NamedTuple):
    """Sorted times that excite, and the weight of each. No weights means that all are 1."""

    times: Floats
    weights: Floats = np.empty(0)


class Lags(NamedTuple):
    values: Floats
    weights: Floats


def count_before(times: Floats, at: Floats) -> Ints:
    """np.searchsorted for a sorted `at`, in linear time."""
    counts = np.empty(len(at), dtype=np.int64)
    _merge(read_only(times), read_only(at), counts)
    return counts


@compiled
def _merge(times: Floats, at: Floats, counts: Ints) -> None:
    count = 0
    for i in range(len(at)):
        while count < len(times) and times[count] < at[i]:
            count += 1
        counts[i] = count


def window_lags(
    law: WaitingTime, reach: float, sources: Sources, at: Floats, factors: Floats
) -> Lags | None:
    stop = count_before(sources.times, at)
    counts = stop - count_before(sources.times, at - reach)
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
    first = count_before(sources.times, at - reach)
    counts = count_before(sources.times, at) - first
    out = np.zeros((rows, len(at)))
    arrays = read_only(sources.times), read_only(sources.weights), read_only(at)
    if not _window(formula.address, law.address, *arrays, first, counts, out):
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


def decayed_sums(
    mean: float, factor: float, sources: Sources, at: Floats, moment: bool = False
) -> Floats:
    """factor · Σ w exp(−age/mean) in linear time; with `moment`, also with w · age for w."""
    times, weights = read_only(sources.times), read_only(sources.weights)
    out = np.empty((1 + moment, len(times)))
    _decay(1 / mean, factor, times, weights, out)
    if at is sources.times:
        return out
    carried = np.zeros((1 + moment, len(at)))
    _carry(1 / mean, factor, times, weights, out, read_only(at), carried)
    return carried


@compiled
def _carry(
    rate: float,
    factor: float,
    times: Floats,
    weights: Floats,
    sums: Floats,
    at: Floats,
    out: Floats,
) -> None:
    """From the sums just before each source to those at the sorted `at`."""
    latest = -1
    for i in range(len(at)):
        while latest + 1 < len(times) and times[latest + 1] < at[i]:
            latest += 1
        if latest >= 0:
            age = at[i] - times[latest]
            level = sums[0, latest] + (factor * weights[latest] if len(weights) else factor)
            decay = exp(-age * rate)
            out[0, i] = level * decay
            if len(out) > 1:
                out[1, i] = (sums[1, latest] + age * level) * decay


@compiled
def _decay(rate: float, factor: float, times: Floats, weights: Floats, out: Floats) -> None:
    if len(times) == 0:
        return
    out[:, 0] = 0.0
    level = moment = 0.0
    # Block by block, so that the vectorised decays are still in cache for the serial recursion.
    for start in range(0, len(times) - 1, 1024):
        before, after = times[start : start + 1024], times[start + 1 : start + 1025]
        levels, moments = out[0, start + 1 :], out[-1, start + 1 :]
        for k in range(len(after)):
            levels[k] = exp((before[k] - after[k]) * rate)
        for k in range(len(after)):
            decay = levels[k]
            level = (level + (factor * weights[start + k] if len(weights) else factor)) * decay
            levels[k] = level
            if len(out) > 1:
                moment = moment * decay + (after[k] - before[k]) * level
                moments[k] = moment


def bank_sums(rates: Floats, mixes: Floats, sources: Sources, at: Floats) -> Floats:
    """Σ_k mixes[row, k] · Σ w exp(−rates[k] · age), for many rates at once."""
    out = np.empty((len(mixes), len(at)))
    _bank(rates, mixes, read_only(sources.times), read_only(sources.weights), read_only(at), out)
    return out


@compiled
def _bank(
    rates: Floats, mixes: Floats, times: Floats, weights: Floats, at: Floats, out: Floats
) -> None:
    levels = np.zeros(len(rates))
    now, taken = 0.0, 0
    for i in range(len(at)):
        while now < at[i]:
            added = 0.0
            while taken < len(times) and times[taken] <= now:
                added += weights[taken] if len(weights) else 1.0
                taken += 1
            stop = min(times[taken], at[i]) if taken < len(times) else at[i]
            for k in range(len(rates)):
                levels[k] = (levels[k] + added) * exp((now - stop) * rates[k])
            now = stop
        for row in range(len(mixes)):
            total = 0.0
            for k in range(len(rates)):
                total += mixes[row, k] * levels[k]
            out[row, i] = total


@compiled
def _difference(times: Floats, weights: Floats, grid: Floats, due: Floats) -> None:
    """What came in, less the change in what is still due: no large running total is subtracted."""
    taken, owed = 0, 0.0
    for i in range(len(grid)):
        while taken < len(times) and times[taken] < grid[i]:
            owed += weights[taken] if len(weights) else 1.0
            taken += 1
        owed, due[i] = due[i], max(owed - due[i], 0.0)


def due_to_increments(sources: Sources, grid: Floats, due: Floats) -> Floats:
    """From Σ weight · S(age) at each grid point to the mass spent since the point before."""
    _difference(read_only(sources.times), read_only(sources.weights), read_only(grid), due)
    return due
