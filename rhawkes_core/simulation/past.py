"""What the events so far mean for the next: shared by thinning and the inverse compensator."""

import math
from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.data.events import IMMIGRANT
from rhawkes_core.distributions.formulas import invert
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, evaluate, evaluate_at, inlined
from rhawkes_core.numerics.vector_math import choose, exp, larger
from rhawkes_core.simulation.clocks import reading, speed
from rhawkes_core.simulation.keyed import derive, exponential, uniform
from rhawkes_core.simulation.long_memory import (
    DENSITY,
    RECENT,
    LongMemory,
    empty_memory,
    excess,
    fold,
    folded_parent,
    forget,
    memory_sum,
)
from rhawkes_core.simulation.plan import Plan, Record


class Past(NamedTuple):
    origins: Floats
    """When each clock last started."""
    firsts: Ints
    """The oldest event that each branch still sums one by one."""
    ages: Floats
    terms: Floats
    """For each branch, what each of those events added to the last sum."""
    memory: LongMemory
    given: int = 0
    """How many events the record already holds. They came at or before time 0."""


def empty_past(plan: Plan, capacity: int) -> Past:
    parts = len(plan.parts)
    firsts, memory = np.zeros(parts, dtype=np.int64), empty_memory(plan.mixtures, capacity)
    return Past(np.zeros(parts), firsts, np.empty(capacity), np.empty((parts, capacity)), memory)


@inlined
def age_at(now: float, step: float, birth: float) -> float:
    """In this order: late in a long run, now + step would round most of a small step away."""
    return (now - birth) + step


@inlined
def hazard(part: Any, coefficients: int, age: float) -> float:
    log_density = evaluate_at(part.log_density, coefficients, age)
    return math.exp(log_density - evaluate_at(part.log_survival, coefficients, age))


@inlined
def wait(part: Any, total_hazard: float) -> float:
    """The wait after which this part's law has built up that much hazard."""
    return invert(
        part.log_density, part.log_survival, part.coefficients, total_hazard, part.typical
    )


@inlined
def gain(parts: Any, gains: Floats, record: Record, branch: int, label: int, event: int) -> float:
    """An event's mean number of children on a branch, before any random burst strength."""
    weighted = parts[branch].linked and len(record.impacts) > 0
    return gains[branch, label] * (record.impacts[event] if weighted else 1.0)


@inlined
def stays(part: Any, time: float, key: int) -> bool:
    """Whether a child that was drawn at the highest η comes at the η of its own time."""
    return part.trend == 0 or uniform(derive(key, 0)) < speed(part, part.trend, time)


@inlined
def thinned(rates: Floats, parts: Any, time: float) -> float:
    """Brings the branches' rates from their highest η to the present one. Returns the new sum."""
    total = 0.0
    for p in range(len(parts)):
        if parts[p].branch:
            rates[p] *= speed(parts[p], parts[p].trend, time)
        total += rates[p]
    return total


@inlined
def after(time: float, earlier: float) -> float:
    """`time`, or the next float up if the step was too small to tell it from `earlier`."""
    return time if time > earlier else np.nextafter(earlier, math.inf)


@compiled
def branch_sum(
    formula: int,
    coefficients: int,
    times: Floats,
    weights: Floats,
    now: float,
    ahead: tuple[float, float, float],
    spike: float,
    ages: Floats,
    terms: Floats,
) -> float:
    """Σ weight · exp(formula(age)) over these events, each term left in `terms`.

    Each age is the one nearest to ahead[2] between ahead[0] and ahead[1] from now. Ages below
    the spike count for nothing.
    """
    soonest, latest, peak = ahead
    for k in range(len(times)):
        youngest, oldest = age_at(now, soonest, times[k]), age_at(now, latest, times[k])
        ages[k] = -larger(-oldest, -larger(youngest, peak))
    evaluate(formula, coefficients, ages, len(times), terms)
    total = 0.0
    for k in range(len(times)):
        terms[k] = choose(ages[k] < spike, 0.0, weights[k] * exp(terms[k]))
        total += terms[k]
    return total


@inlined
def folded_sum(
    parts: Any, record: Record, past: Past, p: int, row: int, now: float, step: float
) -> float:
    """What the events that branch_sum no longer sees would add to it at now + step."""
    if not parts[p].folds or past.firsts[p] == 0:
        return 0.0
    total = memory_sum(past.memory, p, row, age_at(now, step, record.times[past.firsts[p] - 1]))
    for event in range(past.memory.oldests[p], past.firsts[p]):
        age = age_at(now, step, record.times[event])
        if age <= parts[p].reach:
            break
        total -= record.weights[p, event] * excess(past.memory, p, row, age, parts[p].reach)
    return total


@compiled
def rates_into(
    rates: Floats,
    parts: Any,
    record: Record,
    count: int,
    past: Past,
    now: float,
    step: float,
    cut: bool,
) -> float:
    """Each part's intensity at now + step, at its highest η and without its spike if `cut`."""
    total = 0.0
    for p in range(len(parts)):
        part, first = parts[p], past.firsts[p]
        spike = part.spike if cut else 0.0
        if part.branch:
            rates[p] = branch_sum(
                part.log_density,
                part.coefficients,
                record.times[first:count],
                record.weights[p, first:count],
                now,
                (step, step, 0.0),
                spike,
                past.ages,
                past.terms[p],
            ) + folded_sum(parts, record, past, p, DENSITY, now, step)
        else:
            age = reading(part, past.origins[p], age_at(now, step, past.origins[p]))
            rates[p] = 0.0 if age < spike else hazard(part, part.coefficients, age)
            rates[p] *= speed(part, part.trend, now + step)
        total += rates[p]
    return total


@inlined
def pick(shares: Floats, stop: int, height: float) -> int:
    """The place in shares[:stop] where a stack of them, last at the bottom, is that high."""
    chosen = stop - 1
    for k in range(stop - 1, -1, -1):
        if shares[k] > 0.0:
            chosen = k
            height -= shares[k]
            if height < 0.0:
                break
    return chosen


@compiled
def pick_cause(
    time: float,
    share: float,
    rates: Floats,
    parts: Any,
    record: Record,
    count: int,
    past: Past,
    rng: Any,
) -> tuple[int, int]:
    """The part and the parent of an event, whose point is at this share of the stacked rates."""
    label = pick(rates, len(rates), (1 - share) * rates.sum())
    if not parts[label].branch:
        return label, IMMIGRANT
    first, height = past.firsts[label], share * rates.sum() - rates[:label].sum()
    height /= speed(parts[label], parts[label].trend, time)
    if parts[label].folds and first > 0 and height > past.terms[label, : count - first].sum():
        totals = past.memory.totals[label]
        return label, folded_parent(parts[label], record.times[:first], totals, time, rng)
    return label, first + pick(past.terms[label], count - first, height)


@compiled
def add_event(
    time: float,
    label: int,
    parent: int,
    parts: Any,
    gains: Floats,
    record: Record,
    count: int,
    past: Past,
    key: int,
) -> None:
    """`key` is the event's own, and decides the strength of any burst that it sets off."""
    record.times[count], record.labels[count], record.parents[count] = time, label, parent
    if parts[label].renews:
        past.origins[label] = time
    for p in range(len(parts)):
        record.weights[p, count] = gain(parts, gains, record, p, label, count)
        if parts[p].marked:
            record.weights[p, count] *= exponential(derive(key, -2 - parts[p].role))
        first = past.firsts[p]
        if not parts[p].folds:
            while record.times[past.firsts[p]] < time - parts[p].reach:
                past.firsts[p] += 1
        elif count - first >= RECENT:
            fold(past.memory, p, record.times, first, record.weights[p, first])
            past.firsts[p] += 1
            folded = record.times[: first + 1]
            forget(past.memory, p, folded, record.weights[p], time - parts[p].reach)
