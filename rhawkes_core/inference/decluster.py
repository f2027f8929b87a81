"""Who triggered whom, given all the events."""

import math
from dataclasses import dataclass

import numpy as np

from rhawkes_core.arrays import Floats, Ints, read_only
from rhawkes_core.compiled import compiled, evaluate_at
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.events import IMMIGRANT, Events
from rhawkes_core.inference.likelihood import histories
from rhawkes_core.model import Hawkes, Model


@dataclass(frozen=True, eq=False)
class Declustering:
    """Each array has an entry per event. The immigrant, burst and offspring chances sum to 1.

    likeliest_parent: the index of the event that most probably triggered it, or -1 where it is
        probably not offspring at all.
    parent_probability: the probability that this entry is right.
    """

    immigrant_probability: Floats
    offspring_probability: Floats
    likeliest_parent: Ints
    parent_probability: Floats
    burst_probability: Floats

    def by_kind(self) -> dict[str, Floats]:
        """The probability of each kind of event that the model has."""
        bursts = {"burst": self.burst_probability} if self.burst_probability.any() else {}
        return {
            "immigrant": self.immigrant_probability,
            **bursts,
            "offspring": self.offspring_probability,
        }


def decluster(model: Model, events: Events) -> Declustering:
    """Each event's probability of being an immigrant, and its likeliest parent."""
    seen, sources, count = histories(model, events), model.sources(events), len(events)
    immigrant, offspring, burst = np.ones(count), np.zeros(count), np.zeros(count)
    parents, chances = np.full(count, IMMIGRANT), np.ones(count)
    for number, (stream, own) in enumerate(zip(model.streams, seen, strict=True)):
        places = model.members(events, number)[own.opened :]
        posterior = stream.immigration.posterior(own)
        immigrant[places] = posterior.immigrant_probability
        offspring[places] = np.minimum(posterior.sensitivity * own.excitation, 1.0)
        if posterior.burst_probability is not None:
            burst[places] = posterior.burst_probability
        triggered = offspring[places] > 0.5
        chances[places] = np.where(triggered, 0.0, 1 - offspring[places])
        for link in stream.links:
            if link.ratio > 0:
                best, strength = _strongest(link.delay, sources[link.source], own.times)
                chance = np.minimum(posterior.sensitivity * link.ratio * strength, 1.0)
                wins = triggered & (chance > chances[places])
                parents[places[wins]] = model.members(events, link.source)[best[wins]]
                chances[places[wins]] = chance[wins]
    return Declustering(immigrant, offspring, parents, chances, burst)


def _strongest(delay: Distribution, sources: Sources, at: Floats) -> tuple[Ints, Floats]:
    """For each time, the source that adds most to the excitation there, and how much."""
    weights = sources.weights if len(sources.weights) else np.ones(len(sources.times))
    best, strength = np.zeros(len(at), dtype=np.int64), np.zeros(len(at))
    # Start at the density's peak and work outward, until even the heaviest source could not win.
    peaks, stops = np.searchsorted(sources.times, [at - delay.mode, at])
    law = delay.log_density_formula.address, delay.address, delay.envelope.address
    arrays = read_only(sources.times), read_only(weights), read_only(at)
    _search(*law, *arrays, weights.max(initial=0.0), peaks, stops, best, strength)
    return best, strength


@compiled
def _search(
    log_density: int,
    coefficients: int,
    envelope: int,
    times: Floats,
    weights: Floats,
    at: Floats,
    heaviest: float,
    peaks: Ints,
    stops: Ints,
    best: Ints,
    strength: Floats,
) -> None:
    for i in range(len(at)):
        for first, stop, step in ((peaks[i] - 1, -1, -1), (peaks[i], stops[i], 1)):
            for j in range(first, stop, step):
                age = at[i] - times[j]
                if heaviest * math.exp(evaluate_at(log_density, envelope, age)) <= strength[i]:
                    break
                added = weights[j] * math.exp(evaluate_at(log_density, coefficients, age))
                if added > strength[i]:
                    best[i], strength[i] = j, added


def parent_matrix(model: Hawkes, events: Events, count: int) -> Floats:
    """[child, parent] probabilities for the first events. The diagonal is "it has no parent"."""
    times = events.times[:count]
    ages = np.subtract.outer(times, times)
    pulls = np.where(ages > 0, model.delay.density(np.maximum(ages, 0.0)), 0.0)
    offspring = decluster(model, events).offspring_probability[:count]
    shares = pulls / np.maximum(pulls.sum(axis=1, keepdims=True), 1e-300)
    return shares * offspring[:, None] + np.diag(1 - offspring)
