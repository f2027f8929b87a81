"""Fitting counts of several streams.

With many streams most of the ratios end at 0. On the log scale a search would creep toward each of
those zeros, and could not come back from one. So `plain_peak` keeps them on their plain scale.
"""

from dataclasses import replace
from typing import cast

import numpy as np
from scipy import sparse

from rhawkes_core.data.counts import Counts
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.blocks import reachable_peaks
from rhawkes_core.fitting.climbing import Peak
from rhawkes_core.fitting.objective import Objective, objective_for
from rhawkes_core.fitting.optimisers import DEFAULT
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.summary import restricted, summarise
from rhawkes_core.likelihood.counts import seeds_of
from rhawkes_core.models.base import BRANCHING_RATIO, Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.progress import Progress, portion, report

_ROUNDS, _STEPS, _LEAST_GAIN = 20, 40, 1e-3
"""The scales of the ratios are renewed after each round of so many steps."""
_DELAYS = 1.0, 0.2, 5.0
"""In bins: where the searches start."""
_ZERO = 2 * BRANCHING_RATIO.limits[0]


def check_not_empty(model: Model, data: Counts, held: frozenset[str]) -> None:
    """A stream with no events can only take the values that it shares with the others."""
    free = slots(model).keys() - held
    for m in np.flatnonzero((data.counts * data.scored).sum(axis=0) == 0):
        own = f"immigration[{m}]", f"shares[{m}]", f"branching[{m}]"
        if any(path.startswith(own) for path in free):
            raise InputError(
                f"“{data.type_names[m]}” has no events, so its own rate and effects cannot be "
                "estimated. Leave that stream out."
            )


def plain_peak(objective: Objective, start: Model, progress: Progress = None) -> Model:
    """The model at the nearest peak."""
    coordinates, data = objective.coordinates, cast(Counts, objective.data)
    in_matrix = np.array([path.startswith("branching[") for path in coordinates.paths])
    plain, entries = in_matrix[coordinates.free], coordinates.moves[in_matrix]

    def linear(point: Floats) -> Floats:
        return np.exp(point, out=point.copy(), where=plain)

    def logged(x: Floats) -> Floats:
        return np.log(x, out=x.copy(), where=plain)

    def cost(scaled: Floats, scales: Floats) -> tuple[float, Floats]:
        value, slope = objective(logged(scaled / scales))
        return value, slope / np.where(plain, scaled, scales)

    x, last = linear(coordinates.point(start)), np.inf
    limits = np.column_stack([linear(coordinates.lower), linear(coordinates.upper)])
    for turn in range(_ROUNDS):
        report(progress, 1 - 0.7**turn)
        scales = np.full(len(x), np.sqrt(len(data)) / 2)
        scales[plain] = np.sqrt(1 + _information(coordinates.model(logged(x)), data)[entries])
        found = optimize.minimize(
            cost,
            x * scales,
            (scales,),
            "L-BFGS-B",
            jac=True,
            bounds=limits * scales[:, None],
            options={"maxiter": _STEPS, "ftol": 0.0, "gtol": 1e-3},
        )
        x, gain, last = found.x / scales, last - found.fun, found.fun
        if gain < _LEAST_GAIN or found.success:
            break
    objective.check_possible(last)
    return coordinates.model(logged(x))


def _information(model: Model, data: Counts) -> Floats:
    """About each entry of the branching matrix, roughly."""
    found = seeds_of(model, data)
    means = found.total + 0.01
    weights = data.scored / (means * (1 + found.scatter * means))
    return (weights.T @ found.routes[0].lagged ** 2).ravel()


def has_many_ratios(model: Model) -> bool:
    return "branching[3][3]" in slots(model)


def fit_counts(
    model: Model, data: Counts, held: frozenset[str], optimizer: str, progress: Progress
) -> Fit:
    """The streams share their scatter, so all are fitted at once."""
    objective = objective_for(model, data, held)
    coordinates = objective.coordinates
    if has_many_ratios(model) and optimizer == DEFAULT:
        return _fit_many(objective, held, progress)
    has_delay = any(path.startswith("delays") for path in coordinates.moving)
    guesses = [model.initial_guess(data, x * data.width) for x in _DELAYS[: 3 if has_delay else 1]]
    points = [coordinates.point(each) for each in [*guesses, *[coordinates.template] * has_delay]]
    peaks = reachable_peaks(objective, points, optimizer, portion(progress, 0.0, 0.9))
    return summarise(objective, peaks, held, "mle", polish=optimizer == DEFAULT)


def _fit_many(whole: Objective, held: frozenset[str], progress: Progress) -> Fit:
    model, data = whole.coordinates.template, whole.data
    best = plain_peak(whole, model.initial_guess(data, data.bin_width), progress)
    ratios = {x: slot.value for x, slot in slots(best).items() if x.startswith("branching[")}
    zeros = frozenset(path for path, value in ratios.items() if value < _ZERO) - held
    objective = restricted(whole, with_values(best, dict.fromkeys(zeros, 0.0)), held | zeros)
    point = objective.coordinates.point(best)
    result = summarise(objective, [Peak(point, *objective(point))], held, "mle", zeros=zeros)
    near = result._neighbourhood  # A sparse spread says that no profile is to be followed.
    return replace(result, _neighbourhood=near._replace(spread=sparse.csr_array(near.spread)))
