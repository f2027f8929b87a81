"""Ogata's (1981) thinning: propose candidates at a rate above the intensity, and keep some.

The candidates are the points of one fixed cloud under the bound. The parts of the intensity are
stacked in their order, so a point under the immigration rate is an immigrant.

Two cases need more than the textbook bound. A part that rises is bounded over a look-ahead
window. A part that is infinite at age 0 has no bound there, so that spike is drawn by inversion
and put on an agenda, and the rest is thinned.
"""

import heapq
import math
from typing import Any

import numpy as np

from rhawkes_core.data.events import IMMIGRANT
from rhawkes_core.models.responses import respond_at
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.simulation.clocks import age_showing, reading, speed
from rhawkes_core.simulation.cloud import cloud_of, next_point
from rhawkes_core.simulation.keyed import derive, exponential
from rhawkes_core.simulation.long_memory import DENSITY
from rhawkes_core.simulation.past import (
    Past,
    add_event,
    after,
    branch_sum,
    folded_sum,
    hazard,
    pick_cause,
    rates_into,
    stays,
    thinned,
    wait,
)
from rhawkes_core.simulation.plan import SPIKE_HAZARD, Record

TRACE_COLUMNS = ("start", "time", "bound", "height", "intensity", "outcome")
REJECTED, ACCEPTED, INVERTED, NO_CANDIDATE = range(4)

_CANDIDATES_PER_WINDOW = 4.0
Agenda = list[tuple[float, int, int, int]]
"""Time, label, parent and key."""


@compiled
def thin(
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
    agenda, cloud = [(math.inf, 0, 0, 0)], cloud_of(key, end)
    window = math.inf
    for p in range(len(parts)):
        if parts[p].peak > 0:
            window = min(window, parts[p].typical)
        if parts[p].trend != 0:
            window = min(window, end)
        if not parts[p].branch:
            _draw_gap_spike(agenda, parts, p, 0.0, derive(key, 2000 + p))
    for given in range(past.given):
        add_event(record.times[given], 0, IMMIGRANT, parts, gains, record, given, past, key)
    past.origins[:] = 0.0

    now, count, steps = 0.0, past.given, 0
    while count < len(record.times) and now < end:
        bound = _bound(parts, record, count, past, now, window)
        if window < math.inf and bound * window > _CANDIDATES_PER_WINDOW and now + window > now:
            window /= 2
            continue
        bound_ends = min(after(now + window, now), end)
        if bound <= cloud[-1].ceiling:
            candidate, level = next_point(cloud, now, bound, min(bound_ends, agenda[0][0]))
        else:
            candidate = after(now + rng.standard_exponential() / bound, now)
            level = rng.random() * bound
        height = intensity = 0.0
        if agenda[0][0] <= min(candidate, bound_ends):
            time, label, parent, own = heapq.heappop(agenda)
            time, outcome = after(time, now), INVERTED
        elif candidate > bound_ends:
            time, outcome = bound_ends, NO_CANDIDATE
            window *= 2
        else:
            time, height = candidate, level
            rates_into(rates, parts, record, count, past, now, time - now, True)
            intensity = respond_at(parts[0].response, thinned(rates, parts, time))
            outcome = ACCEPTED if height < intensity else REJECTED

        if outcome == ACCEPTED:
            # A point of the cloud keeps its time as the model changes, and so it keeps its key.
            share, own = height / intensity, derive(derive(key, 1999), int(time / end * 2.0**62))
            label, parent = pick_cause(time, share, rates, parts, record, count, past, rng)
        if outcome in (ACCEPTED, INVERTED):
            add_event(time, label, parent, parts, gains, record, count, past, own)
            _draw_spikes(agenda, parts, record, count, own)
            count += 1
        if steps < len(trace):
            for column, value in enumerate((now, time, bound, height, intensity, float(outcome))):
                trace[steps, column] = value
        now, steps = time, steps + 1
    return count, steps


@compiled
def _bound(parts: Any, record: Record, count: int, past: Past, now: float, window: float) -> float:
    """No less than the intensity, spikes aside, until now + window or the next event."""
    total = 0.0
    for p in range(len(parts)):
        part, first = parts[p], past.firsts[p]
        highest = max(part.peak, part.spike)
        if part.branch:
            highest_sum = branch_sum(
                part.log_density,
                part.envelope,
                record.times[first:count],
                record.weights[p, first:count],
                now,
                (0.0, window, highest),
                part.spike,
                past.ages,
                past.terms[p],
            ) + folded_sum(parts, record, past, p, DENSITY, now, 0.0)
            total += max(highest_sum, 0.0)  # Inhibition can only lower the intensity.
        else:
            origin = past.origins[p]
            latest = reading(part, origin, now - origin + window)
            age = min(max(reading(part, origin, now - origin), highest), latest)
            fastest = speed(part, part.trend_envelope, min(max(now, part.trend_peak), now + window))
            total += 0.0 if age < part.spike else fastest * hazard(part, part.envelope, age)
    return respond_at(parts[0].response, total)


@compiled
def _draw_gap_spike(agenda: Agenda, parts: Any, clock: int, now: float, key: int) -> None:
    """If this clock's next immigrant comes within its spike, put it on the agenda."""
    total_hazard = exponential(key)
    if parts[clock].spike > 0 and total_hazard < SPIKE_HAZARD:
        time = now + age_showing(parts[clock], now, wait(parts[clock], total_hazard))
        heapq.heappush(agenda, (time, clock, IMMIGRANT, derive(key, 0)))


@compiled
def _draw_spikes(agenda: Agenda, parts: Any, record: Record, event: int, key: int) -> None:
    """Put on the agenda whatever follows this event within a spike."""
    now, label = record.times[event], record.labels[event]
    if parts[label].renews:
        _draw_gap_spike(agenda, parts, label, now, derive(key, 0))
    for p in range(len(parts)):
        if parts[p].branch and parts[p].spike > 0:
            # The children are a Poisson process over the delay's distribution function.
            children_key, born, level = derive(key, parts[p].role), 0, 0.0
            while True:
                level += exponential(derive(children_key, 2 * born)) / record.weights[p, event]
                if not level < -math.expm1(-SPIKE_HAZARD):
                    break
                time = now + wait(parts[p], -math.log1p(-level))
                child = derive(children_key, 2 * born + 1)
                if stays(parts[p], time, child):
                    heapq.heappush(agenda, (time, p, event, child))
                born += 1
