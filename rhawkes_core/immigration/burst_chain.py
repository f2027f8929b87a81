"""The hidden Markov chain of shot noise with exponential burst delays.

Its state K is the number of burst events still to come. Over a gap, each K is weighted by
exp(−K · gap / delay). An event is then an immigrant (weight μ; K grows by a burst size), a burst
event (weight K / delay; K falls by 1), or offspring (weight φ; K stays).

Burst sizes are Poisson, with the probabilities `sizes`. If `ratio` is positive they are geometric
with that ratio, and the convolution is a recursion.
"""

import math

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, inlined
from rhawkes_core.numerics.vector_math import choose, exp

_UNDERFLOW = 1e-300
TIME, RATE, EXCITATION = range(3)
"""The rows of `data`. Each column is an event, and one more in front holds the time before."""
RESTART = -1.0
"""As a column's rate: no event, but the end of a run, after which K is 0 again."""
IMMIGRANT, BURST, SENSITIVITY, BY_RATE = range(4)
BY_SIZE, WAITING, EDGE = range(3)


@inlined
def _decay_into(out: Floats, chances: Floats, width: int, fading: float) -> float:
    """Weight the chances by the silence. Returns the log of a factor that was taken out."""
    lowest = 0
    while chances[lowest] == 0.0 and lowest < width - 1:
        lowest += 1
    for k in range(width):
        weight = chances[k] * exp(min((lowest - k) * fading, 0.0))
        out[k] = choose(weight < _UNDERFLOW, 0.0, weight)
    return -lowest * fading


@compiled
def forward(
    data: Floats,
    delay: float,
    sizes: Floats,
    ratio: float,
    floor: float,
    states: Floats,
    widths: Ints,
    at: Floats,
    answers: Floats,
) -> float:
    """From states[0], fill in the law of K after each event. Returns the log of the total weight.

    Large K whose chance is below `floor` are dropped. NaN means that the rows are too short.
    For each time in `at`, `answers` gets the log chance of the silence since the last event, and
    the mean of K.
    """
    capacity, total, query = states.shape[1], 0.0, 0
    decayed, after, events = np.empty(capacity), np.empty(capacity + len(sizes)), data.shape[1] - 1
    for i in range(events + 1):
        now, before, width = data[TIME, i], states[i], widths[i]
        while query < len(at) and (i == events or at[query] <= data[TIME, i + 1]):
            taken_out = _decay_into(decayed, before, width, (at[query] - now) / delay)
            mass = moment = 0.0
            for k in range(width):
                mass += decayed[k]
                moment += k * decayed[k]
            answers[0, query], answers[1, query] = taken_out + math.log(mass), moment / mass
            query += 1
        if i == events:
            break

        total += _decay_into(decayed, before, width, (data[TIME, i + 1] - now) / delay)
        mass = 0.0
        for k in range(width):
            mass += decayed[k]
        while width > 1 and decayed[width - 1] < 1e-3 * floor * mass:
            width -= 1
        rate, excitation = data[RATE, i + 1], data[EXCITATION, i + 1]
        if rate == RESTART:
            total, states[i + 1, 0], widths[i + 1] = total + math.log(mass), 1.0, 1
            continue
        grown = width + len(sizes) - 1
        after[:grown] = 0.0
        if ratio > 0:
            carried = 0.0
            for k in range(grown):
                carried = ratio * carried + (decayed[k] if k < width else 0.0)
                after[k] = rate * (1 - ratio) * carried
        else:
            for size in range(len(sizes)):
                weight, shifted = rate * sizes[size], after[size:]
                for k in range(width):
                    shifted[k] += weight * decayed[k]
        decayed[width], following = 0.0, decayed[1:]
        for k in range(width):
            after[k] += excitation * decayed[k] + (k + 1) / delay * following[k]
        mass = 0.0
        for k in range(grown):
            mass += after[k]
        if not mass > 0:
            after[0], mass = _UNDERFLOW, _UNDERFLOW
        while grown > 1 and after[grown - 1] / mass < floor:
            grown -= 1
        if grown >= capacity:
            return math.nan
        for k in range(grown):
            states[i + 1, k] = after[k] / mass
        total, widths[i + 1] = total + math.log(mass), grown
    return total


@inlined
def _spread_into(
    out: Floats, values: Floats, width: int, sizes: Floats, ratio: float, stop: int
) -> None:
    """out[k] = Σ P(size) · values[k + size], for k below `stop`. Values beyond `width` are 0."""
    out[: max(width, stop)] = 0.0
    if ratio > 0:
        carried = 0.0
        for k in range(width - 1, -1, -1):
            out[k] = carried = ratio * carried + (1 - ratio) * values[k]
    else:
        for size in range(min(len(sizes), width)):
            weight, shifted = sizes[size], values[size:]
            for k in range(min(stop, width - size)):
                out[k] += weight * shifted[k]


@compiled
def backward(
    data: Floats,
    delay: float,
    sizes: Floats,
    ratio: float,
    states: Floats,
    widths: Ints,
    futures: Floats,
    shares: Floats,
    totals: Floats,
) -> None:
    """Carry `futures`, the relative likelihood of what follows each K, back through the events.

    `shares` gets each event's chances of being an immigrant or a burst event, and the derivatives
    by φ and μ there. `totals` gains the derivative by the mean burst size, the expected ∫ K dt,
    and the chance of the largest K kept, which tells whether the floor was low enough.
    """
    capacity = states.shape[1]
    decayed, reached, twice = np.empty(capacity), np.empty(capacity), np.empty(capacity)
    lower = np.zeros(capacity)
    for i in range(data.shape[1] - 2, -1, -1):
        width, grown, gap = widths[i], widths[i + 1], data[TIME, i + 1] - data[TIME, i]
        rate, excitation, after = data[RATE, i + 1], data[EXCITATION, i + 1], states[i + 1]
        mass = 0.0
        for k in range(grown):
            mass += after[k] * futures[k]
        if len(sizes) > 1 and rate != RESTART:
            totals[EDGE] = max(totals[EDGE], after[grown - 1] * futures[grown - 1] / mass)

        _decay_into(decayed, states[i], width, gap / delay)
        futures[grown : width + 1], speed = 0.0, 1 / delay
        if rate == RESTART:  # Every K leads to the same future, as if it stayed with weight 1.
            futures[: width + 1], rate, excitation, speed = 1.0, 0.0, 1.0, 0.0
        _spread_into(reached, futures, grown, sizes, ratio, width + 1)
        # By the mean, a Poisson law's derivative is a difference of it. A geometric law's is
        # a difference of two in a row.
        if ratio > 0:
            _spread_into(twice, reached, grown, sizes, ratio, width + 1)
        base = twice if ratio > 0 else reached
        above = base[1:]
        for k in range(width):
            lower[k + 1] = (k + 1) * speed * futures[k]
        arrival = burst = stay = by_size = waiting = 0.0
        for k in range(width):
            arrival += decayed[k] * reached[k]
            burst += decayed[k] * lower[k]
            stay += decayed[k] * futures[k]
            by_size += decayed[k] * (above[k] - base[k])
            futures[k] = rate * reached[k] + lower[k] + excitation * futures[k]
            waiting += k * decayed[k] * futures[k]
        mass = max(rate * arrival + burst + excitation * stay, _UNDERFLOW)
        shares[IMMIGRANT, i], shares[BURST, i] = rate * arrival / mass, burst / mass
        shares[SENSITIVITY, i], shares[BY_RATE, i] = stay / mass, arrival / mass
        totals[BY_SIZE] += rate * by_size / mass
        totals[WAITING] += gap * waiting / mass
        before = states[i]
        for k in range(width):
            scale = decayed[k] / max(before[k], _UNDERFLOW) / mass
            futures[k] = min(futures[k] * scale, 1 / _UNDERFLOW)
