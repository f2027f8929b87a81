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
_NARROW, _SHARES = 2.0 ** np.arange(-7, -1), np.linspace(0, 0.9, 46)
"""The widths and shares that are tried for a second layer of bells."""
_CLEAR_GAIN = 10
"""In log-likelihood, for that layer."""
_JUDGES = 1000
"""So many events are enough to choose among them."""


def map_of_all(events: Events) -> EstimatedMap:
    """Where events fall, whatever caused them."""
    return remembered(events, "map", None, lambda: estimate_map(events, np.ones(len(events))))


def estimate_map(events: Events, chances: Floats) -> EstimatedMap:
    """A bell on each event, weighted by its chance of being background.

    A bell reaches to the fifth neighbour, but is no narrower than a floor. Where events keep coming
    back to the same spots, such as addresses, each also gets a narrow bell: otherwise a kernel with
    a very long delay would do that job, and call it triggering. The floor and the narrow layer are
    those with which the other events' bells predict each event best.
    """
    spacing, places = usual_spacing(events), located(events)
    places, weights = places[is_known(places)], chances[is_known(places)]
    fifths = remembered(events, "widths", None, lambda: neighbour_distances(places, 5))
    # One more bell, wide and with one event's weight, leaves room for a place far from all others.
    middle = places.mean(axis=0)
    centres, weights = np.vstack([places, middle]), np.append(weights, 1.0)
    fifths = np.append(fifths, np.hypot(*(places - middle).T).max() / 2)
    judges = slice(0, -1, 1 + len(places) // _JUDGES)

    def predicted(widths: Floats) -> Floats:
        bells = np.array([*centres.T, widths, weights])
        return sum_of_bells(bells, centres[judges], others_only=True)

    def score(densities: Floats) -> Floats:
        return np.log(np.maximum(densities, 1e-300)) @ weights[judges]

    widths = max(
        (np.maximum(fifths, x) for x in spacing * _FLOORS), key=lambda x: score(predicted(x))
    )
    wide, narrow = predicted(widths), np.outer(spacing * _NARROW, np.ones(len(widths)))
    scores = np.array([score(wide + _SHARES[:, None] * (predicted(x) - wide)) for x in narrow])
    if scores.max() > score(wide) + _CLEAR_GAIN:
        row, column = np.unravel_index(scores.argmax(), scores.shape)
        centres, widths = np.vstack([centres, centres]), np.append(widths, narrow[row])
        weights = np.outer([1 - _SHARES[column], _SHARES[column]], weights).ravel()
    return EstimatedMap(centres, widths, weights, events.projection.centre)
