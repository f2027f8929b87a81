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
    floor = _best_floor(places, weights, spacing * _FLOORS)
    bells = _bells(places, weights)
    bells[2] = np.maximum(bells[2], floor)
    xs, ys, widths, weights = _with_narrow_layer(bells, spacing * _NARROW)
    return EstimatedMap(np.column_stack([xs, ys]), widths, weights, events.projection.centre)


def _bells(places: Floats, weights: Floats) -> Floats:
    """The rows x, y, width and weight. A last, wide bell leaves room for a place far from all."""
    middle = places.mean(axis=0)
    widest = *middle, np.hypot(*(places - middle).T).max() / 2, 1.0
    return np.column_stack([[*places.T, neighbour_distances(places, 5), weights], widest])


def _score(densities: Floats, weights: Floats) -> Floats:
    return np.log(np.maximum(densities, 1e-300)) @ weights


def _best_floor(places: Floats, weights: Floats, floors: Floats) -> float:
    """The judges are set aside altogether, or they would narrow their neighbours' bells."""
    folds, scores = max(5, len(places) // _JUDGES), np.zeros(len(floors))
    for fold in range(min(folds, len(places), 1 + folds * _JUDGES // len(places))):
        judges = np.arange(len(places)) % folds == fold
        xs, ys, widths, shares = _bells(places[~judges], weights[~judges])
        for k, floor in enumerate(floors):
            bells = np.array([xs, ys, np.maximum(widths, floor), shares])
            scores[k] += _score(sum_of_bells(bells, places[judges], False), weights[judges])
    return float(floors[scores.argmax()])


def _with_narrow_layer(wide: Floats, widths: Floats) -> Floats:
    judges = wide[:, : -1 : 1 + wide.shape[1] // _JUDGES]
    layers = [np.array([*wide[:2], np.full(wide.shape[1], width), wide[3]]) for width in widths]
    alone, *others = (sum_of_bells(each, judges[:2].T, True) for each in [wide, *layers])
    scores = np.array([_score(alone + _SHARES[:, None] * (x - alone), judges[3]) for x in others])
    if scores.max() < _score(alone, judges[3]) + _CLEAR_GAIN:
        return wide
    best, share = np.unravel_index(scores.argmax(), scores.shape)
    both = np.hstack([wide, layers[best]])
    both[3] *= np.repeat([1 - _SHARES[share], _SHARES[share]], wide.shape[1])
    return both
