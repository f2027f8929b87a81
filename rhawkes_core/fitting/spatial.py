"""The peak of a model with places, in as few sums over all pairs as will do."""

from dataclasses import replace
from typing import cast

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events
from rhawkes_core.fitting.climbing import Peak, newton
from rhawkes_core.fitting.objective import Objective, objective_for
from rhawkes_core.fitting.search import find_peaks, starts
from rhawkes_core.likelihood.terms import background_chances
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics import effort
from rhawkes_core.progress import Progress, portion, report
from rhawkes_core.space.estimated_map import estimate_map
from rhawkes_core.space.places import located

_EXPLORED = 700
"""With over twice this many events, the starts run on a stretch that holds this many."""
_CLIMBS = 3
_MOST_ROUNDS = 10
_SETTLED = 0.02
"""The rounds end when a new map moves the estimates by less than this, in log-likelihood."""


def peak_in_space(
    model: SpatialHawkes, data: Data, fixed: frozenset[str], restarts: bool, progress: Progress
) -> tuple[Objective, Peak]:
    """With no background, map and parameters take turns (Zhuang, Ogata and Vere-Jones 2002)."""
    objective, events = objective_for(model, data, fixed), cast(Events, data)
    with effort.allowance(1e18, least_gain=_SETTLED):
        here = _first_peak(objective, restarts, portion(progress, 0.0, 0.5))
        curvature = None
        for done in range(_MOST_ROUNDS if model.background is None else 0):
            report(progress, 1 - 0.5 * 0.7**done)
            chances = background_chances(objective.coordinates.model(here.point), events)
            mapped = replace(model, background=estimate_map(events, chances))
            objective = objective_for(mapped, events, fixed)
            before = Peak(here.point, *objective(here.point))
            if curvature is None:
                curvature = objective.curvature(before.point, before.slope)
            here = newton(objective, before, curvature, steps=8)
            if before.cost - here.cost < _SETTLED:
                break
    return objective, here


def _first_peak(objective: Objective, restarts: bool, progress: Progress) -> Peak:
    events, coordinates = cast(Events, objective.data), objective.coordinates
    points = starts(coordinates, events) if restarts else [coordinates.point(coordinates.template)]
    staged = events.count > 2 * _EXPLORED and coordinates.template.steady and len(points[0])
    small = Objective(coordinates, _stretch(events)) if staged else objective
    likeliest = sorted(points, key=small.cost)[:_CLIMBS]
    guide = find_peaks(small, likeliest, portion(progress, 0, 0.4))[0]
    if not staged:
        return guide
    here = Peak(guide.point, *objective(guide.point))
    curvature = small.curvature(guide.point, guide.slope) * objective.count / small.count
    return newton(objective, here, curvature, steps=30)


def _stretch(events: Events) -> Events:
    """With the places as the map has them, so that each is still left out of its own density."""
    return replace(events, places=located(events)).excerpt(_EXPLORED)
