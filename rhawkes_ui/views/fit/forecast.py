"""The forecast, and how it would have done on the end of the data."""

from typing import cast

import numpy as np
import streamlit as st

from rhawkes_core import Events, Sequences, fit
from rhawkes_core.analysis.forecast import Forecast, next_event_curves, simulate_futures
from rhawkes_core.analysis.held_out import split
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.result import Fit
from rhawkes_core.parameters import altered
from rhawkes_ui.controls.chosen import Chosen, one_run
from rhawkes_ui.controls.current_model import fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import MAIN_CHECKS_HELP, chart, say, test_line
from rhawkes_ui.figures.analysis import fan_chart, next_event_law
from rhawkes_ui.text import plain, told
from rhawkes_ui.work import on_demand, remembered

EVENTS_TO_SIMULATE = 10_000_000


def show(settings: Settings, data: Chosen) -> None:
    result = fitted(settings, data)
    whole = one_run(settings, data)
    with st.sidebar:
        share = settings.count("ahead", "Look ahead, in % of the window", (1, 80), 20) / 100
        help = "Fit without the last part of the data, and forecast that part."
        hold_out = settings.toggle("hold_out", "Hold out the end of the data", help=help)
        help = "Draw the parameters of each path from their likelihood."
        uncertain = settings.toggle("uncertain", "Allow for parameter uncertainty", True, help)
    past, rest, until = whole, None, whole.end + share * whole.exposure
    if result and hold_out:
        past, rest = remembered("held out", (whole, share), lambda: split(whole, share))
        result, until = _without_the_end(result, whole, past), whole.end
    if result is None:
        return
    model, chosen = result.model, result if uncertain else None
    paths = int(np.clip(EVENTS_TO_SIMULATE / (share * max(whole.size, 1)), 100, 1000))
    futures = on_demand(
        "forecast",
        (result, past, until, uncertain),
        "Simulating futures",
        lambda report: simulate_futures(model, past, until, paths, 0, chosen, report, 1000),
    )
    if futures is None:
        return
    happened = "" if rest is None else f" In fact **{rest.count:,}** came."
    say(forecast_sentence(futures, whole.clock) + happened)
    for note in futures.notes:
        st.warning(told(note))
    fan = fan_chart(futures, past, whole if hold_out else None)
    if isinstance(past, Events):
        left, right = st.columns([2, 1])
        with left:
            chart(fan, "fan")
        with right:
            curves = remembered(
                "next event", (result, past), lambda: next_event_curves(model, past)
            )
            chart(next_event_law(*curves, past.clock), "next event")
    else:
        chart(fan, "fan")
    if rest is not None:
        st.caption("Tests of the held-out part, given all that came before it:")
        say(test_line(time_change(model, rest)), help=MAIN_CHECKS_HELP)


def _without_the_end(start: Fit, whole: Data, past: Data) -> Fit | None:
    """Fitted again to the past; with several sequences, to the past and all the others."""
    training = past
    if isinstance(start.events, Sequences):
        training = Sequences(
            tuple(cast(Events, past) if run is whole else run for run in start.events)
        )
    model = start.model
    if not model.steady and start.degrees_of_freedom and training is past:
        # The last rates of a curve would keep what they learnt from the held-out part.
        guess = model.initial_guess(past, past.time_scale)
        model = altered(model, immigration=guess.streams[0].immigration)
    return on_demand(
        "held-out fit",
        (start, past),
        "Fitting",
        lambda progress: fit(model, training, fixed=start.fixed, progress=progress),
    )


def forecast_sentence(futures: Forecast, clock: Clock) -> str:
    low, median, high = np.quantile(futures.counts, [0.025, 0.5, 0.975], method="nearest")
    ahead = plain(clock.duration(futures.times[-1] - futures.times[0]))
    return (
        f"In the next {ahead}, the model expects about **{median:,}** more events. "
        f"95% of {len(futures.counts):,} "
        f":violet[**simulated futures**] have {low:,} to {high:,}."
    )
