"""Residuals of timed events, as unit exponential gaps and the rest of the window after the last."""

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.data.runs import NO_EVENT
from rhawkes_core.errors import InputError
from rhawkes_core.likelihood.intensity import increments, intensity_parts, rows_of
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed, generator


def gaps(
    model: Model, events: Timed, of: str, stream: int | None, seed: Seed
) -> tuple[Floats, float]:
    """Several runs are laid end to end on the compensator's clock, which keeps them Poisson.

    Pooling only their finished gaps would favour the short ones.
    """
    if of == "types":
        return _type_hazards(model, events, seed), 0.0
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
    scored = events.runs.later(events.times, events.runs.starts)
    times, types = events.times[scored], events.types[scored]
    parts = intensity_parts(model, events, times, events.runs.keeping(scored).bounds)
    rates = np.maximum(parts.sum(axis=1), 1e-300)
    above = np.where(np.arange(len(rates))[:, None] > types, rates, 0.0).sum(axis=0)
    own = rates[np.minimum(types, len(rates) - 1), np.arange(len(types))]
    left = above + (1 - generator(seed).random(len(types))) * own
    return np.maximum(np.log(rates.sum(axis=0)) - np.log(left), 0.0)
