"""How far back the last immigrant can be."""

from typing import cast

import streamlit as st

from rhawkes_core import InputError, Renewal, log_likelihood
from rhawkes_core.experiments.truncations import (
    Approximation,
    exact_cost,
    last_immigrant_chances,
    truncated,
)
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.estimation import looking_back
from rhawkes_ui.page.display import chart, say, show_caption
from rhawkes_ui.page.work import remembered
from rhawkes_ui.views.estimation.setup import true_model


def show(settings: Settings) -> None:
    with st.sidebar:
        place = settings.count("event", "Event, in % of the sample", (0, 100), 50)
    recipe = true_model(settings, 300, {"immigration": "renewal-weibull"}, only_renewal=True)
    model, events = recipe.model, recipe.run(cap=600).events
    if len(events) < 2:
        raise InputError("This sample has not enough events. Lengthen the window.")
    gap, event = cast(Renewal, model.immigration).gap, place * (len(events) - 1) // 100
    say(
        f"Before event {event + 1}, the :blue[**last immigrant**] is almost surely a recent event. "
        "So the likelihood can skip the older ones, which is quick and still :green[**exact**]."
    )
    series = remembered(
        "truncations",
        recipe,
        lambda: {
            "AL1: a fixed number back": [truncated(model, gap, events, 2**k) for k in range(8)],
            "AL2: all but a small probability": [
                truncated(model, gap, events, tolerance=10.0**-k) for k in (1, 2, 4, 6, 8, 10, 12)
            ],
        },
    )
    exact = Approximation(log_likelihood(model, events), exact_cost(model, gap, events))
    chart(looking_back(last_immigrant_chances(model, gap, events, event), series, exact), "back")
    show_caption(
        "AL1 and AL2 are two shortcuts of Stindl (2019, §4.3), which consider fewer "
        "candidates for the last immigrant."
    )
