"""Counts simulated bin by bin, by the same law as their likelihood."""

from dataclasses import replace

import numpy as np
from scipy import special

from rhawkes_core.data.counts import Counts
from rhawkes_core.likelihood.counts import seeds
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled

_RECENT = 7


class LaterBins:
    """Futures of so many `bins` after the first `known` bins of the data.

    quiet: each bin's hazard of the next event, if no further event has come before it.
    Beyond the data, imported events go on at their recent mean.
    """

    def __init__(self, model: Model, data: Counts, known: int, bins: int) -> None:
        counts, self.first = np.append(data.parents[:known], np.zeros(bins, dtype=np.int64)), known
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
        self.lags, self.ratios = self.seeds.chances[0, :bins], self.seeds.ratios[self.first :]

    def draw(self, cap: int, rng: np.random.Generator, factor: float = 1.0) -> Ints:
        """With η times `factor`. It stops at one event more than `cap`, which marks a cut."""
        immigrants = self.seeds.immigration.draw(self.first, self.chances, rng)
        counts = np.zeros(len(immigrants), dtype=np.int64)
        means = immigrants + factor * self.seeds.children[self.first :]
        _fill(counts, means, self.lags, factor * self.ratios, self.sizes, cap, rng)
        return counts


def counts_like(model: Model, data: Counts, cap: int, rng: np.random.Generator) -> Counts:
    """New counts after the same history. An explosion ends them before the bin that it fills."""
    first = int(data.scored.argmax())
    later = LaterBins(model, data, first, len(data) - first).draw(cap, rng)
    counts = np.append(data.counts[:first], later[np.cumsum(later) <= cap])
    missing = None if data.missing is None else data.missing[: len(counts)]
    imported = None if data.imported is None else data.imported[: len(counts)]
    return replace(data, counts=counts, missing=missing, imported=imported, notes=())


@compiled
def _fill(
    counts: Ints,
    means: Floats,
    lags: Floats,
    ratios: Floats,
    sizes: Floats,
    cap: int,
    rng: np.random.Generator,
) -> None:
    capacity = cap + 1
    for k in range(len(counts)):
        born = rng.poisson(min(means[k], 1e17))
        while born > 0 and counts[k] < capacity:  # Generation after generation within the bin.
            counts[k] = min(counts[k] + born, capacity)
            born = rng.poisson(ratios[k] * lags[0] * min(born, capacity))
        capacity -= counts[k]
        if capacity == 0:
            return
        if counts[k]:
            for lag in range(1, min(len(lags), len(counts) - k)):
                means[k + lag] += counts[k] * (
                    ratios[k + lag] * lags[lag] * sizes[k + lag] / sizes[k]
                )
