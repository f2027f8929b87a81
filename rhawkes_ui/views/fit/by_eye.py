"""Fit by eye with sliders, then by maximum likelihood with a button."""

from typing import cast

import streamlit as st

from rhawkes_core import InputError, fit, log_likelihood
from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.result import Fit
from rhawkes_core.parameters import titles
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import Single, adopt, by_eye, choose_model, known_fit, retype
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures.pixels import Span
from rhawkes_ui.figures.residuals import residual_plots
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import Stage, go_live
from rhawkes_ui.page.display import (
    MAIN_CHECKS_HELP,
    estimates_table,
    guarded,
    offer_bootstrap,
    show_error,
    test_line,
)
from rhawkes_ui.page.work import remembered, with_progress
from rhawkes_ui.text import decimals, number, plain_message
from rhawkes_ui.views.fit.zoom import zoom

_LIVE = 150_000
"""Up to this workload, the pictures follow the sliders while they move."""


def show(settings: Settings, data: Chosen) -> None:
    events, template = data.events, choose_model(settings, data)
    with st.sidebar:
        pressed = st.button("Fit by maximum likelihood", type="primary", width="stretch")
        sliders = Settings(data.name("sliders"), public=False)
        model = by_eye(sliders, events, template)
        _typed_values(data, template, sliders)
        options = Settings(data.name("options"), public=False)
        names = titles(model, fitted_only=True)
        fixed = options.several("fixed", "Hold fixed when fitting", names, placeholder="Nothing")
        span, gesture = zoom(events)

    if pressed:
        with guarded():
            found = with_progress(
                "fit",
                None,
                "Fitting",
                lambda report: fit(model, events, fixed=fixed, progress=report),
            )
            adopt(settings, data, cast(Single, found.model), found)
            st.rerun()

    result = known_fit(data, model)

    def scene_of(moved: Settings) -> Scene:
        return fit_scene(by_eye(moved, events, template), events, span, result)

    if data.is_large or template.workload(events) > _LIVE:
        quiet = Settings(sliders.page, silent=True)
        stage = Stage(remembered("by eye", (model, events, span, result), lambda: scene_of(quiet)))
    else:
        stage = go_live(sliders, scene_of)
    stage.words("sentence")
    stage.timeline_and_residuals(gesture)
    place, line = stage.place("tests"), stage.scene.words["tests"][0]
    if result and result.model == model:
        estimates_table(result)
        line = "\u2003".join(offer_bootstrap(result, MAIN_CHECKS) or [line])
    place.markdown(line, help=MAIN_CHECKS_HELP)


def _typed_values(data: Chosen, template: Single, sliders: Settings) -> None:
    box = st.expander("Type the values", key="typed", on_change="rerun")
    if not box.open:
        return
    numbers = Sliders(Settings(sliders.page, silent=True), events=data.events)
    numbers.component(template, "")

    def take(name: str) -> None:
        numbers.overrides = numbers.values | {name: st.session_state[f"typed {name}"]}
        try:
            retype(data, numbers.component(template, ""))
        except InputError as error:
            st.session_state["mistyped"] = plain_message(error)

    with box:
        if fault := st.session_state.pop("mistyped", ""):
            show_error(fault)
        for name, value in numbers.values.items():
            st.session_state[key := f"typed {name}"] = value
            label = numbers.drawn[name][0]
            st.number_input(label, format="%.6g", key=key, on_change=take, args=(name,))


def fit_scene(model: Single, events: Data, span: Span, result: Fit | None = None) -> Scene:
    change, at_fit = time_change(model, events), result is not None and result.model == model
    charts = {
        "timeline": along_time(model, events, span, 380),
        "residuals": residual_plots(change, height=380),
    }
    sentence = _sentence(log_likelihood(model, events), result, at_fit)
    return Scene(charts, {"sentence": [sentence], "tests": [test_line(change)]})


def _sentence(value: float, result: Fit | None, at_fit: bool) -> str:
    text = f"Log-likelihood **{decimals(value, 2)}**"
    if result is None:
        return f"{text}. Move the sliders to raise it."
    if at_fit:
        return f"{text} at the fit, with AIC {decimals(result.aic)} and BIC {decimals(result.bic)}."
    behind = result.log_likelihood - value
    return f"{text}, which is {number(abs(behind))} {'below' if behind > 0 else 'above'} the fit's."
