"""Downloads of the results, and loading a saved model."""

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.base import MARKS
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import Single, adopt, comparison_of, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.report import report
from rhawkes_ui.export.saved import LABEL, MEGABYTES, model_for
from rhawkes_ui.export.script import script
from rhawkes_ui.export.spreadsheet import estimates_csv, per_event, to_csv
from rhawkes_ui.page.display import (
    download,
    download_model,
    estimates_in_words,
    estimates_table,
    guarded,
    say,
)
from rhawkes_ui.server import uploads

_FEW_ROWS = 2000
"""Up to this many events, the results per event are made without being asked for."""


def show(settings: Settings, data: Chosen) -> None:
    with guarded():
        if fit := fitted(settings, data):
            say("The report holds the fit and its checks. The script repeats it in Python.")
            left, right = st.columns([2, 1])
            with left:
                estimates_in_words(fit)
                estimates_table(fit, with_curve=True)
            with right:
                _downloads(fit, data)
    with st.sidebar, guarded():
        if upload := st.file_uploader(LABEL, max_upload_size=uploads.megabytes(MEGABYTES)):
            _load(settings, data, upload.getvalue())
            st.rerun()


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
    if file and file.about:
        download("The data (CSV)", file.name, file, lambda: file.content)


def _load(settings: Settings, data: Chosen, content: bytes) -> None:
    model, note = model_for("export", content, data.events)
    if not isinstance(model, Single) or not _has_sliders(model):
        raise InputError("This model has a part that the app has no sliders for. Use it in Python.")
    if note:
        st.toast(note)
    adopt(settings, data, model)
    settings.values["view"] = "fit"


def _has_sliders(model: Single) -> bool:
    known = model.streams[0].immigration.variant in immigrations() and model.delay.slug in delays()
    return known and MARKS not in model.blocks
