"""Several streams fitted to a file with a type column."""

import io
from dataclasses import replace
from functools import cache
from typing import cast

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import Events, InputError, cross_effects, fit, keep_effects
from rhawkes_core.data.base import Timed
from rhawkes_core.effects.cross_effects import (
    calendar_backgrounds,
    check_streams,
    fit_streams,
    starting_model,
)
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.risk.losses import daily_losses
from rhawkes_core.progress import Progress, each
from rhawkes_core.reading import Table
from rhawkes_core.reading.roles import is_kind_name, kind_columns
from rhawkes_ui.controls.chosen import QUICK
from rhawkes_ui.controls.reader import Read, Reader
from rhawkes_ui.controls.reading_options import Options
from rhawkes_ui.controls.saving import choices_of
from rhawkes_ui.controls.settings import Settings, tie
from rhawkes_ui.controls.side_files import saved_model
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.controls.source import choose_source, euro_rates
from rhawkes_ui.page.display import show_caption
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.server.files import File
from rhawkes_ui.text import plain
from rhawkes_ui.views.fit.each_window import show_windows
from rhawkes_ui.views.streams import findings, forecast

MOST_STREAMS = 30
MOST_BY_SEARCH = 6
"""Other backgrounds and marks leave a stream's term with no short cut, so they take longer."""
BACKGROUNDS = {
    "poisson": "Constant",
    "poisson-periodic": "Time of day",
    "poisson-weekly": "Weekday",
    "poisson-smooth": "Time within each run",
    "renewal-weibull": "Renewal (Weibull)",
}
_BEST = "best"


@cache
def currency_shocks() -> File:
    """The days with each currency's largest 5% of moves against the euro."""
    rates, shocks = pd.read_csv(io.BytesIO(euro_rates().content)), []
    for currency in ("USD", "JPY"):
        moves = np.abs(daily_losses(rates[currency]))
        days = rates["date"][1:][moves > np.quantile(moves, 0.95)]
        shocks.append(pd.DataFrame({"date": days, "currency": currency}))
    content = pd.concat(shocks).to_csv(index=False).encode()
    about = "The largest 5% of daily moves in the European Central Bank's reference rates."
    return File("euro_shocks.csv", content, {"unit": "days"}, about)


def _type_column(table: Table, settings: Settings) -> Options:
    columns = remembered(f"{settings.page} kinds", table, lambda: kind_columns(table, MOST_STREAMS))
    if not columns:
        raise InputError(
            f"No column has 2 to {MOST_STREAMS} different values, so there are no streams. "
            "Add a column that gives each event's type."
        )
    # Magnitudes have few values too, but words are likelier kinds.
    numbers = table.numeric_columns()
    columns = sorted(columns, key=lambda name: (not is_kind_name(name), name in numbers))
    return {"types": settings.choice("types", "Type column", {name: name for name in columns})}


def _check(found: Read) -> None:
    events = cast(Timed, found.reading.events)
    if len(events.type_names) < 2:
        raise InputError("Only one type is left. Widen the window or the filter.")
    if events.marks is not None and len(events.type_names) > MOST_BY_SEARCH:
        raise InputError(
            f"Marks go with up to {MOST_BY_SEARCH} streams here. Under “Change the reading”, "
            "set the column of sizes to “Not used”, or choose another column for the kind."
        )
    check_streams(events)


def _fit_each(events: Timed, names: list[str], delay: str, progress: Progress) -> dict[str, Fit]:
    """By background. One that takes more events than a stream has is left out, unless it is all."""

    def one(name: str) -> Fit | InputError:
        try:
            return fit_streams(events, name, delay, progress if len(names) == 1 else None)
        except InputError as error:
            return error

    found = dict(zip(names, each(one, names, progress), strict=True))
    if isinstance(first := found[names[0]], InputError):
        raise first
    return {name: each for name, each in found.items() if isinstance(each, Fit)}


def show(settings: Settings) -> None:
    reader = Reader(settings.page, _type_column, _check, offer_marks=True)
    sample = {"currencies": "Large moves of the dollar and the yen"}
    source = choose_source(settings, sample, reader.accepts)
    file = source if isinstance(source, File) else currency_shocks()
    if (found := reader.read(file)) is None:
        return
    tie(forecast.SETTINGS, file)
    with choices_of(file, settings, found.shape, found.options):
        _show_fit(settings, file, found)


def _with_or_without_marks(settings: Settings, events: Timed) -> Timed:
    if not isinstance(events, Events) or events.marks is None:
        settings.carried("impact")  # A link keeps it for a file that has marks.
        return events
    impacts = {"exponential": "Larger events trigger more", "none": "None"}
    if settings.choice("impact", "Impact of the marks", impacts) != "none":
        return events
    return remembered("streams without marks", events, lambda: replace(events, marks=None))


def _show_fit(settings: Settings, file: File, found: Read) -> None:
    events, names = cast(Timed, found.reading.events), found.reading.events.type_names
    usual, others = ["poisson"], []
    if len(names) <= MOST_BY_SEARCH:
        usual, others = [*usual, *calendar_backgrounds(events)], ["renewal-weibull"]
    controls = st.sidebar.container()
    saved = saved_model("streams", file.slot("saved streams"), events)
    with controls:
        events = events if saved else _with_or_without_marks(settings, events)
        chosen, delay, model = _BEST, "", None
        if not saved:
            offered = {name: BACKGROUNDS[name] for name in [*usual, *others]}
            best = {_BEST: "The calendar, if it matters"} if len(usual) > 1 else {}
            help = "Streams whose busy hours or days differ can seem to trigger each other."
            chosen = settings.choice("immigration", "Background", best | offered, help=help)
            delay = Sliders(settings).pick_delay().slug
        if len(names) <= MOST_BY_SEARCH and settings.toggle("windowed", "Follow it over time"):
            model = saved or starting_model(events, chosen.replace(_BEST, "poisson"), delay)
    if model:
        show_windows(settings, model, events, [])
        legend = ", ".join(f"{m + 1} is {plain(name)}" for m, name in enumerate(names))
        show_caption(f"Streams by number: {legend}. In η₁,₂ stream 2 triggers stream 1.")
        if chosen == _BEST and not saved:
            show_caption("These fits have a constant background in each window.")
        return
    with controls:
        help = "Fits again with the other effects held at 0, since noise makes them look too large."
        pruned = settings.toggle("pruned", "Keep only the clear effects", help=help)

    def fit_all(progress: Progress) -> dict[str, Fit]:
        if saved:
            return {"saved": fit(saved, events, progress=progress)}
        return _fit_each(events, [*usual, *others], delay, progress)

    button = "Fit the streams" if events.count > QUICK else None
    fits = on_demand("streams", (events, saved or delay), "Fitting each stream", fit_all, button)
    if fits is None:
        return
    if chosen == _BEST:
        chosen = min(fits.keys() - others, key=lambda name: fits[name].bic)
    full = fits.get(chosen) or fit_streams(events, chosen, delay)  # That says why it cannot be.
    effects = on_demand(
        "stream effects", full, "Testing each effect", lambda p: cross_effects(full, progress=p)
    )
    if effects is None:
        return
    shown = full
    if pruned:
        shown = (
            on_demand(
                "pruned", full, "Fitting again", lambda p: keep_effects(full, effects, progress=p)
            )
            or full
        )
    settings.shows(shown.model)
    rivals = {BACKGROUNDS[name]: each for name, each in fits.items() if not saved}
    findings.show(settings, shown, effects, rivals, names, found.cautions)
