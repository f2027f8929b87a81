"""How much more real counts scatter than a model says, and their pattern over the week."""

from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.data.counts import Counts
from rhawkes_core.likelihood.counts import expected, seeds_of
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import optimize, stats

_NO_PATTERN = np.ones(7)


class Scatter(NamedTuple):
    """A count of mean m varies 1 + `constant` + `growth` · m times as much as the model says.

    weekdays: the factor by which bin k is reported, at place k % 7.
    """

    constant: float = 0.0
    growth: float = 0.0
    weekdays: Floats = _NO_PATTERN

    def factor(self, means: Any) -> Any:
        return 1 + self.constant + self.growth * means

    @property
    def has_weekdays(self) -> bool:
        return bool(np.ptp(self.weekdays))


def scatter_about(model: Model, data: Counts, fitted: int) -> Scatter:
    """fitted: the number of parameters, each of which has taken up some of the scatter."""
    means = np.sum(expected(model, data), axis=0)
    used = np.flatnonzero(data.scored & (means > 0.5))
    counts, means, days = data.counts[used], means[used], used % 7
    steadiness = (1 - np.minimum(seeds_of(model, data).within[used, 0], 0.9)) ** 2

    def estimated(weekdays: Floats, taken: int) -> Scatter:
        reported = np.maximum(means * weekdays[days], 0.1)
        squares = (counts - reported) ** 2 / reported * steadiness
        squares *= len(used) / max(len(used) - taken, 1)
        typical = reported.mean()

        def cost(point: Floats) -> float:  # The normal law's, which needs only the variance right.
            factors = 1 + np.exp(point[0]) + np.exp(point[1]) * reported / typical
            return float(np.sum(np.log(factors) + squares / factors))

        start = np.full(2, np.log(max(squares.mean() - 1, 0.1) / 2))
        found = np.exp(optimize.minimize(cost, start, bounds=[(-8, 25)] * 2).x)
        return Scatter(found[0], found[1] / typical, weekdays)

    if len(used) < 6:
        return Scatter()
    daily = abs((data.weekly_cycle or 0) / data.width - 7) < 0.01
    if daily and np.bincount(days, minlength=7).min() >= 3:
        seen, due = np.bincount(days, counts), np.bincount(days, means)
        patterned = estimated(seen / due / np.mean(seen / due), fitted + 6)
        variances = np.bincount(days, means * patterned.factor(means) / steadiness)
        if stats.chi2.sf(np.sum((seen - due) ** 2 / variances), 6) < 0.01:
            return patterned
    return estimated(_NO_PATTERN, fitted)
