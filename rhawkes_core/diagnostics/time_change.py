"""Events on the clock of a model's compensator, where they should be a unit Poisson process."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.likelihood.shapes import residual_gaps
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats


@dataclass(frozen=True, eq=False)
class TimeChange:
    """`gaps` between the transformed events, and the `rest` of the window after the last."""

    gaps: Floats
    rest: float

    def __len__(self) -> int:
        return len(self.gaps)

    @cached_property
    def times(self) -> Floats:
        return np.cumsum(self.gaps)

    @property
    def end(self) -> float:
        return float(self.gaps.sum() + self.rest)

    @cached_property
    def uniforms(self) -> Floats:
        return -np.expm1(-self.gaps)

    @cached_property
    def sorted_gaps(self) -> Floats:
        return np.sort(self.gaps)

    @cached_property
    def autocorrelations(self) -> Floats:
        """Of the uniform residuals, at lags 1 to 10 log10 n, which is R's default."""
        lags = min(int(10 * np.log10(max(len(self), 1))), len(self) - 1)
        return autocorrelations(self.uniforms, lags)

    def brownian_path(self) -> tuple[Floats, Floats]:
        """(N(s) − s)/√Λ against s/Λ, with Λ the whole compensator, at each corner of the path."""
        times = np.concatenate([[0.0], np.repeat(self.times, 2), [self.end]])
        counts = np.repeat(np.arange(len(self) + 1), 2)
        scale = max(self.end, 1e-300)
        return times / scale, (counts - times) / np.sqrt(scale)


def time_change(
    model: Model, events: Data, of: str = "times", stream: int | None = None
) -> TimeChange:
    gaps, rest = residual_gaps(model, events, of, stream)
    # A hopeless model can put a gap beyond what a float can square.
    return TimeChange(np.minimum(gaps, 1e100), min(rest, 1e100))


def autocorrelations(series: Floats, lags: int) -> Floats:
    """At lags 1 to `lags`. A constant series counts as perfectly dependent."""
    if lags < 1:
        return np.empty(0)
    centred = series - series.mean()
    products = [np.einsum("i,i", centred[k:], centred[: len(centred) - k]) for k in range(lags + 1)]
    return np.array(products[1:]) / products[0] if products[0] > 0 else np.ones(lags)
