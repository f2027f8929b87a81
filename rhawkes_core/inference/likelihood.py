"""The log-likelihood and its gradient, for any immigration and any delay."""

from collections import defaultdict

import numpy as np

from rhawkes_core.arrays import Floats
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.events import Events, check_events
from rhawkes_core.immigration.base import History
from rhawkes_core.model import Model, Stream, check_model

Gradient = dict[str, Floats]


def excitation(stream: Stream, sources: list[Sources], at: Floats) -> Floats:
    """φ at the sorted times `at`, from the events strictly before each."""
    total = None
    for link in stream.links:
        if link.ratio > 0:
            part = link.delay.density_sums(sources[link.source], at)[0]
            part *= link.ratio
            total = part if total is None else total + part
    return np.zeros(len(at)) if total is None else total


def history(times: Floats, excitation: Floats, end: float) -> History:
    """Set aside an event at exactly 0, which is conditioned on."""
    opened = bool(len(times) and times[0] == 0)
    return History(times[opened:], excitation[opened:], end, opened)


def histories(model: Model, events: Events) -> list[History]:
    """What each stream's immigration sees of the events."""
    check_model(model)
    check_events(events)
    sources = model.sources(events)
    return [
        history(own.times, excitation(stream, sources, own.times), events.end)
        for stream, own in zip(model.streams, sources, strict=True)
    ]


def log_likelihood(model: Model, events: Events) -> float:
    """The exact log-likelihood of the events on their window, in time linear in their number."""
    seen = histories(model, events)
    sources = model.sources(events)
    total = 0.0
    for stream, own in zip(model.streams, seen, strict=True):
        total += stream.immigration.term(own)
        for link in stream.links:
            if link.ratio > 0:
                total -= link.ratio * link.delay.mass(sources[link.source], events.end)[0]
    return float(total)


def log_likelihood_gradient(model: Model, events: Events) -> tuple[float, Gradient]:
    """The log-likelihood, and its derivatives by the parameters under each path.

    A link whose ratio is 0 is switched off, and has no derivatives.
    """
    sources = model.sources(events)
    total = 0.0
    gradient: Gradient = defaultdict(lambda: np.zeros(1))
    for stream, own in zip(model.streams, sources, strict=True):
        links = [link for link in stream.links if link.ratio > 0]
        sums = [link.delay.density_sums(sources[link.source], own.times, True) for link in links]
        parts = [link.ratio * rows[0] for link, rows in zip(links, sums, strict=True)]
        phi = sum(parts[1:], parts[0]) if parts else np.zeros(len(own.times))
        seen = history(own.times, phi, events.end)
        posterior = stream.immigration.posterior(seen)
        total += posterior.term
        gradient[stream.immigration_path] = posterior.gradient
        for link, rows in zip(links, sums, strict=True):
            mass = link.delay.mass(sources[link.source], events.end, gradient=True)
            total -= link.ratio * mass[0]
            net = np.einsum("pn,n->p", rows[:, seen.opened :], posterior.sensitivity) - mass
            gradient[link.ratio_path] = net[:1]
            gradient[link.delay_path] = gradient[link.delay_path] + link.ratio * net[1:]
    return float(total), gradient
