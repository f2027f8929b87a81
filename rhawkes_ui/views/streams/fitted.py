"""Several streams fitted to a file with a type column."""

import io
from dataclasses import replace
from functools import cache
from typing import cast

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import Events, InputError, cross_effects, fit, keep_effects
from rhawkes_core.data.counts import Counts
from rhawkes_core.effects.cross_effects import (
    Streamed,
    calendar_backgrounds,
    check_streams,
    fit_streams,
    starting_model,
)
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.risk.losses import daily_losses
from rhawkes_core.progress import Progress, each
from rhawkes_core.reading import Table
from rhawkes_core.reading.counts import label_columns, stream_columns
from rhawkes_core.reading.messages import listed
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
from rhawkes_ui.paths import ASSETS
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
    "poisson-sinusoid": "Season",
    "poisson-smooth": "Time within each run",
    "renewal-weibull": "Renewal (Weibull)",
}
SAMPLES = {
    "currencies": "Large moves of the dollar and the yen",
    "states": "Measles in the German states (weekly counts)",
    "districts": "Measles in the districts of Weser-Ems (weekly counts)",
}
_BEST, _WIDE = "best", " "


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


@cache
def measles(regions: str) -> File:
    name = f"measles_{regions}.csv"
    about = "Cases reported to the Robert Koch Institute, as shipped in the R package surveillance."
    return File(name, (ASSETS / "data" / name).read_bytes(), {}, about, "counts")


def _ways_to_split(table: Table) -> tuple[list[str], tuple[str, ...]]:
    """The columns that could name the streams, and those that could each be one."""
    # Magnitudes have few values too, but words are likelier kinds.
    numbers, kinds = table.numeric_columns(), kind_columns(table, MOST_STREAMS)
    kinds = sorted(kinds, key=lambda name: (not is_kind_name(name), name in numbers))
    if kinds and is_kind_name(kinds[0]):
        return kinds, ()
    wide, labels = stream_columns(table), label_columns(table)
    if wide:
        return [_WIDE, *(x for x in kinds if x not in wide)], wide
    return list(dict.fromkeys([*labels, *kinds])), ()


def _type_column(table: Table, settings: Settings) -> Options:
    columns, wide = remembered(f"{settings.page} kinds", table, lambda: _ways_to_split(table))
    if not columns:
        raise InputError(
            f"No column has 2 to {MOST_STREAMS} different values, so there are no streams. "
            "Add a column that gives each event's type."
        )
    menu = {name: "A stream in each column" if name == _WIDE else name for name in columns}
    chosen = settings.choice("types", "Type column", menu)
    return {"counts": wide} if chosen == _WIDE else {"types": chosen}


def _with_events(counts: Counts) -> list[str]:
    totals = (counts.counts * counts.scored).sum(axis=0)
    return [name for name, total in zip(counts.type_names, totals, strict=True) if total]


def _check(found: Read) -> None:
    events = cast(Streamed, found.reading.events)
    names = events.type_names
    if isinstance(events, Counts) and names and len(filled := _with_events(events)) < 2:
        empty = listed([name for name in names if name not in filled])
        raise InputError(f"There are no events in {empty}, and it takes two streams with events.")
    if len(names) < 2:
        raise InputError("Only one type is left. Widen the window or the filter.")
    if len(names) > MOST_STREAMS:
        raise InputError(
            f"There are {len(names):,} streams ({listed(names, 3)}), and this page takes "
            f"{MOST_STREAMS}. Merge some, or keep fewer with a filter."
        )
    if isinstance(events, Counts):
        return
    if events.marks is not None and len(events.type_names) > MOST_BY_SEARCH:
        raise InputError(
            f"Marks go with up to {MOST_BY_SEARCH} streams here. Under “Change the reading”, "
            "set the column of sizes to “Not used”, or choose another column for the kind."
        )
    check_streams(events)


def _fit_each(events: Streamed, names: list[str], delay: str, progress: Progress) -> dict[str, Fit]:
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
    source = choose_source(settings, SAMPLES, reader.accepts)
    if isinstance(source, File):
        file = source
    else:
        file = currency_shocks() if source == "currencies" else measles(source)
    if (found := reader.read(file)) is None:
        return
    tie(forecast.SETTINGS, file)
    with choices_of(file, settings, found.shape, found.options):
        _show_fit(settings, file, found)


def _with_or_without_marks(settings: Settings, events: Streamed) -> Streamed:
    if not isinstance(events, Events) or events.marks is None:
        settings.carried("impact")  # A link keeps it for a file that has marks.
        return events
    impacts = {"exponential": "Larger events trigger more", "none": "None"}
    if settings.choice("impact", "Impact of the marks", impacts) != "none":
        return events
    return remembered("streams without marks", events, lambda: replace(events, marks=None))


def _show_fit(settings: Settings, file: File, found: Read) -> None:
    events = cast(Streamed, found.reading.events)
    if isinstance(counts := events, Counts) and len(kept := _with_events(counts)) < len(
        counts.type_names
    ):
        empty = listed([name for name in counts.type_names if name not in kept])
        show_caption(f"Left out, for having no events: {plain(empty)}.")
        events = remembered("streams with events", counts, lambda: counts.only(*kept))
    names, is_binned = events.type_names, isinstance(events, Counts)
    is_few = len(names) <= MOST_BY_SEARCH
    usual = ["poisson", *(calendar_backgrounds(events) if is_few or is_binned else ())]
    others = ["renewal-weibull"] if is_few and not is_binned else []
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
        if is_few and not is_binned and settings.toggle("windowed", "Follow it over time"):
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
        pruned = settings.toggle(
            "pruned", "Keep only the clear effects", is_binned and not is_few, help
        )

    def fit_all(progress: Progress) -> dict[str, Fit]:
        if saved:
            return {"saved": fit(saved, events, progress=progress)}
        return _fit_each(events, [*usual, *others], delay, progress)

    button = "Fit the streams" if events.size > QUICK else None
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
