"""The law of one bin's count.

The bin gets θ seeds on average, and each of its events has ξ children within it. If those numbers
are Poisson, the count has the generalised Poisson law (Consul 1989). With m = θ + ξn,

    P(n) = θ / m · Poisson(n; mean m).

With a scatter ψ they are negative binomial, with variances 1 + ψθ times their means. Then so is the
last factor (Jain and Consul 1971). For ξ = 0 that is the usual law with the variance θ + ψθ².
"""

import math

import numpy as np

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled

_SUMMED = 100
"""The chances of counts up to this are added one by one."""
_MULTIPLIED = 20
"""And so many factors of a rising product."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


@compiled
def _log_ratio(x: float) -> tuple[float, float]:
    """L = log(1 + x) / x and (1 − L) / x, also at 0."""
    if x < 1e-4:
        rest = 1 / 2 - x / 3 + x * x / 4
        return 1 - x * rest, rest
    inverse = 1 / x
    ratio = math.log(1 + x) * inverse  # Quicker than log1p, and here as good.
    return ratio, (1 - ratio) * inverse


@compiled
def _rising(n: float, step: float) -> tuple[float, float]:
    """Σ log(1 + i · step) over i < n, and its derivative. Gamma functions would lose the digits."""
    product, slope = 1.0, 0.0
    for i in range(1, int(min(n, _MULTIPLIED))):
        product *= 1 + i * step
        slope += i / (1 + i * step)
    total = math.log(product)
    if n > _MULTIPLIED:  # The rest is an integral (Euler and Maclaurin).
        for x, sign in ((n - 0.5, 1.0), (_MULTIPLIED - 0.5, -1.0)):
            (ratio, rest), grown = _log_ratio(x * step), 1 + x * step
            bend = step / grown
            total += sign * (x * x * step * (ratio - rest) - bend / 24 + 7 * bend**3 / 2880)
            slope += sign * (x * x * rest + (7 * bend**2 / 960 - 1 / 24) / grown**2)
    return total, slope


@compiled
def _terms(n: float, theta: float, within: float, scatter: float) -> tuple[float, ...]:
    """log(n! P(n)), and its derivatives by θ, ξ and ψ."""
    mean, excess = theta + within * n, scatter * theta
    ratio, rest = _log_ratio(excess)
    shrink = 1 / (1 + excess)
    by_excess = (mean * (ratio - rest) - n) * shrink
    if n == 0:
        return -theta * ratio, -shrink, 0.0, theta * by_excess
    if theta < 1e-300:
        return -math.inf, 0.0, 0.0, 0.0
    rising, slope = _rising(n, excess / mean) if scatter else (0.0, n * (n - 1) / 2)
    value = math.log(theta) + (n - 1) * math.log(mean) + rising - (mean + n * excess) * ratio
    by_mean, by_excess = (n - 1 - slope * (excess / mean)) / mean - ratio, by_excess + slope / mean
    by_theta = 1 / theta + by_mean + (scatter * by_excess if scatter else 0.0)
    return value, by_theta, n * by_mean, theta * by_excess


@compiled
def log_chances(
    counts: Floats, thetas: Floats, withins: Floats, scatter: float, out: Floats
) -> None:
    """Into out[0], and into any further rows the derivatives by θ, ξ and ψ.

    The arrays have a row for each bin. One column of counts and ξ may serve all columns of θ.
    """
    for k in range(len(thetas)):
        n = within = factorial = 0.0
        for column in range(thetas.shape[1]):
            if column < counts.shape[1]:
                n, within = counts[k, column], withins[k, column]
                factorial = math.lgamma(n + 1) if n > 1 else 0.0
            value, by_theta, by_within, by_scatter = _terms(n, thetas[k, column], within, scatter)
            out[0, k, column] = value - factorial
            if len(out) > 1:
                out[1, k, column], out[2, k, column] = by_theta, by_within
                out[3, k, column] = by_scatter


@compiled
def _chance(n: float, theta: float, within: float, scatter: float) -> float:
    return math.exp(_terms(n, theta, within, scatter)[0] - math.lgamma(n + 1))


@compiled
def up_to(top: int, theta: float, within: float, scatter: float) -> float:
    """P(count ≤ top), at a cost that does not grow with the counts."""
    low, high, width = 0.0, top + 0.5, 0.3
    if within < 1:  # So far from the mean, nothing is left to add.
        mean, tail = theta / (1 - within), (1 + scatter * theta) / (1 - within) ** 2
        spread = math.sqrt(mean * tail)
        reach = 9 + 80 * min(spread / mean * 3, 1.0)
        low, width = mean - 9 * spread, min(spread / mean, width)
        high = min(high, math.ceil(mean + reach * (spread + tail)) + 0.5)
    total, law = 0.0, (theta, within, scatter)
    for n in range(int(max(low, 0.0)), int(min(high, _SUMMED + 0.5) + 0.5)):
        total += _chance(float(n), *law)
    low = max(low, _SUMMED + 0.5)
    if high <= low:
        return total
    # Beyond that the law is smooth, so its sum is an integral (Euler and Maclaurin).
    for edge, sign in ((low, 1.0), (high, -1.0)):
        total += sign * (_chance(edge + 0.5, *law) - _chance(edge - 0.5, *law)) / 24
    panels = math.ceil(math.log(high / low) / (3 * width))
    step = math.log(high / low) / panels
    for panel in range(panels):
        for k in range(len(_NODES)):
            x = low * math.exp(step * (panel + (_NODES[k] + 1) / 2))
            total += _WEIGHTS[k] * step / 2 * x * _chance(x, *law)
    return total


@compiled
def randomise(
    counts: Floats,
    thetas: Floats,
    chances: Floats,
    withins: Floats,
    scatter: float,
    uniforms: Floats,
) -> None:
    """Moves each uniform into its count's step of the law, which is a mixture over states."""
    for k in range(len(counts)):
        point, uniforms[k] = uniforms[k], 0.0
        for state in range(thetas.shape[1]):
            if chances[k, state] > 1e-12:
                law = thetas[k, state], withins[k], scatter
                step = point * _chance(counts[k], *law)
                uniforms[k] += chances[k, state] * (up_to(int(counts[k]) - 1, *law) + step)
