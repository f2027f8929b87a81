"""Fits for a comparison, which start from the peaks of simpler models and so need few climbs."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from rhawkes_core.data.base import Data
from rhawkes_core.fitting.blocks import reachable_peaks
from rhawkes_core.fitting.climbing import Peak
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.fit import finished, fit
from rhawkes_core.fitting.near_ties import near_tie_warnings
from rhawkes_core.fitting.objective import Objective, objective_for
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.search import likeliest_first, starts
from rhawkes_core.fitting.summary import summarise
from rhawkes_core.models.base import Model
from rhawkes_core.models.catalogue import EVERY_START, Candidate
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.notes import of_kind
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import altered, slots, with_values


def quick_fit(data: Data, candidate: Candidate, guides: Sequence[Model]) -> tuple[Fit, float]:
    """The fit, and the degrees of freedom that laying its curve over the data took.

    With no allowance, every start is climbed. Finer curves are tried only while BIC improves, or
    without offspring until it has failed to twice.
    """
    (first, searched), *finer = candidate.starts(data)
    objective, peaks = _climbed(first, data, candidate, guides)
    patience = 1 if candidate.has_offspring or candidate.most_layouts else 2
    for start, _ in finer:
        best = cast(OneStream, objective.coordinates.model(peaks[0].point))
        immigration = start.streams[0].immigration.scaled(max(1 - best.branching_ratio, 0.05))
        model = altered(best, immigration=immigration)
        trial = objective_for(model, data, fixed_paths(model, candidate.fixed))
        found = reachable_peaks(trial, [trial.coordinates.point(model)])
        if _bic(found[0], data) < _bic(peaks[0], data):
            objective, peaks = trial, found
        elif (patience := patience - 1) == 0:
            break
    return _summary(objective, peaks, candidate), searched


def searched_again(result: Fit, candidate: Candidate, every_start: bool) -> Fit:
    model, data = result.model, result.events
    objective = objective_for(model, data, fixed_paths(model, candidate.fixed))
    coordinates = objective.coordinates
    points = starts(coordinates, data) if every_start else [coordinates.point(model)]
    found = _summary(objective, reachable_peaks(objective, points), candidate)
    if every_start:
        return found
    warnings = of_kind(result.warnings, "second peak")
    return replace(
        found, warnings=(*found.warnings, *warnings, *near_tie_warnings(objective, found))
    )


def _bic(peak: Peak, data: Data) -> float:
    return 2 * peak.cost + len(peak.point) * math.log(max(data.size, 1))


def _summary(objective: Objective, peaks: list[Peak], candidate: Candidate) -> Fit:
    held = fixed_paths(objective.coordinates.template, candidate.fixed)
    return finished(summarise(objective, peaks, held, "mle"))


def _climbed(
    start: Model, data: Data, candidate: Candidate, guides: Sequence[Model]
) -> tuple[Objective, list[Peak]]:
    objective = objective_for(start, data, fixed_paths(start, candidate.fixed))
    point = objective.coordinates.point
    points = [point(model) for model in _guided(start, data, guides)]
    if not points and candidate.climbs == EVERY_START:
        return objective, reachable_peaks(objective, None)
    if not points or not effort.limited():
        points += starts(objective.coordinates, data)
    return objective, reachable_peaks(objective, _likeliest(objective, points, candidate.climbs))


def _likeliest(objective: Objective, points: list[Floats], count: int) -> list[Floats]:
    if len(points) <= count or not effort.limited():
        return points
    return likeliest_first(objective, points)[:count]


def _guided(start: Model, data: Data, guides: Sequence[Model]) -> list[Model]:
    """Starts that take the offspring from the first guide, and the immigration from the second."""
    if not guides:
        return []
    start, (parent, *twins) = cast(OneStream, start), cast(list[OneStream], guides)
    scale = min(parent.delay.median, data.end / 5) if parent.branching_ratio else data.time_scale
    fresh, ratio = start.initial_guess(data, scale), min(max(parent.branching_ratio, 0.05), 0.95)
    if parent.delay.slug == fresh.delay.slug:
        fresh = altered(fresh, delay=parent.delay)
    immigration = fresh.immigration.scaled(2 * (1 - ratio))
    found: list[Model] = [altered(fresh, branching_ratio=ratio, immigration=immigration)]
    for twin in twins:
        if slots(twin.immigration).keys() == slots(start.immigration).keys():
            # The immigration takes over what the offspring did, which leaves them another scale.
            other = data.time_scale * (0.1 if scale > data.time_scale else 10)
            if not start.immigration.steady:
                other = min(scale, data.time_scale / 2)
            away = start.initial_guess(data, min(other, data.end / 5))
            rates = {
                f"immigration.{k}": x.value for k, x in slots(twin.immigration.scaled(0.8)).items()
            }
            found.append(with_values(away, rates | {"branching_ratio": 0.2}))
    return found


def at_its_peak(result: Fit) -> Fit:
    """A comparison stops just short of the peak, which is close enough only for ranking."""
    return fit(result.model, result.events, fixed=result.fixed, restarts=False)
