"""Profile-likelihood intervals, which follow the likelihood's real shape."""

import math
from collections.abc import Iterable
from functools import cache

import pandas as pd
from scipy import special

from rhawkes_core.errors import InputError, names_in
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.fit import objective_for
from rhawkes_core.fitting.result import FIXED, NO_EFFECT, Fit, check_fit
from rhawkes_core.fitting.search import climb
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.progress import Progress, each

_DROP = special.chdtri(1, 0.05) / 2


def profile_intervals(
    fit: Fit, parameters: Iterable[str] | None = None, *, progress: Progress = None
) -> pd.DataFrame:
    """95% intervals: the values at which refitting the rest loses under 1.92 in log-likelihood.

    By default they are for every estimated parameter but a mixture's or histogram's weights. An
    end that the data do not give is 0 or infinite.
    """
    check_fit(fit)
    if fit.method in ("em-published", "mcem"):
        raise InputError('A profile needs the likelihood\'s peak. Fit with method="mle" first.')
    table, described = fit.table(), slots(fit.model)
    names = list(described) if parameters is None else names_in(parameters, "parameters")
    asked = fixed_paths(fit.model, names, held_too=False)
    paths = [
        path
        for path, slot in described.items()
        if path in asked
        and table.loc[path, "note"] not in (FIXED, NO_EFFECT)
        and slot.description.kind != "share"
    ]
    ends = each(lambda path: [_end(fit, path, side) for side in (-1, 1)], paths, progress)
    intervals = pd.DataFrame(ends, pd.Index(paths, name="parameter"), ["lower_95", "upper_95"])
    return table.loc[paths, ["estimate"]].join(intervals)


def _end(fit: Fit, path: str, side: int) -> float:
    value, description = slots(fit.model)[path]
    error, linear = fit.table().loc[path, "std_error"], description.kind == "real"
    beyond = side * math.inf if linear or side > 0 else 0.0
    if value == 0 and not linear and side < 0:
        return 0.0
    place = value if linear else math.log(max(value, 1e-6))
    step = error if linear else min(error / max(value, 1e-6), 0.5)
    step = side * (step if math.isfinite(step) else 0.1 * abs(value) or 0.1)
    nearest = fit.model

    def surplus(at: float) -> float:
        nonlocal nearest
        try:
            model = with_values(nearest, {path: at if linear else math.exp(at)})
            objective = objective_for(model, fit.events, fit.fixed | {path})
        except InputError:
            return -_DROP
        point = objective.coordinates.point(objective.coordinates.template)
        point, cost = climb(objective, point)[:2] if len(point) else (point, objective.cost(point))
        left = objective.log_likelihood(cost) - fit.log_likelihood + _DROP
        if left > 0:
            nearest = objective.coordinates.model(point)
        return max(left, -50.0)

    # Each refit starts from the last, so a second look at an end could change its sign.
    surplus_once, inside = cache(surplus), place
    for _ in range(12):
        if surplus_once(inside + step) < 0:
            break
        inside, step = inside + step, 1.3 * step
    else:
        return beyond
    root = optimize.brentq(
        lambda at: _DROP if at == place else surplus_once(at),
        inside,
        inside + step,
        xtol=1e-3 * abs(step),
    )
    return root if linear else math.exp(root)
