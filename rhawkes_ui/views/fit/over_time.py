"""The model fitted window by window."""

import streamlit as st

from rhawkes_core import fit_windows
from rhawkes_core.analysis.windows import window_of
from rhawkes_core.fitting.result import NO_EFFECT
from rhawkes_core.parameters import slots, titles, with_values
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import current, held
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import chart, download, say
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures.analysis import over_windows
from rhawkes_ui.text import plain
from rhawkes_ui.work import on_demand


def show(settings: Settings, data: Chosen) -> None:
    events, model, fixed = data.events, current(settings, data), frozenset(held(data))
    with st.sidebar:
        count = settings.count(
            "windows", "Number of windows", (2, 200), min(max(events.size // 150, 2), 24)
        )
    width = max((events.end - events.start) / count, events.bin_width)
    if not model.steady:  # Each window has its own clock, so the curve is laid over the first.
        guess = model.initial_guess(window_of(events, 0.0, width), events.time_scale)
        model = with_values(guess, {path: slots(model)[path].value for path in fixed})
    say(
        f"The model is fitted afresh to every {plain(events.clock.duration(width))}. If the "
        ":violet[**95% intervals**] of two windows do not overlap, the process has changed."
    )
    inputs = events, model, fixed, count
    table = on_demand(
        "windows",
        inputs,
        "Fitting each window",
        lambda progress: fit_windows(model, events, width, fixed, progress=progress),
        "Fit the windows" if data.is_large else None,
    )
    if table is None:
        return
    shown = set(table["parameter"][table["note"] != NO_EFFECT]) - fixed
    free = {path: name for path, name in titles(model, fitted_only=True).items() if path in shown}
    chart(over_windows(table, free, events.clock), "windows")
    if missing := table[table["estimate"].isna()]["start"].nunique():
        st.caption(f"{missing} of the windows have not enough events to fit. Choose fewer windows.")
    if warned := table[table["warnings"] != ""]["start"].nunique():
        st.caption(f"{warned} of the fits have warnings, which the downloaded table lists.")
    with st.sidebar:
        download("Download the table (CSV)", "windows.csv", inputs, lambda: to_csv(table))
