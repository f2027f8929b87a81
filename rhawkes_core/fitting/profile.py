"""Profile likelihoods: one quantity is held at value after value, and the rest is fitted again."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Generic, NamedTuple, TypeVar, cast

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.climbing import Visit, climb
from rhawkes_core.fitting.coordinates import Limits, fixed_paths
from rhawkes_core.fitting.estimates import QuadraticFit
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.parameters import slots, with_values

_STEPS = 12
_FAR_OUTSIDE = NORMAL_95 + 0.7
"""In normal deviates. A profile that has fallen less far may yet rise again."""
_LARGEST_DEVIATE = 10.0

M = TypeVar("M", bound=Model)


class Point(NamedTuple, Generic[M]):
    """deviate: the root of twice the fall in log-likelihood. It is nearly a line in `position`."""

    position: float
    deviate: float
    model: M


class Profile(ABC, Generic[M]):
    """The likelihood along one quantity, below its peak of `top`."""

    data: Data
    top: float
    within: Limits | None = None
    visit: Visit = None

    @abstractmethod
    def held_at(self, model: M, position: float) -> tuple[M, Iterable[str]]:
        """The model with the quantity at this position, and the parameters that keep it there."""

    def stepped(self, position: float, step: float) -> float:
        return position + step

    def next_step(self, last: float, left: float) -> float:
        """left: the way still to go, if the profile went on as it did over the last step."""
        return 1.3 * last

    def refit(self, model: M, fixed: Iterable[str]) -> tuple[float, M]:
        objective = objective_for(model, self.data, fixed_paths(model, fixed), self.within)
        coordinates = objective.coordinates
        point, cost, _ = climb(objective, coordinates.point(coordinates.template), visit=self.visit)
        return objective.log_likelihood(cost), cast(M, coordinates.model(point))

    def at(self, position: float, start: M) -> Point[M]:
        value, model = self.refit(*self.held_at(start, position))
        return Point(position, math.sqrt(2 * max(self.top - value, 0.0)), model)

    def walk(self, here: Point[M], step: float, deviate: float) -> Iterator[Point[M]]:
        """Points further and further out, up to the first that has fallen to this deviate."""
        while here.deviate < deviate:
            last, here = here, self.at(self.stepped(here.position, step), here.model)
            yield here
            run = abs(here.position - last.position) / max(here.deviate - last.deviate, 1e-9)
            step = math.copysign(self.next_step(abs(step), (deviate - here.deviate) * run), step)


class _OfParameter(Profile[Model]):
    """The position of a positive parameter is its logarithm."""

    def __init__(self, fit: QuadraticFit, path: str, visit: Visit = None) -> None:
        self.data, self.top, self.visit = fit.events, fit.log_likelihood, visit
        self.path, self.fixed = path, fit.fixed | {path}
        self.linear = slots(fit.model)[path].description.kind == "real"

    def value(self, position: float) -> float:
        return position if self.linear else math.exp(position)

    def held_at(self, model: Model, position: float) -> tuple[Model, Iterable[str]]:
        return with_values(model, {self.path: self.value(position)}), self.fixed

    def at(self, position: float, start: Model) -> Point:
        """A refit that ends outside the interval is no start for the next."""
        try:
            _, deviate, model = super().at(position, start)
        except InputError:
            return Point(position, 2 * NORMAL_95, start)
        return Point(
            position, min(deviate, _LARGEST_DEVIATE), model if deviate < NORMAL_95 else start
        )


def profile_ends(fit: QuadraticFit, path: str, visit: Visit = None) -> tuple[float, float]:
    """The 95% interval of one parameter."""
    return _end(fit, path, -1, visit), _end(fit, path, 1, visit)


def ratio_at_zero(fit: QuadraticFit, path: str, visit: Visit = None) -> float:
    """Twice the log-likelihood that is lost by holding this parameter at 0, up to 100."""
    return _OfParameter(fit, path, visit).at(-math.inf, fit.model).deviate ** 2


def _end(fit: QuadraticFit, path: str, side: int, visit: Visit) -> float:
    value, description = slots(fit.model)[path]
    may_be_zero = side < 0 and description.can_be_zero
    if may_be_zero and (value == 0 or ratio_at_zero(fit, path, visit) < NORMAL_95**2):
        return 0.0
    profile, error = _OfParameter(fit, path, visit), fit._estimates[path].std_error
    peak = Point(value if profile.linear else math.log(value or 1e-6), 0.0, fit.model)
    step = 1.5 * error if profile.linear else min(1.5 * error / math.exp(peak.position), 0.75)
    step = side * (step if math.isfinite(step) else 0.1 * abs(value) or 0.1)
    points = [peak, *islice(profile.walk(peak, step, _FAR_OUTSIDE), _STEPS)]
    last_inside = max(k for k, point in enumerate(points) if point.deviate < NORMAL_95)
    if last_inside == len(points) - 1:
        return profile.value(side * math.inf)
    inside, outside = points[last_inside : last_inside + 2]

    # A refit depends on where it starts, so a second look at an end could change its sign.
    known = {point.position: point for point in (outside, inside)}

    def excess(position: float) -> float:
        if position not in known:
            known[position] = profile.at(position, [*known.values()][-1].model)
        return known[position].deviate - NORMAL_95

    ends = inside.position, outside.position
    return profile.value(optimize.brentq(excess, *ends, xtol=2e-3 * abs(ends[1] - ends[0])))
