"""Downloads of the results, and loading a saved model."""

from contextlib import suppress
from dataclasses import replace
from typing import cast

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.fitting.result import Fit
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import (
    adopt,
    comparison_of,
    described,
    fitted,
    has_own_model,
    with_sliders,
)
from rhawkes_ui.controls.known_delay import known_delay, words_for
from rhawkes_ui.controls.saving import offer_saving
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.source import KEPT
from rhawkes_ui.export.report import report, report_over_time, steps_table
from rhawkes_ui.export.saved import LABEL, MEGABYTES, model_for
from rhawkes_ui.export.script import script, script_over_time
from rhawkes_ui.export.spreadsheet import estimates_csv, per_event, to_csv
from rhawkes_ui.page.display import (
    download,
    download_model,
    estimates_in_words,
    estimates_table,
    guarded,
    say,
    show_caption,
)
from rhawkes_ui.page.steps import latest
from rhawkes_ui.page.work import kept
from rhawkes_ui.server import uploads
from rhawkes_ui.text import plain
from rhawkes_ui.views.fit.over_time import fitted_steps, step_width

_FEW_ROWS = 2000
"""Up to this many events, the results per event are made without being asked for."""


def show(settings: Settings, data: Chosen) -> None:
    known = None
    with suppress(InputError):  # The view that has its controls says why.
        known = known_delay(data, silent=True)
    if known:
        width = step_width(Settings.detached(settings.page, settings.values), data)
        known = replace(known, step=width)
    with guarded():
        if known and data.events.bin_width and _wants_steps(settings, data):
            _steps(settings, data, known)
        elif fit := fitted(settings, data):
            say("The report holds the fit and its checks. The script repeats it in Python.")
            left, right = st.columns([2, 1])
            with left:
                estimates_in_words(fit)
                estimates_table(fit, with_curve=True)
            with right:
                _downloads(fit, data)
                _sources(settings, data, known, fit)
    with st.sidebar, guarded():
        if upload := st.file_uploader(LABEL, max_upload_size=uploads.megabytes(MEGABYTES)):
            _load(settings, data, upload.getvalue())
            st.rerun()


def _wants_steps(settings: Settings, data: Chosen) -> bool:
    is_found = kept(data.name("has steps"), True) or (data.saved and data.saved.known_delay)
    offered = {"steps": f"{words_for(data).ratio} over time", "model": "The chosen model"}
    return settings.view(offered, "export", "steps" if is_found else "model", "Export") == "steps"


def _steps(settings: Settings, data: Chosen, known: KnownDelay) -> None:
    fit = fitted(settings, data) if has_own_model(settings, data) else None
    if not (data.file and (found := fitted_steps(data, known, cast(float, known.step)))):
        return
    words, name, events = words_for(data), data.file.name, data.events
    headline, _ = latest(found, events, words)
    settings.shows(found.fit.model)
    say(f"**{plain(headline)}** The report and the script have the {words.delay.lower()} too.")
    left, right = st.columns([2, 1])
    left.dataframe(steps_table(found, words.ratio, words.events), hide_index=True)
    with right:
        download(
            "Report (HTML)",
            "report.html",
            (found.fit, name),
            lambda: report_over_time(found, events, known, name, words),
            heavy=True,
        )
        download("Estimates (CSV)", "steps.csv", found.fit, lambda: to_csv(found.in_file_terms()))
        made_from = known, data.code
        download("Python script", "reproduce.py", made_from, lambda: script_over_time(*made_from))
        _sources(settings, data, known, fit)


def _downloads(fit: Fit, data: Chosen) -> None:
    comparison, file = comparison_of(data), data.file
    name = file.name if file else "the Playground's events"
    download(
        "Report (HTML)",
        "report.html",
        (fit, name, comparison),
        lambda: report(fit, name, comparison),
        heavy=True,
    )
    download("Estimates (CSV)", "estimates.csv", fit, lambda: estimates_csv(fit))
    download(
        "Results per bin (CSV)" if data.events.bin_width else "Results per event (CSV)",
        "per_event.csv",
        fit,
        lambda: to_csv(per_event(fit)),
        heavy=data.events.size > _FEW_ROWS,
    )
    download_model(fit)
    made_from = fit, data.code, data.steady_for
    download("Python script", "reproduce.py", made_from, lambda: script(*made_from))


def _sources(settings: Settings, data: Chosen, known: KnownDelay | None, fit: Fit | None) -> None:
    """The whole analysis, and a sample's file."""
    if not ((file := data.file) and (read := data.read)):
        return
    comparison = comparison_of(data)
    own = fit if fit and not (comparison and fit is described(comparison)) else None
    model, fixed = (own.model, tuple(sorted(own.fixed))) if own else (None, ())
    evened_out = data.events is not read.reading.events
    said = {"steady_for": data.steady_for, "diurnal": evened_out, "known_delay": known}
    offer_saving(file, read.shape, read.options, model=model, fixed=fixed, **said)
    if file.about:
        download("The data (CSV)", file.name, file, lambda: file.content)
    else:
        show_caption(KEPT)


def _load(settings: Settings, data: Chosen, content: bytes) -> None:
    model, note = model_for("export", content, data.events)
    adopt(settings, data, with_sliders(model))
    if note:
        st.toast(note)
    settings.values["view"] = "fit"
