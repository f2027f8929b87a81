"""Whether the mean weight of the marks, when no law gives it, is known well enough."""

import math

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.numerics.arrays import Floats

_HEAVY = 0.3
"""One over the tail index. From 1/3 the weights have no skewness, and from 1/2 no variance."""
_MATERIAL = 0.5
"""An omitted error of this share of η's own takes a 95% interval down to 92%."""


def normaliser_warnings(weights: Floats, relative_error: float) -> list[str]:
    """η is a productivity times the mean weight, and its interval knows only the first's error.

    relative_error: the standard error of η, over η.
    """
    count = len(weights)
    if count < 10 or not 0 < relative_error < math.inf:
        return []
    noise = weights.std(ddof=1) / math.sqrt(count)
    # A heavy tail misleads most when the sample lacks its rare large weights and so looks calm.
    # Hill's (1975) estimate sees it all the same, and gives the spread that such a tail has.
    top = np.maximum(np.sort(weights)[-max(count // 5, 5) :], 1e-300)
    heaviness = float(np.log(top[1:] / top[0]).mean())
    if heaviness >= 0.5:
        noise = math.inf
    elif heaviness > _HEAVY:
        noise = max(noise, heaviness / math.sqrt((1 - 2 * heaviness) * count))
    if noise < _MATERIAL * relative_error:
        return []
    return [
        "The branching ratio rests on the few largest marks, so another sample could give a quite "
        "different one. If still larger marks can occur, the long-run ratio is higher. "
        f"{Advice.MARK_LAW}"
    ]
