"""The log-likelihood as a function to minimise over coordinates."""

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.likelihood.terms import (
    Gradient,
)
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import pulse

HOPELESS = 1e12
"""The cost of a point that cannot be evaluated."""


class Objective:
    """Minus the log-likelihood, with time in mean gaps, and without the places' own term."""

    def __init__(
        self, coordinates: Coordinates, data: Data, terms: list[int] | None = None
    ) -> None:
        """`terms` keeps to some of the likelihood's terms."""
        self.terms = terms or [*range(len(coordinates.template.streams)), MARKS]
        self.coordinates = coordinates
        self.data = data
        self.count = data.count
        self._form = form_for(coordinates.template, data)
        self._offset = data.log_jacobian
        if isinstance(data, Timed) and self.terms != [MARKS]:
            self._offset -= coordinates.template.place_term(data)
        # The filters of renewal and burst models add their own share to this.
        self._work = 350 + 0.15 * data.size
        self.refusal: InputError | None = None

    def evaluate(self, model: Model) -> tuple[float, Gradient]:
        return self._form.with_gradient(model, self.data, self.terms)

    def __call__(self, point: Floats) -> tuple[float, Floats]:
        """The cost and its gradient."""
        pulse()
        effort.spend(self._work)
        try:
            with np.errstate(all="ignore"):
                model = self.coordinates.model(point)
                value, gradient = self.evaluate(model)
                slope = -self.coordinates.flatten(gradient) @ self.coordinates.jacobian(point)
        except InputError as error:
            self.refusal = error
            return HOPELESS, np.zeros(len(point))
        cost = -value - self._offset
        if not (abs(cost) < HOPELESS and np.isfinite(slope).all()):
            return HOPELESS, np.zeros(len(point))
        return cost, slope

    def cost(self, point: Floats) -> float:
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

    def log_likelihood(self, cost: float) -> float:
        return -cost - self._offset

    def curvature(self, point: Floats, slope: Floats) -> Floats:
        """The observed information, by differences of the analytic gradient."""
        step = 1e-5
        rows = []
        for direction in np.eye(len(point)):
            for signed in (step, -step):
                cost, moved = self(point + signed * direction)
                if cost < HOPELESS:
                    break
            rows.append((moved - slope) / signed)
        matrix = np.array(rows).reshape(len(point), len(point))
        return (matrix + matrix.T) / 2
