"""The three simulators as a textbook prints them, for reading and for checking the fast ones.

Each returns the times on [0, end] of the Hawkes process with the intensity

    λ(t) = rate + branching_ratio · Σ h(t − tⱼ),

and asks one thing of the delay h: its density, a way to draw from it, or its distribution
function. The Simulators page shows this source in a narrow column, so the lines are short.
"""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.random import Generator

from rhawkes_core.numerics.arrays import Floats


def thinning(
    rate: float,
    branching_ratio: float,
    density: Callable[[Floats], Floats],
    end: float,
    rng: Generator,
) -> Floats:
    """Ogata (1981), for a density that falls."""
    times: list[float] = []

    def intensity(t: float) -> float:
        excitation = density(t - np.array(times)).sum()
        return rate + branching_ratio * excitation

    t = 0.0
    while True:
        bound = intensity(t)  # It can only fall.
        t += rng.exponential(1 / bound)
        if t > end:
            return np.array(times)
        if rng.uniform(0, bound) < intensity(t):
            times.append(t)


def cluster(
    rate: float,
    branching_ratio: float,
    draw_delays: Callable[[int], Floats],
    end: float,
    rng: Generator,
) -> Floats:
    """Hawkes and Oakes (1974)."""
    immigrants = rng.poisson(rate * end)
    generation = rng.uniform(0, end, immigrants)
    times = list(generation)
    while len(generation) > 0:
        children: list[float] = []
        for parent in generation:
            count = rng.poisson(branching_ratio)
            children.extend(parent + draw_delays(count))
        # Those born in time are the next parents.
        generation = np.array(children)
        generation = generation[generation <= end]
        times.extend(generation)
    return np.sort(times)


def inverse(
    rate: float,
    branching_ratio: float,
    cdf: Callable[[Floats], Floats],
    end: float,
    rng: Generator,
) -> Floats:
    """Ozaki (1979): solve Λ(t) = target."""
    times: list[float] = []

    def excess(t: float) -> float:
        mass = cdf(t - np.array(times)).sum()
        compensator = rate * t + branching_ratio * mass
        return compensator - target

    t = 0.0
    target = rng.exponential()
    while excess(end) > 0:
        t = scipy.optimize.brentq(excess, t, end)
        times.append(t)
        target += rng.exponential()
    return np.array(times)
