"""The likelihood over two parameters with the rest held still, and each method's way up it."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.fitting.em.exact import run_em
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.fitting.optimisers import OPTIMISERS
from rhawkes_core.fitting.search import distinct
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, each

EM_STEPS = 40


class Landscape(NamedTuple):
    """Points are rows of the two parameters' values.

    drops: [y, x] how far the log-likelihood lies below the highest peak.
    shortfalls: the same, for where each method ends.
    model_drop: the same, for the model that the landscape is around.
    """

    x: Floats
    y: Floats
    drops: Floats
    estimate: Floats
    paths: dict[str, Floats]
    shortfalls: dict[str, float]
    model_drop: float


def landscape(
    model: Hawkes,
    events: Events,
    pair: tuple[str, str],
    start: tuple[float, float],
    reach: tuple[float, float] | None = None,
    progress: Progress = None,
) -> Landscape:
    """Around `model`, as far as `reach` in each coordinate (a log, for positive parameters).

    start: where every method sets out, as shares of the width and the height.
    """
    fixed = frozenset(slots(model)) - set(pair)
    objective = objective_for(model, events, fixed)
    coordinates = objective.coordinates
    places = [coordinates.paths.index(path) for path in pair]
    order = np.argsort(np.argsort(places))
    usual = [1.0 if coordinates.descriptions[k].time_power == 0 else 2.0 for k in places]
    half = np.array(reach or usual)[order]
    centre = coordinates.point(coordinates.template)
    low, high = np.clip([centre - half, centre + half], coordinates.lower, coordinates.upper)
    grid, origin = np.linspace(low, high, 17), low + (high - low) * np.array(start)[order]

    def row(y: float) -> list[float]:
        return [objective.cost(np.array([x, y])[order]) for x in grid[:, order[0]]]

    costs = np.array(each(row, grid[:, order[1]].tolist(), progress))
    paths, peaks = {}, []
    for name, optimiser in OPTIMISERS.items():
        points = [origin]
        peaks.append(optimiser(objective, origin, points.append))
        paths[name] = points
    steps, _ = run_em(coordinates.model(origin), events, fixed, "em", most=EM_STEPS)
    paths["em"] = [coordinates.point(step.model) for step in steps]
    y_best, x_best = np.unravel_index(costs.argmin(), costs.shape)
    peaks.append(OPTIMISERS["newton"](objective, grid[[x_best, y_best], order][order], None))
    top = distinct(peaks)[0]

    def values(points: list[Floats]) -> Floats:
        return np.array([coordinates.values(point)[places] for point in points])

    x, y = values(list(grid)).T
    routes = {name: values(points) for name, points in paths.items()}
    shortfalls = {name: objective.cost(points[-1]) - top.cost for name, points in paths.items()}
    drops, model_drop = np.maximum(costs - top.cost, 0), objective.cost(centre) - top.cost
    return Landscape(x, y, drops, values([top.point])[0], routes, shortfalls, model_drop)
