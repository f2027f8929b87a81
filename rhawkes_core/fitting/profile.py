"""Profile-likelihood intervals, which follow the likelihood's real shape."""

import math
from collections.abc import Callable
from functools import cache

from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import objective_for
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.search import climb
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.parameters import slots, with_values

_STEPS = 12
_FAR_OUTSIDE = -0.7
"""In normal deviates beyond the limit. A profile that has fallen less far may yet rise again."""


Visit = Callable[[Floats], None] | None


def profile_ends(fit: Fit, path: str, visit: Visit = None) -> tuple[float, float]:
    """`visit` is called at each step of each refit, and may raise to abandon the work."""
    return _end(fit, path, -1, visit), _end(fit, path, 1, visit)


def ratio_at_zero(fit: Fit, path: str) -> float:
    """Twice the log-likelihood that is lost by holding this parameter at 0, up to 100."""
    return (NORMAL_95 - _Profile(fit, path, None).room(0.0)) ** 2


class _Profile:
    """The likelihood along one parameter. Each refit starts from the last that lay inside."""

    def __init__(self, fit: Fit, path: str, visit: Visit) -> None:
        self.fit, self.path, self.visit, self.nearest = fit, path, visit, fit.model

    def room(self, value: float) -> float:
        """1.96 less the root of the likelihood ratio: above 0 inside, and nearly a line."""
        fit = self.fit
        try:
            model = with_values(self.nearest, {self.path: value})
            objective = objective_for(model, fit.events, fit.fixed | {self.path})
        except InputError:
            return -NORMAL_95
        point = objective.coordinates.point(objective.coordinates.template)
        if len(point):
            point, cost, _ = climb(objective, point, visit=self.visit)
        else:
            cost = objective.cost(point)
        drop = fit.log_likelihood - objective.log_likelihood(cost)
        room = NORMAL_95 - math.sqrt(2 * min(max(drop, 0.0), 50.0))
        if room > 0:
            self.nearest = objective.coordinates.model(point)
        return room


def _end(fit: Fit, path: str, side: int, visit: Visit) -> float:
    value, description = slots(fit.model)[path]
    error, linear = fit._estimates[path].std_error, description.kind == "real"
    profile = _Profile(fit, path, visit)
    if side < 0 and description.can_be_zero and (value == 0 or profile.room(0.0) > 0):
        return 0.0
    place = value if linear else math.log(value or 1e-6)
    step = 1.5 * error if linear else min(1.5 * error / math.exp(place), 0.75)
    step = side * (step if math.isfinite(step) else 0.1 * abs(value) or 0.1)

    # A refit depends on where it starts, so a second look at an end could change its sign.
    @cache
    def room(at: float) -> float:
        return NORMAL_95 if at == place else profile.room(at if linear else math.exp(at))

    places = [place]
    while len(places) <= _STEPS and room(places[-1]) > _FAR_OUTSIDE:
        places.append(places[-1] + step)
        step *= 1.3
    last_inside = max(k for k, at in enumerate(places) if room(at) > 0)
    if last_inside == len(places) - 1:
        return side * math.inf if linear or side > 0 else 0.0
    inside, outside = places[last_inside : last_inside + 2]
    root = optimize.brentq(room, inside, outside, xtol=2e-3 * abs(outside - inside))
    return root if linear else math.exp(root)
