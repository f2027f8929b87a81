"""Several streams fitted to a file with a type column."""

import io
from functools import cache

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import InputError, cross_effects, fit, keep_effects
from rhawkes_core.analysis.cross_effects import StreamFit, fit_streams
from rhawkes_core.analysis.risk.losses import daily_losses
from rhawkes_core.progress import Progress, each, portion
from rhawkes_core.reading import Table
from rhawkes_core.reading.roles import kind_columns
from rhawkes_ui.controls.chosen import QUICK
from rhawkes_ui.controls.reader import read
from rhawkes_ui.controls.reading_options import Options
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.side_files import saved_model
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.controls.source import File, choose_source, euro_rates
from rhawkes_ui.views.streams import findings
from rhawkes_ui.work import on_demand, remembered

MOST_STREAMS = 30
MOST_BY_SEARCH = 6
"""Renewal immigration and marks leave a stream's term with no short cut, so they take longer."""
IMMIGRATIONS = {"poisson": "Poisson", "renewal-weibull": "Renewal (Weibull)"}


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
    columns = remembered("type columns", table, lambda: kind_columns(table, MOST_STREAMS))
    if not columns:
        raise InputError(
            f"No column has 2 to {MOST_STREAMS} different values, so there are no streams. "
            "Add a column that gives each event's type."
        )
    with st.sidebar:
        return {"types": settings.choice("types", "Type column", {name: name for name in columns})}


def show(settings: Settings) -> None:
    source = choose_source(settings, {"currencies": "Large moves of the dollar and the yen"})
    found = read(
        settings.page,
        source if isinstance(source, File) else currency_shocks(),
        _type_column,
        offer_marks=True,
    )
    if found is None:
        return
    events, names = found.reading.events, found.reading.events.type_names
    if len(names) < 2:
        raise InputError("Only one type is left. Widen the window or the filter.")
    few = len(names) <= MOST_BY_SEARCH
    if events.marks is not None and not few:
        raise InputError(
            f"Marks go with up to {MOST_BY_SEARCH} streams here. Clear the mark column under "
            "“Change the reading”, or filter the streams."
        )
    controls = st.sidebar.container()
    saved = saved_model("streams", "saved streams", events)
    with controls:
        offered, chosen, delay = IMMIGRATIONS if few else {"poisson": "Poisson"}, "saved", ""
        if not saved:
            chosen = settings.choice("immigration", "Background", offered)
            delay = Sliders(settings).pick_delay().slug
        help = "Fits again with the other effects held at 0, since noise makes them look too large."
        pruned = settings.toggle("pruned", "Keep only the clear effects", help=help)
    button = "Fit the streams" if events.count > QUICK else None

    def fit_all(progress: Progress) -> dict[str, StreamFit]:
        if saved:
            again = fit(saved, events, progress=portion(progress, 0, 0.5))
            effects = cross_effects(again, progress=portion(progress, 0.5, 1))
            return {chosen: StreamFit(again, effects)}

        def one(name: str) -> StreamFit:
            return fit_streams(events, name, delay, None if few else progress)

        return dict(zip(offered, each(one, list(offered), progress), strict=True))

    results = on_demand("streams", (events, saved or delay), "Fitting each stream", fit_all, button)
    if results is None:
        return
    full, effects = results[chosen]
    shown = full
    if pruned:
        shown = (
            on_demand(
                "pruned", full, "Fitting again", lambda p: keep_effects(full, effects, progress=p)
            )
            or full
        )
    settings.shows(shown.model)
    rivals = {name: each.fit for name, each in results.items()}
    findings.show(shown, effects, rivals, names, found.cautions)
