"""The intensity that an observer can compute, its integral, and the residuals it implies."""

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.arrays import Floats
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.events import Events, check_events
from rhawkes_core.inference.likelihood import excitation, histories
from rhawkes_core.model import Model


def intensity_parts(model: Model, events: Events, at: Floats) -> Floats:
    """At the sorted `at`, the array [stream, immigration or offspring, time]."""
    seen = histories(model, events)
    sources = model.sources(events)
    return np.array(
        [
            [stream.immigration.intensity(own, at), excitation(stream, sources, at)]
            for stream, own in zip(model.streams, seen, strict=True)
        ]
    )


def delay_increments(delay: Distribution, sources: Sources, grid: Floats) -> Floats:
    """The integral of Σ weight · f(t − source) up to each grid point, from the one before."""
    # What came in, less the change in what is still due: no large running total is subtracted.
    if len(sources.weights):
        step = np.searchsorted(grid, sources.times, side="right")
        arrived = np.bincount(step, sources.weights, len(grid) + 1)[:-1]
    else:
        arrived = np.diff(np.searchsorted(sources.times, grid), prepend=0)
    return np.maximum(arrived - np.diff(delay.survival_sums(sources, grid), prepend=0.0), 0.0)


def increments(model: Model, events: Events, grid: Floats) -> Floats:
    """Each stream's compensator from one grid point to the next. The grid holds all events."""
    seen = histories(model, events)
    sources = model.sources(events)
    rows = []
    for stream, own in zip(model.streams, seen, strict=True):
        row = stream.immigration.increments(own, grid)
        for link in stream.links:
            if link.ratio > 0:
                row = row + link.ratio * delay_increments(link.delay, sources[link.source], grid)
        rows.append(row)
    return np.array(rows)


def waits(model: Model, events: Events) -> tuple[Floats, float]:
    """The gaps after the time change, which are unit exponential, and the rest of the window."""
    check_events(events)
    times = events.times[events.times > 0]
    grid = times if len(times) and times[-1] == events.end else np.append(times, events.end)
    pooled = increments(model, events, grid).sum(axis=0)
    return pooled[: len(times)], float(pooled[len(times) :].sum())


def _points(at: ArrayLike) -> Floats:
    points = finite_array(at, "The times in `at`")
    if (points < 0).any():
        raise InputError(f"The window starts at 0, but `at` holds {points.min():g}. Remove it.")
    return points


def intensity(model: Model, events: Events, at: ArrayLike) -> Floats:
    """The expected rate of events λ(t) at each time in `at`, given the events strictly before it.

    Past the end of the window it assumes no further event: it is the next event's hazard.
    """
    points = _points(at)
    grid, places = np.unique(points, return_inverse=True)
    return intensity_parts(model, events, grid).sum(axis=(0, 1))[places.reshape(points.shape)]


def compensator(model: Model, events: Events, at: ArrayLike) -> Floats:
    """Λ(t), the integral of the intensity from 0 to each time in `at`."""
    points = _points(at)
    check_events(events)
    grid = np.union1d(points, events.times)
    return np.cumsum(increments(model, events, grid).sum(axis=0))[np.searchsorted(grid, points)]


def residuals(model: Model, events: Events) -> Floats:
    """Rosenblatt residuals: independent U(0, 1) under the model. An event at 0 has none."""
    return -np.expm1(-waits(model, events)[0])
