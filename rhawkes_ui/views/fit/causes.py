"""Outside causes: columns, a second table, or a date at which something changed."""

from typing import cast

import pandas as pd
import streamlit as st

from rhawkes_core import Counts, Covariates, Sequences
from rhawkes_core.curves.covariates import Rows
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.effects.causes import Contest, curve_of, fit_causes
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.forecast import simulate_futures
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.parameters import parts_of, slots
from rhawkes_core.reading import Table, load_table
from rhawkes_core.reading.covariates import Step, changes_at, steps_in
from rhawkes_core.verdict.share_range import STRONG
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import current, held
from rhawkes_ui.controls.horizon import coming_period, horizon
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.side_files import kept_upload, saved_model
from rhawkes_ui.figures.forecasts import fan_chart
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.page import tables
from rhawkes_ui.page.display import (
    chart,
    download_model,
    estimates_table,
    say,
    show_caption,
    show_info,
    show_table,
    tests_and_plots,
)
from rhawkes_ui.page.forecasts import forecast_sentence, show_notes
from rhawkes_ui.page.shown import plot_argument, shown
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.text import decimals, plain

_INVITATION = (
    "Did something outside change the rate? In the sidebar, give the time at which it changed, or "
    "a table of its values over time. Each cause then gets a rate ratio."
)


def show(settings: Settings, data: Chosen) -> None:
    events, options = data.events, Settings(data.name("causes"), public=False)
    model = current(settings, data).in_time
    if not isinstance(model, OneStream):
        st.rerun()  # The page now knows the model, and no longer offers this view.
    controls = st.sidebar.container()
    if saved := saved_model("causes", data.name("saved causes"), events):
        curve, *_ = parts_of(saved, Covariates).values()
        _fit(curve, cast(OneStream, saved), [], data, options)
        return
    with controls:
        moment = options.text("change", "Something changed at", placeholder=_example(data))
        columns, table = _own_columns(options, data), _second_table(data)
    groups: list[dict[str, Step]] = [
        changes_at({f"From {moment}": moment} if moment else {}, events)
    ]
    if data.read and columns:
        times = [name for name in data.read.reading.time_columns if name in data.read.table.columns]
        order = data.read.call.options.get("date_order")
        groups.append(steps_in(data.read.table, events, columns, times or None, order))
    if table:
        groups.append(steps_in(table, events, None, None))
    if not any(groups):
        show_info(_INVITATION)
        chart(along_time(None, events), "causes")
        return
    fixed = [path for path in held(data) if path in slots(model)]
    _fit(curve_of(groups, events), model, fixed, data, options)


def _fit(
    curve: Covariates, like: OneStream, fixed: list[str], data: Chosen, options: Settings
) -> None:
    events, button = data.events, "Fit with these causes" if data.is_large else None
    inputs = events, curve, like, fixed
    if found := on_demand(
        "causes", inputs, "Fitting", lambda p: fit_causes(curve, events, like, fixed, p), button
    ):
        _report(found, options)


def _example(data: Chosen) -> str:
    (middle,) = data.events.clock.to_file(data.events.end / 2)
    return (
        f"Such as {middle:%Y-%m-%d}"
        if isinstance(middle, pd.Timestamp)
        else f"Such as {middle:.4g}"
    )


def _own_columns(options: Settings, data: Chosen) -> list[str]:
    """Only a file of counts has a row for every stretch of time."""
    if (
        data.read is None
        or not isinstance(data.events, Counts)
        or "counts" not in data.read.reading.chosen
    ):
        return []
    used = {*data.read.reading.time_columns, data.read.reading.chosen["counts"]}
    names = [name for name in data.read.table.numeric_columns() if name not in used]
    if not names:
        return []
    offered = {name: name for name in names}
    return options.several("columns", "Columns that are causes", offered, placeholder="None")


def _second_table(data: Chosen) -> Table | None:
    slot = data.name("table of causes")
    help = (
        "A time column, and a column of numbers for each cause. A value holds until the next row."
    )
    content = kept_upload(slot, "A table of causes", "table of causes", 10, help)
    if content is None:
        return None
    return remembered(f"{slot} read", content, lambda: load_table(content))


def _sentence(found: Contest) -> str:
    gain, lead = (rival.bic - found.fit.bic for rival in (found.constant, found.trend))
    if gain < STRONG:
        return "**No clear effect.** A constant rate explains the data about as well, or better."
    if lead < STRONG:
        return (
            "**The rate changes, but the cause is unclear.** A steady trend explains the data "
            "about as well, or better, so the ratios below may only reflect it."
        )
    return (
        f"**The rate moves with these causes.** They lead a constant rate by {decimals(gain, 0)} "
        f"in BIC, and a steady trend by {decimals(lead, 0)}. Anything else that changed at the "
        "same times would look the same."
    )


def _report(found: Contest, options: Settings) -> None:
    fit = found.fit
    options.shows(fit.model)
    say(_sentence(found))
    left, right = st.columns([3, 2])
    with left:
        chart(along_time(fit.model, fit.events, height=330), "causes")
    with right:
        show_table(tables.rate_ratios(fit))
        show_caption(
            "A ratio of 0.5 halves the background rate, and in time that of all events. The causes "
            "take the place of any other change in the background of your model."
        )
        tests_and_plots(time_change(fit.model, fit.events))
    with st.expander("All estimates and warnings" if fit.warnings else "All estimates"):
        estimates_table(fit)
    with st.sidebar:
        download_model(fit)
    if not isinstance(fit.events, Sequences) and options.toggle(
        "forecast", "Forecast with these causes"
    ):
        _forecast(fit, horizon(options, fit.events))


def _forecast(fit: Fit, length: float) -> None:
    (curve,), end = parts_of(fit.model, Covariates).values(), fit.events.end
    last = curve.table[max(int(curve.times.searchsorted(end)) - 1, 0)][1:]
    with st.container(horizontal=True):
        values = [
            st.number_input(f"Future value: {plain(name)}", value=value, format="%g")
            for name, value in zip(curve.names, plot_argument("future") or last, strict=True)
        ]
    shown().state["future"] = values
    future = Covariates(1.0, curve.effects, Rows([(0.0, *values)]), curve.names)
    futures = on_demand(
        "forecast with causes",
        (fit, values, length),
        "Simulating futures",
        lambda report: simulate_futures(
            fit.model, fit.events, end + length, 300, 0, fit, report, 1000, future
        ),
    )
    if futures:
        say(forecast_sentence(futures, coming_period(fit.events, length)[0]))
        show_notes(futures)
        chart(fan_chart(futures, fit.events), "fan")
