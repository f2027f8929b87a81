"""The distant past of a law with a long memory, in a cost that does not grow with it.

A power law never forgets, so summing over every earlier event would take quadratic time. But it
is a sum of exponentials, and each of those needs only one running level. So all but the latest
events are folded into these levels, and are taken out again once they pass the law's reach.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, evaluate_at
from rhawkes_core.numerics.vector_math import exp

RECENT = 64
"""So many events are summed one by one."""

RATE, DENSITY, SURVIVAL = range(3)
"""The rows of a mixture: the exponentials' rates, and their weights in the law's two functions."""


class LongMemory(NamedTuple):
    """Each array has a row per part of the plan."""

    mixtures: Floats
    levels: Floats
    """Σ weight · exp(−rate · age) over the folded events, at the time of the last of them."""
    totals: Floats
    """The weight of the first so many events."""
    oldests: Ints
    """The oldest event that the levels still hold."""


def empty_memory(mixtures: Floats, capacity: int) -> LongMemory:
    parts, _, size = mixtures.shape
    levels, totals = np.zeros((parts, size)), np.zeros((parts, capacity + 1 if size else 0))
    return LongMemory(mixtures, levels, totals, np.zeros(parts, dtype=np.int64))


@compiled
def fold(memory: LongMemory, part: int, times: Floats, event: int, weight: float) -> None:
    """Take in the event that follows the last one folded."""
    rates, levels = memory.mixtures[part, RATE], memory.levels[part]
    gap = times[event] - times[max(event - 1, 0)]
    for k in range(len(levels)):
        levels[k] = levels[k] * exp(-gap * rates[k]) + weight
    memory.totals[part, event + 1] = memory.totals[part, event] + weight


@compiled
def forget(memory: LongMemory, part: int, times: Floats, weights: Floats, before: float) -> None:
    """Take out those of the folded `times` that came before this time."""
    rates, levels = memory.mixtures[part, RATE], memory.levels[part]
    event = memory.oldests[part]
    while event < len(times) and times[event] < before:
        age = times[-1] - times[event]
        for k in range(len(levels)):
            levels[k] -= weights[event] * exp(-age * rates[k])
        event += 1
    if event == len(times):  # Leave no rounding behind.
        levels[:] = 0.0
    memory.oldests[part] = event


@compiled
def excess(memory: LongMemory, part: int, row: int, age: float, reach: float) -> float:
    """What `memory_sum` counts too much for an event of unit weight that has passed the reach."""
    rates, mix = memory.mixtures[part, RATE], memory.mixtures[part, row]
    total = 0.0
    for k in range(len(rates)):
        total += mix[k] * exp(-age * rates[k])
        if row == SURVIVAL:
            total -= mix[k] * exp(-reach * rates[k])
    return total


@compiled
def memory_sum(memory: LongMemory, part: int, row: int, age: float) -> float:
    """Σ weight · the DENSITY, or the SURVIVAL up to a constant, when the last is of this age."""
    rates, mix, levels = (
        memory.mixtures[part, RATE],
        memory.mixtures[part, row],
        memory.levels[part],
    )
    total = 0.0
    for k in range(len(levels)):
        total += mix[k] * levels[k] * exp(-age * rates[k])
    return total


@compiled
def folded_parent(law: Any, times: Floats, totals: Floats, now: float, rng: Any) -> int:
    """One of the folded `times`, in proportion to weight · density(age), by rejection.

    The density falls, so over a block of ages up to twice its youngest, that one's is a bound.
    """
    while True:
        stop, mass, chosen, ceiling = len(times), 0.0, (0, 1), 0.0
        while stop > 0:
            age = now - times[stop - 1]
            start = min(np.searchsorted(times[:stop], now - 2 * age), stop - 1)
            log_bound = evaluate_at(law.log_density, law.coefficients, age)
            share = math.exp(log_bound) * (totals[stop] - totals[start])
            mass += share
            if rng.random() * mass < share:
                chosen, ceiling = (start, stop), log_bound
            stop = start
        if not mass > 0:
            return len(times) - 1
        start, stop = chosen
        height = totals[start] + rng.random() * (totals[stop] - totals[start])
        event = start + np.searchsorted(totals[start + 1 : stop], height, side="right")
        log_density = evaluate_at(law.log_density, law.coefficients, now - times[event])
        if rng.standard_exponential() > ceiling - log_density:
            return int(event)
