"""The branching ratio over time. For counts of cases, that is the reproduction number."""

from contextlib import suppress
from dataclasses import replace
from typing import cast

import pandas as pd
import streamlit as st

from rhawkes_core import Counts, InputError, Sequences
from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.effects.over_time import (
    OverTime,
    ratio_over_time,
    round_width,
    step_edges,
    usual_width,
)
from rhawkes_core.fitting.typical import typical_delay
from rhawkes_core.forecasting.forecast import Forecast
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.progress import Progress
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import FAMILIES, choose_model, compared, fitted, held
from rhawkes_ui.controls.horizon import coming_period, usual_horizon
from rhawkes_ui.controls.known_delay import known_delay, words_for
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures.forecasts import ratio_and_data
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.page.display import chart, download, say, show_caption, show_info
from rhawkes_ui.page.forecasts import forecast_sentence
from rhawkes_ui.page.steps import Words, allowances, latest, with_interval
from rhawkes_ui.page.work import keep, on_demand
from rhawkes_ui.text import plain
from rhawkes_ui.views.fit.cautions import show_first_caution
from rhawkes_ui.views.fit.forecast import latest_outlook


def show(settings: Settings, data: Chosen) -> None:
    events, words, top = data.events, words_for(data), st.container()
    known = known_delay(data)
    with top:
        show_first_caution(data, known)
    with st.sidebar:
        width = step_width(settings, data)
    if (known or events.bin_width) and settings.mentions(FAMILIES):
        choose_model(settings, data)  # The link keeps it for the other views.
    like = None if known else _fitted_delay(settings, data)
    if not (known or like):
        with top:
            show_info(
                f"Type the {words.delay.lower()} to see the {words.ratio.lower()} over time. These "
                "data alone do not determine it."
            )
        chart(along_time(None, events), "windows")
        return
    with top:
        found = fitted_steps(data, known or cast(OneStream, like), width)
        if found is None:
            return
        settings.shows(found.fit.model)
        clock = (
            events[-1].clock
            if isinstance(events, Sequences) and _by_the_clock(data)
            else events.clock
        )
        if isinstance(events, Sequences):
            say(_through_the_day(found, clock))
        else:
            say("**{}** {}".format(*map(plain, latest(found, events, words))))
        ahead = _next_period(data, known, words) if found.table["known"].iloc[-1] else None
        if found.notes:
            show_caption(plain(" ".join(found.notes)))
    figure = ratio_and_data(found, events, (words.ratio, words.events), clock, ahead)
    if clock is not events.clock:
        figure.layout["xaxis"] |= {"tickformat": "%H:%M", "title": {"text": "Time of day"}}
    chart(figure, "windows")
    show_caption(allowances(found, known))
    with st.sidebar:
        download(
            "Download the table (CSV)",
            "steps.csv",
            found.fit,
            lambda: to_csv(found.in_file_terms()),
        )


def step_width(settings: Settings, data: Chosen) -> float:
    saved, span = data.saved and data.saved.known_delay, data.events.end - data.events.start
    width = (saved and saved.step) or usual_width(data.events)
    usual = min(max(round(span / width), 2), 200)
    count = settings.count("windows", "Number of steps, roughly", (2, 200), usual)
    return float(width if count == usual else round_width(data.events, count))


def fitted_steps(data: Chosen, like: KnownDelay | OneStream, width: float) -> OverTime | None:
    events, fixed = data.events, tuple(held(data))

    def steps(progress: Progress) -> OverTime:
        if isinstance(like, KnownDelay):
            return replace(like, step=width).over_time(events, progress)
        return ratio_over_time(events, like, step_edges(events, width), fixed, progress)

    keep(data.name("has steps"), True, isinstance(like, KnownDelay))
    button = "Fit the steps" if data.is_large else None
    return on_demand("windows", (events, like, fixed, width), "Fitting each step", steps, button)


def _by_the_clock(data: Chosen) -> bool:
    return (
        isinstance(data.events, Sequences)
        and data.read is not None
        and data.read.call.method == "sessions"
        and data.events[-1].clock.dated
    )


def _fitted_delay(settings: Settings, data: Chosen) -> OneStream | None:
    """The chosen model, if its delay can be believed. One wave of counts does not show a delay."""
    if data.events.bin_width and not ((found := compared(data)) and found.excitation == "yes"):
        return None
    result = fitted(settings, data)
    if result is None or not result.model.has_parents:
        return None
    delay = typical_delay(result)
    is_real = delay and delay >= shortest_real_delay(data.events)
    return cast(OneStream, result.model) if is_real else None


def _through_the_day(found: OverTime, clock: Clock) -> str:
    table = found.table[found.table["known"]]
    if table.empty:
        return "**There are too few events to give the branching ratio η in steps.**"
    low, high = (
        table.loc[place] for place in (table["estimate"].idxmin(), table["estimate"].idxmax())
    )

    def when(row: pd.Series) -> str:
        (middle,) = clock.to_file((row["start"] + row["end"]) / 2)
        return f"{middle:%H:%M}" if clock.dated else plain(f"{middle:.3g} {clock.unit}")

    return (
        f"**The branching ratio η is highest around {when(high)}, at {with_interval(high)}.** "
        f"It is lowest around {when(low)}, at {with_interval(low)}."
    )


def _next_period(data: Chosen, known: KnownDelay | None, words: Words) -> Forecast | None:
    counts = data.events
    if not (known and known.held and isinstance(counts, Counts)):
        return None
    length = usual_horizon(counts)
    with suppress(InputError):
        futures = latest_outlook(counts, known, length)
        say(forecast_sentence(futures, coming_period(counts, length)[0], words.events.lower()))
        return futures
    return None
