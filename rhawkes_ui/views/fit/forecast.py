"""The forecast, and how such forecasts have done so far."""

from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np
import streamlit as st

from rhawkes_core import Counts, Events, Sequences, fit
from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.checking.held_out import split, without_hindsight
from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.forecast import Forecast, next_event_curves, simulate_futures
from rhawkes_core.forecasting.reproduction import outlook
from rhawkes_core.forecasting.scores import forecaster_of
from rhawkes_ui.controls.chosen import Chosen, one_run
from rhawkes_ui.controls.current_model import FAMILIES, fitted
from rhawkes_ui.controls.horizon import coming_period, horizon
from rhawkes_ui.controls.known_delay import known_delay, words_for
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.analysis import next_event_law
from rhawkes_ui.figures.forecasts import fan_chart, running_total
from rhawkes_ui.page.display import (
    chart,
    say,
    show_caption,
    tests_and_plots,
)
from rhawkes_ui.page.forecasts import forecast_sentence, show_notes, show_score
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.views.fit.cautions import show_first_caution

EVENTS_TO_SIMULATE = 10_000_000
_BASES = {"recent": "The latest reproduction number", "model": "The chosen model"}


def show(settings: Settings, data: Chosen) -> None:
    known, events = known_delay(data, silent=True), data.events
    if known and known.held and isinstance(events, Counts):
        with st.sidebar:
            usual = "model" if settings.mentions([*FAMILIES, "uncertain"]) else "recent"
            basis = settings.choice("basis", "Forecast from", _BASES, usual, listed=True)
        if basis == "recent":
            show_first_caution(data, known)
            _from_the_latest_ratio(settings, data, known)
            return
    show_first_caution(data)
    result = fitted(settings, data)
    in_sessions = data.read is not None and data.read.call.method == "sessions"
    whole = events if in_sessions else one_run(settings, data)
    length = whole.end if in_sessions else horizon(settings, whole)
    with st.sidebar:
        hold_out = not in_sessions and holds_out(settings)
        help = "Draw the parameters of each path from their likelihood."
        uncertain = settings.toggle("uncertain", "Allow for parameter uncertainty", True, help)
        cumulative = is_cumulative(settings)
    past, rest = held_out(whole, length) if hold_out else (whole, None)
    if result and hold_out:
        result = without_the_end(result, whole, past)
    if result is None:
        return
    model, chosen = result.model, result if uncertain else None
    settings.shows(model)
    until = length if in_sessions else past.end + length
    paths = (
        1000
        if whole.bin_width
        else int(np.clip(EVENTS_TO_SIMULATE * whole.mean_gap / length, 100, 1000))
    )
    futures = on_demand(
        "forecast",
        (result, past, until, uncertain),
        "Simulating futures",
        lambda report: simulate_futures(
            model, past, until, paths, 0, chosen, report, 1000, fitted=result.degrees_of_freedom > 0
        ),
    )
    if futures is None:
        return
    say_forecast(futures, past, length, rest, "events")
    left, right = st.columns([2, 1]) if isinstance(past, Events) else (st.container(), None)
    with left:
        outcome, clock = whole if hold_out else None, coming_period(past, length)[1]
        draw = running_total if cumulative else partial(fan_chart, past=past)
        chart(draw(futures, whole=outcome, clock=clock), "fan")
    if right and isinstance(past, Events):
        with right:
            curves = remembered(
                "next event", (result, past), lambda: next_event_curves(model, past)
            )
            chart(next_event_law({"": curves}, past.clock), "next event")
    show_notes(futures)
    if rest is not None:
        show_caption("Tests of the held-out part, given all that came before it:")
        tests_and_plots(time_change(model, rest))
    elif whole is events:
        show_score(events, length, result, forecaster_of(result))


def latest_outlook(counts: Counts, known: KnownDelay, length: float) -> Forecast:
    return remembered(
        "outlook",
        (counts, known, length),
        lambda: outlook(counts, known.model(counts), counts.end + length, 1000, 0, known.reports),
    )


def _from_the_latest_ratio(settings: Settings, data: Chosen, known: KnownDelay) -> None:
    whole = cast(Counts, data.events)
    length = horizon(settings, whole)
    with st.sidebar:
        hold_out = holds_out(settings)
    past, rest = held_out(whole, length) if hold_out else (whole, None)
    # Reports that were late at an earlier day have come in since.
    earlier_on = replace(known, late_by=0.0)
    futures = latest_outlook(cast(Counts, past), earlier_on if hold_out else known, length)
    say_forecast(futures, past, length, rest, words_for(data).events.lower())
    chart(fan_chart(futures, past, whole if hold_out else None), "fan")

    def forecaster(earlier: Data, until: float) -> np.ndarray:
        like = known.model(earlier)
        found = outlook(cast(Counts, earlier), like, until, 200, 0, earlier_on.reports)
        return found.counts.astype(float)

    show_score(whole, length, (whole, known), forecaster)


def say_forecast(
    futures: Forecast, past: Data, length: float, rest: Data | None, noun: str
) -> None:
    happened = "" if rest is None else f" In fact **{rest.count:,}** came."
    say(forecast_sentence(futures, coming_period(past, length)[0], noun) + happened)


def is_cumulative(settings: Settings) -> bool:
    return settings.toggle("cumulative", "Show the running total")


def holds_out(settings: Settings) -> bool:
    help = "Fit without the last part of the data, and forecast that part."
    return settings.toggle("hold_out", "Hold out the end of the data", help=help)


def held_out(whole: Data, length: float) -> tuple[Data, Data]:
    share = length / (whole.end - whole.start)
    if share > 0.81:
        raise InputError("That would hold out nearly all the data. Look less far ahead.")
    return remembered("held out", (whole, share), lambda: split(whole, share))


def without_the_end(start: Fit, whole: Data, past: Data) -> Fit | None:
    """Fitted again to the past; with several sequences, to the past and all the others."""
    training = past
    if isinstance(start.events, Sequences):
        training = Sequences(
            tuple(cast(Events, past) if run is whole else run for run in start.events)
        )
    model = without_hindsight(start.model, training) if start.degrees_of_freedom else start.model
    return on_demand(
        "held-out fit",
        (start, past),
        "Fitting",
        lambda progress: fit(model, training, fixed=start.fixed, progress=progress),
    )
