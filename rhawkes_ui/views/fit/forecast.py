"""The forecast, and how it would have done on the end of the data."""

import numpy as np
import streamlit as st

from rhawkes_core import fit
from rhawkes_core.analysis.forecast import Forecast, next_event_curves, simulate_futures
from rhawkes_core.data.events import between
from rhawkes_ui.controls.chosen import Data, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import chart
from rhawkes_ui.figures.analysis import fan_chart, next_event_law
from rhawkes_ui.work import on_demand, remembered

EVENTS_TO_SIMULATE = 10_000_000


def show(settings: Settings, data: Data) -> None:
    whole, result = data.events, fitted(settings, data)
    with st.sidebar:
        share = settings.count("ahead", "Look ahead, in % of the window", (1, 80), 20) / 100
        help = "Fit without the last part of the data, and forecast that part."
        hold_out = settings.toggle("hold_out", "Hold out the end of the data", help=help)
        help = "Draw the parameters of each path from their sampling distribution."
        uncertain = settings.toggle("uncertain", "Allow for parameter uncertainty", help=help)
    if result and hold_out:
        start, past = result, between(whole, 0.0, whole.end * (1 - share))
        result = on_demand(
            "held-out fit",
            (start, share),
            "Fitting",
            lambda progress: fit(start.model, past, fixed=start.fixed, progress=progress),
        )
    if result is None:
        return
    model, events = result.model, result.events
    until = whole.end if hold_out else whole.end * (1 + share)
    paths = int(np.clip(EVENTS_TO_SIMULATE / (share * len(whole)), 100, 1000))
    futures = on_demand(
        "forecast",
        (result, until, uncertain),
        "Simulating futures",
        lambda report: simulate_futures(
            model, events, until, paths, 0, result if uncertain else None, report, 1000
        ),
    )
    if futures is None:
        return
    happened = f" In fact **{len(whole) - len(events):,}** came." if hold_out else ""
    st.markdown(forecast_sentence(futures) + happened)
    for note in futures.notes:
        st.warning(note)
    left, right = st.columns([2, 1])
    with left:
        chart(fan_chart(futures, events, whole if hold_out else None), "fan")
    with right:
        curves = remembered("next event", result, lambda: next_event_curves(model, events))
        chart(next_event_law(*curves, events.clock), "next event")


def forecast_sentence(futures: Forecast) -> str:
    low, median, high = np.quantile(futures.counts, [0.025, 0.5, 0.975], method="nearest")
    return (
        f"The model expects about **{median:,}** more events: 95% of {len(futures.counts):,} "
        f":violet[**simulated futures**] have {low:,} to {high:,}."
    )
