"""One fixed cloud of points, of density 1 over time and height (Brémaud and Massoulié 1996).

The points under an intensity are that process's events, so a small change of the model changes few
of them. The plane is cut into strips that double in height, and each strip into cells of one area.
A cell's points come from its own key, so only the cells that are needed are ever drawn.
"""

import math
from typing import Any

import numpy as np

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled, inlined
from rhawkes_core.simulation.keyed import derive, exponential, uniform

STRIP = np.dtype(
    [
        ("floor", np.float64),
        ("ceiling", np.float64),
        ("key", np.int64),
        ("cell", np.int64),
        ("draws", np.int64),  # Made so far in this cell.
        ("time", np.float64),  # Of the point drawn last.
        ("height", np.float64),
    ],
    align=True,
)
_STRIPS = 44
"""The cloud reaches a rate of 2**39 events in the window. Above that, times would lose digits."""
_CELL_AREA = 8.0


@compiled
def cloud_of(key: int, end: float) -> Any:
    """The lowest strip holds a sixteenth of a point in the window. The rest do not depend on it."""
    strips, lowest = np.zeros(_STRIPS, dtype=STRIP), -math.ceil(math.log2(end)) - 4
    for k in range(_STRIPS):
        strip = strips[k]
        strip.ceiling = 2.0 ** (lowest + k)
        strip.floor = strip.ceiling / 2 if k else 0.0
        strip.key = derive(derive(key, lowest + k), int(k == 0))
    return strips


@inlined
def _pass(strip: Any, now: float) -> None:
    """Go on to this strip's first point after `now`."""
    rate = strip.ceiling - strip.floor
    width = _CELL_AREA / rate
    if now >= (strip.cell + 1) * width:
        strip.cell, strip.draws = int(now / width), 0
        strip.time = strip.cell * width
    while strip.draws == 0 or strip.time <= now:
        point = derive(derive(strip.key, strip.cell), strip.draws)
        strip.time += exponential(point) / rate
        strip.height = strip.floor + rate * uniform(derive(point, 0))
        strip.draws += 1
        if strip.time >= (strip.cell + 1) * width:
            strip.cell, strip.draws = strip.cell + 1, 0
            strip.time = strip.cell * width


@compiled
def next_point(strips: Any, now: float, bound: float, limit: float) -> tuple[float, float]:
    """The time and height of the first point under `bound` after `now`, or a time past `limit`.

    A later call may not go back before the earlier of that time and the limit.
    """
    while True:
        time, height = math.inf, 0.0
        for k in range(len(strips)):
            strip = strips[k]
            if strip.floor >= bound:
                break
            if strip.time <= now:
                _pass(strip, now)
            if strip.time < time:
                time, height = strip.time, strip.height
        if time > limit or height < bound:
            return time, height
        now = time


def points(key: int, end: float, top: float, until: float) -> tuple[Floats, Floats]:
    """The times and heights of a window's points under `top`, up to the time `until`."""
    strips, found = cloud_of(key, end), [(0.0, 0.0)]
    while (point := next_point(strips, found[-1][0], top, until))[0] <= until:
        found.append(point)
    times, heights = np.reshape(found[1:], (-1, 2)).T
    return times, heights
