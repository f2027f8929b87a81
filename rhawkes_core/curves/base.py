"""What a curve must provide to be the rate of Poisson immigrants."""

from abc import ABC, abstractmethod
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.base import Data
from rhawkes_core.data.runs import Runs
from rhawkes_core.errors import finite_array
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Component, Parameter, slots, with_defaults, with_values

RATE = Parameter(
    "immigration rate", "μ", "Immigrants per unit of time.", (0.01, 10), 0.5, time_power=-1
)


class Curve(Component, ABC):
    """A rate μ(t) ≥ 0, or a branching ratio η(t). Call it with times to get its values."""

    smoothed: ClassVar[bool] = False
    """Whether EM estimates it by smoothing, and not by maximising anything."""

    stepwise: ClassVar[bool] = False
    """Whether it changes only at its `landmarks`."""

    def __call__(self, t: ArrayLike) -> Floats:
        points = finite_array(t, "The times")
        return self.values(points.reshape(-1)).reshape(points.shape)

    @abstractmethod
    def values(self, t: Floats) -> Floats: ...

    @abstractmethod
    def integral(self, t: Floats) -> Floats:
        """From 0 to each of the times."""

    @abstractmethod
    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        """The derivative of Σ factor · μ(t) by each parameter."""

    @abstractmethod
    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        """The derivative of Σ factor · (the integral from 0 to t) by each parameter."""

    def mass(self, runs: Runs) -> float:
        """The integral over the windows."""
        edges, signs = runs.signed_edges
        return float(signs @ self.integral(edges))

    def gradient(self, t: Floats, factors: Floats, runs: Runs) -> Floats:
        """The derivative of Σ factor · μ(t), less the integral over the windows."""
        return self.value_gradient(t, factors) - self.integral_gradient(*runs.signed_edges)

    @abstractmethod
    def initial_guess(self, rate: float, data: Data) -> Self:
        """An unremarkable curve of this kind and about this rate, to start a fit from."""

    @classmethod
    def examples(cls) -> list[Self]:
        """The variants that sliders can set."""
        return [with_defaults(cls)]

    @classmethod
    def twins(cls) -> list[Twins]:
        """Its candidates in `compare`, as the rate of Poisson immigrants."""
        return []

    @property
    def variant(self) -> str:
        """Which variant this is, by the name that URLs use."""
        return self.slug

    @property
    def caption(self) -> str:
        return self.label

    def time_to_change(self, data: Data) -> float:
        """About how long it takes to rise and fall, other than with the calendar."""
        return data.end

    def search_cost(self, data: Data) -> float:
        """The log-likelihood that `initial_guess` gains by chance, if it searches the data."""
        return 0.0

    def smooth(self, t: Floats, chances: Floats, end: float) -> tuple[Self, float]:
        """EM's new curve if this one is `smoothed`, and the degrees of freedom that it took."""
        return self, 0.0

    def landmarks(self, end: float) -> Floats:
        """Times that a table of the curve must hold if it is to miss no jump and no cycle."""
        return np.empty(0)

    @property
    def heights(self) -> dict[str, float]:
        """By path, the parameters that grow in step with the whole curve."""
        return {
            path: value
            for path, (value, description) in slots(self).items()
            if description.time_power == -1 and not description.per_window
        }

    def scaled(self, factor: float) -> Self:
        """The same curve, `factor` times as high."""
        return with_values(self, {path: value * factor for path, value in self.heights.items()})


def counted_rates(data: Data, starts: Floats, stops: Floats) -> tuple[float, ...]:
    """As counted between these times, but never 0, from which no search could move."""
    counts = data.cumulative(stops) - data.cumulative(starts)
    return tuple((counts + 0.5) / (data.watched(stops) - data.watched(starts) + data.mean_gap / 2))
