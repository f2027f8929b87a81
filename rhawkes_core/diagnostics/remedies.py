"""What residuals that fail their tests show, and what to try next."""

import math
from collections.abc import Collection

import numpy as np

from rhawkes_core.diagnostics.time_change import TimeChange

_SHORT = 0.1
"""The tenth of the residuals that should be shortest. Faults in the first delays show there."""
_CLEAR = 2.0
"""In standard errors. If no particular fault is this clear, a general one is named."""
_OF_ORDER = "Ljung–Box"
_OF_GAPS = {
    "alternate": "Short and long gaps alternate, which no model here can produce.",
    "persist": (
        "Busy and quiet stretches are left over: try a finer changing rate, or a delay with a "
        "second, slower scale."
    ),
    "too few small": (
        "Very short gaps are too rare, as if each event were followed by a dead time: try renewal "
        "with a lognormal gap, or a delay that starts slowly, such as a gamma law."
    ),
    "too many small": (
        "Very short gaps are too common: look for repeated rows, or try a delay with a second, "
        "faster scale."
    ),
    "shape": "The gaps have the wrong shape: try another law for the delay or the gap.",
    "pattern": (
        "The gaps depend on earlier gaps in a way that the model misses, though with no clear "
        "pattern: look for a cycle in the data, or try a changing rate."
    ),
}
_OF_COUNTS = {
    "alternate": "High and low counts alternate, as when reports are held over: try wider bins.",
    "persist": (
        "Runs of high or low counts are left over: try a changing rate, or wider bins if they "
        "follow the days of the week."
    ),
    "too few small": "The counts scatter less than the model allows: were they smoothed or capped?",
    "too many small": "Low counts are too common, as when reports pause: try wider bins.",
    "shape": "The counts have the wrong spread: try another delay, or wider bins.",
    "pattern": (
        "The counts depend on earlier counts in a way that the model misses, though with no clear "
        "pattern: look for a cycle in the data, or try wider bins."
    ),
}


def what_residuals_show(change: TimeChange, failed: Collection[str], counts: bool) -> str:
    """Of the faults that the `failed` tests can see, the one that is the most standard errors out.

    Ljung–Box sees only the order of the residuals, and the other main tests only their sizes.
    """
    size, correlations = len(change), change.autocorrelations
    scores: dict[str, float] = {}
    if set(failed) - {_OF_ORDER}:
        small = ((change.uniforms < _SHORT).mean() - _SHORT) / math.sqrt(
            _SHORT * (1 - _SHORT) / size
        )
        scores |= {"too few small": -small, "too many small": small, "shape": _CLEAR}
    if _OF_ORDER in failed:
        first = correlations[0] * math.sqrt(size)
        lasting = np.sum(correlations) * math.sqrt(size / len(correlations))
        strongest = correlations.max() * math.sqrt(size) - 1  # The best of many lags is 1 too high.
        persist = max(first, lasting, strongest if first > -3 else 0.0)
        scores |= {"alternate": -first, "persist": persist, "pattern": _CLEAR}
    return (_OF_COUNTS if counts else _OF_GAPS)[max(scores, key=scores.__getitem__)]
