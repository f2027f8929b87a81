"""The recursions over "which event was the last immigrant", in linear time.

Candidate 0 is the start of the window, and candidate j the j-th event. Before event i, candidate
j has the weight w = α(j) Π φ(k) over the events k between them, and α(i) = Σ w f(t(i) − t(j)).
This equals Theorem 3.3.1 of Stindl (2019). Weights are kept as logarithms, relative to the
newest candidate. The oldest is dropped once its share is negligible for all time to come.

Each loop runs over a whole number of vectors. The spare places have the weight exp(−inf).
"""

import math

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.budget import over_budget
from rhawkes_core.numerics.compiled import compiled, evaluate, inlined
from rhawkes_core.numerics.vector_math import exp, larger, log, quick_exp

PADDING = 8
_INSTANT = 1e-7


@inlined
def _ages_into(ages: Floats, now: float, starts: Floats, oldest: int, stop: int) -> int:
    """Fill in the ages of candidates oldest to stop − 1. Returns their number, padded."""
    count = (stop - oldest + PADDING - 1) & -PADDING
    for k in range(count):
        ages[k] = abs(now - starts[np.uint64(oldest + k)])
    return count


@inlined
def _log_sum(terms: Floats, log_weights: Floats, oldest: int, count: int) -> float:
    """Add the weights to the terms in place, and return the log of their sum."""
    top = -math.inf
    for k in range(count):
        terms[k] += log_weights[np.uint64(oldest + k)]
        top = larger(top, terms[k])
    return top + log(_sum_exp(terms, count, top))


@compiled
def _sum_exp(terms: Floats, count: int, shift: float) -> float:
    total = 0.0
    for k in range(count):
        total += quick_exp(terms[k] - shift)
    return total


@inlined
def _shift(log_weights: Floats, oldest: int, count: int, step: float) -> None:
    for k in range(count):
        log_weights[np.uint64(oldest + k)] += step


@compiled
def forward(
    log_density: int,
    coefficients: int,
    starts: Floats,
    log_excitation: Floats,
    log_lasting: Floats,
    log_concave: bool,
    log_negligible: float,
    log_alphas: Floats,
    oldests: Ints,
    log_weights: Floats,
) -> bool:
    """Fill in log α and the oldest live candidate for each event; False if it takes too long.

    An older candidate's share against a younger one is largest now if the gap density is
    log-concave. If it is log-convex, the share is largest at the horizon, and `log_lasting` holds
    each candidate's log survival until then. If log f is concave and then convex, the share falls
    and then rises, so it must be negligible at both ends, against one and the same candidate. With
    none of these, nothing is dropped.
    """
    ages, terms = np.empty(len(starts)), np.empty(len(starts))
    log_weights[0] = 0.0
    oldest = best = pairs = 0
    for i in range(len(log_excitation)):
        new = i + 1
        oldests[i] = oldest
        count = _ages_into(ages, starts[new], starts, oldest, new)
        evaluate(log_density, coefficients, ages, count, terms)
        log_alpha = log_alphas[i] = _log_sum(terms, log_weights, oldest, count)
        if log_excitation[i] == -math.inf:  # Only an immigrant can have come now.
            oldest = best = new
        else:
            _shift(log_weights, oldest, count, log_excitation[i] - log_alpha)
        log_weights[new] = 0.0
        if log_concave and len(log_lasting):
            first = oldests[i]
            best = first + int(np.argmax(terms[: new - first]))
            floor_now = terms[best - first] + log_negligible
            floor = log_weights[best] + log_lasting[best] + log_negligible
            while (
                oldest < best
                and terms[oldest - first] < floor_now
                and log_weights[oldest] + log_lasting[oldest] < floor
            ):
                oldest += 1
        elif log_concave:
            while oldest < i and terms[oldest - oldests[i]] < log_alpha + log_negligible:
                oldest += 1
        elif len(log_lasting):
            if log_lasting[new] >= log_weights[best] + log_lasting[best]:
                best = new
            floor = log_weights[best] + log_lasting[best] + log_negligible
            while oldest < best and log_weights[oldest] + log_lasting[oldest] < floor:
                oldest += 1
        pairs += count
        if over_budget(pairs, i):
            return False
    oldests[-1] = oldest
    return True


@compiled
def backward(
    score: int,
    coefficients: int,
    starts: Floats,
    log_excitation: Floats,
    log_alphas: Floats,
    oldests: Ints,
    log_weights: Floats,
    immigrant: Floats,
    offspring: Floats,
    gradient: Floats,
    scales: Floats,
    shifts: Floats,
    stretches: Floats,
) -> None:
    """Undo the forward pass, handing each event's probability back to the immigrant before it.

    `immigrant` starts as each candidate's probability of being the last one in the window, and
    ends as its probability of being an immigrant. What the older candidates hold when an event
    is reached is the probability that a gap spans it: that it is offspring.

    With `scales`, the derivatives of the gap's parameters by the log of its unit, the derivative by
    each candidate's time goes into `shifts`. A gap so short that those would cancel to noise goes
    into `stretches` instead: the derivative by the log of the clock's speed at its end.
    """
    widest = PADDING
    for i in range(len(log_excitation)):
        widest = max(widest, i + 1 - oldests[i] + PADDING)
    ages, rows = np.empty(widest), np.empty(widest * (1 + len(gradient)))
    for i in range(len(log_excitation) - 1, -1, -1):
        new, oldest, alive = i + 1, oldests[i], oldests[i + 1]
        log_weights[new] = -math.inf
        count = _ages_into(ages, starts[new], starts, oldest, new)
        if log_excitation[i] > -math.inf:
            _shift(log_weights, oldest, count, log_alphas[i] - log_excitation[i])
        spanned = 0.0
        for k in range(new - alive):
            spanned += immigrant[np.uint64(alive + k)]
        offspring[i] = spanned
        evaluate(score, coefficients, ages, count, rows)
        probability, log_alpha = immigrant[new], log_alphas[i]
        for k in range(count):
            j = np.uint64(oldest + k)
            ages[k] = probability * exp(-larger(log_alpha - rows[k] - log_weights[j], 0.0))
            immigrant[j] += ages[k]
        for p in range(len(gradient)):
            total = 0.0
            for k in range(count):
                total += ages[k] * rows[np.uint64((1 + p) * count + k)]
            gradient[p] += total
        for k in range(new - oldest if len(scales) else 0):
            slope, gap = -1.0, starts[new] - starts[oldest + k]  # x f'(x) / f(x), by rescaling.
            for p in range(len(scales)):
                slope -= scales[p] * rows[(1 + p) * count + k]
            if ages[k] > 0 and gap < _INSTANT * starts[new]:
                stretches[new] += ages[k] * slope
            elif ages[k] > 0:
                shifts[new] += ages[k] * slope / gap
                shifts[oldest + k] -= ages[k] * slope / gap


@compiled
def replay(
    formula: int,
    coefficients: int,
    starts: Floats,
    steps: Floats,
    oldests: Ints,
    at: Floats,
    out: Floats,
) -> None:
    """log Σ w · exp(formula(age)) at each sorted time, over the candidates before it."""
    ages, terms = np.empty(len(starts)), np.empty(len(starts))
    log_weights = np.full(len(starts), -math.inf)
    log_weights[0] = 0.0
    i = 0
    for q in range(len(at)):
        while i < len(steps) and starts[i + 1] < at[q]:
            _shift(log_weights, oldests[i], i + 1 - oldests[i], steps[i])
            i += 1
            log_weights[i] = 0.0
        count = _ages_into(ages, at[q], starts, oldests[i], i + 1)
        evaluate(formula, coefficients, ages, count, terms)
        out[q] = _log_sum(terms, log_weights, oldests[i], count)
