"""Every parameter over time: one model, fitted anew to each window or to each session."""

from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import cast

import pandas as pd
import streamlit as st

from rhawkes_core import InputError, Sequences, SpatialHawkes, fit_windows
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.effects.over_time import round_width, usual_width
from rhawkes_core.fitting.estimates import FIXED, FLAT, NO_EFFECT
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.parameters import slots, titles, with_values
from rhawkes_core.progress import Progress, each
from rhawkes_ui.controls.chosen import QUICK, Chosen
from rhawkes_ui.controls.current_model import current, held
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures import results as figures
from rhawkes_ui.page.display import chart, download, say, show_caption, show_info, show_table
from rhawkes_ui.page.units import time_unit
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import number, plain, plain_message

MOST_WINDOWS = 200
_UNKNOWN = FLAT, NO_EFFECT
_LEVEL = 0.01
"""Stricter than the level for one test, since there are many."""


def show(settings: Settings, data: Chosen) -> None:
    chosen, events = current(settings, data), data.events
    model = chosen.model if isinstance(chosen, SpatialHawkes) else chosen
    if isinstance(model, OneStream) and not model.steady:
        model = replace(model, immigration=model.immigration.averaged(events.start, events.end))
    show_windows(settings, model, events, [path for path in held(data) if path in slots(model)])
    if not chosen.steady:
        show_caption("These fits hold the background steady within each window.")
    if isinstance(chosen, SpatialHawkes):
        show_caption("These fits use the times alone, and not the places.")


def show_windows(settings: Settings, model: Model, events: Data, fixed: list[str]) -> None:
    if not model.steady:
        raise InputError(
            "This model's background already changes with time. Choose a constant or a renewal "
            "background to follow its parameters from window to window."
        )
    in_runs, count = isinstance(events, Sequences), len(model.streams)
    noun, clock = ("sequence", None) if in_runs else ("window", events.clock)
    parts = {"estimates": "The estimates", "tests": "Events and tests"}
    parts |= {"waits": "Mean waits"} if isinstance(model, OneStream) else {}
    parts |= {"scores": "Effects between streams"} if count > 1 else {}
    with st.sidebar:
        part = settings.choice("show", "Show", parts, listed=True)
        width = events.end if in_runs else _width(settings, events)
    inputs = model, events, width, fixed
    button = f"Fit each {noun}" if events.size > QUICK else None
    table = on_demand("each window", inputs, "Fitting", partial(_fits, *inputs), button)
    if table is None:
        return
    windows = table.drop_duplicates("start")
    fitted = table[table["estimate"].notna() & ~table["note"].isin([FIXED, *_UNKNOWN])]
    if windows["estimate"].isna().all():
        show_info(f"No {noun} could be fitted. {plain_message(table['note'].iloc[0])}")
        return
    if fitted.empty:
        show_info(
            f"No {noun} determines any parameter. Choose a simpler model, or hold fewer fixed."
        )
        return
    names, tested = _with_units(model, events.clock), windows[list(MAIN_CHECKS)].dropna()
    length = "" if in_runs else f" of {plain(events.clock.duration(width))}"
    say(
        f"**The model was fitted to each of {windows['estimate'].count():,} {noun}s{length}.** In "
        f"{(tested >= _LEVEL).all(axis=1).mean():.0%} of those tested, no test of the residuals "
        f"rejects it at the {_LEVEL:.0%} level."
        if len(tested)
        else f"**The {noun}s hold too few events to test the fits.**"
    )
    if part == "estimates":
        chart(figures.window_estimates(fitted, names, clock, 2 + (count > 1)), "each window")
        show_table(_summary(fitted, names))
    elif part == "tests":
        chart(figures.window_tests(windows, clock, _LEVEL), "each window")
        show_caption("These p-values are too large, because the model was fitted to these events.")
    elif part == "waits":
        waits = _mean_waits(cast(OneStream, model), table)
        chart(figures.window_waits(waits, clock, events.clock), "each window")
    else:
        pairs = permutations(range(count), 2)
        between = [model.streams[child].links[parent].ratio_path for child, parent in pairs]
        chart(
            figures.window_scores(fitted[fitted["parameter"].isin(between)], names, clock),
            "each window",
        )
        show_caption("A z-score is an estimate over its standard error. An estimate of 0 has 0.")
    if table["note"].isin(_UNKNOWN).any():
        show_caption("An estimate that the events do not determine is left out.")
    if len(failed := windows[windows["estimate"].isna()]):
        show_caption(
            f"{len(failed):,} could not be fitted. {plain_message(failed['note'].iloc[0])}"
        )
    with st.sidebar:
        download("Download the table (CSV)", "windows.csv", inputs, lambda: to_csv(table))


def _width(settings: Settings, events: Data) -> float:
    usual = min(max(round((events.end - events.start) / usual_width(events)), 2), MOST_WINDOWS)
    count = settings.count("windows", "Number of windows, roughly", (2, MOST_WINDOWS), usual)
    return float(round_width(events, count))


def _fits(
    model: Model, events: Data, width: float, fixed: list[str], progress: Progress
) -> pd.DataFrame:
    """Sequences are numbered from 1, and that number is the middle of their `start` and `end`."""
    if not isinstance(events, Sequences):
        return fit_windows(model, events, width, fixed, progress=progress)
    if len(events) > MOST_WINDOWS:
        raise InputError(f"This view fits at most {MOST_WINDOWS} sequences. Filter the file first.")
    tables = each(lambda run: fit_windows(model, run, run.end, fixed), list(events), progress)
    return pd.concat(x.assign(start=k + 0.5, end=k + 1.5) for k, x in enumerate(tables))


def _with_units(model: Model, clock: Clock) -> dict[str, str]:
    powers = {path: description.time_power for path, (_, description) in slots(model).items()}
    return {
        path: f"{name} ({time_unit(clock, powers[path])})" if powers[path] else name
        for path, name in titles(model).items()
    }


def _summary(fitted: pd.DataFrame, names: dict[str, str]) -> pd.DataFrame:
    values = fitted["estimate"].astype(float).groupby(fitted["parameter"], sort=False)
    columns = {"Mean": values.mean(), "Median": values.median()}
    columns |= {f"{q:.1%} quantile": values.quantile(q) for q in (0.025, 0.975)}
    columns["Standard deviation"] = values.std().fillna(0.0)
    return pd.DataFrame(columns).map(number).rename(index=names).rename_axis(None)


def _mean_waits(model: OneStream, table: pd.DataFrame) -> pd.DataFrame:
    """A wait that a window does not determine, such as the delay with no triggering, is blank."""
    waits = {}
    for span, rows in table[table["estimate"].notna()].groupby(["start", "end"]):
        found = with_values(model, dict(zip(rows["parameter"], rows["estimate"], strict=True)))
        unknown = {
            path.partition(".")[0] for path in rows["parameter"][rows["note"].isin(_UNKNOWN)]
        }
        rate = None if "immigration" in unknown else found.immigration.mean_rate
        delay = None if "delay" in unknown else found.delay.expectation
        waits[span] = {"background": 1 / rate if rate else None, "triggered": delay}
    return pd.DataFrame(waits, dtype=float).T.rename_axis(["start", "end"]).reset_index()
