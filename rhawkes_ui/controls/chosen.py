"""The data and the model that the views of "Fit your data" share."""

from collections.abc import Collection
from dataclasses import dataclass

import streamlit as st

from rhawkes_core import Events, Hawkes, MarkedHawkes, adjust_diurnal, fit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marks import Impact
from rhawkes_core.parameters import concrete, titles
from rhawkes_ui.controls.reader import read
from rhawkes_ui.controls.sample import CAP, playground_recipe
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.controls.source import File, choose_source, datasets, shipped
from rhawkes_ui.export.script import model_code, reading_code
from rhawkes_ui.figures.pixels import Span
from rhawkes_ui.work import keep, kept, on_demand, remembered

IMPACTS = {kind.slug: kind for kind in concrete(Impact)}
QUICK = 20_000
"""Up to this many events, a view fits its model without being asked."""


@dataclass(frozen=True)
class Data:
    """`code` is Python that makes these events. `file` is None for the Playground's."""

    events: Events
    code: str
    file: File | None = None

    @property
    def mean_gap(self) -> float:
        return self.events.end / max(len(self.events), 1)

    def name(self, what: str) -> str:
        """Under which this data's model, fit, sliders or options are kept."""
        return what + (self.file.shelf if self.file else " of the Playground")


def choose_data(settings: Settings) -> Data | None:
    data = _as_read(settings)
    if data is None or not data.events.daily_cycle:
        return data
    help = "Speeds the clock up in busy hours, so that a daily rhythm cannot pass for clustering."
    with st.sidebar:
        if not settings.toggle("diurnal", "Even out the time of day", help=help):
            return data
    events = remembered("diurnal", data.events, lambda: adjust_diurnal(data.events))
    return Data(events, f"{data.code}\nevents = rh.adjust_diurnal(events)", data.file)


def _as_read(settings: Settings) -> Data | None:
    offered = {name: entry["title"] for name, entry in datasets().items()}
    source = choose_source(settings, offered | {"playground": "The Playground's events"})
    if source == "playground":
        recipe = playground_recipe()
        events = remembered("playground events", recipe, lambda: recipe.run().events)
        if len(events) < 2:
            st.info("The Playground has under two events. Raise its rate or lengthen its window.")
            return None
        arguments = f"{model_code(recipe.model)}, {recipe.end}, {recipe.method!r}, {recipe.seed}"
        return Data(events, f"events = rh.simulate({arguments}, max_events={CAP})")
    file = shipped(source) if isinstance(source, str) else source
    result = read(settings.page, file, offer_marks=True)
    return result and Data(result.reading.events, reading_code(file.name, result.options), file)


def families(model: OneStream) -> dict[str, str]:
    """The choices that name a model's families."""
    impact = model.impact.slug if isinstance(model, MarkedHawkes) else "none"
    return {"immigration": model.immigration.variant, "delay": model.delay.slug, "impact": impact}


def choose_model(settings: Settings, data: Data) -> OneStream:
    """The model last fitted or loaded if it is of the chosen families, or else an initial guess."""
    picker = Sliders(settings)
    with st.sidebar:
        parts, impact = (picker.pick_immigration(), 0.5, picker.pick_delay()), "none"
        if data.events.marks is not None:
            labels = {"none": "None"} | {name: kind.label for name, kind in IMPACTS.items()}
            help = "How an event's mark, such as its magnitude, weights its offspring."
            impact = settings.choice("impact", "Impact of the marks", labels, help=help)
    picked = Hawkes(*parts) if impact == "none" else MarkedHawkes(*parts, IMPACTS[impact](1.0))
    inputs = data.events, families(picked)
    if kept(data.name("model"), inputs) is None:
        _start_from(data, picked.initial_guess(data.events, data.mean_gap))
    return kept(data.name("model"), inputs)


def _start_from(data: Data, model: OneStream, fixed: Collection[str] = ()) -> None:
    stored(data.name("sliders")).clear()
    held = [path for path in titles(model, fitted_only=True) if path in fixed]
    stored(data.name("options"))["fixed"] = held
    keep(data.name("model"), (data.events, families(model)), model)


def adopt(settings: Settings, data: Data, model: OneStream, result: Fit | None = None) -> None:
    """Move the family pickers and the sliders to this model."""
    settings.values.update(families(model))
    _start_from(data, model, result.fixed if result else ())
    keep(data.name("fit"), (data.events, families(model)), result)
    keep("loaded", model, result is None)


def known_fit(data: Data, model: OneStream) -> Fit | None:
    return kept(data.name("fit"), (data.events, families(model)))


def fitted(settings: Settings, data: Data) -> Fit | None:
    """The fit of the chosen families. For large data it waits for a button."""
    model = choose_model(settings, data)
    if kept("loaded", model) or stored(data.name("sliders")):
        st.caption(
            "This view uses the maximum-likelihood fit, not the values loaded or set by eye."
        )
    return on_demand(
        data.name("fit"),
        (data.events, families(model)),
        "Fitting",
        lambda progress: fit(model, data.events, progress=progress),
        "Fit the model" if len(data.events) > QUICK else None,
    )


def zoom(events: Events) -> Span:
    """The part of the window on show. A chart's own zoom would be lost at each slider move."""
    ends = 0.0, 100.0
    low, high = st.sidebar.slider(
        "Zoom: the part on show", *ends, ends, 0.1, "%.1f%%", "zoom", persist_state="session"
    )
    low = min(low, 99.9)
    return events.end * low / 100, events.end * max(high, low + 0.1) / 100
