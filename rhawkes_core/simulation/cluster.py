"""Simulation by clusters: immigrants arrive, and every event has children (Hawkes, Oakes 1974).

Events wait on an agenda and take their turns in order of time, so a run that stops at its cap is
complete up to its last event. Each event draws from a random stream of its own, keyed on its
place in the family tree. With the same seed, a larger branching ratio then adds events without
moving the others, and a longer delay stretches the same trees.
"""

import heapq
import math
from typing import Any

import numpy as np

from rhawkes_core.data.events import IMMIGRANT
from rhawkes_core.distributions.formulas import invert
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled, evaluate_at
from rhawkes_core.simulation.clocks import age_showing, reading
from rhawkes_core.simulation.keyed import derive, exponential
from rhawkes_core.simulation.past import after, gain, stays, wait
from rhawkes_core.simulation.plan import Record

PENDING = np.dtype([("time", np.float64), ("label", np.int64), ("parent", np.int64)])
"""Children of events before the start, which a forecast passes in. Their parents are below 0."""


@compiled
def grow(
    parts: Any,
    gains: Floats,
    window: tuple[float, float],
    seed: int,
    record: Record,
    origins: Floats,
    pending: Any,
) -> int:
    """Fill the record with the events in the window, whose clocks last started at `origins`."""
    now, end = window
    agenda = [(math.inf, 0, 0, 0)]
    for p in range(len(parts)):
        if not parts[p].branch:
            key = derive(seed, parts[p].role)
            time = _next_immigrant(parts[p], origins[p], now, key)
            heapq.heappush(agenda, (time, p, IMMIGRANT, key))
    for k in range(len(pending)):
        key = derive(seed, -2 - k)
        if stays(parts[pending[k].label], pending[k].time, key):
            heapq.heappush(agenda, (pending[k].time, pending[k].label, pending[k].parent, key))

    count = 0
    while count < len(record.times):
        time, label, parent, key = heapq.heappop(agenda)
        now = after(time, now)
        if now > end:
            break
        record.times[count], record.labels[count], record.parents[count] = now, label, parent
        if len(record.keys):
            record.keys[count] = key
        if not parts[label].branch:
            origin, successor = now if parts[label].renews else 0.0, derive(key, 1)
            time = _next_immigrant(parts[label], origin, now, successor)
            heapq.heappush(agenda, (time, label, IMMIGRANT, successor))
        for p in range(len(parts)):
            children_key, born, level = derive(key, 2 + parts[p].role), 0, 0.0
            mean = gain(parts, gains, record, p, label, count)
            mean *= exponential(children_key) if parts[p].marked else 1.0
            record.weights[p, count] = mean
            # Poisson(mean) children: the points of a unit Poisson process that lie below it.
            while mean > 0:
                level += exponential(derive(children_key, 2 * born))
                if level > mean:
                    break
                child = derive(children_key, 2 * born + 1)
                time = now + wait(parts[p], exponential(child))
                if time <= end and stays(parts[p], time, child):
                    heapq.heappush(agenda, (time, p, count, child))
                born += 1
        count += 1
    return count


@compiled
def _next_immigrant(clock: Any, origin: float, now: float, key: int) -> float:
    """The next immigrant of a clock that started at `origin` and has been silent until now."""
    shown, spent = reading(clock, origin, now - origin), 0.0
    if shown > 0:
        spent = -evaluate_at(clock.log_survival, clock.coefficients, shown)
    total, guess = spent + exponential(key), max(shown, clock.typical)
    gap = invert(clock.log_density, clock.log_survival, clock.coefficients, total, guess)
    return origin + age_showing(clock, origin, gap)
