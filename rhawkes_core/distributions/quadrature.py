"""A power of time as a sum of exponentials, which can be summed over events in linear time."""

import math

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from rhawkes_core.numerics.arrays import Floats

QUADRATURE_ERROR = 1e-13
"""The relative error allowed in each of the quadrature's step and its two cut ends."""

_NODES = chebyshev.chebpts1(12)
_TO_NODES = np.linalg.inv(chebyshev.chebvander(_NODES, len(_NODES) - 1))


def power_quadrature(power: float, span: float) -> tuple[Floats, Floats, float]:
    """Log rates, weights and their step, for (1 + x) ** −power = Σ weight · exp(−rate · x).

    The rate is gamma with shape `power`. For the derivative by x, the trapezoidal rule over the
    log rate has the relative error 2|Γ(a + 2πi/step)| / Γ(a) at every x, where a = power + 1. Rates
    too slow to matter up to x = `span` are cut off, with their weight.
    """
    order = power + 1
    frequencies = np.geomspace(15, 40 + 10 * math.sqrt(order), 40)
    errors = special.loggamma(order + 1j * frequencies).real - math.lgamma(order)
    step = 2 * math.pi / frequencies[np.argmax(errors < math.log(QUADRATURE_ERROR / 2))]
    lowest = special.gammaincinv(order, QUADRATURE_ERROR) / (1 + min(span, 1e250))
    highest = special.gammainccinv(order, QUADRATURE_ERROR)
    count = 8 * math.ceil((math.log(highest / lowest) / step + 1) / 8)  # Whole vectors.
    logs = math.log(highest) - step * np.arange(count)
    return logs, step * np.exp(power * logs - np.exp(logs) - math.lgamma(power)), step


def without_slow_rates(rates: Floats, mixes: Floats, oldest: float) -> tuple[Floats, Floats]:
    """The same sums up to the age `oldest`, with twelve rates for all those below 1 / oldest.

    There exp(−rate · age) is a polynomial in the rate to within rounding, so it is interpolated.
    No rate is then near 0, where dividing by it to integrate would lose every digit.
    """
    slow = rates * oldest < 1
    shares = chebyshev.chebvander(2 * rates[slow] * oldest - 1, len(_NODES) - 1) @ _TO_NODES
    new_rates = np.append(rates[~slow], (_NODES + 1) / 2 / oldest)
    return new_rates, np.hstack([mixes[:, ~slow], mixes[:, slow] @ shares])
