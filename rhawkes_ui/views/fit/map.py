"""Where the events were, and what the model says about each part of the map."""

from collections.abc import Callable
from typing import cast

import numpy as np
import streamlit as st

from rhawkes_core import Events, SpatialHawkes, decluster
from rhawkes_core.checking.maps import Grid, background_map, forecast_map, surprise_map
from rhawkes_core.diagnostics.knox import closeness
from rhawkes_core.fitting.result import Fit
from rhawkes_core.likelihood.decluster import Declustering, offspring_share
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.space.places import is_known, located
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import fitted, known_fit, last_model
from rhawkes_ui.controls.horizon import coming_period, horizon
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.export.spreadsheet import declustered_catalogue, to_csv
from rhawkes_ui.figures import event_maps
from rhawkes_ui.figures.canvas import Canvas
from rhawkes_ui.figures.maps import EXCESS
from rhawkes_ui.page.display import chart, download, say, show_caption
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.text import number, plain

Layer = Callable[[Settings, Fit, Events], tuple[str, Canvas] | None]
"""Its sentence and its map, or None after a Stop."""
_CLEAR = 3.0
"""A score beyond this is rarely chance."""


def view(layer: Layer) -> Callable[[Settings, Chosen], None]:
    def show(settings: Settings, data: Chosen) -> None:
        events, fit = cast(Events, data.events), _awaited(settings, data)
        if fit is None:
            return
        words, picture = st.columns([1, 3.4])
        top = words.container()
        with words:
            found = layer(settings, fit, events)
        if found is None:
            return
        with top:
            say(found[0])
        with picture:
            chart(found[1], "map")
        with words:
            _remarks(fit, events, data.is_large)
            if fit.model.has_parents:
                download(
                    "Declustered catalogue",
                    "declustered.csv",
                    fit,
                    lambda: to_csv(declustered_catalogue(data.rows(), _declustered(fit, events))),
                    heavy=data.is_large,
                )

    return show


def _awaited(settings: Settings, data: Chosen) -> Fit | None:
    """The events are on show until there is a model."""
    top, place, model = st.container(), st.empty(), last_model(data)
    if model is None or (data.is_large and known_fit(data, model) is None):
        with place:
            chart(event_maps.events_alone(cast(Events, data.events)), "waiting")
    with top:
        fit = fitted(settings, data)
    if fit:
        place.empty()
    return fit


def _remarks(fit: Fit, events: Events, is_large: bool) -> None:
    if not isinstance(fit.model, SpatialHawkes):
        remark = "This model takes the places to be unrelated to the times."
        if not is_large and (close := closeness(events)).significant:
            remark += f" Yet {plain(close.sentence)}"
        show_caption(remark)
    known = int(is_known(located(events)).sum())
    if unknown := len(events) - known:
        show_caption(f"The file gives no place for {unknown:,} of the events.")
    if strays := known - len(event_maps.in_view(events)):
        show_caption(f"The map is framed without {strays:,} of the events, far from the rest.")


def _declustered(fit: Fit, events: Events) -> Declustering:
    return remembered("declustering", (fit, events), lambda: decluster(fit.model, events))


def _grid(events: Events, cells: int) -> Grid:
    return Grid.around(event_maps.in_view(events), cells)


def _peak(events: Events, grid: Grid, values: Floats) -> str:
    return plain(event_maps.place_name(events, grid.points[values.argmax()]))


def background(_settings: Settings, fit: Fit, events: Events) -> tuple[str, Canvas]:
    grid = _grid(events, 200)
    rates = remembered("background map", fit, lambda: background_map(fit.model, events, grid))
    if (1 - offspring_share(fit.model, events)) * events.count < 1:
        sentence = (
            "Under this model all these events were :orange[**triggered**], as in one sequence of "
            "aftershocks. So there is no :blue[**background**] rate to map."
        )
        return sentence, event_maps.events_alone(events)
    sentence = (
        "Blue is the :blue[**background**] rate: how often events come when no earlier one "
        f"triggers them. It is highest near {_peak(events, grid, rates)}."
    )
    return sentence, event_maps.background(events, grid, rates)


def families(settings: Settings, fit: Fit, events: Events) -> tuple[str, Canvas]:
    if not fit.model.has_parents:
        st.rerun()  # The page now knows the model, and no longer offers this view.
    found, links = _declustered(fit, events), isinstance(fit.model, SpatialHawkes)
    triggered = int((found.likeliest_parent >= 0).sum())
    sentence = (
        f"Under this model, **{triggered:,}** of the "
        f"{len(events):,} events were more likely :orange[**triggered**] than "
        ":blue[**background**]."
    )
    close_to = None
    if links and triggered:
        sentence += " Close up, a line joins each of those to its likeliest parent."
        if settings.toggle("close_up", "Close up on the largest family"):
            close_to = event_maps.largest_family(events, found.likeliest_parent)
    return sentence, event_maps.families(events, found, links, close_to)


def surprises(_settings: Settings, fit: Fit, events: Events) -> tuple[str, Canvas]:
    grid = _grid(events, int(np.clip(np.sqrt(events.count / 4), 6, 30)))
    found = remembered("surprise map", fit, lambda: surprise_map(fit.model, events, grid))
    sentence = (
        f':color[**Red**]{{foreground="{EXCESS}"}} cells have more events than the model expects, '
        "and :violet[**violet**] cells have fewer. "
    )
    sizes = np.abs(found.observed - found.expected) * (np.abs(found.score) > _CLEAR)
    if sizes.any():
        worst = sizes.argmax()
        sentence += (
            f"The largest misfit is near {_peak(events, grid, sizes)}, with "
            f"**{found.observed.flat[worst]:,.0f}** events where the model expects "
            f"**{number(found.expected.flat[worst], 2)}**."
        )
    else:
        sentence += "No cell is further out than chance allows."
    return sentence, event_maps.surprises(events, grid, found)


def forecast(settings: Settings, fit: Fit, events: Events) -> tuple[str, Canvas] | None:
    grid, length = _grid(events, 100), horizon(settings, events)
    counts = on_demand(
        "forecast map",
        (fit, length),
        "Simulating futures",
        lambda progress: forecast_map(fit.model, events, length, grid, 0, progress),
    )
    if counts is None:
        return None
    sentence = (
        f"In {coming_period(events, length)[0]}, the :violet[**model**] expects an average of "
        f"**{number(counts.sum(), 2)}** events on this map, most densely near "
        f"{_peak(events, grid, counts)}."
    )
    return sentence, event_maps.forecast(events, grid, counts, length)
