"""Fit every stream by its row, and put the results together."""

from functools import partial
from typing import NamedTuple, cast

from scipy import sparse

from rhawkes_core.data.base import Timed
from rhawkes_core.fitting.climbing import Peak, is_at_top
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.estimates import (
    BOUNDARY,
    FIXED,
    NO_EFFECT,
    Estimate,
    Neighbourhood,
    estimates_at,
)
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.row import Row, check_stream
from rhawkes_core.fitting.streams.search import RowCost, RowSearch, row_searches
from rhawkes_core.fitting.summary import new_fit
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.threads import on_every_core
from rhawkes_core.parameters import altered, slots
from rhawkes_core.progress import Progress


class _Fitted(NamedTuple):
    row: Row
    value: float
    estimates: dict[str, Estimate]
    free: list[str]
    spread: Floats
    converged: bool


def _fitted(model: Model, fixed: frozenset[str], search: RowSearch) -> _Fitted:
    row, value = search.best()
    names = row.paths_in_model(model, search.designs.stream)
    held = frozenset(own for own, path in names.items() if path in fixed)
    zeros = frozenset(path for path, slot in slots(row).items() if slot.value == 0) - held
    cost = RowCost(row, held | zeros | row.idle, search.designs)
    coordinates = cost.coordinates
    point = coordinates.point(row)
    peak = Peak(point, *cost(point))
    curvature = cost.curvature(point, peak.slope)
    estimates, spread = estimates_at(coordinates, point, curvature, held, zeros, row.idle)
    free = [names[coordinates.paths[k]] for k in coordinates.free]
    named = {names[path]: each for path, each in estimates.items()}
    search.designs.forget()
    return _Fitted(row, value, named, free, spread, is_at_top(cost, peak, curvature))


def fit_rows(model: Model, data: Timed, fixed: frozenset[str], progress: Progress) -> Fit:
    """The streams share no parameter, so nothing here is as large as all parameters squared."""
    freedom, searches = 0, list(row_searches(model, data, fixed))
    for stream, search in enumerate(searches):
        count = int(search.free.sum()) + len(search.start)
        check_stream(data, stream, len(search.designs.sources[stream].times), count)
        freedom += count
    found = on_every_core(partial(_fitted, model, fixed), searches, progress)
    model = altered(
        model,
        immigration=tuple(Poisson(each.row.rate) for each in found),
        branching=tuple(each.row.ratios for each in found),
        delays=tuple(each.row.delay for each in found),
    )
    rows = {path: estimate for each in found for path, estimate in each.estimates.items()}
    estimates = {path: rows[path] for path in slots(model)}
    free = {path: place for place, path in enumerate(path for each in found for path in each.free)}
    held = frozenset(path for path, row in rows.items() if row.note in (FIXED, BOUNDARY, NO_EFFECT))
    coordinates = Coordinates(model, held, data)
    order = [free[coordinates.paths[k]] for k in coordinates.free]
    spread = sparse.csr_array(sparse.block_diag([each.spread for each in found]))[order]
    near = Neighbourhood(coordinates, coordinates.point(model), cast(Floats, spread))
    value, converged = sum(each.value for each in found), all(each.converged for each in found)
    return new_fit(model, data, fixed, estimates, near, value, converged, freedom)
