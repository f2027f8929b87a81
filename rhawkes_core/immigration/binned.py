"""An immigration as counts in bins see it."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.numerics.arrays import Floats


class Weighed(NamedTuple):
    """The log-likelihood of the bins, and each state's chance in each: a row for each bin.

    before: given the earlier bins. after: given them all.
    """

    term: float
    before: Floats
    after: Floats
    by_moves: Floats = np.empty(0)
    """The derivatives of the term by whatever moves the state from bin to bin."""


class Binned:
    """Immigrants at a known rate. A subclass has several states, of which one holds in each bin.

    means: the mean number of immigrants, by bin and state.
    """

    def __init__(self, curve: Curve, edges: Floats) -> None:
        self._curve, self._edges = curve, edges
        totals = curve.integral(edges)
        self.means = np.maximum(totals[1:] - totals[:-1], 0.0)[:, None]

    def weigh(self, log_chances: Floats) -> Weighed:
        """From the log chance of each bin's count in each state."""
        sure = np.ones(log_chances.shape)
        return Weighed(float(log_chances.sum()), sure, sure)

    def gradient(self, by_mean: Floats, by_moves: Floats) -> Floats:
        by_edge = np.convolve(by_mean[:, 0], [-1.0, 1.0])
        return self._curve.integral_gradient(self._edges, by_edge)

    def draw(self, first: int, chances: Floats, rng: np.random.Generator) -> Floats:
        """The means from this bin on, given each state's chance in it."""
        return self.means[first:]


class Streamwise(Binned):
    """A column for each stream: from a part of its own, or its share of the only part."""

    def __init__(self, parts: list[Binned], shares: tuple[float, ...] | None) -> None:
        self._parts, self._shares = parts, np.array([shares]) if shares else np.eye(len(parts))
        self.means = np.concatenate([part.means for part in parts], axis=1) @ self._shares
        self.whole = parts[0].means[:, 0]

    def gradients(self, by_mean: Floats) -> list[Floats]:
        pulls = self._shares @ by_mean.T
        return [x.gradient(pulls[k, :, None], np.empty(0)) for k, x in enumerate(self._parts)]
