"""95% bands for the residual plots."""

import math

import numpy as np
from scipy import special

from rhawkes_core.numerics.arrays import Floats, Ints

KOLMOGOROV_95 = float(special.kolmogi(0.05))
NORMAL_95 = float(special.ndtri(0.975))
BROWNIAN_95 = 2.2414
"""Brownian motion on [0, 1] stays within this of 0 with probability 0.95."""


def order_band(ranks: Ints, count: int) -> tuple[Floats, Floats]:
    """Where the rank-th smallest of `count` uniforms falls: 95% for each rank on its own."""
    lower, upper = special.betaincinv(ranks, count + 1 - ranks, np.array([[0.025], [0.975]]))
    return lower, upper


def kolmogorov_half_width(count: int) -> float:
    """All sorted uniforms stay this close to the diagonal in 95% of samples (Stephens 1970)."""
    root = math.sqrt(max(count, 1))
    return KOLMOGOROV_95 / (root + 0.12 + 0.11 / root)


def autocorrelation_half_width(count: int) -> float:
    return NORMAL_95 / math.sqrt(max(count, 1))
