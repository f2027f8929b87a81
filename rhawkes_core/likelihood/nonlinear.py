"""The intensity of a nonlinear model, and its integral by adaptive quadrature."""

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.models.base import Model
from rhawkes_core.models.responses import respond
from rhawkes_core.numerics.arrays import Floats

# Lobatto's rule holds both ends of a piece, so no kink can hide between an end and a node.
_NODES = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180
TOLERANCE = 1e-11


def linked_intensity(model: Model, events: Events, at: Floats) -> Floats:
    ((immigration, (link,), _),), (sources,) = model.streams, model.sources(events)
    linear = immigration.mean_rate + link.ratio * link.delay.density_sums(sources, at)[0]
    return respond(model.response, linear)


def linked_increments(model: Model, events: Events, grid: Floats) -> Floats:
    """The integral up to each grid point from the one before. The grid holds all events."""

    def areas(left: Floats, right: Floats) -> Floats:
        points = left[:, None] + (right - left)[:, None] * _NODES
        points[:, 0], points[:, -1] = np.nextafter(left, np.inf), right
        order, values = np.argsort(points, axis=None), np.empty(points.size)
        values[order] = linked_intensity(model, events, points.ravel()[order])
        return (right - left) * (values.reshape(points.shape) * _WEIGHTS).sum(axis=1)

    # The first cuts follow the delay's own scale, so that a short one is not stepped over.
    starts, scale = np.append(0.0, grid)[:-1], model.streams[0].links[0].delay.median
    cuts = np.minimum(
        starts[:, None] + scale * np.array([0, 0.5, 1, 2, 4, 16, np.inf]), grid[:, None]
    )
    left, right, owner = (
        cuts[:, :-1].ravel(),
        cuts[:, 1:].ravel(),
        np.repeat(np.arange(len(grid)), 6),
    )
    left, right, owner = left[left < right], right[left < right], owner[left < right]
    whole, totals = areas(left, right), np.zeros(len(grid))
    for depth in range(40):
        middle = (left + right) / 2
        first, second = areas(left, middle), areas(middle, right)
        rough = (np.abs(first + second - whole) > TOLERANCE * (1 + whole)) & (depth < 39)
        totals += np.bincount(owner[~rough], (first + second)[~rough], len(grid))
        if not rough.any():
            break
        left, right = np.append(left[rough], middle[rough]), np.append(middle[rough], right[rough])
        whole, owner = np.append(first[rough], second[rough]), np.tile(owner[rough], 2)
    return totals
