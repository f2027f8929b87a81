"""The sets of estimators that the papers compare on the same samples."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
import pandas as pd

from rhawkes_core.curves.smooth import Smooth
from rhawkes_core.data.events import Events
from rhawkes_core.experiments.sampling import Estimator, fitting
from rhawkes_core.experiments.truncations import gap_of, truncated, truncated_streams
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.fit import refit
from rhawkes_core.fitting.objective import Objective, objective_for
from rhawkes_core.fitting.optimisers import OPTIMISERS
from rhawkes_core.fitting.search import Peak, climb, newton
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots
from rhawkes_core.progress import pulse

MLE = "Maximum likelihood"
_NEWTON_STEPS = 8
_STEP = 1e-4
"""For the slope of a truncated likelihood. AL2 has tiny jumps, which a shorter step would feel."""


def _bare(values: Mapping[str, float]) -> pd.DataFrame:
    """A fit's table with no errors or intervals."""
    blank = dict.fromkeys(["std_error", "lower_95", "upper_95"], np.nan)
    return pd.DataFrame({"estimate": values, **blank, "note": ""}).rename_axis("parameter")


def _fitted_values(model: Model) -> dict[str, float]:
    held = fixed_paths(model, ())
    return {path: slot.value for path, slot in slots(model).items() if path not in held}


def _from_truth(truth: Model, events: Events) -> tuple[Objective, Floats]:
    objective = objective_for(truth, events, fixed_paths(truth, ()))
    return objective, objective.coordinates.point(objective.coordinates.template)


def _optimised(truth: Model, optimizer: str, events: Events) -> pd.DataFrame:
    objective, start = _from_truth(truth, events)
    peak = OPTIMISERS[optimizer](objective, start)
    return _bare(_fitted_values(objective.coordinates.model(peak.point)))


class _Approximate(Objective):
    """Minus an approximate log-likelihood, with its slope by differences."""

    def __init__(self, exact: Objective, value: Callable[[Any, Any], float]) -> None:
        super().__init__(exact.coordinates, exact.data)
        self._value = value

    def cost(self, point: Floats) -> float:
        pulse()
        return -self._value(self.coordinates.model(point), self.data)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        cost = self.cost(point)
        ahead = np.array([self.cost(point + step) for step in _STEP * np.eye(len(point))])
        return cost, np.nan_to_num((ahead - cost) / _STEP)


def _approximated(truth: Model, value: Callable[[Any, Any], float], events: Events) -> pd.DataFrame:
    """The approximation's peak, which a few of Newton's steps reach from the exact one."""
    exact, start = _from_truth(truth, events)
    top, rough = climb(exact, start), _Approximate(exact, value)
    curvature = exact.curvature(top.point, top.slope)
    peak = newton(rough, Peak(top.point, *rough(top.point)), curvature, steps=_NEWTON_STEPS)
    return _bare(_fitted_values(exact.coordinates.model(peak.point)))


def _shortcut(model: Hawkes, events: Events, **tuning: Any) -> float:
    return truncated(model, gap_of(model), events, **tuning).log_likelihood


def _shortcuts(truth: Model) -> dict[str, Estimator]:
    """Tables 4.4.1 and 5.6.2 of Stindl (2019)."""
    by = partial(partial, _approximated, truth)
    if not isinstance(truth, Hawkes):
        return {"100 events back": by(partial(truncated_streams, most=100))}
    return {
        "Newton": partial(_optimised, truth, "newton"),
        "Nelder–Mead": partial(_optimised, truth, "nelder-mead"),
        **{f"AL1, {b} back": by(partial(_shortcut, most=b)) for b in (10, 50)},
        "AL2": by(partial(_shortcut, tolerance=1e-6)),
    }


def _flexible(truth: Hawkes, count: int, events: Events) -> pd.DataFrame:
    """A spline takes the place of the constant rate, and is reported by its mean."""
    shots = cast(ShotNoise, truth.immigration)
    spline = Smooth((shots.immigrant_rate,) * count, events.end)
    found = refit(replace(truth, immigration=replace(shots, rate=spline)), events)
    mean = cast(ShotNoise, found.streams[0].immigration).curve.mass(events.runs) / events.end
    values = _fitted_values(found)
    return _bare({path: values.get(path, mean) for path in _fitted_values(truth)})


def comparisons(truth: Model, restarts: bool = True) -> dict[str, dict[str, Estimator]]:
    """Those that suit this model, by name, each with its estimators by label."""
    exact = {MLE: fitting(truth, restarts=restarts)}
    found, immigration = {"mle": exact}, truth.streams[0].immigration
    renewal = all(isinstance(x.immigration, Renewal) for x in truth.streams) and truth.steady
    if renewal and isinstance(truth, Hawkes):
        found["em"] = exact | {
            "Exact EM": fitting(truth, method="em"),
            "EM as published": fitting(truth, method="em-published"),
        }
    # In an explosion every event is recent, so a truncated likelihood takes quadratic time.
    if renewal and truth.spectral_radius < 1 and not isinstance(truth, MarkedHawkes):
        found["shortcuts"] = exact | _shortcuts(truth)
    if isinstance(truth, Hawkes) and isinstance(immigration, ShotNoise):
        shocks = replace(truth, branching_ratio=0.0)
        offspring = [path for path in slots(truth) if not path.startswith("immigration.")]
        contagion = replace(truth, immigration=Poisson(immigration.rate))
        found["families"] = {
            "ARMA": exact[MLE],
            "MA (Neyman–Scott)": fitting(shocks, fixed=offspring, restarts=restarts),
            "AR (Hawkes)": fitting(contagion, restarts=restarts),
        }
        found["mcem"] = exact | {"Monte Carlo EM": fitting(truth, method="mcem")}
        splines = {f"Spline of {k} rates": partial(_flexible, truth, k) for k in (5, 20)}
        found["flexible"] = {"Constant rate": exact[MLE]} | splines
    return found
