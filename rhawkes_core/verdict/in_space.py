"""The models with places in a comparison, and what the best of them says.

A fit alone calls some events offspring even if the places are shuffled, because its kernel makes up
for a map that is too smooth. So these models enter only if the Knox test finds close pairs.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from typing import cast

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events
from rhawkes_core.diagnostics.knox import LONGEST_LAG, Closeness, closeness
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import fit, refit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.warnings import FEW_EVENTS
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.catalogue import Candidate, candidates
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.spatial import MOST_EVENTS, SpatialHawkes
from rhawkes_core.parameters import altered, slots
from rhawkes_core.progress import Progress, portion
from rhawkes_core.space.kernels import GaussianKernel, Kernel, PowerLawKernel
from rhawkes_core.space.places import is_known
from rhawkes_core.verdict.entries import Entry, scored_entry
from rhawkes_core.verdict.share_range import DEVIATES, STRONG

_SHORT_TAILS = "Hawkes in space (exponential, Gaussian)", "hawkes", GaussianKernel(1)
_LONG_TAILS = "Hawkes in space (Omori, power law)", "hawkes-omori", PowerLawKernel(1, 1)
_ETAS = "ETAS in space (Omori, marks, power law)", "etas", PowerLawKernel(1, 1)
_ONE_SEQUENCE = (
    "The events look like one sequence with no background. A map estimated from them would only "
    "copy the shape of that sequence, and call it background."
)


def closeness_of(data: Data) -> Closeness | None:
    """None if the data have no places to speak of, or too many."""
    places = data.places
    if places is not None and is_known(places).sum() >= FEW_EVENTS and len(places) <= MOST_EVENTS:
        with suppress(InputError):
            return closeness(cast(Events, data))
    return None


def shows_spread(data: Data) -> bool:
    """Whether events that are close in space are clearly close in time too."""
    found = closeness_of(data)
    return found is not None and found.significant


def about_places(data: Data) -> str:
    if found := closeness_of(data):
        return found.sentence
    if data.places is not None and len(data.places) > MOST_EVENTS:
        return f"The places were not used, as there are over {MOST_EVENTS:,} events."
    return ""


def spatial_entries(
    data: Data, in_time: Mapping[str, Entry], progress: Progress
) -> dict[str, Entry | str]:
    """Short tails and long ones, and then the better of them on a moving background."""
    found: dict[str, Entry | str] = {}
    if not (in_time and shows_spread(data)):
        return found
    found["space"] = short = _first(_SHORT_TAILS, data, portion(progress, 0.0, 0.1))
    is_all_triggered = min(in_time.values(), key=lambda entry: entry.bic).offspring_share > 0.98
    if is_all_triggered and isinstance(short, Entry) and _on_a_moving_background(short, in_time):
        return {"space": _ONE_SEQUENCE}
    name, form = (
        ("space-etas", _ETAS) if candidates()["etas"].suits(data) else ("space-omori", _LONG_TAILS)
    )
    found[name] = _first(form, data, portion(progress, 0.1, 0.7))
    fitted = {name: entry for name, entry in found.items() if isinstance(entry, Entry)}
    if fitted:
        name = min(fitted, key=lambda name: fitted[name].bic)
        if moving := _on_a_moving_background(fitted[name], in_time):
            found[f"{name}-moving"] = _entry(moving, data, False, portion(progress, 0.7, 1.0))
    return found


def _first(form: tuple[str, str, Kernel], data: Data, progress: Progress) -> Entry | str:
    label, twin, kernel = form
    model = SpatialHawkes(cast(OneStream, candidates()[twin].start(data)), kernel)
    if form is _LONG_TAILS:  # Beyond this, a slow decay cannot be told from the map.
        model = altered(model, delay=altered(model.delay, horizon=3 * LONGEST_LAG * data.end))
    return _entry(Candidate(label, model), data, True, progress)


def _entry(candidate: Candidate, data: Data, restarts: bool, progress: Progress) -> Entry | str:
    try:
        result = fit(candidate.model, data, restarts=restarts, progress=progress)
        return scored_entry(candidate, result)
    except InputError as error:
        return error.note


def _on_a_moving_background(steady: Entry, in_time: Mapping[str, Entry]) -> Candidate | None:
    """A wandering rate, or the best other immigration in time alone, if either pays its way.

    They are tried with the offspring's shape held, which needs no new sum over pairs.
    """
    model, data = cast(SpatialHawkes, steady.fit.model), steady.fit.events
    others = [
        entry
        for entry in sorted(in_time.values(), key=lambda entry: entry.bic)
        if entry.fit.model.has_parents and entry.background.variant != "poisson"
    ]
    held = [x for x in slots(model) if not x.startswith(("immigration.", "branching_ratio"))]
    best, most = None, 0.0
    for entry in [*others[:1], *(x for name, x in in_time.items() if name == "wandering")]:
        share = max(1 - steady.offspring_share, 0.01) / max(1 - entry.offspring_share, 0.01)
        immigration = entry.background.scaled(share)
        with suppress(InputError):
            trial = refit(altered(model, immigration=immigration), data, held)
            cost = (len(slots(trial)) - len(slots(model)) + entry.searched) * math.log(data.size)
            gain = 2 * (log_likelihood(trial, data) - steady.fit.log_likelihood) - cost
            if gain > most:
                label = steady.label.replace(")", ", moving background)")
                best, most = Candidate(label, trial), gain
    return best


def is_spatial(entry: Entry) -> bool:
    return isinstance(entry.fit.model, SpatialHawkes)


def shares_in_space(ranked: list[Entry]) -> tuple[float, float]:
    """Over those of these models with places that are about as good as the first."""
    ends = [
        entry.offspring_share + side * DEVIATES * _error_of_share(entry.fit)
        for entry in ranked
        if entry.bic < ranked[0].bic + STRONG
        for side in (-1, 1)
    ]
    return max(min(ends), 0.0), min(max(ends), 1.0)


def _error_of_share(result: Fit) -> float:
    """At the peak the offspring number Φ(end), which needs no sum over pairs."""
    (coordinates, point, spread), data = result._neighbourhood, cast(Events, result.events)

    def children(at: np.ndarray) -> float:
        model = coordinates.model(at)
        return model.streams[0].mass(model.sources(data), data.runs)

    here = children(point)
    slopes = np.array([children(point + step) - here for step in 1e-6 * np.eye(len(point))]) / 1e-6
    return float(np.linalg.norm(slopes @ spread)) / data.count
