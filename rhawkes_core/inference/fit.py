"""Fit a model to events."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import pandas as pd

from rhawkes_core.errors import InputError, one_of
from rhawkes_core.events import Events, check_events
from rhawkes_core.inference import em
from rhawkes_core.inference.coordinates import Coordinates, fixed_paths
from rhawkes_core.inference.objective import HOPELESS, Objective
from rhawkes_core.inference.optimisers import DEFAULT, OPTIMISERS
from rhawkes_core.inference.result import Fit
from rhawkes_core.inference.search import Peak, climb, distinct, find_peaks, starts
from rhawkes_core.inference.summary import NOT_CONVERGED, idle_paths, summarise
from rhawkes_core.model import Model, check_model
from rhawkes_core.parameters import altered, slots, with_values
from rhawkes_core.progress import Progress, each, portion, report

METHODS = ("mle", *em.VARIANTS)
BIASED = (
    "This is the E step as published in 2016, which conditions on the past only. With renewal "
    'immigration its estimates are biased. Use it for comparison, and method="em" for results.'
)


def fit(
    model: Model,
    events: Events,
    method: str = "mle",
    fixed: Iterable[str] = (),
    *,
    optimizer: str = DEFAULT,
    progress: Progress = None,
) -> Fit:
    """Estimate the parameters.

    model: names the families, and is one start of several.
    method: "mle" maximises the likelihood directly. "em" and "em-semi" reach the same peak by EM,
        with the parents or only the immigrant labels as missing data, and keep a `history`.
        "em-published" is the biased EM of Wheatley et al. (2016), for comparison only.
    fixed: parameters to hold at the model's values, named as in `Fit.table()`. Any unambiguous
        part of a name will do, such as "shape", and "delay" holds the whole delay law.
    optimizer: for "mle": "l-bfgs-b", "newton" or "nelder-mead".
    progress: called with the share of the work done, from 0 to 1.
    """
    check_model(model)
    check_events(events)
    one_of(method, METHODS, "The fitting method")
    one_of(optimizer, OPTIMISERS, "The optimizer")
    fixed = [fixed] if isinstance(fixed, str) else list(fixed)
    if _smoothed(model):
        if method == "mle":
            raise InputError('A kernel-smoothed rate has no peak to climb. Use method="em".')
        model = altered(model, immigration=model.neutral(events, 1.0).streams[0].immigration)
    held = fixed_paths(model, fixed)
    objective = objective_for(model, events, held)
    if method == "mle":
        peaks = _peaks(objective, optimizer, portion(progress, 0.0, 0.9))
        result = summarise(objective, peaks, held, method, polish=optimizer == DEFAULT)
    else:
        result = _by_em(objective, held, method, progress)
    report(progress, 1.0)
    return result


def _smoothed(model: Model) -> bool:
    rates = (getattr(stream.immigration, "rate", None) for stream in model.streams)
    return any(getattr(rate, "smoothed", False) for rate in rates)


def _peaks(objective: Objective, optimizer: str, progress: Progress) -> list[Peak]:
    points = starts(objective.coordinates, objective.events)
    if len(objective.coordinates.free) == 0:
        peaks = [Peak(points[0], *objective(points[0]))]
    elif optimizer == DEFAULT:
        peaks = find_peaks(objective, points, progress)
    else:
        peaks = distinct(each(partial(OPTIMISERS[optimizer], objective), points, progress))
    if peaks[0].cost >= HOPELESS:
        raise objective.refusal or InputError(
            "The data are all but impossible under this model from every start. "
            "Free the fixed parameters, or choose another family."
        )
    return peaks


def _by_em(objective: Objective, held: frozenset[str], method: str, progress: Progress) -> Fit:
    """EM from the given model; or from another start, if that one leads to a higher peak."""
    coordinates, events = objective.coordinates, objective.events
    still = held | idle_paths(coordinates.template)
    run = partial(em.run_em, events=events, fixed=still, variant=method, progress=progress)
    path, converged = run(coordinates.template)
    if method != "em-published" and not _smoothed(coordinates.template) and len(coordinates.free):
        for point in starts(coordinates, events):
            if (
                objective.log_likelihood(climb(objective, point).cost)
                > path[-1].log_likelihood + 0.005
            ):
                other = run(coordinates.model(point))
                path, converged = max(
                    (path, converged), other, key=lambda r: r[0][-1].log_likelihood
                )
    last = path[-1]
    objective = objective_for(last.model, events, held)
    point = objective.coordinates.point(last.model)
    result = summarise(objective, [Peak(point, *objective(point))], held, method, polish=False)
    rows = [
        {"log_likelihood": step.log_likelihood}
        | {name: slot.value for name, slot in slots(step.model).items() if name not in still}
        for step in path
    ]
    warnings = [BIASED] * (method == "em-published") + [NOT_CONVERGED] * (not converged)
    if last.smoothing:
        warnings.append(
            "The standard errors take the smoothed rate as known, so they are too small."
        )
    return replace(
        result,
        history=pd.DataFrame(rows).rename_axis("iteration"),
        converged=converged,
        warnings=(*warnings, *(w for w in result.warnings if w != NOT_CONVERGED)),
        degrees_of_freedom=result.degrees_of_freedom + last.smoothing,
    )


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
    coordinates = Coordinates(model, fixed | idle_paths(model), events)
    objective = Objective(coordinates, events)
    needed = max(len(coordinates.free), 1)
    if objective.count < needed:
        raise InputError(
            f"There are not enough events: {len(coordinates.free)} free parameters need at least "
            f"{needed} after the start of the window, but there are {objective.count}. "
            "Use more data or a simpler model."
        )
    return objective
