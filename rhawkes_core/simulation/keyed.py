"""Random numbers that depend on a key alone, so that they hold still while a model changes."""

import math

import numpy as np

from rhawkes_core.numerics.compiled import inlined


@inlined
def derive(key: int, number: int) -> int:
    """An unrelated key for each number: SplitMix64 of Steele, Lea and Flood (2014)."""
    z = np.uint64(key) + np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z ^ (z >> np.uint64(31)))  # type: ignore[return-value]


@inlined
def uniform(key: int) -> float:
    return ((np.uint64(key) >> np.uint64(12)) + 0.5) * 2.0**-52


@inlined
def exponential(key: int) -> float:
    return -math.log(uniform(key))
