"""Do close pairs of events also lie a whole number of periods apart, as a cycle makes them?"""

import numpy as np

from rhawkes_core.data.events import Events

_MOST_TURNS, _FEWEST_TURNS = 40, 3
_DEVIATES = 3.0


def recurs(events: Events, lag: float, period: float) -> bool:
    """Whether pairs bunch within `lag` of whole periods at least half as much as they do near 0."""
    times, span = events.times, events.end
    shifts = period * np.arange(min(span / period / 2, _MOST_TURNS + 1))
    if len(shifts) <= _FEWEST_TURNS or lag > period / 4:
        return False

    def bunching(shift: float) -> float:
        """The pairs within the lag, less those within the next such lag."""
        first, middle, last = (
            np.searchsorted(times, times + shift + k * lag, "right").sum() for k in range(3)
        )
        return float((middle - first) - (last - middle)) * span / (span - shift)

    close, *later = map(bunching, shifts)
    usual, error = np.mean(later), np.std(later, ddof=1) / len(later) ** 0.5
    return bool(usual > max(_DEVIATES * error, close / 2))
