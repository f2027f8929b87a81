"""Residuals of timed events, as unit exponential gaps and the rest of the window after the last."""

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.data.runs import NO_EVENT
from rhawkes_core.errors import InputError
from rhawkes_core.likelihood.intensity import increments, intensity_parts, rows_of
from rhawkes_core.likelihood.terms import background_chances
from rhawkes_core.models.base import Model
from rhawkes_core.models.marking import scored
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.space.places import is_known


def gaps(
    model: Model, events: Timed, of: str, stream: int | None, seed: Seed
) -> tuple[Floats, float]:
    """Several runs are laid end to end on the compensator's clock, which keeps them Poisson.

    Pooling only their finished gaps would favour the short ones.
    """
    if of == "types":
        return _type_hazards(model, events, seed), 0.0
    if of == "places":
        return _place_hazards(model, events, seed), 0.0
    if of == "marks":
        return model.mark_hazards(events), 0.0
    grid = events.runs.grid(events.times)
    steps = increments(model, events, grid.times, grid.bounds)[rows_of(model, stream)].sum(axis=0)
    steps, places = steps[grid.counted], grid.events[grid.counted]
    closes = places != NO_EVENT
    if stream is not None:
        closes = np.isin(places, model.members(events, stream))
    totals = np.add.reduceat(np.append(steps, 0.0), np.append(0, np.flatnonzero(closes) + 1))
    return totals[:-1], float(totals[-1])


def _type_hazards(model: Model, events: Timed, seed: Seed) -> Floats:
    """Brockwell's (2007) universal residuals: a random point in the type's share of the rate."""
    if events.types is None:
        raise InputError("These events have no types, so there are no residuals of types.")
    kept = scored(events)
    times, types = events.times[kept], events.types[kept]
    parts = intensity_parts(model, events, times, events.runs.keeping(kept).bounds)
    rates = np.maximum(parts.sum(axis=1), 1e-300)
    above = np.where(np.arange(len(rates))[:, None] > types, rates, 0.0).sum(axis=0)
    own = rates[np.minimum(types, len(rates) - 1), np.arange(len(types))]
    left = above + (1 - generator(seed).random(len(types))) * own
    return np.maximum(np.log(rates.sum(axis=0)) - np.log(left), 0.0)


def _place_hazards(model: Model, events: Timed, seed: Seed) -> Floats:
    """Each event is given a cause at random, by its chances. Under the true model that is as good
    as its true cause, so a child's distance from it, or an immigrant's x, follows the known law.
    """
    if not isinstance(model, SpatialHawkes):
        raise InputError("This model has no places, so they have no residuals. Use SpatialHawkes.")
    pairs, (link,), rng = model.pairs(events), model.streams[0].links, generator(seed)
    totals = model.sums(events, link, model.sources(events), 0).values * pairs.background
    parents = pairs.parents(rng.random(len(totals)) * totals)[2]
    squares = ((pairs.places - pairs.places[parents]) ** 2).sum(axis=1)
    near = rng.random(len(totals)) > background_chances(model, events)
    near &= (parents >= 0) & ~np.isnan(squares)
    hazards = model.kernel.hazard_at(squares / model.kernel.areas(pairs.excess[parents]))
    shares = model.map_for(events).share_left_of(pairs.places[~near, 0])
    hazards[~near] = -np.log(np.maximum(shares, 1e-300))
    return hazards[scored(events)][is_known(pairs.places[scored(events)])]
