"""The exact likelihood of an INARMA series that starts empty."""

import math

import numpy as np
from scipy import special

from rhawkes_core.models.inarma import Inarma
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled


@compiled
def _forward(
    counts: Ints, rate: float, ar: Floats, ma: Floats, factorials: Floats, steps: Floats
) -> tuple[float, Floats]:
    """The forward recursion over the last two innovations, each at most its bin's count.

    It returns the log-likelihood and their final chances. Along the last axis, each chance is
    followed by its derivatives by the rate, the two ma coefficients and the ar coefficients.
    If `steps` has rows, they get each bin's chance of a smaller count and of its own count.
    """
    total, size, log_rate = 0.0, 4 + len(ar), math.log(rate)
    chances, parents = np.zeros((1, 1, size)), np.zeros(size)
    chances[0, 0, 0] = 1.0
    for now, count in enumerate(counts):
        following, push = np.zeros((count + 1, len(chances) if ma[1] > 0 else 1, size)), 1e-300
        for lag in range(min(len(ar), now)):
            parents[4 + lag] = counts[now - 1 - lag]
            push += ar[lag] * parents[4 + lag]
        for last in range(chances.shape[0]):
            for before in range(chances.shape[1]):
                mean, parents[2], parents[3] = push + ma[0] * last + ma[1] * before, last, before
                log_mean, kept = math.log(mean), last if ma[1] > 0 else 0
                for new in range(count + 1):
                    rest = count - new
                    weight = new * log_rate + rest * log_mean - factorials[new] - factorials[rest]
                    factor = math.exp(weight - rate - mean)
                    step = chances[last, before, 0] * factor
                    by_mean = step * (rest / mean - 1)
                    following[new, kept, 1] += step * (new / rate - 1)
                    for k in range(size):
                        following[new, kept, k] += (
                            chances[last, before, k] * factor + by_mean * parents[k]
                        )
                for fewer in range(count if len(steps) else 0):
                    weight = fewer * math.log(rate + mean) - factorials[fewer]
                    steps[0, now] += chances[last, before, 0] * math.exp(weight - rate - mean)
        mass = max(following[:, :, 0].sum(), 1e-300)
        if len(steps):
            steps[1, now] = mass
        following /= mass
        following += 1e-300
        total, chances = total + math.log(mass), following
    return total, chances


def _filtered(model: Inarma, counts: Ints, steps: Floats | None = None) -> tuple[float, Floats]:
    factorials = special.gammaln(np.arange(counts.max() + 1) + 1.0)
    ar, ma = np.array(model.ar), np.array([*model.ma, 0.0, 0.0])
    return _forward(
        counts, model.rate, ar, ma, factorials, np.empty((0, 0)) if steps is None else steps
    )


def with_gradient(model: Inarma, counts: Ints) -> tuple[float, dict[str, Floats]]:
    value, chances = _filtered(model, counts)
    slopes = chances.sum(axis=(0, 1))
    return value, {"rate": slopes[1:2], "ma": slopes[2 : 2 + len(model.ma)], "ar": slopes[4:]}


def bin_chances(model: Inarma, counts: Ints) -> Floats:
    """Two rows: each bin's chance of a smaller count, and of its own count, given the past."""
    _filtered(model, counts, steps := np.zeros((2, len(counts))))
    return steps


def last_innovations(model: Inarma, counts: Ints) -> Floats:
    """The chances of the last innovation (rows) and, if it still matters, of the one before."""
    return _filtered(model, counts)[1][:, :, 0]
