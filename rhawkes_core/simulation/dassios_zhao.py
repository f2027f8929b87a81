"""The exact method of Dassios and Zhao (2013) for the exponential Hawkes process.

The next immigrant and the next child each have a compensator that inverts in closed form, so no
root is needed: draw both, and the earlier one happens.
"""

from typing import Any

import numpy as np

from rhawkes_core.data.events import IMMIGRANT
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import choose, larger, quick_exp, quick_log
from rhawkes_core.simulation.past import after
from rhawkes_core.simulation.plan import Record

_BLOCK = 256


@compiled
def race(rate: float, ratio: float, delay: float, end: float, rng: Any, record: Record) -> int:
    """Fill the record, and return the number of events."""
    times, labels, parents = record.times, record.labels, record.parents
    # log Σ exp(t/delay) over the events so far, up to a constant: it picks parents by search.
    stacks = record.weights[0]
    gaps, steps, picks = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    decays, dues = np.empty(_BLOCK), np.empty(_BLOCK)
    now, due, count = 0.0, 0.0, 0
    while True:
        for k in range(_BLOCK):
            gaps[k] = rng.standard_exponential() / rate
            steps[k] = rng.standard_exponential()
            picks[k] = rng.standard_exponential()
        for k in range(_BLOCK):
            decays[k] = quick_exp(-gaps[k] / delay)
        # `due` children are still expected. A child comes when that has fallen by its step, so
        # the race is decided with no logarithm in the serial part.
        for k in range(_BLOCK):
            by_immigrant, by_child = due * decays[k], due - steps[k]
            decays[k] = choose(by_child > by_immigrant, by_child / due, 0.0)
            due = dues[k] = larger(by_child, by_immigrant) + ratio
        for k in range(_BLOCK):
            gaps[k] = choose(decays[k] > 0.0, -delay * quick_log(decays[k]), gaps[k])
            dues[k] = quick_log(dues[k])
        for k in range(_BLOCK):
            now = after(now + gaps[k], now)
            if now > end or count == len(times):
                return count
            times[count], stacks[count] = now, now / delay + dues[k]
            labels[count] = decays[k] > 0.0
            parents[count] = IMMIGRANT
            if decays[k] > 0.0:
                parents[count] = _search(stacks, count, stacks[count - 1] - picks[k])
            count += 1


@compiled
def _search(stacks: np.ndarray, count: int, height: float) -> int:
    """The first of stacks[:count] that reaches `height`. It is usually one of the last few."""
    if count > 16 and stacks[count - 17] < height:
        below = 0
        for k in range(16):
            below += stacks[np.uint64(count - 17 + k)] < height
        return count - 17 + below
    low, high = 0, count - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if stacks[middle] < height else (low, middle)
    return low
