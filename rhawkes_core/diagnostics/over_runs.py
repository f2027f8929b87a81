"""The mean rate over many runs, as observed and as a model has it."""

import numpy as np

from rhawkes_core.data.events import Sequences
from rhawkes_core.data.runs import Runs
from rhawkes_core.likelihood.intensity import expected_in_bins
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats


def observed_rate(data: Sequences, edges: Floats) -> Floats:
    """In each bin, the events over the time for which the runs were watched there."""
    return _per_time(np.histogram(data.times, edges)[0], data, edges)


def model_rate(model: Model, data: Sequences, edges: Floats) -> Floats:
    """The array [immigration or offspring, bin] of mean intensities, each run given its past."""
    runs = data.runs
    extra = np.searchsorted(edges, runs.ends)
    padding = Runs(np.append(0, np.cumsum(extra)), runs.starts, runs.ends)
    numbers = np.arange(len(data))
    ranks = np.arange(extra.sum()) - padding.per_event(padding.bounds[:-1])
    points = np.concatenate([data.times, edges[ranks], runs.ends])
    owners = np.concatenate([runs.per_event(numbers), padding.per_event(numbers), numbers])
    order = np.lexsort([points, owners])
    points, owners = points[order], owners[order]
    kept = (points > 0) & ((np.diff(points, prepend=0) != 0) | (np.diff(owners, prepend=0) != 0))
    points, bounds = points[kept], np.searchsorted(owners[kept], np.arange(len(data) + 1))
    return _per_time(expected_in_bins(model, data, edges, points, bounds), data, edges)


def _per_time(totals: np.ndarray, data: Sequences, edges: Floats) -> Floats:
    return totals / np.maximum(np.diff(data.watched(edges)), 1e-300)
