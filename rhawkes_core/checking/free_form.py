"""Estimates that assume less than the model does, to hold the fitted model against."""

from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.curves.kernel_smoothed import KernelSmoothed
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events
from rhawkes_core.distributions.binning import correlate
from rhawkes_core.distributions.histogram import Histogram
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.em.exact import run_em
from rhawkes_core.fitting.fit import refit
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.hawkes import Hawkes, OneStream
from rhawkes_core.models.nonlinear import NonlinearHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import altered, slots
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import spawn
from rhawkes_core.simulation.resample import resample

BINS = 10


def lag_edges(model: OneStream | NonlinearHawkes, data: Data) -> Floats:
    """From 0, about evenly on a log scale, over the delays that the model and the window allow."""
    short, long = model.delay.time_at_hazard([0.03, 5.0])
    if not model.streams[0].active_links:
        short, long = 0.05 * data.time_scale, 10 * data.time_scale
    short = min(short, data.time_scale / 3)
    long = min(max(long, 30 * short), data.end / 2)
    edges = np.geomspace(min(short, long / 30), long, BINS)
    if data.bin_width:
        bins = np.geomspace(1, max(long / data.bin_width, 4), BINS)
        edges = data.bin_width * np.unique(np.rint(bins))
    return np.append(0.0, edges)


def free_form_excitation(model: OneStream, data: Data, edges: Floats) -> Floats:
    """η · h in each bin, from a fit with a histogram as the delay. Any impact is held."""
    masses = np.diff(model.delay.cdf(edges))
    start = masses + 0.1 * masses.sum() / len(masses) + 1e-12
    delay = Histogram(tuple(edges[1:]), tuple(start / start.sum()))
    flexible = altered(model, delay=delay, branching_ratio=model.branching_ratio * start.sum())
    held = [path for path in slots(model) if path.startswith(("impact.", "marks."))]
    found = cast(OneStream, refit(flexible, data, held))
    return found.branching_ratio * cast(Histogram, found.delay).heights


class Palm(NamedTuple):
    """The mean rate at each lag after an event: in the data, and in samples from the model."""

    edges: Floats
    observed: Floats
    simulated: Floats
    """The rows are the lowest, the median and the highest of the samples."""


def palm_estimate(data: Data, edges: Floats) -> Floats:
    """Only events that could be followed for the whole of a lag count toward it."""
    if not isinstance(data, Timed):
        counts = cast(Counts, data).parents.astype(float)
        lags = np.rint(edges / data.bin_width).astype(int)
        pairs = np.zeros(lags[-1] + 1)
        reach = min(len(pairs), len(counts))
        followed = np.cumsum(counts)[::-1][:reach]
        pairs[:reach] = correlate(counts, counts, reach) / np.maximum(followed, 1)
        return np.diff(np.cumsum(pairs)[lags]) / np.diff(edges)
    runs, times = data.runs, data.times
    sources = Sources(times, bounds=runs.bounds, targets=runs.bounds)
    reached = [
        np.arange(1, len(times) + 1),
        *(count_before(sources, times + lag) for lag in edges[1:]),
    ]
    left = runs.per_event(runs.ends) - times
    means = [
        (after - before)[left >= lag].sum() / max((left >= lag).sum(), 1)
        for before, after, lag in zip(reached, reached[1:], edges[1:], strict=False)
    ]
    return np.maximum(means, 0) / np.diff(edges)


def palm_beside_model(
    model: OneStream | NonlinearHawkes, data: Data, progress: Progress = None
) -> Palm:
    """The same estimate on simulated samples, so that it has the same faults there."""
    edges = lag_edges(model, data)
    runs = 19 if data.size < 50_000 else 5

    def one(seed: int) -> Floats:
        return palm_estimate(resample(model, data, 10 * data.count + 100, seed), edges)

    samples = each(one, spawn(0, runs), progress)
    return Palm(edges, palm_estimate(data, edges), np.quantile(samples, [0, 0.5, 1], axis=0))


def smoothed_baseline(
    model: OneStream, data: Data, bandwidth: float, progress: Progress = None
) -> Hawkes:
    """EM with a kernel-smoothed rate in place of the model's immigration, and no marks."""
    if not isinstance(data, Events):
        raise InputError("The kernel-smoothed baseline is for one run of event times.")
    rate = KernelSmoothed(bandwidth, data.end).initial_guess(0.5 / data.mean_gap, data)
    start = Hawkes(Poisson(rate), min(model.branching_ratio, 0.5), model.delay)
    fixed = fixed_paths(start, () if model.branching_ratio else ["branching_ratio", "delay"])
    return run_em(start, data, fixed, "em", progress, most=60)[0][-1].model
