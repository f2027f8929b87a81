"""The one interval of each parameter: where the profile likelihood has fallen by 1.92.

A parabola gives a first guess at each end. If the likelihood there bears it out, one correction
finds the end with no refit. Otherwise the profile is followed.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import cast

import numpy as np
import pandas as pd
from scipy import special

from rhawkes_core.data.base import Timed
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.errors import InputError, names_in
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.profile import profile_ends, ratio_at_zero
from rhawkes_core.fitting.result import (
    BOUNDARY,
    FIXED,
    NO_EFFECT,
    ROUGH,
    Estimate,
    Fit,
    at_peak,
    check_fit,
)
from rhawkes_core.fitting.summary import idle_paths
from rhawkes_core.models.marking import Marked
from rhawkes_core.models.normaliser import mean_weight_range
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.progress import Progress, each

WORK = 2_000_000
"""Steps of refitting times observations, for one table. A clock would make tables unrepeatable."""
_OVERHEAD = 200
"""What a parameter adds to the cost of a step, in observations."""
_NARROW = 0.1
"""A standard error below this share of the estimate needs no profile."""
_TOLERANCE = 0.3
"""In normal deviates: an end that the likelihood puts at 1.66 to 2.26 needs only correcting."""


class _OutOfWorkError(Exception):
    """The profiles of one table have used up their steps."""


def profile_intervals(
    fit: Fit, parameters: Iterable[str] | None = None, *, progress: Progress = None
) -> pd.DataFrame:
    """95% intervals: the values at which refitting the rest loses under 1.92 in log-likelihood.

    They are those of `Fit.table()`. Where that has a note in place of a finished interval, this
    follows the profile to its ends, however long it takes.

    Parameters
    ----------
    fit : a fit by "mle", "em" or "em-semi", to data of any shape.
    parameters : names as for `fixed` in `fit`. By default, every estimated parameter but a
        mixture's or histogram's weights.
    progress : called with the share of the work done.

    Returns
    -------
    A row per parameter: estimate, lower_95 and upper_95. An end that the data do not give is 0 or
    infinite.

    References
    ----------
    Wilks (1938) gives the chi-squared limit of the likelihood ratio.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
    >>> fit = rh.fit(model, rh.simulate(model, 200, seed=1))
    >>> estimate, lower, upper = rh.profile_intervals(fit, ["branching_ratio"]).iloc[0]
    >>> 0 < lower < estimate < upper < 1
    True
    """
    check_fit(fit)
    if not at_peak(fit):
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
    left = [path for path in paths if table.loc[path, "note"] and path not in fit.profiled]
    ends = each(lambda path: profile_ends(fit, path), left, progress)
    for path, found in zip(left, ends, strict=True):
        is_weighted = path in _weighted_ratios(fit)
        table.loc[path, ["lower_95", "upper_95"]] = (
            _with_mean_weight(fit, path, *found) if is_weighted else found
        )
    return table.loc[paths, ["estimate", "lower_95", "upper_95"]]


def checked_estimates(fit: Fit) -> tuple[dict[str, Estimate], tuple[str, ...]]:
    """The rows of `Fit.table()`, and the parameters whose profiles had to be followed."""
    rows, profiled = _from_the_likelihood(fit)
    rows = dict(rows)
    for path in _weighted_ratios(fit):
        low, high = _with_mean_weight(fit, path, rows[path].lower_95, rows[path].upper_95)
        rows[path] = rows[path]._replace(lower_95=low, upper_95=high)
    return rows, profiled


def _weighted_ratios(fit: Fit) -> list[str]:
    """The estimated ratios that rest on the sample's mean weight, as the marks have no law."""
    model = fit.model.in_time
    if not isinstance(model, Marked) or model.impact is None or model.marks:
        return []
    return [
        path
        for path, row in fit._estimates.items()
        if path.startswith("branching") and row.estimate > 0 and row.note in ("", ROUGH)
    ]


def _with_mean_weight(fit: Fit, path: str, low: float, high: float) -> tuple[float, float]:
    """A ratio is a productivity times the mean weight, so on the log scale their errors add."""
    value = fit._estimates[path].estimate
    weights = cast(Marked, fit.model.in_time).weights_of(cast(Timed, fit.events))
    with np.errstate(divide="ignore", over="ignore"):
        own, more = np.log([[low / value, high / value], mean_weight_range(weights, NORMAL_95)])
        lower, upper = value * np.exp(np.hypot(own, more) * [-1, 1])
    return float(lower), float(upper)


def _from_the_likelihood(fit: Fit) -> tuple[dict[str, Estimate], tuple[str, ...]]:
    if not at_peak(fit) or fit._neighbourhood.by_stream:
        return fit._estimates, ()
    rows = dict(fit._estimates)
    kinds = {path: slot.description.kind for path, slot in slots(fit.model).items()}
    estimated = [path for path, row in rows.items() if row.note in ("", ROUGH) and row.std_error]
    corrected = {path: _corrected(fit, path) for path in estimated}
    poor = [path for path in estimated if corrected[path] is None]

    # Effects come first: if one may be 0, the data say nothing about what depends on it alone.
    effects = [path for path in poor if kinds[path] == "non-negative"]
    # A vague effect trades off against the rest, far beyond where a parabola could show it.
    zeros = [path for path, row in rows.items() if row.note == BOUNDARY]
    is_vague = bool(effects) or "branching_ratio" in zeros
    suspects = dict.fromkeys([*effects, *poor, *zeros, *(estimated if is_vague else [])])
    profiles = _profiles(fit, [path for path in suspects if kinds[path] != "share"])

    for path in estimated:
        if ends := profiles.get(path) or corrected[path]:
            rows[path] = rows[path]._replace(lower_95=ends[0], upper_95=ends[1], note="")
        else:
            rows[path] = rows[path]._replace(note=ROUGH)
    for path in profiles.keys() & zeros:
        rows[path] = rows[path]._replace(upper_95=profiles[path][1])
    return rows, tuple(path for path in rows if path in profiles and path in (*estimated, *zeros))


def _corrected(fit: Fit, path: str) -> tuple[float, float] | None:
    """The ends, or None if the likelihood at either is far from what the parabola says.

    The other parameters follow along the parabola's ridge. Their slopes there say how much a refit
    would gain.
    """
    row, (coordinates, point, spread) = fit._estimates[path], fit._neighbourhood
    is_narrow, place = row.std_error <= _NARROW * abs(row.estimate), coordinates.paths.index(path)
    if is_narrow and fit.model.workload(fit.events) * len(point) > WORK // 4:
        return row.lower_95, row.upper_95  # With so many events the parabola is as good as exact.
    if row.lower_95 == 0:
        return None
    objective = Objective(coordinates, fit.events)
    direction = coordinates.jacobian(point)[place] @ spread
    direction /= np.linalg.norm(direction)
    sides, ridge, steepness = np.array([-1.0, 1.0]), NORMAL_95 * spread @ direction, []
    for reach in np.outer(sides, ridge):
        cost, slope = objective(point + reach)
        drop, pulls = fit.log_likelihood - objective.log_likelihood(cost), slope @ spread
        regained = (pulls @ pulls - (pulls @ direction) ** 2) / 2
        on_the_ridge, refitted = np.sqrt(2 * np.maximum([drop, drop - regained], 0.0))
        if abs(refitted - NORMAL_95) > _TOLERANCE or (
            abs(on_the_ridge - NORMAL_95) > _TOLERANCE and not is_narrow
        ):
            return None
        steepness.append(refitted / NORMAL_95)
    # How much faster than the parabola the likelihood falls is known at both guesses and the peak.
    faster, ends = np.polyfit([*sides, 0], [*steepness, 1], 2), sides
    for _ in range(3):
        ends = sides / np.polyval(faster, ends)
    lower, upper = (float(coordinates.values(point + end * ridge)[place]) for end in ends)
    return lower, upper


def _profiles(fit: Fit, paths: list[str]) -> dict[str, tuple[float, float]]:
    """The profile intervals of as many of these as the work allows."""
    described = slots(fit.model)
    steps = WORK // (fit.model.workload(fit.events) + _OVERHEAD * len(described))

    def spend(_: Floats) -> None:
        nonlocal steps
        steps -= 1
        if steps < 0:
            raise _OutOfWorkError

    found: dict[str, tuple[float, float]] = {}
    with suppress(_OutOfWorkError):
        for path in paths:
            if path not in found:
                found[path] = profile_ends(fit, path, spend)
                if described[path].description.kind == "non-negative" and described[path].value:
                    found |= _if_absent(fit, path, found[path])
    return found


def _if_absent(fit: Fit, path: str, ends: tuple[float, float]) -> dict[str, tuple[float, float]]:
    """If this effect may be 0: its interval from 0, and every value for what depends on it alone.

    Those parameters were free to chase noise (Davies 1977), so each adds a degree of freedom.
    """
    idle = idle_paths(with_values(fit.model, {path: 0.0})) - idle_paths(fit.model) - fit.fixed
    if ends[0] > 0 and ratio_at_zero(fit, path) > special.chdtri(1 + len(idle), 0.05):
        return {}
    described = slots(fit.model)
    whole = {"real": (-math.inf, math.inf), "share": (0.0, 1.0)}
    found = {each: whole.get(described[each].description.kind, (0.0, math.inf)) for each in idle}
    return found | {path: (0.0, ends[1])}
