"""Who triggered whom, given all the events."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import IMMIGRANT, Events, check_events
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model, check_parents
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled, evaluate_at


@dataclass(frozen=True, eq=False)
class Declustering:
    """The result of `decluster`. Each array has an entry per event.

    Attributes
    ----------
    immigrant_probability, burst_probability, offspring_probability : they sum to 1.
    likeliest_parent : the index of the event that most probably triggered it, or -1 where it is
        probably not offspring at all.
    parent_probability : the probability that this entry is right.

    References
    ----------
    Zhuang, Ogata and Vere-Jones (2002).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.Events([1.0, 2.0], end=3)
    >>> rh.decluster(model, events).likeliest_parent
    array([-1, -1])
    """

    immigrant_probability: Floats
    offspring_probability: Floats
    likeliest_parent: Ints
    parent_probability: Floats
    burst_probability: Floats

    def _repr_html_(self) -> str:
        return pd.DataFrame(vars(self)).rename_axis("event").to_html(max_rows=20)

    def by_kind(self) -> dict[str, Floats]:
        """The probability of each kind of event that the model has."""
        bursts = {"burst": self.burst_probability} if self.burst_probability.any() else {}
        return {
            "immigrant": self.immigrant_probability,
            **bursts,
            "offspring": self.offspring_probability,
        }


@takes_fit()
def decluster(model: Model, events: Events) -> Declustering:
    """Each event's probability of being an immigrant, and its likeliest parent, given all events.

    Parameters
    ----------
    model : any model with a likelihood and family trees.
    events : one run of event times.
        A Fit can stand for the model, and the events are then its own unless others are given.

    Returns
    -------
    Declustering

    References
    ----------
    Zhuang, Ogata and Vere-Jones (2002).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.Events([1.0, 2.0], end=3)
    >>> rh.decluster(model, events).immigrant_probability.round(3)
    array([1.   , 0.845])
    """
    check_parents(model)
    check_events(events)
    seen, sources, count = observed_by_stream(model, events), model.sources(events), len(events)
    immigrant, offspring, burst = np.ones(count), np.zeros(count), np.zeros(count)
    parents, chances = np.full(count, IMMIGRANT), np.ones(count)
    for number, (stream, own) in enumerate(zip(model.streams, seen, strict=True)):
        places = model.members(events, number)[int(own.opened[0]) :]
        posterior = stream.immigration.posterior(own)
        immigrant[places] = posterior.immigrant_probability
        offspring[places] = np.minimum(posterior.sensitivity * own.excitation, 1.0)
        if posterior.burst_probability is not None:
            burst[places] = posterior.burst_probability
        chances[places] = np.where(offspring[places] > 0.5, 0.0, 1 - offspring[places])
        children = np.flatnonzero(offspring[places] > 0.5)
        if isinstance(model, SpatialHawkes):
            likeliest, terms, _ = (pairs := model.pairs(events)).parents(np.zeros(count))
            pulls = stream.links[0].ratios(own.times) * posterior.sensitivity
            at = places[children]
            parents[at] = likeliest[at]
            chances[at] = np.minimum(pulls[children] * terms[at] / pairs.background[at], 1.0)
            continue
        for link in stream.links:
            if link.ratio > 0:
                delay, (times, weights, *_) = link.delay, sources[link.source]
                _search(
                    (delay.log_density_formula.address, delay.address, delay.envelope.address),
                    delay.mode,
                    (read_only(times), read_only(weights), model.members(events, link.source)),
                    weights.max(initial=0.0) if len(weights) else 1.0,
                    (
                        own.times[children],
                        link.ratios(own.times[children]) * posterior.sensitivity[children],
                        places[children],
                    ),
                    parents,
                    chances,
                )
    return Declustering(immigrant, offspring, parents, chances, burst)


@compiled
def _search(
    law: tuple[int, int, int],
    mode: float,
    sources: tuple[Floats, Floats, Ints],
    heaviest: float,
    children: tuple[Floats, Floats, Ints],
    parents: Ints,
    chances: Floats,
) -> None:
    """Give each child any likelier parent among the sources.

    Both come as times, factors and places among all events. A pair's chance is the product of
    their factors and the density at their distance.
    """
    log_density, coefficients, envelope = law
    times, weights, origins = sources
    at, factors, places = children
    peak = before = 0
    for i in range(len(at)):
        while before < len(times) and times[before] < at[i]:
            before += 1
        while peak < before and times[peak] < at[i] - mode:
            peak += 1
        # From the density's peak outward, until even the heaviest source could not win.
        child = places[i]
        for first, stop, step in ((peak - 1, -1, -1), (peak, before, 1)):
            for j in range(first, stop, step):
                age = at[i] - times[j]
                bound = heaviest * math.exp(evaluate_at(log_density, envelope, age))
                if min(factors[i] * bound, 1.0) <= chances[child]:
                    break
                pull = factors[i] * math.exp(evaluate_at(log_density, coefficients, age))
                chance = min(pull * (weights[j] if len(weights) else 1.0), 1.0)
                if chance > chances[child]:
                    parents[child], chances[child] = origins[j], chance


def parent_matrix(model: Hawkes, events: Events, count: int) -> Floats:
    """[child, parent] probabilities for the first events. The diagonal is "it has no parent"."""
    times = events.times[:count]
    ages = np.subtract.outer(times, times)
    pulls = np.where(ages > 0, model.delay.density(np.maximum(ages, 0.0)), 0.0)
    offspring = decluster(model, events).offspring_probability[:count]
    shares = pulls / np.maximum(pulls.sum(axis=1, keepdims=True), 1e-300)
    return shares * offspring[:, None] + np.diag(1 - offspring)


def offspring_share(model: Model, data: Data) -> float:
    """The share of the events that are offspring. Unlike η, the data always determine it."""
    if model.spectral_radius == 0 or not model.has_parents:
        return 0.0
    return form_for(model, data).offspring_share(model, data)
