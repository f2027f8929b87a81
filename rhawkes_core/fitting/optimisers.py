"""The ways to climb from one start, for comparison (Stindl 2019, chapter 4)."""

import numpy as np

from rhawkes_core.fitting.climbing import Peak, Visit, climb, newton
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import optimize


def _quasi_newton(objective: Objective, start: Floats, visit: Visit = None) -> Peak:
    return climb(objective, start, visit=visit)


def _newton(objective: Objective, start: Floats, visit: Visit = None) -> Peak:
    here = Peak(start, *objective(start))
    for _ in range(60):
        last, here = here, newton(objective, here, objective.curvature(here.point, here.slope), 1)
        if here is last:
            break
        if visit:
            visit(here.point)
    return here


def _nelder_mead(objective: Objective, start: Floats, visit: Visit = None) -> Peak:
    lower, upper = objective.coordinates.lower, objective.coordinates.upper
    steps = np.diag(np.where(start + 0.5 < upper, 0.5, -0.5))
    options = {"initial_simplex": [start, *(start + steps)], "xatol": 1e-3, "fatol": 1e-6}
    point = optimize.minimize(
        objective.cost,
        start,
        method="Nelder-Mead",
        bounds=optimize.Bounds(lower, upper),
        callback=visit and (lambda point: visit(point.copy())),
        options=options | {"maxfev": 600 * len(start)},
    ).x
    return Peak(point, *objective(point))


DEFAULT = "l-bfgs-b"
OPTIMISERS = {DEFAULT: _quasi_newton, "newton": _newton, "nelder-mead": _nelder_mead}
