"""Fit by eye with sliders, then by maximum likelihood with a button."""

from typing import cast

import streamlit as st

from rhawkes_core import fit, log_likelihood, profile_intervals
from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.parameters import titles
from rhawkes_ui.controls.chosen import Chosen, zoom
from rhawkes_ui.controls.current_model import adopt, by_eye, choose_model, known_fit
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import chart, estimates_table, offer_bootstrap, test_results
from rhawkes_ui.figures.residuals import residual_plots
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.shell import guarded
from rhawkes_ui.tables import profiles
from rhawkes_ui.text import decimals, number
from rhawkes_ui.work import on_demand, remembered, with_progress


def show(settings: Settings, data: Chosen) -> None:
    events, template = data.events, choose_model(settings, data)
    with st.sidebar:
        pressed = st.button("Fit by maximum likelihood", type="primary", width="stretch")
        model = by_eye(data, template)
        options = Settings(data.name("options"), public=False)
        names = titles(model, fitted_only=True)
        fixed = options.several("fixed", "Hold fixed when fitting", names, placeholder="Nothing")
        span = zoom(events)

    if pressed:
        with guarded():
            found = with_progress(
                "fit",
                None,
                "Fitting",
                lambda report: fit(model, events, fixed=fixed, progress=report),
            )
            adopt(settings, data, cast(OneStream, found.model), found)
            st.rerun()

    result = known_fit(data, model)
    at_fit = result is not None and result.model == model
    value = remembered("likelihood", (model, events), lambda: log_likelihood(model, events))
    st.markdown(_sentence(value, result, at_fit))
    change = remembered("time change", (model, events), lambda: time_change(model, events))
    left, right = st.columns([5, 2])
    with left:
        chart(along_time(model, events, span, 230 if at_fit else 400), "timeline")
        if result and at_fit:
            estimates_table(result)
            _profiles(result)
    with right:
        chart(residual_plots(change, height=400), "residuals")
    tests = remembered("tests", change, lambda: tabulate(change, checks=MAIN_CHECKS))
    place = st.container()
    if result and at_fit:
        tests = offer_bootstrap(result, tests)
    with place:
        test_results(tests)


def _sentence(value: float, result: Fit | None, at_fit: bool) -> str:
    text = f"Log-likelihood **{decimals(value, 2)}**"
    if result is None:
        return f"{text}. Move the sliders to raise it, or press **Fit by maximum likelihood**."
    if at_fit:
        return f"{text} at the fit, with AIC {decimals(result.aic)} and BIC {decimals(result.bic)}."
    behind = result.log_likelihood - value
    return f"{text}, which is {number(abs(behind))} {'below' if behind > 0 else 'above'} the fit's."


def _profiles(result: Fit) -> None:
    with st.sidebar:
        table = on_demand(
            "profiles",
            result,
            "Profiling",
            lambda progress: profile_intervals(result, progress=progress),
            "Add profile-likelihood intervals",
            primary=False,
        )
    if table is not None:
        st.table(profiles(result, table), border="horizontal")
