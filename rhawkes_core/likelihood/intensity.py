"""The intensity that an observer can compute, and its integral."""

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.base import Timed
from rhawkes_core.data.events import Events, check_events
from rhawkes_core.errors import InputError, finite_array, whole_number
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.numerics.arrays import Floats, Ints


def intensity_parts(model: Model, events: Timed, at: Floats, bounds: Ints | None = None) -> Floats:
    """At the sorted `at`, the array [stream, immigration or offspring, time]."""
    seen, sources = observed_by_stream(model, events), model.sources(events)
    return np.array(
        [
            [stream.immigration.intensity(own, at, bounds), stream.excitation(sources, at, bounds)]
            for stream, own in zip(model.streams, seen, strict=True)
        ]
    )


def increments(model: Model, events: Timed, grid: Floats, bounds: Ints | None = None) -> Floats:
    """Each stream's compensator from one grid point to the next. The grid holds all events."""
    seen, sources = observed_by_stream(model, events), model.sources(events)
    rows = np.empty((len(seen), len(grid)))
    for row, stream, own in zip(rows, model.streams, seen, strict=True):
        row[:] = stream.immigration.increments(own, grid, bounds)
        row += stream.increments(sources, grid, bounds)
    return rows


def expected_in_bins(
    model: Model, events: Timed, edges: Floats, grid: Floats, bounds: Ints | None = None
) -> Floats:
    """The array [immigration or offspring, bin]. The grid holds all events and the edges."""
    seen, sources = observed_by_stream(model, events), model.sources(events)
    steps = np.zeros((2, len(grid)))
    for stream, own in zip(model.streams, seen, strict=True):
        steps[0] += stream.immigration.increments(own, grid, bounds)
        steps[1] += stream.increments(sources, grid, bounds)
    # Each step ends at its point, so a point on an edge belongs to the bin before.
    bins = np.searchsorted(edges, grid)
    return np.array([np.bincount(bins, row, len(edges) + 1)[1:-1] for row in steps])


def rows_of(model: Model, stream: int | None) -> slice:
    """The rows of one stream, or of all."""
    if stream is None:
        return slice(None)
    if whole_number(stream, "The stream", 0) >= len(model.streams):
        raise InputError(
            f"The model has {len(model.streams)} streams, counted from 0, so no {stream}."
        )
    return slice(stream, stream + 1)


def _chosen(model: Model, events: Events, stream: int | None) -> slice:
    check_model(model)
    check_events(events)
    return rows_of(model, stream)


def _points(at: ArrayLike) -> Floats:
    points = finite_array(at, "The times in `at`")
    if (points < 0).any():
        raise InputError(f"The window starts at 0, but `at` holds {points.min():g}. Remove it.")
    return points


@takes_fit()
def intensity(model: Model, events: Events, at: ArrayLike, *, stream: int | None = None) -> Floats:
    """The expected rate of events λ(t), given the events strictly before t.

    Past the end of the window it assumes no further event: it is the next event's hazard.

    Parameters
    ----------
    model : any model that has a likelihood.
    events : one run of event times.
        A Fit can stand for the model, and the events are then its own unless others are given.
    at : times from 0 on, in any order and shape.
    stream : with several streams, this one alone, counted from 0. By default their sum.

    Returns
    -------
    An array of the shape of `at`.

    References
    ----------
    Daley and Vere-Jones (2003), chapter 7.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.Events([1.0, 2.0], end=3)
    >>> rh.intensity(model, events, at=[1, 2]).round(3)
    array([1.   , 1.184])
    """
    rows, points = _chosen(model, events, stream), _points(at)
    grid, places = np.unique(points, return_inverse=True)
    return intensity_parts(model, events, grid)[rows].sum(axis=(0, 1))[places.reshape(points.shape)]


@takes_fit()
def compensator(
    model: Model, events: Events, at: ArrayLike, *, stream: int | None = None
) -> Floats:
    """Λ(t), the integral of the intensity from time 0.

    Parameters
    ----------
    model : any model that has a likelihood.
    events : one run of event times.
        A Fit can stand for the model, and the events are then its own unless others are given.
    at : times from 0 on, in any order and shape.
    stream : with several streams, this one alone, counted from 0. By default their sum.

    Returns
    -------
    An array of the shape of `at`.

    References
    ----------
    Daley and Vere-Jones (2003), chapter 7.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.Events([1.0, 2.0], end=3)
    >>> rh.compensator(model, events, at=[1, 2]).round(3)
    array([1.   , 2.316])
    """
    rows, points = _chosen(model, events, stream), _points(at)
    grid = np.union1d(points, events.times)
    return np.cumsum(increments(model, events, grid)[rows].sum(axis=0))[
        np.searchsorted(grid, points)
    ]
