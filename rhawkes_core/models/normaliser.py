"""How well the mean weight of the marks is known, when no law gives it."""

import math

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.notes import Note
from rhawkes_core.numerics.arrays import Floats

_FEWEST = 10
_HEAVY = 0.3
"""One over the tail index. From 1/3 the weights have no skewness, and from 1/2 no variance."""
_MATERIAL = 0.5
"""An omitted error of this share of η's own takes a 95% interval down to 92%."""


def _tail(weights: Floats) -> tuple[Floats, float]:
    """The largest fifth of the weights, sorted, and one over their tail index (Hill 1975)."""
    top = np.maximum(np.sort(weights)[-max(len(weights) // 5, 5) :], 1e-300)
    return top, float(np.log(top[1:] / top[0]).mean())


def mean_weight_range(weights: Floats, deviates: float) -> tuple[float, float]:
    """The long-run mean of these weights, over their own mean, give or take so many deviates.

    A sample mostly lacks the rare large weights, so the upper end carries its tail on as a power
    law. It is infinite if that tail may have no mean.
    """
    count = len(weights)
    if count < _FEWEST:
        return 0.0, math.inf
    weights = weights / weights.mean()
    top, heaviness = _tail(weights)
    margin = math.exp(deviates * weights.std(ddof=1) / math.sqrt(count))
    heaviness *= math.exp(deviates / math.sqrt(len(top) - 1))
    if heaviness >= 1:
        return 1 / margin, math.inf
    shortfall = (top[0] / (1 - heaviness) - top[1:]).sum() / count
    return 1 / margin, max(margin, 1 + shortfall)


def normaliser_warnings(weights: Floats, relative_error: float) -> list[str]:
    """η is a productivity times the mean weight. This says when the second is the less certain.

    relative_error: the standard error of η, over η.
    """
    count = len(weights)
    if count < _FEWEST or not 0 < relative_error < math.inf:
        return []
    noise = weights.std(ddof=1) / math.sqrt(count)
    # A heavy tail misleads most when the sample lacks its rare large weights and so looks calm.
    # Hill's estimate sees it all the same, and gives the spread that such a tail has.
    _, heaviness = _tail(weights)
    if heaviness >= 0.5:
        noise = math.inf
    elif heaviness > _HEAVY:
        noise = max(noise, heaviness / math.sqrt((1 - 2 * heaviness) * count))
    if noise < _MATERIAL * relative_error:
        return []
    return [
        Note(
            "The branching ratio rests on the few largest marks, so another sample could give a "
            "quite different one. If still larger marks can occur, the long-run ratio is higher.",
            Advice.MARK_LAW,
        )
    ]
