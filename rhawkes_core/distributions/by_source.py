"""Sums of an exponential decay over each stream's earlier events, in one pass over all of them."""

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import exp


@compiled
def decays_by_source(
    rate: float, times: Floats, types: Ints, bounds: Ints, own: Ints, sums: Floats, slopes: Floats
) -> None:
    """At the events in the places `own`: Σ f(age) by type, and its derivative by the mean delay."""
    run, taken, now = 0, 0, 0.0
    levels, weighted, decays = (
        np.zeros(len(sums)),
        np.zeros(len(sums)),
        np.empty(len(times)),
    )
    for i in range(len(own)):
        while own[i] >= bounds[run + 1]:
            run += 1
        if taken <= bounds[run]:  # Nothing lasts into the next run.
            taken, now = bounds[run], 0.0
            levels[:], weighted[:] = 0.0, 0.0
        step, now = times[own[i]] - now, times[own[i]]
        decay = exp(-rate * step)
        for k in range(len(levels)):
            levels[k] *= decay
            weighted[k] = weighted[k] * decay + step * levels[k]
        since, kinds = times[taken : own[i]], types[taken : own[i]]
        for j in range(len(since)):
            decays[j] = exp((since[j] - now) * rate)
        for j in range(len(since)):
            levels[kinds[j]] += decays[j]
            weighted[kinds[j]] += decays[j] * (now - since[j])
        taken = own[i]
        for k in range(len(levels)):
            sums[k, i] = rate * levels[k]
            slopes[k, i] = rate * rate * (rate * weighted[k] - levels[k])
