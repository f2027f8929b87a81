"""What a stream's log-likelihood loses when one of its ratios is held at 0."""

from collections.abc import Iterator
from typing import cast

import numpy as np
from scipy import special

from rhawkes_core.data.base import Timed
from rhawkes_core.fitting.climbing import Peak, newton
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.streams.search import RowSearch, row_searches
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.numerics.threads import on_every_core
from rhawkes_core.progress import Progress, pulse

_WORTH_A_SEARCH = 2.5
"""A smaller statistic has a p-value above 0.05, and moving the delay could only lower it."""
_LEAST_GAIN = 1e-3

Loss = tuple[int, int, float, int]
"""Parent, child, twice the loss, and the number of parameters that fall idle."""


def losses(fit: Fit, progress: Progress) -> list[Loss]:
    """For each free ratio between streams."""
    searches = list(row_searches(fit.model, cast(Timed, fit.events), fit.fixed))
    found = on_every_core(lambda search: list(_of_child(search)), searches, progress)
    return [loss for of_child in found for loss in of_child]


def _of_child(search: RowSearch) -> Iterator[Loss]:
    child, weights, free = search.designs.stream, search.weights.copy(), search.free
    design = search.designs.at(search.coordinates.template)
    top = design.top(weights, free)[0]
    bend = search.curvature(search.start, search(search.start)[1])
    for parent in np.flatnonzero(free[1:]).tolist():
        if parent == child:
            continue
        pulse()
        others, lower, idle = np.arange(len(weights)) != 1 + parent, top, 0
        if weights[1 + parent] > 0:
            without = RowSearch(search.designs, search.coordinates, weights * others, free & others)
            lower = design.top(without.weights, without.free)[0]
            if 2 * (top - lower) > _WORTH_A_SEARCH:
                found, idle = _with_free_delay(without, lower, bend)
                lower = max(lower, found)
        yield parent, child, max(2 * (top - lower), 0.0), idle
    search.designs.forget()


def _with_free_delay(search: RowSearch, value: float, bend: np.ndarray) -> tuple[float, int]:
    """The top, and how many of the delay's parameters the other ratios leave idle.

    If those ratios are no more than noise, the delay was chosen to flatter this one.
    """
    ratios = search.free[1:].sum() + 1
    if 2 * (value - search.poisson) <= special.chdtri(2 + ratios / 2, 1e-3):
        return search.best()[1], len(search.start)
    with allowance(1e18, _LEAST_GAIN):
        return -newton(search, Peak(search.start, *search(search.start)), bend).cost, 0
