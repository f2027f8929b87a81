"""The places that a model sees, and what is remembered about one set of events."""

from collections import deque
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.numerics.deferred import spatial

T = TypeVar("T")
_KNOWN: WeakKeyDictionary[Data, dict[str, deque[tuple[Any, Any]]]] = WeakKeyDictionary()


def remembered(data: Data, topic: str, key: object, compute: Callable[[], T]) -> T:
    """The last two results on each topic are kept for as long as the data live."""
    known = _KNOWN.setdefault(data, {}).setdefault(topic, deque(maxlen=2))
    for each, result in list(known):
        if each == key:
            return result
    result = compute()
    known.append((key, result))
    return result


def located(data: Data) -> Floats:
    """The places, with repeated ones spread out. An unknown place is NaN."""
    if data.places is None:
        raise InputError(
            "These data have no places. Use one run of events with a longitude and a latitude, "
            "or an x and a y."
        )
    places = data.places
    return remembered(data, "places", None, lambda: _without_repeats(places))


def is_known(places: Floats) -> Bools:
    return ~np.isnan(places[:, 0])


def _without_repeats(places: Floats) -> Floats:
    """A kernel would collapse onto a repeated address, and its likelihood grow without limit.

    An address stands for the ground about halfway to the next one, so its events are spread there.
    """
    rows = np.flatnonzero(is_known(places))
    distinct, which, counts = np.unique(
        places[rows], axis=0, return_inverse=True, return_counts=True
    )
    if len(distinct) == len(rows) or len(distinct) < 2:
        return places
    gaps = neighbour_distances(distinct, 1)
    widths = np.where(counts > 1, np.minimum(gaps, np.median(gaps[counts > 1])) / 2, 0.0)
    moved = places.copy()
    moved[rows] += widths[which, None] * np.random.default_rng(1964).standard_normal((len(rows), 2))
    return moved


def neighbour_distances(points: Floats, rank: int) -> Floats:
    """From each point to its neighbour of this rank, or to the farthest if there are fewer."""
    return spatial.KDTree(points).query(points, [min(rank + 1, len(points))])[0][:, 0]


def usual_spacing(data: Data) -> float:
    """The median distance from an event to its fifth neighbour."""

    def measure() -> float:
        places = located(data)
        places = places[is_known(places)]
        if len(np.unique(places, axis=0)) < 3:
            raise InputError(
                "These events have fewer than three different places, which is too few for a map. "
                "Use a model in time alone."
            )
        return float(np.median(neighbour_distances(places, 5)))

    return remembered(data, "spacing", None, measure)
