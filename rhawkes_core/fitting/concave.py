"""With the delay held still, a stream's log-likelihood is concave in its rate and its ratios.

Those are the `weights`, with the rate first. `sums` has a row for each ratio, with what a ratio of
1 adds to the intensity at each event. `masses` has the same over the window, with the rate's first.
Along their first axis, both are followed by their derivatives by the delay's parameters.
"""

import numpy as np

from rhawkes_core.fitting.steps import bounded_step
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.vector_math import log

_STEPS, _BACKTRACKS = 100, 40
_GAIN = 1e-9
_SAFE = 0.1
"""A step that promises less is sure to gain, as the likelihood is self-concordant."""


@compiled
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for i in range(len(first)):
        total += first[i] * second[i]
    return total


@compiled
def _height(sums: Floats, masses: Floats, weights: Floats, exact: bool, inverse: Floats) -> float:
    """The log-likelihood, if it has to be `exact`. `inverse` gets 1 over each event's intensity."""
    for i in range(len(inverse)):
        inverse[i] = weights[0]
    for k in range(len(sums)):
        weight, row = weights[1 + k], sums[k]
        for i in range(len(inverse) if weight else 0):
            inverse[i] += weight * row[i]
    total = -_dot(masses, weights)
    for i in range(len(inverse) if exact else 0):
        total += log(inverse[i])
    for i in range(len(inverse)):
        inverse[i] = 1 / inverse[i]
    return total


@compiled
def maximise(sums: Floats, masses: Floats, weights: Floats, free: Bools, slopes: Floats) -> float:
    """Moves the `free` weights to their top by Newton's method, and returns its height.

    `slopes` gets the derivatives there: by the weights, and then by the delay's parameters.
    """
    size, count = len(weights), sums.shape[2]
    inverse, shares, ones = np.empty(count), np.empty(count), np.empty(count)
    curvature, work = np.empty((size, size)), np.empty((5, size))
    pulls, lower, upper, step, trial = work[0], work[1], work[2], work[3], work[4]
    for i in range(count):
        ones[i] = 1.0
    if free[0]:  # The rate alone can explain any event.
        weights[0] = max(weights[0], 1e-3 * count / masses[0, 0])
    here, promised = _height(sums[0], masses[0], weights, True, inverse), np.inf
    exact = True
    for turn in range(_STEPS):
        for k in range(size):
            slopes[k] = _dot(inverse, sums[0, k - 1] if k else ones) - masses[0, k]
            pulls[k] = -slopes[k] if free[k] else 0.0
            moves = free[k] and (weights[k] > 0 or slopes[k] > 0)
            lower[k], upper[k] = (0.0, np.inf) if moves else (weights[k], weights[k])
        # The next gain would be about the square of the last.
        if promised < _GAIN**0.5 or not here > -np.inf or turn == _STEPS - 1:
            break
        for k in range(size):
            row = sums[0, k - 1] if k else ones
            for i in range(count if upper[k] > lower[k] else 0):
                shares[i] = row[i] * inverse[i] * inverse[i]
            for j in range(k + 1):
                both = upper[k] > lower[k] and upper[j] > lower[j]
                bend = _dot(shares, sums[0, j - 1] if j else ones) if both else 0.0
                curvature[k, j] = curvature[j, k] = bend
        promised, share = bounded_step(curvature, pulls, weights, lower, upper, step), 1.0
        if not promised > 0:
            break
        for _ in range(_BACKTRACKS):
            for k in range(size):
                trial[k] = max(weights[k] + share * step[k], 0.0)
            exact = not _GAIN**0.5 <= promised < _SAFE
            there = _height(sums[0], masses[0], trial, exact, inverse)
            if promised < _SAFE or there >= here + 0.01 * share * promised:
                break
            share /= 2
        for k in range(size):
            weights[k] = trial[k]
        here = there if exact else here
    if not exact:
        here = _height(sums[0], masses[0], weights, True, inverse)
    for p in range(1, len(sums)):
        slopes[size + p - 1] = -_dot(masses[p], weights)
        for k in range(1, size):
            slopes[size + p - 1] += weights[k] * _dot(inverse, sums[p, k - 1])
    return here
