"""How far back the last immigrant can be."""

from functools import partial

import pandas as pd
import streamlit as st

from rhawkes_core import InputError, log_likelihood
from rhawkes_core.experiments.shortcuts import POINTS, costs
from rhawkes_core.experiments.truncations import (
    Approximation,
    exact_cost,
    gap_of,
    last_immigrant_chances,
    truncated,
)
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import window
from rhawkes_ui.figures.estimation import looking_back, shortcut_costs
from rhawkes_ui.page.display import chart, say, show_caption, show_table
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.text import number
from rhawkes_ui.views.estimation.setup import true_model

ACROSS = {"window": "The window's length", "tuning": "How far the shortcuts look"}


def show(settings: Settings) -> None:
    with st.sidebar:
        place = settings.count("event", "Event, in % of the sample", (0, 100), 50)
    recipe = true_model(settings, 300, {"immigration": "renewal-weibull"}, only_renewal=True)
    model, events = recipe.model, recipe.run(cap=600).events
    if len(events) < 2:
        raise InputError("This sample has not enough events. Lengthen the window.")
    gap, event = gap_of(model), place * (len(events) - 1) // 100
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


def shortcuts(settings: Settings) -> None:
    with st.sidebar:
        tuning = settings.choice("across", "What varies", ACROSS) == "tuning"
        inputs = window(settings, 2000, (200, 8000)), tuning, settings.runs(1, 100), settings.seed()
    say(
        "AL1 looks a fixed number of events back, and :violet[**AL2**] as far as it needs. Both "
        "take a time in proportion to the sample, as does our :green[**exact**] likelihood."
    )
    found = on_demand("shortcuts", inputs, "Timing", partial(costs, *inputs))
    if found is None:
        return
    across = "k, where AL1 looks 10k back and AL2 drops 10<sup>−k</sup>"
    chart(shortcut_costs(found, across if tuning else "Window length T"), "costs")
    points = ", ".join(f"{name} = {values}" for name, values in POINTS.items())
    show_caption(
        "The samples have Weibull shape 1/3, scale 0.2, mean delay 1 and η 0.5. Their likelihood "
        f"is worked out at four other such sets: {points}."
        + ("" if tuning else " AL1 looks 50 events back, and AL2 drops 0.001.")
    )
    if not tuning and not is_hidden("table"):
        last = found.xs(found.index[-1][-1], level="x").map(number).replace("nan", "–")
        names = ["Milliseconds", "Relative error", "Last immigrants", "Parents"]
        last.index = pd.Index([f"{point}, {method}" for point, method in last.index])
        show_table(last.set_axis(names, axis=1).rename_axis("For the whole window"))
