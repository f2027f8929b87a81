"""The log-likelihood of timed events and its gradient, for any immigration and any delay.

It is a sum of one term for each stream and one for the marks, so those can be fitted apart.
"""

from collections import defaultdict

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Observed
from rhawkes_core.models import changing
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.models.linked import LinkedStream
from rhawkes_core.numerics.arrays import Bools, Floats

Gradient = dict[str, Floats]
"""The derivatives by the parameters under each path."""


def _observe(own: Sources, excitation: Floats, windows: Runs) -> tuple[Observed, slice | Bools]:
    """With any event at exactly 0 set aside, as it is conditioned on; and the others' places."""
    runs = windows if own.bounds is None else windows._replace(bounds=own.bounds)
    kept = runs.later(own.times, np.zeros(len(runs.ends)))
    rest = runs.keeping(kept)
    return Observed(own.times[kept], excitation[kept], rest, rest.sizes < runs.sizes), kept


def observed_by_stream(model: Model, events: Timed) -> list[Observed]:
    """What each stream's immigration sees of the events."""
    sources = model.sources(events)
    return [
        _observe(own, stream.excitation(sources, own.times, own.bounds), events.runs)[0]
        for stream, own in zip(model.streams, sources, strict=True)
    ]


def total(model: Model, events: Timed, terms: list[int]) -> float:
    """The sum of these terms: of the streams by their numbers, and of the MARKS."""
    sources, value = model.sources(events), 0.0
    for term in terms:
        if term == MARKS:
            value += model.mark_term(events)[0]
            continue
        stream, own = model.streams[term], sources[term]
        seen, _ = _observe(own, stream.excitation(sources, own.times, own.bounds), events.runs)
        value += stream.immigration.window_term(seen) - stream.mass(sources, events.runs)
    return float(value)


def with_gradient(model: Model, events: Timed, terms: list[int]) -> tuple[float, Gradient]:
    """A link whose ratio is 0 is switched off, and has no derivatives."""
    sources, value = model.sources(events), 0.0
    gradient: Gradient = defaultdict(lambda: np.zeros(1))
    for term in terms:
        if term == MARKS:
            of_marks, slopes = model.mark_term(events)
            value, gradient["marks"] = value + of_marks, gradient["marks"] + slopes
        elif isinstance(stream := model.streams[term], LinkedStream):
            of_stream, by_path = stream.with_gradient(sources, events.runs)
            value += of_stream
            gradient.update(by_path)
        else:
            value += _add_stream(gradient, model, events, sources, term)
    return value, gradient


def _add_stream(
    gradient: Gradient, model: Model, events: Timed, sources: list[Sources], number: int
) -> float:
    stream, own, runs = model.streams[number], sources[number], events.runs
    links, aimed = stream.active_links, [each.toward(own.bounds) for each in sources]
    sums = [link.delay.density_sums(aimed[link.source], own.times, True) for link in links]
    parts = [link.ratios(own.times) * rows[0] for link, rows in zip(links, sums, strict=True)]
    excitation = sum(parts[1:], parts[0]) if parts else np.zeros(len(own.times))
    seen, kept = _observe(own, excitation, runs)
    value, gradient[stream.immigration_path], sensitivity = stream.immigration.window_gradient(seen)

    def pull(rows: Floats) -> Floats:
        return np.einsum("pn,n->p", rows[:, kept], sensitivity)

    for link, rows in zip(links, sums, strict=True):
        source, delay = aimed[link.source], link.delay
        if link.curve:
            curve, heights = link.curve, link.curve.values(own.times)
            whole = changing.mass(curve, delay, source, runs, gradient=True)
            by_curve = curve.value_gradient(own.times[kept], rows[0, kept] * sensitivity)
            value, gradient[link.ratio_path] = value - whole.value, by_curve - whole.by_curve
            gradient[link.delay_path] = pull(rows[1:] * heights) - whole.by_delay
            for path, slopes in model.weight_gradient(events).items():
                changes = [source._replace(weights=row) for row in slopes]
                pulls = [pull(delay.density_sums(c, own.times) * heights)[0] for c in changes]
                masses = [changing.mass(curve, delay, c, runs).value for c in changes]
                gradient[path] = np.subtract(pulls, masses)
            continue
        mass = delay.mass(source, runs, gradient=True)
        value, net = value - link.ratio * mass[0], pull(rows) - mass
        gradient[link.ratio_path] = net[:1]
        gradient[link.delay_path] = gradient[link.delay_path] + link.ratio * net[1:]
        # φ is linear in the weights, so their derivatives can stand in for them.
        for path, slopes in model.weight_gradient(events).items():
            members = model.members(events, link.source)
            changes = [source._replace(weights=row[members]) for row in slopes]
            nets = [pull(delay.density_sums(c, own.times)) - delay.mass(c, runs) for c in changes]
            gradient[path] = gradient[path] + link.ratio * np.concatenate(nets)
    return float(value)
