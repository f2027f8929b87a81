"""Counts simulated bin by bin, by the same law as their likelihood."""

from dataclasses import replace

import numpy as np
from scipy import special

from rhawkes_core.data.counts import LARGEST_COUNT, MOST_BINS, Counts
from rhawkes_core.errors import InputError, whole_number
from rhawkes_core.likelihood.counts import columns, seeds
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.seeds import Seed, generator

_RECENT = 7


class LaterBins:
    """Futures of so many `bins` after the first `known` bins of the data.

    quiet: each bin's hazard of the next event, if no further event has come before it.
    Beyond the data, imported events go on at their recent mean.
    """

    def __init__(self, model: Model, data: Counts, known: int, bins: int) -> None:
        to_come = np.zeros((bins, *data.counts.shape[1:]), dtype=np.int64)
        counts, self.first = np.concatenate([data.parents[:known], to_come]), known
        arrivals = None
        if data.imported is not None:
            later = np.full(len(counts) - len(data), data.imported[-_RECENT:].mean())
            arrivals = np.append(data.imported, later)
        self.seeds = seeds(model, data, counts, arrivals)
        self.sizes = data.sizes(len(counts))[known:]
        logs = self.seeds.log_chances(counts)
        # A known bin that the model rules out says nothing about the state.
        logs[np.isinf(logs).all(axis=1)] = 0.0
        before = self.seeds.immigration.weigh(logs).before[self.first :]
        self.chances = before[0]
        self.quiet = -special.logsumexp(logs[self.first :], axis=1, b=before)
        if data.type_names:
            self.quiet = -logs[self.first :].sum(axis=1)
        self.ratios, self.shape = self.seeds.ratios[self.first :], to_come.shape
        reach = max((route.chances.shape[1] for route in self.seeds.routes), default=1)
        self.lags = np.zeros((min(reach, bins), *columns(counts).shape[1:] * 2))
        """By lag, and by stream of the parent and of the child."""
        for chances, ratios, _ in self.seeds.routes:
            self.lags[: chances.shape[1]] += chances[0, :bins, None, None] * ratios.T

    def draw(self, cap: int, rng: np.random.Generator, factor: float = 1.0) -> Ints:
        """With η times `factor`. It stops at one event more than `cap`, which marks a cut."""
        immigrants = columns(self.seeds.immigration.draw(self.first, self.chances, rng))
        counts = np.zeros(immigrants.shape, dtype=np.int64)
        means = np.ascontiguousarray(
            immigrants + factor * columns(self.seeds.children)[self.first :]
        )
        ratios, scatter = factor * self.ratios, self.seeds.scatter
        _fill(counts, means, self.lags, ratios, self.sizes, scatter, cap, rng)
        return counts.reshape(self.shape)


def counts_like(model: Model, data: Counts, cap: int, rng: np.random.Generator) -> Counts:
    """New counts after the same history. An explosion ends them before the bin that it fills."""
    first = int(columns(data.scored).any(axis=1).argmax())
    later = LaterBins(model, data, first, len(data) - first).draw(cap, rng)
    counts = np.concatenate(
        [data.counts[:first], later[columns(later).sum(axis=1).cumsum() <= cap]]
    )
    missing = None if data.missing is None else data.missing[: len(counts)]
    imported = None if data.imported is None else data.imported[: len(counts)]
    return replace(data, counts=counts, missing=missing, imported=imported, notes=())


def simulate_counts(model: Model, bins: int, width: float = 1.0, seed: Seed = None) -> Counts:
    """Simulate counts from an empty past, bin by bin, by the same law as their likelihood.

    Parameters
    ----------
    model : a Hawkes or a MultiHawkes that can be fitted to counts.
    bins, width : the number of bins, and the width of each.
    seed : an integer or a NumPy Generator.

    Returns
    -------
    Counts, with a column for each stream of a MultiHawkes.

    References
    ----------
    Consul (1989); Jain and Consul (1971).

    Examples
    --------
    >>> ratios = [[0.5, 0], [0.3, 0.5]]
    >>> pair = rh.MultiHawkes([rh.Poisson(2)] * 2, ratios, rh.Exponential(1), scatter=0.2)
    >>> rh.simulate_counts(pair, 52, seed=1).counts.shape
    (52, 2)
    """
    check_model(model)
    if whole_number(bins, "The number of bins") * len(model.streams) > MOST_BINS:
        raise InputError(f"That is over {MOST_BINS:,} counts. Ask for fewer bins.")
    empty = Counts(np.zeros((int(bins), len(model.streams)), dtype=np.int64), width)
    counts = LaterBins(model, empty, 0, len(empty)).draw(LARGEST_COUNT, generator(seed))
    if counts.sum() > LARGEST_COUNT:
        raise InputError(
            f"The counts passed {LARGEST_COUNT:,} events. Lower the rates or the branching ratios, "
            "or ask for fewer bins."
        )
    return replace(empty, counts=counts)


@compiled
def _born(mean: float, excess: float, rng: np.random.Generator) -> int:
    """Its variance is 1 + excess times its mean."""
    if excess > 0 and mean > 0:
        mean = rng.standard_gamma(mean / excess) * excess
    return rng.poisson(min(mean, 1e17))


@compiled
def _fill(
    counts: Ints,
    means: Floats,
    lags: Floats,
    ratios: Floats,
    sizes: Floats,
    scatter: float,
    cap: int,
    rng: np.random.Generator,
) -> None:
    capacity, streams = cap + 1, counts.shape[1]
    for k in range(len(counts)):
        for m in range(streams):
            excess = scatter * means[k, m]
            born = _born(means[k, m], excess, rng)
            while born > 0 and counts[k, m] < capacity:  # Generation after generation in the bin.
                counts[k, m] = min(counts[k, m] + born, capacity)
                born = _born(ratios[k] * lags[0, m, m] * min(born, capacity), excess, rng)
            capacity -= counts[k, m]
            if capacity == 0:
                return
            for lag in range(1, min(len(lags), len(counts) - k) if counts[k, m] else 0):
                parents = counts[k, m] * ratios[k + lag] * sizes[k + lag] / sizes[k]
                for child in range(streams):
                    means[k + lag, child] += parents * lags[lag, m, child]
