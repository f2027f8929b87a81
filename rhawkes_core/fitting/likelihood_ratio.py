"""Likelihood-ratio tests between nested fits."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.fitting.result import Fit
from rhawkes_core.parameters import slots


class RatioTest(NamedTuple):
    statistic: float
    p_value: float
    reference: str


def likelihood_ratio(smaller: Fit, larger: Fit) -> RatioTest:
    """The test of `smaller`, which must be a special case of `larger`."""
    statistic = max(2 * (larger.log_likelihood - smaller.log_likelihood), 0.0)
    extra = larger.degrees_of_freedom - smaller.degrees_of_freedom
    if _switches(larger) == _switches(smaller):
        return RatioTest(
            statistic, float(special.chdtrc(extra, statistic)), f"χ² with {extra:g} df"
        )
    p_value = boundary_p_value(statistic, round(extra) - 1, larger.events.size)
    return RatioTest(statistic, p_value, "boundary (Davies)")


def _switches(fit: Fit) -> int:
    """The free parameters whose value 0 switches a part of the model off."""
    kinds = (
        slot.description.kind for path, slot in slots(fit.model).items() if path not in fit.fixed
    )
    return sum(kind == "non-negative" for kind in kinds)


def boundary_p_value(statistic: float, idle: int, count: int) -> float:
    """For a ratio of 0, which is on the boundary and leaves `idle` delay parameters undefined.

    The boundary alone would halve the χ² tail. But the fit also picks the best of all delays, so
    Davies's (1977) bound adds the chance of an upcrossing on the way. Scores at two delays
    decorrelate at half a radian per unit of log delay, and delays span about count² from the
    shortest gap to the window. Each further idle parameter is allowed as much again.
    """
    if statistic < 1e-6:
        return 1.0
    upcrossings = idle * np.log(max(count, 2)) / (2 * math.pi) * math.exp(-statistic / 2)
    return float(min(1.0, special.chdtrc(1, statistic) / 2 + upcrossings))
