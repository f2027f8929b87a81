"""The controls of a recording, and the positions at which each is recorded."""

import math
from bisect import bisect
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

from rhawkes_ui.page.tracks import Track
from rhawkes_ui.text import number

_ROUND = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5)
"""The leading digits of the stops on a log scale, from fine to coarse."""


class Control(NamedTuple):
    """It opens at place `start` of `values`, which are shown as `texts`.

    kind: a "time" is a slider that also follows a drag along the chart. A "sample" is a button
    that steps on. A "pick" is a row of buttons of which one is pressed once for each sample.
    """

    name: str
    kind: Literal["slider", "time", "choice", "sample", "pick"]
    label: str
    values: Sequence[object]
    texts: Sequence[str]
    start: int = 0


def _grids(track: Track) -> Iterator[list[float]]:
    """Round values along the track, ever fewer."""
    if track.steps:
        yield list(track.steps)
        for digits in _ROUND:
            yield [step for step in track.steps if float(f"{step:e}".split("e")[0]) in digits]
        return
    low, high, whole = track.low, track.high, isinstance(track.low, int)
    finest = math.floor(math.log10((high - low) / 100))
    for power in range(max(finest, 0) if whole else finest, finest + 4):
        for step in (10**power, 2 * 10**power, 5 * 10**power):
            places = range(math.ceil(low / step), math.floor(high / step) + 1)
            yield [place * step if whole else float(f"{place * step:.10g}") for place in places]


def slider(track: Track, label: str, most: int, also: Collection[float] = ()) -> Control:
    """At most so many round values, and besides them the ends, the present value and `also`."""
    low, high, now = (track.value_at(at) or 0 for at in (track.low, track.high, track.position))
    for grid in _grids(track):
        if len(grid) <= most:
            break
    # A log scale that is still too long keeps the stops around the present value.
    first = max(min(bisect(grid, now) - most // 2, len(grid) - most), 0)
    grid = grid[first : first + most]
    wanted = [*grid, low, high, *(value for value in also if low <= value <= high), now]
    named = {number(value, 4): type(high)(value) for value in wanted}
    texts = sorted(named, key=named.__getitem__)
    values = [named[text] for text in texts]
    return Control(track.name, "slider", label, values, texts, texts.index(number(now, 4)))
