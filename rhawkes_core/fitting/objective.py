"""The log-likelihood as a function to minimise over coordinates."""

import math
from abc import ABC, abstractmethod
from typing import Generic, cast

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import Coordinates, Limits, idle_paths
from rhawkes_core.fitting.row import Designs, has_rows
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import C, slots, with_values
from rhawkes_core.progress import pulse

HOPELESS = 1e12
"""The cost of a point that cannot be evaluated."""


class Cost(ABC, Generic[C]):
    """Minus a log-likelihood of `count` observations: what the searches minimise."""

    is_rough = True
    """Whether `effort.roughly` may change its value."""

    def __init__(self, coordinates: Coordinates[C], data: Data, count: int) -> None:
        self.coordinates, self.data, self.count = coordinates, data, count
        self._offset = 0.0
        # The filters of renewal and burst models add their own share to this.
        self._work = 350 + 0.15 * data.size
        self.refusal: InputError | None = None

    @abstractmethod
    def evaluate(self, model: C) -> tuple[float, Gradient]:
        """The log-likelihood and its gradient."""

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """The cost and its gradient."""
        pulse()
        effort.spend(self._work)
        try:
            value, slope = self._with_slope(point)
        except InputError as error:
            self.refusal = error
            return HOPELESS, np.zeros(len(point))
        cost = -value - self._offset
        if not (abs(cost) < HOPELESS and math.isfinite(sum(slope.tolist()))):
            return HOPELESS, np.zeros(len(point))
        return cost, slope

    @np.errstate(all="ignore")
    def _with_slope(self, point: Floats) -> tuple[float, Floats]:
        values = self.coordinates.values(point)
        value, gradient = self.evaluate(self.coordinates.build(values))
        return value, -self.coordinates.slope(values, gradient)

    def log_likelihood(self, cost: float) -> float:
        return -cost - self._offset

    def check_possible(self, least_cost: float) -> None:
        if least_cost >= HOPELESS:
            raise self.refusal or InputError(
                "The data are all but impossible under this model from every start. "
                "Free the fixed parameters, or choose another family."
            )

    def curvature(self, point: Floats, slope: Floats) -> Floats:
        """The observed information, by differences of the analytic gradient."""
        matrix = np.empty((len(point), len(point)))
        for k in range(len(point)):
            for step in (1e-5, -1e-5):
                beside = point.copy()
                beside[k] += step
                cost, moved = self(beside)
                if cost < HOPELESS:
                    break
            matrix[k] = (moved - slope) / (2 * step)
        return matrix + matrix.T


class Objective(Cost[Model]):
    """That of a model, with time in mean gaps, and without the places' own term."""

    def __init__(
        self, coordinates: Coordinates[Model], data: Data, terms: list[int] | None = None
    ) -> None:
        """`terms` keeps to some of the likelihood's terms."""
        super().__init__(coordinates, data, data.count)
        model = coordinates.template
        self.terms = terms or [*range(len(model.streams)), MARKS]
        self.is_rough = any(
            s.immigration.is_rough
            or s.response_code
            or not all(x.delay.memoryless for x in s.links)
            for s in model.streams
        )
        self._form = form_for(model, data)
        self._offset = data.log_jacobian
        if self.terms != [MARKS]:
            self._offset -= model.place_term(cast(Timed, data))
        self.designs: Designs | None = None
        """Where the rate and η are weights of sums that only the delay changes."""
        is_linear = isinstance(model, Hawkes) and has_rows(model) and model.branching_ratio
        if is_linear and isinstance(data, Timed):
            self.designs = Designs(model, data, model.sources(data), 0)
        self._has_free_gradient = self.designs and model.streams[0].links[0].delay.memoryless

    def evaluate(self, model: Model) -> tuple[float, Gradient]:
        if self.designs and isinstance(model, Hawkes):
            weights = np.array([model.immigration.mean_rate, model.branching_ratio])
            return self.designs.at(model.delay).with_gradient(weights)
        return self._form.with_gradient(model, self.data, self.terms)

    def cost(self, point: Floats) -> float:
        if self._has_free_gradient:
            return self(point)[0]
        pulse()
        effort.spend(self._work)
        try:
            with np.errstate(all="ignore"):
                model = self.coordinates.model(point)
                cost = -self._form.total(model, self.data, self.terms) - self._offset
        except InputError as error:
            self.refusal = error
            return HOPELESS
        return cost if abs(cost) < HOPELESS else HOPELESS


def with_zeros_raised(model: Model, events: Data, fixed: frozenset[str]) -> Model:
    """A search on the log scale cannot start from 0."""
    ratios = {link.ratio_path for stream in model.streams for link in stream.links}
    switched_on = {
        path: 0.1 * description.unit(events.mean_gap, events.end)
        for path, (value, description) in slots(model).items()
        if value == 0 and (description.can_be_zero or path in ratios) and path not in fixed
    }
    return with_values(model, switched_on) if switched_on else model


def unchecked_objective(
    model: Model, events: Data, fixed: frozenset[str], within: Limits | None = None
) -> Objective:
    """What to minimise. A delay counts as a parameter unless its ratio is fixed at 0."""
    model = with_zeros_raised(model, events, fixed).before_fit(events)
    coordinates = Coordinates(model, fixed | idle_paths(model), events, within)
    return Objective(coordinates, events)


def objective_for(
    model: Model, events: Data, fixed: frozenset[str], within: Limits | None = None
) -> Objective:
    """For a fit, which needs as many observations as it has parameters."""
    objective = unchecked_objective(model, events, fixed, within)
    needed = max(len(objective.coordinates.free), 1)
    if events.size < needed:
        raise InputError(
            f"There are not enough events: this model needs at least {needed} after the start of "
            f"the window{', in as many bins' if events.bin_width else ''}, and there are "
            f"{events.size}. "
            "Use more data or a simpler model."
        )
    return objective


def usual_allowance(data: Data) -> float:
    """In the units of `effort`. Small data should answer at once. Large data may take a while."""
    size = max(data.size, data.end / data.bin_width) if data.bin_width else data.size
    return 100_000 + 40 * size
