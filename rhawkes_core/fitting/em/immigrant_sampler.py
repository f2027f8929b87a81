"""Metropolis–Hastings for the immigrants of shot noise, and their marks, given the events.

A move adds, removes or shifts one immigrant. That changes the burst intensity only at the events
within the burst delay's reach, so its cost does not grow with the data.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, evaluate, evaluate_at, inlined
from rhawkes_core.numerics.vector_math import choose, exp, larger, log

NO_EVENT = -1


class Setting(NamedTuple):
    """The burst delay's formulas and scales. A `pinned` immigrant, at 0, only changes its mark."""

    log_density: int
    log_survival: int
    coefficients: int
    size: float
    reach: float
    typical: float
    end: float
    marked: bool
    hidden: bool
    pinned: int


class SamplerState(NamedTuple):
    """For each immigrant its time, mark and event; for each event whether it is no immigrant."""

    sites: Floats
    marks: Floats
    events: Ints
    explained: Floats


@inlined
def _after(times: Floats, t: float) -> int:
    low, high = 0, len(times)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if times[middle] <= t else (low, middle)
    return low


@compiled
def add_burst(
    s: Setting, times: Floats, site: float, mark: float, into: Floats, work: Floats
) -> float:
    """Add a burst's intensity at the events, or take it away if the mark is negative.

    Returns the change in the expected number of burst events in the window.
    """
    first = _after(times, site)
    count = _after(times, site + s.reach) - first
    ages, terms, near, target = work[0], work[1], times[first:], into[first:]
    for k in range(count):
        ages[k] = near[k] - site
    evaluate(s.log_density, s.coefficients, ages, count, terms)
    for k in range(count):
        target[k] += mark * s.size * exp(terms[k])
    return -mark * s.size * math.expm1(evaluate_at(s.log_survival, s.coefficients, s.end - site))


@compiled
def sweep(
    s: Setting,
    times: Floats,
    totals: Floats,
    knots: Floats,
    rates: Floats,
    state: SamplerState,
    count: int,
    moves: int,
    rng: Any,
) -> int:
    """Make so many moves, and return the new number of immigrants.

    `totals` is the intensity of bursts and offspring at each event, and is kept up to date. The
    immigration rate is `rates` from each of `knots` on.
    """
    sites, marks, events, explained = state
    changes, work = np.zeros(len(times)), np.empty((2, len(times)))
    places = s.end if s.hidden else len(times)
    for _ in range(moves):
        kind, free = rng.random(), count - s.pinned
        birth, death = kind < 0.4, 0.4 <= kind < 0.8
        if (birth and count == len(sites)) or (death and free == 0) or (not birth and count == 0):
            continue
        mark = rng.standard_exponential() if s.marked else 1.0
        if birth:
            chosen, log_ratio = count, math.log(places / (free + 1))
            site = rng.random() * places
        elif death:
            chosen, log_ratio = s.pinned + int(rng.random() * free), math.log(free / places)
        else:
            chosen, log_ratio, step = int(rng.random() * count), 0.0, rng.standard_normal()
            if s.marked and rng.random() < 0.5:
                mark, step = marks[chosen] * math.exp(0.5 * step), 0.0
                log_ratio = math.log(mark / marks[chosen]) - mark + marks[chosen]
            else:
                mark = marks[chosen]
            if chosen < s.pinned:
                site = 0.0
            elif s.hidden:
                site = sites[chosen] + step * s.typical * 0.03 ** rng.random()
            else:
                site = events[chosen] + 0.5 + 1.5 * step

        old_event, new_event = NO_EVENT if birth else events[chosen], NO_EVENT
        if not death and chosen >= s.pinned:
            if not 0 < site < places:
                continue
            if not s.hidden:
                new_event = int(site)
                site = times[new_event]
                if explained[new_event] == 0 and new_event != old_event:
                    continue
        earliest, latest = math.inf, -math.inf
        for sign in (1.0, -1.0):
            if not (death if sign > 0 else birth):
                at, strength = (site, mark) if sign > 0 else (sites[chosen], marks[chosen])
                log_ratio -= add_burst(s, times, at, sign * strength, changes, work)
                if chosen >= s.pinned:
                    log_ratio += sign * math.log(rates[max(_after(knots, at) - 1, 0)])
                earliest, latest = min(earliest, at), max(latest, at)

        first, stop = max(_after(times, earliest) - 1, 0), _after(times, latest + s.reach)
        before, change, needed = totals[first:stop], changes[first:stop], explained[first:stop]
        for k in range(stop - first):
            growth = larger(before[k] + change[k], 1e-300) / larger(before[k], 1e-300)
            log_ratio += choose(needed[k] > 0, log(growth), 0.0)
        if old_event != new_event:
            # An event that is an immigrant needs no other explanation.
            if new_event != NO_EVENT:
                log_ratio -= math.log(max(totals[new_event] + changes[new_event], 1e-300))
            if old_event != NO_EVENT:
                log_ratio += math.log(max(totals[old_event] + changes[old_event], 1e-300))

        if log_ratio > -rng.standard_exponential():
            for k in range(stop - first):
                before[k] += change[k]
            if old_event != NO_EVENT:
                explained[old_event] = 1.0
            if new_event != NO_EVENT:
                explained[new_event] = 0.0
            count += int(birth) - int(death)
            if death:
                site, mark, new_event = sites[count], marks[count], events[count]
            sites[chosen], marks[chosen], events[chosen] = site, mark, new_event
        change[:] = 0.0
    return count
