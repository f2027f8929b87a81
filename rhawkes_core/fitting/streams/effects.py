"""What a stream's log-likelihood loses when one of its ratios is held at 0."""

from collections.abc import Iterator
from typing import cast

import numpy as np
from scipy import special

from rhawkes_core.data.base import Timed
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.search import climb
from rhawkes_core.fitting.streams.concave import height, maximise
from rhawkes_core.fitting.streams.search import RowSearch, row_searches
from rhawkes_core.progress import Progress, pulse

_WORTH_A_SEARCH = 2.5
"""A smaller statistic has a p-value above 0.05, and moving the delay could only lower it."""


def losses(fit: Fit, progress: Progress) -> Iterator[tuple[int, int, float, int]]:
    """For each free ratio between streams: parent, child, twice the loss, and idle parameters."""
    for child, search in enumerate(
        row_searches(fit.model, cast(Timed, fit.events), fit.fixed, progress)
    ):
        (sums, *_), (masses, *_) = search.designs.at(search.row.delay)
        weights, free = search.weights, search.free
        top = height(sums, masses, weights)
        for parent in np.flatnonzero(free[1:]).tolist():
            if parent == child:
                continue
            pulse()
            others, lower, idle = np.arange(len(weights)) != 1 + parent, top, 0
            if weights[1 + parent] > 0:
                rest, lower = maximise(sums, masses, weights * others, free & others)
                if 2 * (top - lower) > _WORTH_A_SEARCH:
                    row = search.row.with_weights(rest, search.row.delay)
                    without = RowSearch(row, search.held | {f"ratios[{parent}]"}, search.designs)
                    lower, idle = _without(without, lower, int(free[1:].sum()))
            yield parent, child, max(2 * (top - lower), 0.0), idle


def _without(search: RowSearch, value: float, ratios: int) -> tuple[float, int]:
    """The top with the delay free too, and how many of its parameters the other ratios leave idle.

    If those ratios are no more than noise, the delay was chosen to flatter this one.
    """
    poisson = special.xlogy(search.count, search.count / search.data.exposure) - search.count
    if 2 * (value - poisson) > special.chdtri(2 + ratios / 2, 1e-3):
        return max(-climb(search, search.start).cost, value), 0
    return max(search.best()[1], value), len(search.start)
