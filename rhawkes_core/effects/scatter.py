"""How much more real counts scatter than a model says."""

from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.data.counts import Counts
from rhawkes_core.likelihood.counts import expected, seeds_of
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.numerics.deferred import optimize, stats


class Scatter(NamedTuple):
    """A count of mean m varies 1 + `constant` + `growth` · m times as much as the model says.

    freedom: the degrees of freedom of the estimate.
    """

    constant: float = 0.0
    growth: float = 0.0
    freedom: float = np.inf

    def factor(self, means: Any) -> Any:
        return 1 + self.constant + self.growth * means

    @property
    def widening(self) -> float:
        """Of a variance, so that a 95% interval allows for the scatter being estimated."""
        return float(stats.t.isf(0.025, self.freedom) / stats.norm.isf(0.025)) ** 2


def scatter_about(model: Model, data: Counts, unusable: Bools) -> Scatter:
    """From how each count departs from the line through its two neighbours.

    Departures from the model would also hold the changes of η within a step, which are no scatter.
    unusable: bins whose counts were not observed one by one.
    """
    seeds, (immigrants, offspring) = seeds_of(model, data), expected(model, data)
    means = immigrants + offspring
    used = np.flatnonzero(data.scored & ~unusable & (means > 0.5))
    if len(used) < 6:
        return Scatter()
    means, typical = means[used], means[used].mean()
    smooth = (immigrants + np.median(seeds.ratios[used]) * seeds.pressure)[used] + 0.1
    ratios, before = data.counts[used] / smooth, np.diff(used)[1:] / (used[2:] - used[:-2])
    squares = (ratios[1:-1] - before * ratios[:-2] - (1 - before) * ratios[2:]) ** 2
    by_the_model = means / (smooth * (1 - np.minimum(seeds.within[used, 0], 0.9))) ** 2

    def variances(factors: Floats | float) -> Floats:
        each = by_the_model * factors
        return each[1:-1] + before**2 * each[:-2] + (1 - before) ** 2 * each[2:]

    def cost(point: Floats) -> float:  # The normal law's, which needs only the variance right.
        found = variances(1 + np.exp(point[0]) + np.exp(point[1]) * means / typical)
        return float(np.sum(np.log(found) + squares / found))

    start = np.full(2, np.log(max(np.mean(squares / variances(1.0)) - 1, 0.1) / 2))
    constant, growth = np.exp(optimize.minimize(cost, start, bounds=[(-8, 25)] * 2).x)
    return Scatter(constant, growth / typical, len(used) / 2)  # Neighbours share their counts.
