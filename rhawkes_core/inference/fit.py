"""Fit a model to events."""

from collections.abc import Iterable

import numpy as np

from rhawkes_core.errors import InputError, one_of
from rhawkes_core.events import Events, check_events
from rhawkes_core.inference.coordinates import Coordinates, fixed_paths
from rhawkes_core.inference.objective import HOPELESS, Objective
from rhawkes_core.inference.result import Fit
from rhawkes_core.inference.search import Peak, climb, find_peaks, starts
from rhawkes_core.inference.summary import idle_paths, summarise
from rhawkes_core.model import Model, check_model
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.progress import Progress, portion, report

METHODS = ("mle",)


def fit(
    model: Model,
    events: Events,
    method: str = "mle",
    fixed: Iterable[str] = (),
    *,
    progress: Progress = None,
) -> Fit:
    """Estimate the parameters by maximum likelihood.

    model: names the families, and is one start of several.
    fixed: parameters to hold at the model's values, named as in `Fit.table()`. Any unambiguous
        part of a name will do, such as "shape", and "delay" holds the whole delay law.
    progress: called with the share of the work done, from 0 to 1.
    """
    check_model(model)
    check_events(events)
    one_of(method, METHODS, "The fitting method")
    held = fixed_paths(model, fixed)
    objective = objective_for(model, events, held)
    if len(objective.coordinates.free):
        points = starts(objective.coordinates, events)
        peaks = find_peaks(objective, points, portion(progress, 0.0, 0.9))
    else:
        peaks = [Peak(np.empty(0), *objective(np.empty(0)))]
    if peaks[0].cost >= HOPELESS:
        raise objective.refusal or InputError(
            "The data are all but impossible under this model from every start. "
            "Free the fixed parameters, or choose another family."
        )
    result = summarise(objective, peaks, held, method)
    report(progress, 1.0)
    return result


def refit(model: Model, events: Events, fixed: Iterable[str] = ()) -> Model:
    """The nearest peak to `model`, with no errors: for data that were simulated from it."""
    objective = objective_for(model, events, fixed_paths(model, fixed))
    coordinates = objective.coordinates
    if len(coordinates.free) == 0:
        return model
    return coordinates.model(climb(objective, coordinates.point(coordinates.template)).point)


def objective_for(model: Model, events: Events, fixed: frozenset[str]) -> Objective:
    """What to minimise. A delay counts as a parameter unless its ratio is fixed at 0."""
    switched_on = {
        path: 0.1
        for path, (value, description) in slots(model).items()
        if value == 0 and description.kind == "non-negative" and path not in fixed
    }
    model = with_values(model, switched_on)
    coordinates = Coordinates(model, fixed | idle_paths(model), events.end / max(len(events), 1))
    objective = Objective(coordinates, events)
    needed = max(len(coordinates.free), 1)
    if objective.count < needed:
        raise InputError(
            f"There are not enough events: {len(coordinates.free)} free parameters need at least "
            f"{needed} after the start of the window, but there are {objective.count}. "
            "Use more data or a simpler model."
        )
    return objective
