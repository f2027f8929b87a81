"""The intensity that an observer can compute, its integral, and the residuals it implies."""

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.events import Events, check_events
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError, finite_array, one_of, whole_number
from rhawkes_core.likelihood.nonlinear import linked_increments, linked_intensity
from rhawkes_core.likelihood.terms import excitation, observed_by_stream
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.numerics.arrays import Floats, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.seeds import Seed, generator


def intensity_parts(model: Model, events: Events, at: Floats) -> Floats:
    """At the sorted `at`, the array [stream, immigration or offspring, time]."""
    seen = observed_by_stream(model, events)
    sources = model.sources(events)
    return np.array(
        [
            [stream.immigration.intensity(own, at), excitation(stream, sources, at)]
            for stream, own in zip(model.streams, seen, strict=True)
        ]
    )


def delay_increments(delay: Distribution, sources: Sources, grid: Floats) -> Floats:
    """The integral of Σ weight · f(t − source) up to each grid point, from the one before."""
    steps = delay.survival_sums(sources, grid)
    _difference(read_only(sources.times), read_only(sources.weights), read_only(grid), steps)
    return steps


@compiled
def _difference(times: Floats, weights: Floats, grid: Floats, due: Floats) -> None:
    """What came in, less the change in what is still due: no large running total is subtracted."""
    taken, owed = 0, 0.0
    for i in range(len(grid)):
        while taken < len(times) and times[taken] < grid[i]:
            owed += weights[taken] if len(weights) else 1.0
            taken += 1
        owed, due[i] = due[i], max(owed - due[i], 0.0)


def increments(model: Model, events: Events, grid: Floats) -> Floats:
    """Each stream's compensator from one grid point to the next. The grid holds all events."""
    if model.response:
        return linked_increments(model, events, grid)[None]
    seen = observed_by_stream(model, events)
    sources = model.sources(events)
    rows = np.empty((len(seen), len(grid)))
    for row, stream, own in zip(rows, model.streams, seen, strict=True):
        row[:] = stream.immigration.increments(own, grid)
        for link in stream.links:
            if link.ratio > 0:
                steps = delay_increments(link.delay, sources[link.source], grid)
                row += np.multiply(steps, link.ratio, out=steps)
    return rows


def _chosen(model: Model, events: Events, stream: int | None) -> slice:
    """The rows of one stream, or of all."""
    check_model(model)
    check_events(events)
    if stream is None:
        return slice(None)
    if whole_number(stream, "The stream", 0) >= len(model.streams):
        raise InputError(
            f"The model has {len(model.streams)} streams, counted from 0, so no {stream}."
        )
    return slice(stream, stream + 1)


def residual_gaps(
    model: Model, events: Events, of: str = "times", stream: int | None = None, seed: Seed = 0
) -> tuple[Floats, float]:
    """The residuals as unit exponential gaps, and the rest of the window after the last."""
    rows = _chosen(model, events, stream)
    if one_of(of, ("times", "types", "marks"), "The kind of residual") == "types":
        return _type_hazards(model, events, seed), 0.0
    if of == "marks":
        if model.marking is None:
            raise InputError("This model has no marks, so they have no residuals.")
        return model.marking.mark_hazards(events), 0.0
    times = events.times[np.searchsorted(events.times, 0, side="right") :]
    grid = times if len(times) and times[-1] == events.end else np.append(times, events.end)
    steps = increments(model, events, grid)[rows].sum(axis=0)
    if stream is not None:
        own = events.times[model.members(events, stream)]
        steps = np.bincount(np.searchsorted(own[own > 0], grid), steps).astype(float)
        times = own[own > 0]
    return steps[: len(times)], float(steps[len(times) :].sum())


def _type_hazards(model: Model, events: Events, seed: Seed) -> Floats:
    """Brockwell's (2007) universal residuals: a random point in the type's share of the rate."""
    if events.types is None:
        raise InputError("These events have no types, so there are no residuals of types.")
    scored = events.times > 0
    rates = np.maximum(intensity_parts(model, events, events.times[scored]).sum(axis=1), 1e-300)
    types, places = events.types[scored], np.arange(scored.sum())
    above = (rates * (np.arange(len(rates))[:, None] > types)).sum(axis=0)
    left = (
        above
        + (1 - generator(seed).random(len(types)))
        * rates[np.minimum(types, len(rates) - 1), places]
    )
    return np.maximum(np.log(rates.sum(axis=0)) - np.log(left), 0.0)


def _points(at: ArrayLike) -> Floats:
    points = finite_array(at, "The times in `at`")
    if (points < 0).any():
        raise InputError(f"The window starts at 0, but `at` holds {points.min():g}. Remove it.")
    return points


def intensity(model: Model, events: Events, at: ArrayLike, *, stream: int | None = None) -> Floats:
    """The expected rate of events λ(t) at each time in `at`, given the events strictly before it.

    Past the end of the window it assumes no further event: it is the next event's hazard. With
    several streams it is their sum, unless one `stream` is named.
    """
    rows, points = _chosen(model, events, stream), _points(at)
    grid, places = np.unique(points, return_inverse=True)
    if model.response:
        return linked_intensity(model, events, grid)[places.reshape(points.shape)]
    return intensity_parts(model, events, grid)[rows].sum(axis=(0, 1))[places.reshape(points.shape)]


def compensator(
    model: Model, events: Events, at: ArrayLike, *, stream: int | None = None
) -> Floats:
    """Λ(t), the integral of the intensity from 0 to each time in `at`."""
    rows, points = _chosen(model, events, stream), _points(at)
    grid = np.union1d(points, events.times)
    return np.cumsum(increments(model, events, grid)[rows].sum(axis=0))[
        np.searchsorted(grid, points)
    ]


def residuals(
    model: Model, events: Events, *, of: str = "times", stream: int | None = None, seed: Seed = 0
) -> Floats:
    """Rosenblatt residuals: independent U(0, 1) under the model. An event at 0 has none.

    of: "times"; "types", which are randomised with `seed`; or "marks".
    stream: the times of this stream alone, in place of all streams pooled.
    """
    return -np.expm1(-residual_gaps(model, events, of, stream, seed)[0])
