"""EM's weights for renewal immigration: how likely each pair of events is to bound a gap."""

import math

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.budget import NEGLIGIBLE
from rhawkes_core.numerics.compiled import compiled, evaluate
from rhawkes_core.numerics.vector_math import exp


@compiled
def exact_pairs(
    log_density: int,
    coefficients: int,
    starts: Floats,
    steps: Floats,
    log_alphas: Floats,
    oldests: Ints,
    immigrant: Floats,
    gaps: Floats,
    weights: Floats,
) -> int:
    """Given all the data: P(i is an immigrant) times the share of α(i) that came from each j."""
    log_weights, ages, terms = np.zeros(len(starts)), np.empty(len(starts)), np.empty(len(starts))
    kept = 0
    for i in range(len(steps)):
        oldest, count = oldests[i], i + 1 - oldests[i]
        for k in range(count):
            ages[k] = starts[i + 1] - starts[oldest + k]
        evaluate(log_density, coefficients, ages, count, terms)
        for k in range(count):
            weight = immigrant[i] * exp(
                min(terms[k] + log_weights[oldest + k] - log_alphas[i], 0.0)
            )
            log_weights[oldest + k] += steps[i]
            if weight > 100 * NEGLIGIBLE:
                gaps[kept], weights[kept] = ages[k], weight
                kept += 1
    return kept


@compiled
def published_pairs(
    log_density: int,
    log_survival: int,
    coefficients: int,
    starts: Floats,
    excitation: Floats,
    hazards: Floats,
    gaps: Floats,
    weights: Floats,
) -> int:
    """The E step of Wheatley et al. (2016), as Stindl (2019) restates it in (2.2.7) to (2.2.13).

    It conditions on the past only, and its weights do not sum to 1. `hazards` gets each event's
    mixed immigrant hazard. Returns the number of pairs, or -1 if there is no room for them.
    """
    last, ages = np.ones(len(starts)), np.empty(len(starts))
    densities, survivals = np.empty(len(starts)), np.empty(len(starts))
    oldest = kept = 0
    for i in range(len(excitation)):
        count, mixed = i + 1 - oldest, 0.0
        if kept + count > len(gaps):
            return -1
        for k in range(count):
            ages[k] = starts[i + 1] - starts[oldest + k]
        evaluate(log_density, coefficients, ages, count, densities)
        evaluate(log_survival, coefficients, ages, count, survivals)
        for k in range(count):
            hazard = max(math.exp(min(densities[k] - survivals[k], 600.0)), 1e-300)
            mixed += last[oldest + k] * hazard
            gaps[kept + k] = ages[k]
            weights[kept + k] = last[oldest + k] * hazard / (hazard + excitation[i])
            last[oldest + k] *= excitation[i] / (hazard + excitation[i])
        hazards[i], last[i + 1] = mixed, mixed / (mixed + excitation[i])
        kept += count
        while oldest < i and last[oldest] < NEGLIGIBLE:
            oldest += 1
    return kept
