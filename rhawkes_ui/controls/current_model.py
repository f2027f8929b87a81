"""The model that every view of "Fit your data" goes on with.

Until the visitor picks a family, fits by eye or loads a model, it is the best of the comparison.
"""

from collections.abc import Collection
from contextlib import suppress
from typing import cast

import streamlit as st

from rhawkes_core import Hawkes, InputError, MarkedHawkes, NonlinearHawkes, fit
from rhawkes_core.analysis.compare import Comparison
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.catalogue import candidates, immigrations
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marks import Impact
from rhawkes_core.models.nonlinear import bounded
from rhawkes_core.parameters import altered, concrete, slots, titles
from rhawkes_ui.comparisons import QUEUE, Ticket
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.work import keep, kept, on_demand, remembered

Single = OneStream | NonlinearHawkes
FAMILIES = ("effect", "immigration", "delay", "impact")
EFFECTS = {
    "excitation": "Bring more events",
    "inhibition": "Hold the next back",
    "rebound": "Hold back, then bring more",
}
IMPACTS = {kind.slug: kind for kind in concrete(Impact)}


def families(model: Single) -> dict[str, str]:
    """The choices that name a model's families."""
    if isinstance(model, NonlinearHawkes):
        return {
            "effect": "rebound" if model.rebound_delay else "inhibition",
            "delay": model.delay.slug,
        }
    impact = model.impact.slug if isinstance(model, MarkedHawkes) else "none"
    return {
        "effect": "excitation",
        "immigration": model.immigration.variant,
        "delay": model.delay.slug,
        "impact": impact,
    }


def comparison_of(data: Chosen) -> Comparison | None:
    return kept(data.name("comparison"), data.events)


def compared(data: Chosen) -> Comparison | None:
    """It waits in the queue. None until it is asked for on large data, or after a Stop."""
    ticket = remembered(
        data.name("ticket"), data.events, lambda: Ticket(data.events), data.is_shipped
    )

    def doing() -> str:
        place = QUEUE.place(ticket)
        return f"Waiting: you are number {place} in the queue" if place else "Comparing the models"

    button = "Compare the models" if data.is_large else None
    found = on_demand(data.name("comparison"), data.events, doing, ticket.wait, button)
    if found is None:
        ticket.give_up()
    return found


def choose_model(settings: Settings, data: Chosen) -> Single:
    """The model last fitted or loaded if it is of the chosen families, or else an initial guess."""
    events = data.events
    if data.file and not data.is_shipped and not kept(data.name("last"), data.file):
        keep(data.name("last"), data.file, True)
        for name in FAMILIES:  # What was picked for other data would hide this file's answer.
            settings.values.pop(name, None)
    if not (
        settings.mentions(FAMILIES)
        or data.is_large
        or settings.values.get("view", "compare") == "compare"
    ):
        with suppress(InputError):  # The view says why, when it tries a fit of its own.
            compared(data)
    comparison = comparison_of(data)
    if comparison and not kept(data.name("offered"), comparison):
        keep(data.name("offered"), comparison, True)
        best = comparison.fits[comparison.best]
        st.session_state["compared model"] = comparison.best
        if not (settings.mentions(FAMILIES) or stored(data.name("sliders"))):
            _take(data, cast(Single, best.model), best)
            keep(data.name("defaults"), events, families(cast(Single, best.model)))
    defaults = kept(data.name("defaults"), events) or {}
    if settings.mentions(FAMILIES):  # From then on the link spells every family out.
        settings.values.update(defaults | settings.values)
        defaults = {}
    with st.sidebar:
        picked = _pick(settings, events, defaults)
    inputs = events, families(picked)
    if kept(data.name("model"), inputs) is None:
        _start_from(data, picked.initial_guess(events, events.time_scale))
    return kept(data.name("model"), inputs)


def _pick(settings: Settings, events: Data, defaults: dict[str, str]) -> Single:
    picker, timed = Sliders(settings, defaults=defaults), isinstance(events, Timed)
    if (
        timed
        and (effect := settings.choice("effect", "What events do", EFFECTS, defaults.get("effect")))
        != "excitation"
    ):
        template = cast(NonlinearHawkes, candidates()[effect].model)
        return altered(template, delay=bounded(picker.pick_delay()))
    offered = {name: each for name, each in immigrations().items() if timed or each.takes_counts}
    parts, impact = (picker.pick_immigration(offered), 0.5, picker.pick_delay()), "none"
    if isinstance(events, Timed) and events.marks is not None:
        labels = {"none": "None"} | {name: kind.label for name, kind in IMPACTS.items()}
        help = "How an event's mark, such as its magnitude, weights its offspring."
        impact = settings.choice(
            "impact", "Impact of the marks", labels, defaults.get("impact"), help
        )
    if not timed:
        st.caption("Renewal, bursts and inhibition have no form for counts.")
    return Hawkes(*parts) if impact == "none" else MarkedHawkes(*parts, IMPACTS[impact](1.0))


def _start_from(data: Chosen, model: Single, fixed: Collection[str] = ()) -> None:
    stored(data.name("sliders")).clear()
    held = [path for path in titles(model, fitted_only=True) if path in fixed]
    stored(data.name("options"))["fixed"] = held
    keep(data.name("model"), (data.events, families(model)), model)


def _take(data: Chosen, model: Single, result: Fit | None) -> None:
    _start_from(data, model, result.fixed if result else ())
    keep(data.name("fit"), (data.events, families(model)), result)
    keep(data.name("loaded"), model, result is None)


def adopt(settings: Settings, data: Chosen, model: Single, result: Fit | None = None) -> None:
    """Move the family pickers and the sliders to this model."""
    settings.values.update(families(model))
    if not isinstance(data.events, Timed) or data.events.marks is None:
        settings.values.pop("impact", None)
    _take(data, model, result)


def known_fit(data: Chosen, model: Single) -> Fit | None:
    return kept(data.name("fit"), (data.events, families(model)))


def by_eye(private: Settings, events: Data, template: Single) -> Single:
    """The model on the sliders, which is the template itself until one is moved."""
    model = Sliders(private, events=events).component(template, "")
    return model if private.values else template


def fitted(settings: Settings, data: Chosen) -> Fit | None:
    """The current model as a Fit. One that was loaded or set by eye has every parameter held."""
    template, events = choose_model(settings, data), data.events
    model = by_eye(Settings(data.name("sliders"), silent=True), events, template)
    if model is not template or kept(data.name("loaded"), model):
        how = "loaded" if model is template else "set by eye"
        st.caption(f"This view uses the model as it was {how}, with no fit.")
        return remembered(
            "held", (model, events), lambda: fit(model, events, fixed=slots(model).keys())
        )
    return on_demand(
        data.name("fit"),
        (events, families(model)),
        "Fitting",
        lambda progress: fit(model, events, progress=progress),
        "Fit the model" if data.is_large else None,
    )
