"""The inverse compensator: the next event comes when Λ has grown by a unit exponential step."""

import math
from typing import Any

import numpy as np

from rhawkes_core.distributions.formulas import newton_step
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled, evaluate_at
from rhawkes_core.simulation.clocks import reading
from rhawkes_core.simulation.keyed import derive, exponential, uniform
from rhawkes_core.simulation.long_memory import SURVIVAL
from rhawkes_core.simulation.past import (
    Past,
    add_event,
    after,
    age_at,
    branch_sum,
    folded_sum,
    pick_cause,
    rates_into,
    thinned,
)
from rhawkes_core.simulation.plan import Record

TRACE_COLUMNS = ("step",)


@compiled
def invert_compensator(
    parts: Any,
    gains: Floats,
    end: float,
    key: int,
    rng: Any,
    record: Record,
    past: Past,
    trace: Floats,
) -> tuple[int, int]:
    """Fill the record, and the trace as far as it has room. Returns the events and the steps."""
    rates = np.empty(len(parts))
    now, count, intensity = 0.0, 0, 1 / parts[0].typical
    tries = -1
    while count < len(record.times) and now < end:
        tries += 1
        step, share = exponential(derive(key, 2 * tries)), uniform(derive(key, 2 * tries + 1))
        due = _still_due(parts, record, count, past, now, 0.0)
        tolerance = 1e-11 * step + 1e-14 * abs(due)

        gap, bracket = step / intensity, (0.0, math.inf)
        for turn in range(1, 200):
            gap = min(gap, end - now)
            grown = due - _still_due(parts, record, count, past, now, gap)
            if grown < step and gap == end - now:
                return count, count
            intensity = rates_into(rates, parts, record, count, past, now, gap, False)
            if abs(grown - step) <= tolerance or bracket[1] - bracket[0] <= 1e-14 * gap:
                break
            gap, bracket = newton_step(gap, grown, intensity, step, bracket, turn)

        if count < len(trace):
            trace[count, 0] = step
        now = min(after(now + gap, now), end)
        # Under a changing η, that was the compensator at its highest, so some events must go.
        kept = thinned(rates, parts, now)
        if kept < intensity and rng.random() * intensity > kept:
            continue
        label, parent = pick_cause(now, share, rates, parts, record, count, past, rng)
        add_event(now, label, parent, parts, gains, record, count, past, derive(key, -2 - count))
        count += 1
    return count, count


@compiled
def _still_due(parts: Any, record: Record, count: int, past: Past, now: float, gap: float) -> float:
    """A constant less Λ(now + gap): the children still expected, plus each clock's log S."""
    total = 0.0
    for p in range(len(parts)):
        part, first = parts[p], past.firsts[p]
        if part.branch:
            total += branch_sum(
                part.log_survival,
                part.coefficients,
                record.times[first:count],
                record.weights[p, first:count],
                now,
                (gap, gap, 0.0),
                0.0,
                past.ages,
                past.terms[p],
            ) + folded_sum(parts, record, past, p, SURVIVAL, now, gap)
        else:
            age = reading(part, past.origins[p], age_at(now, gap, past.origins[p]))
            total += evaluate_at(part.log_survival, part.coefficients, age)
    return total
