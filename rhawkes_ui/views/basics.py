"""The Playground's plainest views: counts, gaps, and the intensity alone."""

import numpy as np

from rhawkes_core import Events, InputError
from rhawkes_core.simulation.simulate import Run
from rhawkes_ui.controls import pin
from rhawkes_ui.controls.sample import recipe_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures import basics as figures
from rhawkes_ui.live.scene import Family, Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.text import BURSTS, number

_STROKES = 80
"""More than this hide the clumps on a phone."""


def family_sentence(run: Run) -> str:
    immigrants, in_burst, offspring = (
        int((run.kinds == kind).sum()) for kind in ("immigrant", "burst", "offspring")
    )
    bursts = f"{in_burst:,} {BURSTS} and " if in_burst else ""
    return (
        f"{immigrants:,} :blue[**immigrants**] led to {bursts}{offspring:,} :orange[**offspring**]."
    )


def _run(settings: Settings) -> Run:
    return recipe_controls(Sliders(settings)).run()


def _width(settings: Settings) -> float:
    with settings.sidebar():
        return settings.slider("width", "Bin width", (0.5, 20), 2)


def _counts(events: Events, width: float) -> np.ndarray:
    return np.diff(np.searchsorted(events.times, width * np.arange(events.end // width + 1)))


def _gaps(events: Events) -> np.ndarray:
    return np.diff(events.times, prepend=0.0)


def _counts_scene(settings: Settings) -> Scene:
    events, width = _run(settings).events, _width(settings)
    if events.end < 2 * width:
        raise InputError("The window holds under two bins. Lengthen it, or narrow the bins.")
    counts, pinned = _counts(events, width), pin.pinned(settings)
    charts = {
        "events": figures.first_bins(events, width, counts),
        "histogram": figures.count_histogram(counts, pinned and _counts(pinned.events, width)),
    }
    sentence = (
        f"The {len(counts):,} counts have a mean of **{counts.mean():.1f}** and a variance of "
        f"**{counts.var(ddof=1):.1f}**. For a :green[**Poisson process**] the two are about equal."
    )
    return Scene(charts, {"sentence": [sentence]} | pin.words(settings), events.notes)


def _gaps_scene(settings: Settings) -> Scene:
    events = _run(settings).events
    gaps, pinned = _gaps(events), pin.pinned(settings)
    if len(gaps) == 0:
        return Scene({"events": figures.strip(events)}, {"sentence": ["No event came."]})
    shown = events
    if len(events) > 2 * _STROKES:
        shown = Events(events.times[:_STROKES], events.times[_STROKES])
    strip = figures.strip(shown)
    if shown is not events:
        strip.layout["xaxis"]["title"]["text"] = f"Time, for the first {_STROKES} events"
    histogram = figures.gap_histogram(gaps, pinned=pinned and _gaps(pinned.events))
    charts = {"events": strip, "histogram": histogram}
    sentence = (
        f"This sample has **{len(events):,}** events, with a mean gap of {number(gaps.mean(), 2)}."
    )
    return Scene(charts, {"sentence": [sentence]} | pin.words(settings), events.notes)


def _observed(settings: Settings) -> bool:
    with settings.sidebar():
        help = "The intensity for someone who sees only the times. It is drawn where it differs."
        return settings.toggle("observer", "An observer's intensity", help=help)


def _intensity_scene(settings: Settings) -> Scene:
    recipe = recipe_controls(Sliders(settings))
    run = recipe.run()
    family = Family(run.events.times, np.asarray(run.events.parents))
    sentence = f"This sample has **{len(run.events):,}** events."
    words = {"sentence": [family_sentence(run) if run.plan.model.spectral_radius else sentence]}
    observer = recipe.model if _observed(settings) else None
    charts = {"intensity": figures.intensity_alone(run, 460, pin.pinned(settings), observer)}
    return Scene(charts, words | pin.words(settings), run.events.notes, family)


SCENES = {"intensity": _intensity_scene, "counts": _counts_scene, "gaps": _gaps_scene}


def show(settings: Settings, view: str) -> None:
    if view == "counts":
        _width(settings)
    if view == "intensity":
        _observed(settings)
    go_live(settings, SCENES[view]).show()
