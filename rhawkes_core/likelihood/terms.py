"""The log-likelihood and its gradient, for any immigration and any delay.

It is a sum of one term for each stream and one for the marks, so those can be fitted apart.
"""

from collections import defaultdict

import numpy as np

from rhawkes_core.data.events import Events, check_events
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import one_of
from rhawkes_core.immigration.base import Observed
from rhawkes_core.models.base import MARKS, Model, check_model
from rhawkes_core.numerics.arrays import Floats

Gradient = dict[str, Floats]


def observe(times: Floats, excitation: Floats, end: float) -> Observed:
    """Set aside an event at exactly 0, which is conditioned on."""
    opened = bool(len(times) and times[0] == 0)
    return Observed(times[opened:], excitation[opened:], end, opened)


def observed_by_stream(model: Model, events: Events) -> list[Observed]:
    """What each stream's immigration sees of the events."""
    check_model(model)
    check_events(events)
    sources = model.sources(events)
    return [
        observe(own.times, stream.excitation(sources, own.times), events.end)
        for stream, own in zip(model.streams, sources, strict=True)
    ]


def log_likelihood(model: Model, events: Events, *, of: str = "all") -> float:
    """The exact log-likelihood of the events on their window, in time linear in their number.

    of: for a model with a law for its marks, "times" or "marks" gives that part alone.
    """
    check_model(model)
    check_events(events)
    one_of(of, ("all", "times", "marks"), "The part of the likelihood")
    parts = [] if of == "marks" else list(range(len(model.streams)))
    if of != "times":
        parts.append(MARKS)
    return sum((part_of(model, events, part) for part in parts), 0.0)


def part_of(model: Model, events: Events, part: int) -> float:
    """The term of one stream, or that of the MARKS."""
    if part == MARKS:
        return model.mark_term(events)[0]
    stream, sources = model.streams[part], model.sources(events)
    times = sources[part].times
    seen = observe(times, stream.excitation(sources, times), events.end)
    return float(stream.immigration.term(seen) - stream.mass(sources, events.end))


def log_likelihood_gradient(
    model: Model, events: Events, parts: list[int]
) -> tuple[float, Gradient]:
    """The sum of these terms, and its derivatives by the parameters under each path.

    A link whose ratio is 0 is switched off, and has no derivatives.
    """
    sources, total = model.sources(events), 0.0
    gradient: Gradient = defaultdict(lambda: np.zeros(1))
    for part in parts:
        if part != MARKS:
            total += _add_stream(gradient, model, events, sources, part)
        else:
            value, slopes = model.mark_term(events)
            total, gradient["marks"] = total + value, gradient["marks"] + slopes
    return total, gradient


def _add_stream(
    gradient: Gradient, model: Model, events: Events, sources: list[Sources], number: int
) -> float:
    stream, times = model.streams[number], sources[number].times
    links = stream.active_links
    sums = [link.delay.density_sums(sources[link.source], times, True) for link in links]
    parts = [link.ratio * rows[0] for link, rows in zip(links, sums, strict=True)]
    seen = observe(times, sum(parts[1:], parts[0]) if parts else np.zeros(len(times)), events.end)
    posterior = stream.immigration.posterior(seen)
    total, gradient[stream.immigration_path] = posterior.term, posterior.gradient

    def pull(rows: Floats) -> Floats:
        return np.einsum("pn,n->p", rows[:, seen.opened :], posterior.sensitivity)

    for link, rows in zip(links, sums, strict=True):
        mass = link.delay.mass(sources[link.source], events.end, gradient=True)
        total, net = total - link.ratio * mass[0], pull(rows) - mass
        gradient[link.ratio_path] = net[:1]
        gradient[link.delay_path] = gradient[link.delay_path] + link.ratio * net[1:]
        # φ is linear in the weights, so their derivatives can stand in for them.
        for path, slopes in model.weight_gradient(events).items():
            changes = [Sources(times, row) for row in slopes]
            nets = [
                pull(link.delay.density_sums(c, times)) - link.delay.mass(c, events.end)
                for c in changes
            ]
            gradient[path] = gradient[path] + link.ratio * np.concatenate(nets)
    return float(total)
