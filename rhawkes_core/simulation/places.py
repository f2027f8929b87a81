"""Where simulated events fall, once their times and their family trees are known."""

import numpy as np

from rhawkes_core.data.events import IMMIGRANT, Events
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.simulation.keyed import derive, uniform
from rhawkes_core.simulation.plan import Plan, Record
from rhawkes_core.space.places import is_known, located


def in_the_past(events: Ints) -> Ints:
    """How a record names parents among the observed events, and back again."""
    return IMMIGRANT - 1 - events


def scatter(
    plan: Plan, record: Record, count: int, past: Events | None = None, like: Events | None = None
) -> Floats | None:
    """The places of the first events of the record, on the plane of the events they are `like`."""
    model, like = plan.model, past if like is None else like
    if not isinstance(model, SpatialHawkes):
        return None
    uniforms = _uniforms(record.keys[:count])
    steps = model.map_for(like).draw(uniforms)
    is_child = plan.table["linked"][record.labels[:count]]
    parents = np.where(is_child, record.parents[:count], IMMIGRANT)
    excess, origins = np.zeros(count), np.zeros((count, 2))
    moves = parents >= 0
    if len(record.marks):
        excess[moves] = model.excess(record.marks[parents[moves]], like)
    if past is not None:
        early = np.flatnonzero(parents < IMMIGRANT)
        sources = in_the_past(parents[early])
        origins[early] = located(past)[sources]
        excess[early] = model.excess_of(past)[sources]
        moves[early] = is_known(origins[early])
    offsets = model.kernel.offsets(uniforms[moves], excess[moves])
    steps[moves] = origins[moves] + offsets
    _follow(parents, steps)
    return steps


@compiled
def _uniforms(keys: Ints) -> Floats:
    out = np.empty((len(keys), 3))
    for i in range(len(keys)):
        for k in range(3):
            out[i, k] = uniform(derive(keys[i], -10 - k))
    return out


@compiled
def _follow(parents: Ints, steps: Floats) -> None:
    """Turns steps from the parents into places. A parent comes before its children."""
    for i in range(len(parents)):
        if parents[i] >= 0:
            steps[i, 0] += steps[parents[i], 0]
            steps[i, 1] += steps[parents[i], 1]
