"""What a model says about each cell of a map.

A model in time alone has no kernel, so its events all fall on the map of the observed ones.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.data.events import Events
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.likelihood.intensity import compensator
from rhawkes_core.models.base import Model
from rhawkes_core.models.marking import scored
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import Progress, report
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.continuation import continuation
from rhawkes_core.space.backgrounds import BackgroundMap, HotSpots
from rhawkes_core.space.estimated_map import map_of_all
from rhawkes_core.space.places import is_known, located

_DRAWS = 400_000
"""Random places that stand in for an integral over each cell."""
_PATHS = 1000


class Grid(NamedTuple):
    """The centres of even cells. A map is an array [y, x]."""

    xs: Floats
    ys: Floats

    @classmethod
    def around(cls, places: Floats, cells: int) -> "Grid":
        """Square cells, about so many along the longer side, with a margin."""
        low, high = np.nanmin(places, axis=0), np.nanmax(places, axis=0)
        side = 1.08 * (high - low).max() / cells or 1.0
        counts = np.ceil((high - low) / side + 0.08 * cells).astype(int) + 1
        xs, ys = (side * (np.arange(count) - (count - 1) / 2) for count in counts)
        return cls(xs + (low[0] + high[0]) / 2, ys + (low[1] + high[1]) / 2)

    @property
    def area(self) -> float:
        """Of one cell."""
        return float((self.xs[1] - self.xs[0]) * (self.ys[1] - self.ys[0]))

    @property
    def points(self) -> Floats:
        return np.stack(np.meshgrid(self.xs, self.ys), axis=-1).reshape(-1, 2)

    def tally(self, places: Floats) -> Floats:
        """The number of these places in each cell."""
        ends = [(x[0] - (x[1] - x[0]) / 2, x[-1] + (x[1] - x[0]) / 2) for x in self[::-1]]
        ys, xs = places[is_known(places)].T[::-1]
        return np.histogram2d(ys, xs, (len(self.ys), len(self.xs)), ends)[0]


def _background(model: Model, events: Events) -> BackgroundMap:
    return model.map_for(events) if isinstance(model, SpatialHawkes) else map_of_all(events)


def _densities(background: BackgroundMap, grid: Grid) -> Floats:
    """Over each cell, roughly: a narrow bell could fall between the cells' centres."""
    if isinstance(background, HotSpots):
        background = replace(background, widths=np.hypot(background.widths, 0.6 * grid.area**0.5))
    return background.density(grid.points).reshape(len(grid.ys), -1)


def background_map(model: Model, events: Events, grid: Grid) -> Floats:
    """Events that were not triggered, per unit of area and of time, over the whole window."""
    rate = (1 - offspring_share(model, events)) / events.mean_gap
    return rate * _densities(_background(model, events), grid)


class Surprise(NamedTuple):
    """Events in each cell. The score is about standard normal if the model is right."""

    observed: Floats
    expected: Floats
    score: Floats


def surprise_map(model: Model, events: Events, grid: Grid) -> Surprise:
    """The expected count is the intensity, given the past, added up over the window."""
    places, rng = located(events)[scored(events)], generator(0)
    uniforms = rng.random((_DRAWS, 3))
    drawn = _background(model, events).draw(uniforms)
    total = np.diff(compensator(model, events, [events.start, events.end]))[0]
    if isinstance(model, SpatialHawkes) and model.branching_ratio:
        pairs = model.pairs(events)
        ages = np.maximum(np.subtract.outer([events.end, events.start], events.times), 0.0)
        due = pairs.weights * np.subtract(*pairs.delay.cdf(ages))
        children = round(_DRAWS * model.streams[0].mass(model.sources(events), events.runs) / total)
        parents = rng.choice(len(due), children, p=due / due.sum())
        near = pairs.places[parents] + model.kernel.offsets(
            uniforms[:children], pairs.excess[parents]
        )
        drawn[:children] = np.where(np.isnan(near), drawn[:children], near)
    observed, expected = grid.tally(places), grid.tally(drawn) + 0.5
    expected *= total * is_known(places).mean() / _DRAWS
    below = np.where(observed > 0, special.pdtr(np.maximum(observed - 1, 0), expected), 0.0)
    middle = (below + special.pdtr(observed, expected)) / 2
    return Surprise(observed, expected, special.ndtri(np.clip(middle, 1e-9, 1 - 1e-9)))


def forecast_map(
    model: Model, events: Events, horizon: float, grid: Grid, seed: Seed, progress: Progress = None
) -> Floats:
    """The mean number of events in each cell, in the `horizon` after the end of the window.

    Only children are tallied one by one. The others have the background's known density.
    """
    if isinstance(model, SpatialHawkes):
        model = replace(model, background=model.map_for(events))
    usual = horizon / events.mean_gap
    paths = int(np.clip(_DRAWS / usual, 20, _PATHS))
    futures = continuation(model, events, events.end + horizon, int(1000 + 10 * usual))
    children, others = [np.empty((0, 2))], 0
    for done, future in enumerate(futures.paths(paths, generator(seed), placed=True)):
        report(progress, done / paths)
        near = np.empty((0, 2)) if future.places is None else future.places[future.triggered]
        children.append(near)
        others += len(future.times) - len(near)
    spread = others * grid.area * _densities(_background(model, events), grid)
    return (spread + grid.tally(np.concatenate(children))) / paths
