"""Sums of exponential decays over earlier events, in linear time: one rate, or a mixture."""

import math

import numpy as np

from rhawkes_core.distributions.sums import Sources
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import exp

_BLOCK = 1024


def decayed_sums(
    mean: float, factor: float, sources: Sources, at: Floats, moment: bool = False
) -> Floats:
    """factor · Σ w exp(−age/mean); with `moment`, also with w · age for w."""
    times, weights = read_only(sources.times), read_only(sources.weights)
    bounds, targets = sources.cuts(at)
    rows = 2 if moment else 1
    out = np.empty((rows, len(times)))
    _decay(1 / mean, factor, times, weights, bounds, out)
    if at is sources.times:
        return out
    carried = np.zeros((rows, len(at)))
    _carry(1 / mean, factor, times, weights, out, read_only(at), bounds, targets, carried)
    return carried


@compiled
def _decay(
    rate: float, factor: float, times: Floats, weights: Floats, bounds: Ints, out: Floats
) -> None:
    if len(times) == 0:
        return
    out[:, 0] = 0.0
    level = moment = 0.0
    run = 0
    # Block by block, so that the vectorised decays are still in cache for the serial recursion.
    for start in range(0, len(times) - 1, _BLOCK):
        before, after = times[start : start + _BLOCK], times[start + 1 : start + 1 + _BLOCK]
        levels, moments = out[0, start + 1 :], out[-1, start + 1 :]
        for k in range(len(after)):
            levels[k] = exp((before[k] - after[k]) * rate)
        while bounds[run] <= start + len(after):  # Nothing lasts into the next run.
            if bounds[run] > start:
                levels[bounds[run] - start - 1] = 0.0
            run += 1
        for k in range(len(after)):
            decay = levels[k]
            level = (level + (factor * weights[start + k] if len(weights) else factor)) * decay
            levels[k] = level
            if len(out) > 1:
                moment = moment * decay + (after[k] - before[k]) * level
                moments[k] = moment


@compiled
def _carry(
    rate: float,
    factor: float,
    times: Floats,
    weights: Floats,
    sums: Floats,
    at: Floats,
    bounds: Ints,
    targets: Ints,
    out: Floats,
) -> None:
    """From the sums just before each source to those at the sorted `at`."""
    for run in range(len(bounds) - 1):
        first, stop = bounds[run], bounds[run + 1]
        latest = first - 1
        for i in range(targets[run], targets[run + 1]):
            while latest + 1 < stop and times[latest + 1] < at[i]:
                latest += 1
            if latest >= first:
                age = at[i] - times[latest]
                level = sums[0, latest] + (factor * weights[latest] if len(weights) else factor)
                decay = exp(-age * rate)
                out[0, i] = level * decay
                if len(out) > 1:
                    out[1, i] = (sums[1, latest] + age * level) * decay


@compiled
def exponential_mass(
    mean: float, times: Floats, weights: Floats, bounds: Ints, ends: Floats, out: Floats
) -> None:
    """Σ w P(a child comes before its run's end), and the derivative by the mean."""
    born = slope = 0.0
    for run in range(len(ends)):
        for i in range(bounds[run + 1] - 1, bounds[run] - 1, -1):
            age, weight = max(ends[run] - times[i], 0.0) / mean, weights[i] if len(weights) else 1.0
            if age > 40 and len(weights) == 0:
                born += i + 1 - bounds[run]
                break
            unborn = math.expm1(-age) if age < 40 else -1.0
            born, slope = born - weight * unborn, slope - weight * (1 + unborn) * age / mean
    out[0], out[1] = born, slope


def mixture_sums(rates: Floats, mixes: Floats, sources: Sources, at: Floats) -> Floats:
    """Σ_k mixes[row, k] · Σ w exp(−rates[k] · age), for many rates at once."""
    out = np.empty((len(mixes), len(at)))
    effort.spend(0.003 * len(rates) * len(at))
    arrays = read_only(sources.times), read_only(sources.weights), read_only(at)
    _mixture(rates, mixes, *arrays, *sources.cuts(at), out)
    return out


@compiled
def _mixture(
    rates: Floats,
    mixes: Floats,
    times: Floats,
    weights: Floats,
    at: Floats,
    bounds: Ints,
    targets: Ints,
    out: Floats,
) -> None:
    levels = np.empty(len(rates))
    for run in range(len(bounds) - 1):
        levels[:] = 0.0
        now, taken, last = 0.0, bounds[run], bounds[run + 1]
        for i in range(targets[run], targets[run + 1]):
            while now < at[i]:
                added = 0.0
                while taken < last and times[taken] <= now:
                    added += weights[taken] if len(weights) else 1.0
                    taken += 1
                stop = min(times[taken], at[i]) if taken < last else at[i]
                for k in range(len(rates)):
                    levels[k] = (levels[k] + added) * exp((now - stop) * rates[k])
                now = stop
            for row in range(len(mixes)):
                total = 0.0
                for k in range(len(rates)):
                    total += mixes[row, k] * levels[k]
                out[row, i] = total


def due_to_increments(sources: Sources, grid: Floats, due: Floats) -> Floats:
    """From Σ weight · S(age) at each grid point to the mass spent since the point before."""
    arrays = read_only(sources.times), read_only(sources.weights), read_only(grid)
    _difference(*arrays, *sources.cuts(grid), due)
    return due


@compiled
def _difference(
    times: Floats, weights: Floats, grid: Floats, bounds: Ints, targets: Ints, due: Floats
) -> None:
    """What came in, less the change in what is still due: no large running total is subtracted."""
    for run in range(len(bounds) - 1):
        taken, stop, owed = bounds[run], bounds[run + 1], 0.0
        for i in range(targets[run], targets[run + 1]):
            while taken < stop and times[taken] < grid[i]:
                owed += weights[taken] if len(weights) else 1.0
                taken += 1
            owed, due[i] = due[i], max(owed - due[i], 0.0)
