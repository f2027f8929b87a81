"""The search for the highest peak, one block of parameters at a time."""

from functools import partial

import numpy as np

from rhawkes_core.fitting.climbing import Peak, climb
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.optimisers import DEFAULT, OPTIMISERS
from rhawkes_core.fitting.row import Designs, check_stream, has_rows
from rhawkes_core.fitting.search import distinct, find_peaks, starts
from rhawkes_core.fitting.streams.search import RowSearch
from rhawkes_core.models.base import MARKS, timed
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.progress import Progress, each, portion, report


def peaks_by_block(objective: Objective, optimizer: str, progress: Progress) -> list[Peak]:
    """Each term of the likelihood has its own parameters and peaks, so it is searched alone."""
    whole, data = objective.coordinates, objective.data
    model, paths = whole.template, frozenset(whole.paths)
    if len(model.blocks) == 1:
        return reachable_peaks(objective, None, optimizer, progress)
    blocks = {term: free for term, block in model.blocks.items() if (free := block & whole.moving)}
    events = timed(model, data)
    for done, (term, block) in enumerate(blocks.items()):
        report(progress, done / len(blocks))
        if term != MARKS:
            check_stream(events, term, len(model.members(events, term)), len(block))
        if has_rows(model) and optimizer == DEFAULT:
            designs = Designs(model, events, model.sources(events), term)
            row = RowSearch.of(model, designs, paths - block).best()[0]
            names = row.paths_in_model(model, term)
            model = with_values(model, {names[x]: slot.value for x, slot in slots(row).items()})
        else:
            alone = Objective(Coordinates(model, paths - block, data), data, [term])
            share = portion(progress, done / len(blocks), (done + 1) / len(blocks))
            peaks = reachable_peaks(alone, None, optimizer, share)
            model = alone.coordinates.model(peaks[0].point)
    point = whole.point(model)
    if "impact.slope" in whole.moving and len(model.streams) > 1:  # The streams share it.
        return [climb(objective, point)]
    return [Peak(point, *objective(point))]


def reachable_peaks(
    objective: Objective,
    points: list[Floats] | None,
    optimizer: str = DEFAULT,
    progress: Progress = None,
) -> list[Peak]:
    """From these starts or the usual ones, highest first. It raises if none is possible."""
    if len(objective.coordinates.free) == 0:
        peaks = [climb(objective, np.empty(0))]
    elif optimizer == DEFAULT:
        peaks = find_peaks(objective, points, progress)
    else:
        points = points or starts(objective.coordinates, objective.data)
        peaks = distinct(each(partial(OPTIMISERS[optimizer], objective), points, progress))
    linear = objective.coordinates.template.has_parents  # Otherwise the search saw a softer cost.
    objective.check_possible(peaks[0].cost if linear else objective.cost(peaks[0].point))
    return peaks
