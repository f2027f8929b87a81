"""A peak of the likelihood that rests on a few nearly tied events."""

import numpy as np

from rhawkes_core.fitting.climbing import climb
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.search import EXPLORED_EVENTS
from rhawkes_core.parameters import altered, slots


def near_tie_warnings(objective: Objective, result: Fit) -> list[str]:
    """Says so if treating only the near ties as offspring beats the fit.

    Ties that were split by a little noise make such a peak. It describes the recording and not the
    process, so the usual starts do not look for it, but the user should know.
    """
    template, data = objective.coordinates.template, objective.data
    if "branching_ratio" not in slots(template).keys() - result.fixed:
        return []
    gaps = data.gaps
    close = gaps[gaps < 1e-4 * data.mean_gap]
    if len(close) < 3 or data.count > 2 * EXPLORED_EVENTS or not template.steady:
        return []
    start = altered(
        template.initial_guess(data, float(np.median(close))),
        branching_ratio=len(close) / len(gaps),
    )
    peak = climb(objective, objective.coordinates.point(start))
    gain = objective.log_likelihood(peak.cost) - result.log_likelihood
    if gain < 0.01:
        return []
    return [
        f"{len(close)} events follow another within {close.max():.2g}. Taking only those as "
        f"offspring gives a log-likelihood {gain:.1f} higher. If they are ties that were split, "
        f"merge them. If they are real, start the fit from a delay of {np.median(close):.2g}."
    ]
