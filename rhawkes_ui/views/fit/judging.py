"""The pictures that a fitted model is judged by."""

from typing import cast

import streamlit as st

from rhawkes_core.checking.free_form import smoothed_baseline
from rhawkes_core.models.hawkes import OneStream
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.pictures import pictures
from rhawkes_ui.page.display import chart, say, show_caption
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import plain_message


def show(settings: Settings, data: Chosen) -> None:
    fit, smoothed = fitted(settings, data), None
    if fit is None:
        return
    say(
        "Grey is measured from your data, and :violet[**violet**] is the model. If the model fits, "
        "the two agree, and the grey stays within the band that samples of the model give."
    )
    if data.events.shape == "events" and fit.model.has_parents:
        with st.sidebar:
            if settings.toggle("smoothed", "Add a kernel-smoothed baseline"):
                share = settings.count("bandwidth", "Bandwidth, in % of the window", (1, 30), 5)
                model, width = cast(OneStream, fit.model), data.events.end * share / 100
                smoothed = on_demand(
                    "smoothed",
                    (fit, share),
                    "Smoothing",
                    lambda progress: smoothed_baseline(model, data.events, width, progress),
                )
    if found := on_demand("pictures", fit, "Estimating", lambda p: pictures(fit, p)):
        chart(found.figure(smoothed), "judging")
        for reason in found.remarks:
            show_caption(plain_message(reason))
