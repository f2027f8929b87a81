"""Place events by hand, and see what the model makes of them."""

import streamlit as st

from rhawkes_core import log_likelihood
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_ui.controls.drawing import as_setting, drawn_events, typed_times
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures.residuals import residual_plots
from rhawkes_ui.figures.timeline import fitted_timeline
from rhawkes_ui.live.gestures import Gesture
from rhawkes_ui.live.scene import Family, Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import MAIN_CHECKS_HELP, test_line
from rhawkes_ui.page.navigation import script
from rhawkes_ui.text import decimals


def _counted(settings: Settings) -> bool:
    return settings.toggle("counted", "Show the count and the compensator", True)


def _scene(settings: Settings) -> Scene:
    model, (events, times) = Sliders(settings).model(), drawn_events(settings)
    change = time_change(model, events)
    charts = {
        "timeline": fitted_timeline(
            model, events, (0.0, events.end), 460 if _counted(settings) else 340
        ),
        "residuals": residual_plots(change, height=460),
    }
    sentence = (
        "Click to add an event, drag to move it, and click it again to remove it. "
        f"Events: {len(events)}. Log-likelihood: **{decimals(log_likelihood(model, events), 2)}**."
    )
    words = {"sentence": [sentence], "tests": [test_line(change)]}
    return Scene(charts, words, events=Family(times))


def show(settings: Settings) -> None:
    with st.sidebar:
        Sliders(settings).model()
        typed_times(settings)
        _counted(settings)
        if settings.whole:
            st.button(
                "Clear the events", on_click=settings.set, kwargs={"events": ""}, width="stretch"
            )
    stage = go_live(settings, _scene, as_setting)
    stage.words("sentence")
    stage.timeline_and_residuals(Gesture("events", lambda times: settings.set(**as_setting(times))))
    stage.words("tests", MAIN_CHECKS_HELP)
    if settings.whole:
        st.page_link(
            script("fit"), label="Fit a model to these events →", query_params={"data": "drawn"}
        )
