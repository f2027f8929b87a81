"""What a fit returns."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats

FIXED, BOUNDARY, NO_EFFECT, FLAT = "fixed", "at the boundary", "no effect", "not determined"


class Estimate(NamedTuple):
    """A row of the table. A parameter that the data say nothing about has an infinite error."""

    estimate: float
    std_error: float
    lower_95: float
    upper_95: float
    note: str


class Neighbourhood(NamedTuple):
    """The normal approximation to the estimate: point + spread @ standard normals."""

    coordinates: Coordinates
    point: Floats
    spread: Floats

    def draw(self, rng: np.random.Generator) -> Model:
        moved = self.point + self.spread @ rng.standard_normal(self.spread.shape[1])
        return self.coordinates.model(
            np.clip(moved, self.coordinates.lower, self.coordinates.upper)
        )


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The fitted `model` of `events`. Read `warnings` before trusting the numbers."""

    model: Model
    events: Data
    degrees_of_freedom: float
    warnings: tuple[str, ...]
    converged: bool
    method: str
    fixed: frozenset[str]
    history: pd.DataFrame = field(kw_only=True, default_factory=pd.DataFrame)
    """For EM and MCEM, a row per iteration: each parameter, and for EM the log-likelihood."""
    _log_likelihood: float | None = field(kw_only=True)
    _estimates: dict[str, Estimate] = field(kw_only=True)
    _neighbourhood: Neighbourhood = field(kw_only=True)

    @property
    def log_likelihood(self) -> float:
        if self._log_likelihood is None:
            raise InputError(
                "This model has no exact likelihood, and so no AIC or BIC. MCEM gives estimates "
                "only. For a likelihood, take visible immigrants and exponential burst delays."
            )
        return self._log_likelihood

    @property
    def aic(self) -> float:
        return 2 * self.degrees_of_freedom - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        count = max(self.events.size, 1)
        return self.degrees_of_freedom * math.log(count) - 2 * self.log_likelihood

    def table(self) -> pd.DataFrame:
        """A row per parameter: estimate, std_error, lower_95, upper_95 and a note."""
        index = pd.Index(list(self._estimates), name="parameter")
        return pd.DataFrame(list(self._estimates.values()), index=index)

    def __repr__(self) -> str:
        heading = f"Fit to {self.events.summary}"
        if self._log_likelihood is not None:
            heading += f": log-likelihood {self.log_likelihood:.4f}"
            heading += f", AIC {self.aic:.2f}, BIC {self.bic:.2f}"
        return "\n".join(
            [
                heading,
                self.table().to_string(float_format="{:.5g}".format),
                *(f"Warning: {warning}" for warning in self.warnings),
            ]
        )


def check_fit(result: object) -> None:
    if not isinstance(result, Fit):
        raise InputError(f"Expected the result of fit(), but got {type(result).__name__}.")
