"""Do close pairs of events also lie a whole number of periods apart, as a cycle makes them?"""

import numpy as np

from rhawkes_core.data.events import Events

_MOST_TURNS, _FEWEST_TURNS = 40, 3
_DEVIATES = 3.0


def recurs(events: Events, lag: float, period: float) -> bool:
    """Whether pairs within `lag` of whole periods are frequent, and close pairs no more so."""
    times, span = events.times, events.end
    shifts = period * np.arange(min(span / period / 2, _MOST_TURNS + 1))
    if len(shifts) <= _FEWEST_TURNS or lag > period / 2:
        return False

    def pairs(shift: float) -> float:
        starts, stops = (np.searchsorted(times, times + x, "right") for x in (shift, shift + lag))
        return (stops - starts).sum() * span / (span - shift)

    close, *later = map(pairs, shifts)
    usual, spread = np.mean(later), np.std(later, ddof=1)
    by_chance = len(times) ** 2 * lag / span
    has_a_cycle = usual > by_chance + _DEVIATES * spread / len(later) ** 0.5
    return bool(has_a_cycle and close < usual + _DEVIATES * spread)
