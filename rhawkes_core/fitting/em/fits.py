"""Fits by EM and by Monte Carlo EM."""

from dataclasses import replace
from functools import partial
from typing import cast

import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.data.events import Events
from rhawkes_core.fitting.climbing import Peak, climb
from rhawkes_core.fitting.coordinates import idle_paths
from rhawkes_core.fitting.em import exact
from rhawkes_core.fitting.em.monte_carlo import run_mcem
from rhawkes_core.fitting.estimates import Neighbourhood, estimates_at
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.search import find_peaks, starts
from rhawkes_core.fitting.summary import NOT_CONVERGED, new_fit, restricted, summarise
from rhawkes_core.notes import Note
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress
from rhawkes_core.seeds import Seed, generator

BIASED = (
    "This is the E step as published in 2016, which conditions on the past only. With renewal "
    "immigration its estimates are biased. Use it for comparison, and the exact EM for results."
)


def _with_history(result: Fit, history: pd.DataFrame, converged: bool, warnings: list[str]) -> Fit:
    """The method's own verdict on convergence replaces that of the likelihood's slope."""
    kept = [warning for warning in result.warnings if warning != NOT_CONVERGED]
    warnings = [*warnings, *kept] if converged else [*warnings, NOT_CONVERGED, *kept]
    return replace(result, history=history, converged=converged, warnings=tuple(warnings))


def fit_by_em(objective: Objective, held: frozenset[str], method: str, progress: Progress) -> Fit:
    """From the given model; or from another start, if that one leads to a higher peak."""
    coordinates, events = objective.coordinates, cast(Events, objective.data)
    still = held | idle_paths(coordinates.template)
    run = partial(exact.run_em, events=events, fixed=still, variant=method, progress=progress)
    path, converged = run(coordinates.template)
    if method != "em-published" and not coordinates.template.smoothed and len(coordinates.free):
        for point in starts(coordinates, events):
            reachable = objective.log_likelihood(climb(objective, point).cost)
            if reachable > path[-1].log_likelihood + 0.005:
                other, settled = run(coordinates.model(point))
                if other[-1].log_likelihood > path[-1].log_likelihood:
                    path, converged = other, settled
    last = path[-1]
    objective = restricted(objective, last.model, held)
    point = objective.coordinates.point(last.model)
    result = summarise(objective, [Peak(point, *objective(point))], held, method, polish=False)
    rows = [
        {"log_likelihood": step.log_likelihood}
        | {name: slot.value for name, slot in slots(step.model).items() if name not in still}
        for step in path
    ]
    warnings = [BIASED] if method == "em-published" else []
    if last.smoothing:
        warnings.append(
            "The standard errors take the smoothed rate as known, so they are too small."
        )
        result = replace(result, degrees_of_freedom=result.degrees_of_freedom + last.smoothing)
    return _with_history(result, pd.DataFrame(rows).rename_axis("iteration"), converged, warnings)


def fit_by_mcem(objective: Objective, held: frozenset[str], seed: Seed, progress: Progress) -> Fit:
    """From the given model alone: without a likelihood, starts cannot be ranked."""
    coordinates, events = objective.coordinates, cast(Events, objective.data)
    point, curvature, history, converged = run_mcem(coordinates, events, generator(seed), progress)
    if curvature is not None:
        model, idle = coordinates.model(point), idle_paths(coordinates.template)
        estimates, spread = estimates_at(coordinates, point, curvature, held, frozenset(), idle)
        near = Neighbourhood(coordinates, point, spread)
        result = new_fit(model, events, held, estimates, near, None, True, len(point), "mcem")
        warnings = [
            "The standard errors are Monte Carlo estimates too. Try a second seed and start."
        ]
        return _with_history(result, history, converged, warnings)
    result = summarise(objective, [Peak(point, *objective(point))], held, "mcem", polish=False)
    best = objective.log_likelihood(find_peaks(objective, starts(coordinates, events))[0].cost)
    behind = best - result.log_likelihood
    warning = Note(f"The log-likelihood has a peak {behind:.1f} higher.", Advice.MLE)
    return _with_history(result, history, converged, [warning] if behind > 1 else [])
