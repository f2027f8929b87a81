"""The intensity that an observer can compute, its integral, and the residuals it implies."""

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.events import Events, check_events
from rhawkes_core.errors import InputError, finite_array, one_of, whole_number
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed, generator


def intensity_parts(model: Model, events: Events, at: Floats) -> Floats:
    """At the sorted `at`, the array [stream, immigration or offspring, time]."""
    seen = observed_by_stream(model, events)
    sources = model.sources(events)
    return np.array(
        [
            [stream.immigration.intensity(own, at), stream.excitation(sources, at)]
            for stream, own in zip(model.streams, seen, strict=True)
        ]
    )


def increments(model: Model, events: Events, grid: Floats) -> Floats:
    """Each stream's compensator from one grid point to the next. The grid holds all events."""
    seen, sources = observed_by_stream(model, events), model.sources(events)
    return np.array(
        [
            stream.immigration.increments(own, grid) + stream.increments(sources, grid)
            for stream, own in zip(model.streams, seen, strict=True)
        ]
    )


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
        return model.mark_hazards(events), 0.0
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
