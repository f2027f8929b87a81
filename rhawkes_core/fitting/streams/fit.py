"""Fit every stream by its row, and put the results together."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
from scipy import sparse

from rhawkes_core.data.base import Timed
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.result import BOUNDARY, FIXED, NO_EFFECT, Estimate, Fit, Neighbourhood
from rhawkes_core.fitting.search import Peak, newton_step
from rhawkes_core.fitting.streams.row import Designs, Row
from rhawkes_core.fitting.streams.search import DelaySearch, RowObjective
from rhawkes_core.fitting.summary import NOT_CONVERGED, estimates_at, idle_paths, with_doubts
from rhawkes_core.fitting.warnings import fit_warnings
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, report


class Term(NamedTuple):
    """One stream's row, the paths that it holds, and its designs. `names` are the model's paths."""

    row: Row
    held: frozenset[str]
    designs: Designs
    names: dict[str, str]


def terms_of(
    model: MultiHawkes, data: Timed, fixed: frozenset[str], progress: Progress
) -> Iterator[Term]:
    sources = model.sources(data)
    for stream in range(len(sources)):
        report(progress, stream / len(sources))
        row = Row.of(model, stream)
        names = row.paths_in_model(stream)
        held = frozenset(own for own, path in names.items() if path in fixed)
        yield Term(row, held, Designs(model, data, sources, stream), names)


class _Fitted(NamedTuple):
    row: Row
    value: float
    estimates: dict[str, Estimate]
    free: list[str]
    spread: Floats
    converged: bool


def check_sizes(model: MultiHawkes, data: Timed, fixed: frozenset[str]) -> int:
    """Refuses a stream with fewer events than parameters. Returns the number of those in all."""
    total = 0
    for stream, (row, held, designs, _) in enumerate(terms_of(model, data, fixed, None)):
        count = len(Coordinates(row, held | idle_paths(row), data).free)
        check_stream(data, stream, len(designs.sources[stream].times), count)
        total += count
    return total


def check_stream(data: Timed, stream: int, events: int, parameters: int) -> None:
    if events < parameters:
        names = data.type_names
        name = f"“{names[stream]}”" if stream < len(names) else stream
        raise InputError(
            f"There are not enough events of type {name}: it has {events}, and its stream has "
            f"{parameters} parameters. Use more data, or leave that type out."
        )


def at_peaks(
    model: MultiHawkes, data: Timed, fixed: frozenset[str], progress: Progress
) -> MultiHawkes:
    check_sizes(model, data, fixed)
    return _assembled(model, [_best(term)[0] for term in terms_of(model, data, fixed, progress)])


def _best(term: Term) -> tuple[Row, float]:
    row, value = DelaySearch(term.row, term.held | idle_paths(term.row), term.designs).best()
    # A delay that no longer matters goes back to where the user had it.
    return row if any(row.ratios) else replace(row, delay=term.row.delay), value


def _assembled(model: MultiHawkes, rows: list[Row]) -> MultiHawkes:
    return replace(
        model,
        immigration=tuple(Poisson(row.rate) for row in rows),
        branching=tuple(row.ratios for row in rows),
        delays=tuple(row.delay for row in rows),
    )


def _with_errors(term: Term) -> _Fitted:
    row, value = _best(term)
    zeros = frozenset(path for path, slot in slots(row).items() if slot.value == 0) - term.held
    objective = RowObjective(row, term.held | zeros | idle_paths(row), term.designs)
    coordinates = objective.coordinates
    point = coordinates.point(row)
    peak = Peak(point, *objective(point))
    curvature = objective.curvature(point, peak.slope)
    step = newton_step(curvature, peak, coordinates.lower, coordinates.upper)
    converged = -step @ peak.slope / max(1.0, np.abs(step).max(initial=0.0)) < 0.01
    estimates, spread = estimates_at(coordinates, point, curvature, term.held, zeros)
    free = [term.names[coordinates.paths[k]] for k in coordinates.free]
    named = {term.names[path]: each for path, each in estimates.items()}
    return _Fitted(row, value, named, free, spread, bool(converged))


def fit_rows(model: MultiHawkes, data: Timed, fixed: frozenset[str], progress: Progress) -> Fit:
    """The streams share no parameter, so nothing here is as large as all parameters squared."""
    freedom = check_sizes(model, data, fixed)
    found = [_with_errors(term) for term in terms_of(model, data, fixed, progress)]
    model = _assembled(model, [each.row for each in found])
    rows = {path: estimate for each in found for path, estimate in each.estimates.items()}
    estimates = {path: rows[path] for path in slots(model)}
    free = {path: place for place, path in enumerate(path for each in found for path in each.free)}
    held = frozenset(
        path for path, row in estimates.items() if row.note in (FIXED, BOUNDARY, NO_EFFECT)
    )
    coordinates = Coordinates(model, held, data)
    order = [free[coordinates.paths[k]] for k in coordinates.free]
    spread = sparse.csr_array(sparse.block_diag([each.spread for each in found]))[order]
    converged = all(each.converged for each in found)
    return Fit(
        model,
        data,
        freedom,
        (*([] if converged else [NOT_CONVERGED]), *fit_warnings(model, data, estimates)),
        converged,
        "mle",
        fixed,
        _log_likelihood=sum(each.value for each in found),
        _estimates=with_doubts(model, estimates),
        _neighbourhood=Neighbourhood(coordinates, coordinates.point(model), cast(Floats, spread)),
    )
