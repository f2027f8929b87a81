"""The background as Zhuang, Ogata and Vere-Jones (2002) estimate it from the events."""

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.space.backgrounds import EstimatedMap, sum_of_bells
from rhawkes_core.space.places import (
    is_known,
    located,
    neighbour_distances,
    remembered,
    usual_spacing,
)

_FLOORS = 2.0 ** np.arange(-1, 5.5)
"""On the bells' width, in usual spacings."""
_JUDGES = 600
"""So many events are enough to choose among them."""


def map_of_all(events: Events) -> EstimatedMap:
    """Where events fall, whatever caused them."""
    return remembered(events, "map", None, lambda: estimate_map(events, np.ones(len(events))))


def estimate_map(events: Events, chances: Floats, floor: float | None = None) -> EstimatedMap:
    """A bell on each event, weighted by its chance of being background.

    A bell reaches to the fifth neighbour, but is no narrower than `floor`. By default that is the
    floor under which the other events' bells predict each event best.
    """
    spacing, places = usual_spacing(events), located(events)
    places, weights = places[is_known(places)], chances[is_known(places)]
    widths = remembered(events, "widths", None, lambda: neighbour_distances(places, 5))
    # One more bell, wide and with one event's weight, leaves room for a place far from all others.
    middle = places.mean(axis=0)
    centres, weights = np.vstack([places, middle]), np.append(weights, 1.0)
    widths = np.append(widths, np.hypot(*(places - middle).T).max() / 2)
    if floor is None:
        floor = _best_floor(centres, widths, weights, spacing * _FLOORS)
    return EstimatedMap(centres, np.maximum(widths, floor), weights, events.projection.centre)


def _best_floor(centres: Floats, widths: Floats, weights: Floats, floors: Floats) -> float:
    judges = slice(0, -1, 1 + len(centres) // _JUDGES)

    def score(floor: float) -> float:
        bells = np.array([*centres.T, np.maximum(widths, floor), weights])
        densities = sum_of_bells(bells, centres[judges], others_only=True)
        return float(weights[judges] @ np.log(np.maximum(densities, 1e-300)))

    return max(floors, key=score)
