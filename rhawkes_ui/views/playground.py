"""Move the sliders and watch a process change."""

import numpy as np
import streamlit as st

from rhawkes_core.diagnostics.first_look import POISSON_B_INDEX
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.simulation.simulate import Run
from rhawkes_ui.controls import pin
from rhawkes_ui.controls.sample import Recipe, recipe_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.figures.residuals import BRIEF, residual_plots
from rhawkes_ui.figures.timeline import simulated_timeline, stacked_barcodes
from rhawkes_ui.live.scene import Family, Scene
from rhawkes_ui.live.stage import go_live, player
from rhawkes_ui.page.display import (
    MAIN_CHECKS_HELP,
    details,
    download,
    say,
    test_line,
)
from rhawkes_ui.page.navigation import script
from rhawkes_ui.views import basics, draw, fitted

VIEWS = {
    "one": "One sample",
    "several": "Several samples",
    "intensity": "Intensity",
    "counts": "Counts",
    "gaps": "Gaps",
    "fitted": "Fitted",
    "draw": "Draw",
}
EXPLANATION = r"""
The intensity is the expected rate of events, given the past:
$\lambda(t) = \mu(t) + \eta \sum_{t_j < t} h(t - t_j)$, where $h$ is the density of the delay.

**Two intensities.** With renewal immigration, $\mu(t)$ is the hazard of the gap since the last
immigrant. The simulation knows which event that was, and the shaded areas show this true
intensity. An observer sees only the times and must average over the candidates: the dotted line.
With a switching or wandering rate, the blue area is the hidden rate itself, which the
observer can only estimate. With Poisson immigration the two are the same, and one is drawn.
A shape below 1 makes the intensity infinite for an instant after an event, and the axis cuts
those spikes off.

**Residuals.** The compensator $\Lambda(t)$ is the area under the observer's intensity. Under the
right model, $U_i = 1 - e^{-(\Lambda(t_i) - \Lambda(t_{i-1}))}$ are independent and uniform. Here
the model is right, so each test still rejects about one sample in twenty.
"""


def _sentence(run: Run) -> str:
    advice = "**Drag the slider η** to see how many."
    if run.plan.model.spectral_radius >= 1:
        advice = "From η = 1 upward the rate grows without limit."
    return (
        "Each stroke below the curve is an event, such as an earthquake, and one event can set off "
        f"others. {advice} Here {basics.family_sentence(run)}"
    )


def _sample_scene(settings: Settings) -> Scene:
    recipe = recipe_controls(Sliders(settings))
    run, pinned = recipe.run(), pin.pinned(settings)
    change = time_change(recipe.model, run.events)
    if NARROW.get():
        charts = {
            "timeline": simulated_timeline(recipe.model, run, pinned=pinned),
            "residuals": residual_plots(change),
        }
    else:  # A browser redraws one chart much faster than two.
        beside = [panel(change) for panel in BRIEF]
        charts = {"timeline": simulated_timeline(recipe.model, run, beside, pinned)}
    words = {"sentence": [_sentence(run)], "tests": [test_line(change)]} | pin.words(settings)
    family = Family(run.events.times, np.asarray(run.events.parents), change.uniforms)
    return Scene(charts, words, run.events.notes, family)


def one_sample(settings: Settings, recipe: Recipe) -> None:
    go_live(settings, _sample_scene).show(MAIN_CHECKS_HELP)
    with st.sidebar:
        download(
            "Events (CSV)",
            "events.csv",
            recipe,
            lambda: to_csv(recipe.run().events.to_frame()),
            heavy=True,  # Or every move of a slider would pay for it.
        )


def _sample_count(settings: Settings) -> int:
    with settings.sidebar():
        return settings.count("samples", "Samples", (2, 8), 5)


def _samples_scene(settings: Settings) -> Scene:
    recipe = recipe_controls(Sliders(settings))
    runs = [recipe.run(offset=offset) for offset in range(_sample_count(settings))]
    notes = [note for run in runs for note in run.events.notes]
    charts = {"barcodes": stacked_barcodes(runs, recipe.end, pin.pinned(settings))}
    return Scene(charts, pin.words(settings), notes[:1])


def several_samples(settings: Settings) -> None:
    _sample_count(settings)
    say(
        "The same model, again and again. The B-index is the longest quarter of the gaps over the "
        f"shortest: {POISSON_B_INDEX:.1f} for a Poisson process, and more for a burstier one."
    )
    go_live(settings, _samples_scene).show()


def show(settings: Settings) -> None:
    with settings.container(horizontal=True, vertical_alignment="center"):
        view = settings.view(VIEWS)
        if view in ("one", "intensity", "draw") and settings.whole:
            player()
        pin.pinned(settings)  # Read in every view, so that the link keeps it.
        if view != "draw" and settings.whole:
            pin.button(settings)
        if settings.whole:
            st.page_link(script("lessons"), label=":primary[**Start the course →**]")
            st.page_link(script("fit"), label=":primary[**Upload your data →**]")
    if view == "draw":
        draw.show(settings)
        return
    recipe = recipe_controls(Sliders(settings))
    if view == "one":
        one_sample(settings, recipe)
    elif view == "fitted":
        fitted.show(settings, recipe)
    elif view in basics.SCENES:
        basics.show(settings, view)
    else:
        several_samples(settings)
    details("How it works", EXPLANATION)
