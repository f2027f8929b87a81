"""The log-likelihood of timed events and its gradient, for any immigration and any delay.

It is a sum of one term for each stream and one for the marks, so those can be fitted apart.
"""

from typing import cast

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Observed
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.models import changing
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.models.linked import LinkedStream
from rhawkes_core.numerics.arrays import Bools, Floats

Gradient = dict[str, Floats]
"""The derivatives by the parameters under each path."""
_NOT_OPENED = np.zeros(1, bool)


def _observe(own: Sources, excitation: Floats, windows: Runs) -> tuple[Observed, slice | Bools]:
    """With any event at exactly 0 set aside, as it is conditioned on; and the others' places."""
    runs = windows if own.bounds is None else Runs(own.bounds, windows.starts, windows.ends)
    if not runs.several and len(own.times) and own.times[0] > 0:
        return Observed(own.times, excitation, runs, _NOT_OPENED), slice(None)
    kept = runs.later(own.times, np.zeros(len(runs.ends)))
    rest = runs.keeping(kept)
    return Observed(own.times[kept], excitation[kept], rest, rest.sizes < runs.sizes), kept


def observed_by_stream(model: Model, events: Timed) -> list[Observed]:
    """What each stream's immigration sees of the events."""
    sources = model.sources(events)
    return [
        _observe(own, model.excitation_at_events(events, sources, number), events.runs)[0]
        for number, own in enumerate(sources)
    ]


def background_chances(model: Model, events: Timed) -> Floats:
    """For one stream and one run: each event's chance of not being offspring."""
    (seen,), immigration = observed_by_stream(model, events), model.streams[0].immigration
    offspring = np.minimum(immigration.posterior(seen).sensitivity * seen.excitation, 1.0)
    return np.append(np.ones(len(events.times) - len(offspring)), 1 - offspring)


def offspring_share(model: Model, events: Timed) -> float:
    expected = 0.0
    for stream, own in zip(model.streams, observed_by_stream(model, events), strict=True):
        chances = stream.immigration.posterior(own).sensitivity * own.excitation
        expected += chances[own.runs.later(own.times, own.runs.starts)].sum()
    return min(expected / max(events.count, 1), 1.0)


def level_chances(model: Model, events: Timed, at: Floats) -> Floats:
    immigration = cast(Modulated, model.streams[0].immigration)
    return immigration.passes(observed_by_stream(model, events)[0]).look_back(at)


def total(model: Model, events: Timed, terms: list[int]) -> float:
    """The sum of these terms: of the streams by their numbers, and of the MARKS."""
    sources, value = model.sources(events), 0.0
    for term in terms:
        if term == MARKS:
            value += model.mark_term(events)[0]
            continue
        stream, own = model.streams[term], sources[term]
        seen, _ = _observe(own, model.excitation_at_events(events, sources, term), events.runs)
        value += stream.immigration.window_term(seen) - stream.mass(sources, events.runs)
        value += model.place_term(events)
    return float(value)


def with_gradient(model: Model, events: Timed, terms: list[int]) -> tuple[float, Gradient]:
    """A link whose ratio is 0 is switched off, and has no derivatives."""
    sources, value = model.sources(events), 0.0
    gradient: Gradient = {}
    for term in terms:
        if term == MARKS:
            of_marks, slopes = model.mark_term(events)
            value += of_marks
            _add(gradient, "marks", slopes)
        elif isinstance(stream := model.streams[term], LinkedStream):
            of_stream, by_path = stream.with_gradient(sources, events.runs)
            value += of_stream
            gradient.update(by_path)
        else:
            value += _add_stream(gradient, model, events, sources, term) + model.place_term(events)
    return value, gradient


def _add(gradient: Gradient, path: str, slopes: Floats) -> None:
    gradient[path] = gradient[path] + slopes if path in gradient else slopes


def _add_stream(
    gradient: Gradient, model: Model, events: Timed, sources: list[Sources], number: int
) -> float:
    stream, own, runs = model.streams[number], sources[number], events.runs
    links = stream.active_links
    sums = [model.sums(events, link, sources, number) for link in links]
    parts = [link.ratios(own.times) * each.values for link, each in zip(links, sums, strict=True)]
    excitation = sum(parts[1:], parts[0]) if parts else np.zeros(len(own.times))
    seen, kept = _observe(own, excitation, runs)
    value, gradient[stream.immigration_path], sensitivity = stream.immigration.window_gradient(seen)

    for link, (values, slopes) in zip(links, sums, strict=True):
        source, delay = sources[link.source].toward(own.bounds), link.delay
        if link.curve:
            whole = changing.mass(link.curve, delay, source, runs, gradient=True)
            by_curve = link.curve.value_gradient(own.times[kept], values[kept] * sensitivity)
            value, gradient[link.ratio_path] = value - whole.value, by_curve - whole.by_curve
            masses = {link.delay_path: whole.by_delay}
        else:
            mass = delay.mass(source, runs, gradient=True)
            value, masses = value - link.ratio * mass[0], {link.delay_path: link.ratio * mass[1:]}
            gradient[link.ratio_path] = np.einsum("n,n", values[kept], sensitivity) - mass[:1]
        for path, changes in model.reweighted(events, link, source).items():
            masses[path] = np.array([link.mass(each, runs) for each in changes])
        pulls = link.ratios(own.times[kept]) * sensitivity
        for path, rows in slopes.items():
            _add(gradient, path, np.einsum("pn,n->p", rows[:, kept], pulls) - masses.get(path, 0.0))
    return float(value)
