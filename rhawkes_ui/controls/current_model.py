"""The model that every view of "Fit your data" goes on with.

Until the visitor picks a family, fits by eye or loads a model, it is the one that the answer names.
"""

from collections.abc import Collection
from contextlib import suppress
from typing import TypeVar, cast

import streamlit as st

from rhawkes_core import Hawkes, InputError, MarkedHawkes, NonlinearHawkes, SpatialHawkes, fit
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.fitting.fit import reopened
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.models.catalogue import candidates, delays, immigrations
from rhawkes_core.models.editing import carried_over
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marks import Impact
from rhawkes_core.models.nonlinear import bounded
from rhawkes_core.models.spatial import MOST_EVENTS
from rhawkes_core.parameters import altered, concrete, slots, titles, with_defaults
from rhawkes_core.space.kernels import Kernel
from rhawkes_core.verdict.compare import Comparison, assuming
from rhawkes_core.verdict.quick_fits import at_its_peak
from rhawkes_core.verdict.summary import summarise
from rhawkes_ui.controls.chosen import Chosen, note_settings
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.page.display import guarded
from rhawkes_ui.page.shown import ON_SCREEN, plot_argument, shown
from rhawkes_ui.page.work import keep, kept, on_demand, remembered
from rhawkes_ui.server.comparisons import QUEUE, Ticket

Single = OneStream | NonlinearHawkes | SpatialHawkes
M = TypeVar("M", bound=Single)
_BY_EYE = "set by eye"
FAMILIES = ("effect", "immigration", "delay", "impact", "kernel")
EFFECTS = {
    "excitation": "Bring more events",
    "inhibition": "Hold the next back",
    "rebound": "Hold back, then bring more",
}
_UNASKED = 200_000
"""Up to this many events, the Answer view compares the models without being asked."""
IMPACTS = {kind.slug: kind for kind in concrete(Impact)}
KERNELS = {kind.slug: kind for kind in concrete(Kernel)}


def families(model: Single) -> dict[str, str]:
    """The choices that name a model's families."""
    if isinstance(model, NonlinearHawkes):
        return {
            "effect": "rebound" if model.rebound_delay else "inhibition",
            "delay": model.delay.slug,
        }
    if isinstance(model, SpatialHawkes):
        return families(model.model) | {"kernel": model.kernel.slug}
    impact = model.impact.slug if isinstance(model, MarkedHawkes) else "none"
    return {
        "effect": "excitation",
        "immigration": model.immigration.variant,
        "delay": model.delay.slug,
        "impact": impact,
        "kernel": "none",
    }


def comparison_of(data: Chosen) -> Comparison | None:
    """Under the visitor's assumption about the background."""
    found = kept(data.name("comparison"), data.events)
    return found and assuming(found, data.steady_for)


def described(comparison: Comparison) -> Fit:
    """The model that the answer names: the best Hawkes process, unless none is needed."""
    return summarise(comparison).entry.fit


def compared(data: Chosen) -> Comparison | None:
    """It waits in the queue. None until it is asked for on large data, or after a Stop."""
    ticket = remembered(
        data.name("ticket"),
        data.events,
        lambda: Ticket(data.events, data.unmerged),
        data.is_shipped,
    )

    def doing() -> str:
        place = QUEUE.place(ticket)
        return f"Waiting: you are number {place} in the queue" if place else "Comparing the models"

    button = "Compare the models" if data.events.size > _UNASKED else None
    found = on_demand(data.name("comparison"), data.events, doing, ticket.wait, button)
    if found is None:
        ticket.give_up()
    return found and assuming(found, data.steady_for)


def choose_model(settings: Settings, data: Chosen) -> Single:
    """The model last fitted or loaded. A change of family keeps the model's other parts."""
    events = data.events
    if plot_argument("model") is not None and not kept(data.name("adopted"), events):
        keep(data.name("adopted"), events, True)
        model, fixed = plot_argument("model"), plot_argument("held") or []
        _resume(settings, data, model, fixed, plot_argument("fitted"))
    if data.saved and (model := _waiting_model(data)):
        keep(data.name("adopted"), True, True)
        is_fitted = not slots(model).keys() <= set(data.saved.fixed)
        with guarded():
            _resume(settings, data, with_sliders(model), data.saved.fixed * is_fitted, is_fitted)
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
        if not (settings.mentions(FAMILIES) or stored(data.name("sliders"))):
            back_to_the_best(settings, data)
    defaults = kept(data.name("defaults"), events) or {}
    if settings.mentions(FAMILIES):  # From then on the link spells every family out.
        settings.values.update(defaults | settings.values)
        defaults = {}
    with settings.sidebar(), settings.expander("Choose a model"):
        menu = st.empty() if settings.whole else None
        picked = _pick(settings, events, defaults)
    before = last_model(data)
    if before is None or families(before) != families(picked):
        start, fixed = picked.initial_guess(events, events.time_scale), list[str]()
        if before and before.has_parents and start.has_parents:
            start, fixed = carried_over(_on_the_sliders(data, before), start, held(data))
        _start_from(data, start, fixed)
    if menu and comparison:
        with menu:
            _ranking_menu(settings, data, comparison)
    model = cast(Single, last_model(data))
    _note(data, _on_the_sliders(data, model) if stored(data.name("sliders")) else model)
    return model


def _note(data: Chosen, model: Single) -> None:
    """The code for a picture names the model, unless the comparison would find it anyway."""
    found, comparison, result = shown(), comparison_of(data), known_fit(data, model)
    found.models[ON_SCREEN] = model
    if comparison and model is described(comparison).model and not data.is_large:
        return
    found.state |= {
        "model": model,
        "fitted": result is not None and result.model == model,
        "held": held(data),
    }


def _waiting_model(data: Chosen) -> Model | None:
    """That of a saved analysis, until a view has taken it up."""
    return data.saved.model if data.saved and not kept(data.name("adopted"), True) else None


def has_own_model(settings: Settings, data: Chosen) -> bool:
    return bool(settings.mentions(FAMILIES) or stored(data.name("sliders")) or _waiting_model(data))


def with_sliders(model: Model) -> Single:
    if (
        isinstance(model, Single)
        and model.streams[0].immigration.variant in immigrations(with_groups=True)
        and model.delay.slug in delays()
        and MARKS not in model.blocks
    ):
        return model
    raise InputError("This model has a part that the app has no sliders for. Use it in Python.")


def _resume(
    settings: Settings, data: Chosen, model: Model, fixed: Collection[str], is_fitted: bool
) -> None:
    if not isinstance(model, Single):
        raise InputError("This page takes a model of one stream, such as a Hawkes model.")
    result = reopened(model, data.events, fixed) if is_fitted else None
    adopt(settings, data, cast(Single, result.model) if result else model, result)
    stored(data.name("options"))["fixed"] = list(fixed)


def last_model(data: Chosen) -> Single | None:
    return kept(data.name("model"), data.events)


def held(data: Chosen) -> list[str]:
    """The parameters that every fit holds fixed."""
    return list(stored(data.name("options")).get("fixed", ()))


def back_to_the_best(settings: Settings, data: Chosen) -> None:
    if comparison := comparison_of(data):
        best = described(comparison)
        _forget_families(settings)
        _take(data, cast(Single, best.model), best)
        keep(data.name("defaults"), data.events, families(cast(Single, best.model)))


def _forget_families(settings: Settings) -> None:
    for name in FAMILIES:
        settings.values.pop(name, None)


def _ranking_menu(settings: Settings, data: Chosen, comparison: Comparison) -> None:
    def take() -> None:
        if (name := st.session_state.get(key)) == usual:
            back_to_the_best(settings, data)
        elif name in comparison.fits:  # A browser that lags may name one of an earlier ranking.
            result = at_its_peak(comparison.fits[name])
            adopt(settings, data, cast(Single, result.model), result)
            keep(data.name("ranked"), result.model, name)

    key, model = "compared model", last_model(data)
    labels = comparison.table.sort_values("bic", kind="stable")["model"].to_dict()
    entry = summarise(comparison).entry
    best, usual = entry.fit, next((x for x, label in labels.items() if label == entry.label), None)
    st.session_state[key] = usual if model is best.model else kept(data.name("ranked"), model)
    st.selectbox(
        "From the ranking",
        labels,
        None,
        labels.get,
        key,
        on_change=take,
        placeholder="Your own choice",
    )


def _pick(settings: Settings, events: Data, defaults: dict[str, str]) -> Single:
    picker, timed = Sliders(settings, defaults=defaults), isinstance(events, Timed)
    if (
        timed
        and (effect := settings.choice("effect", "What events do", EFFECTS, defaults.get("effect")))
        != "excitation"
    ):
        template = cast(NonlinearHawkes, candidates()[effect].model)
        return altered(template, delay=bounded(picker.pick_delay()))
    kinds = immigrations(with_groups=events.shape == "sequences")
    offered = {name: each for name, each in kinds.items() if timed or each.takes_counts}
    parts, impact = (
        (picker.pick_immigration(offered, "Background"), 0.5, picker.pick_delay()),
        "none",
    )
    if isinstance(events, Timed) and events.marks is not None:
        labels = {"none": "None"} | {name: kind.label for name, kind in IMPACTS.items()}
        help = "How an event's mark, such as its magnitude, changes how many events it triggers."
        impact = settings.choice(
            "impact", "Impact of the marks", labels, defaults.get("impact"), help
        )
    model = Hawkes(*parts) if impact == "none" else MarkedHawkes(*parts, IMPACTS[impact](1.0))
    if events.places is None or len(events.places) > MOST_EVENTS:
        return model
    labels = {"none": "Anywhere"} | {name: kind.label for name, kind in KERNELS.items()}
    help = (
        "How the chance of a triggered event falls with its distance from the one that caused it."
    )
    kernel = settings.choice(
        "kernel", "Where triggered events land", labels, defaults.get("kernel"), help
    )
    return model if kernel == "none" else SpatialHawkes(model, with_defaults(KERNELS[kernel]))


def _start_from(data: Chosen, model: Single, fixed: Collection[str] = ()) -> None:
    stored(data.name("sliders")).clear()
    stored(data.name("options"))["fixed"] = [
        x for x in titles(model, fitted_only=True) if x in fixed
    ]
    keep(data.name("fit"), None, None)
    keep(data.name("model"), data.events, model)


def _take(data: Chosen, model: Single, result: Fit | None) -> None:
    _start_from(data, model, result.fixed if result else ())
    keep(data.name("fit"), (data.events, families(model)), result)
    keep(data.name("unfitted"), model, "loaded" if result is None else "")


def adopt(settings: Settings, data: Chosen, model: Single, result: Fit | None = None) -> None:
    """Move the family pickers and the sliders to this model."""
    settings.values.update(families(model))
    if not isinstance(data.events, Timed) or data.events.marks is None:
        settings.values.pop("impact", None)
    if data.events.places is None:
        settings.values.pop("kernel", None)
    _take(data, model, result)
    note_settings(settings, data)


def known_fit(data: Chosen, model: Single) -> Fit | None:
    return kept(data.name("fit"), (data.events, families(model)))


def by_eye(private: Settings, events: Data, template: Single) -> Single:
    """The model on the sliders, which is the template itself until one is moved."""
    ranges = {}
    if isinstance(template, SpatialHawkes):  # Its unit is that of the places.
        ranges["kernel_scale"] = template.kernel.scale / 30, template.kernel.scale * 30
    model = Sliders(private, events=events, ranges=ranges).component(template, "")
    return model if private.values else template


def retype(data: Chosen, model: Single) -> None:
    """Put the sliders at typed values, which may lie beyond their ends."""
    stored(data.name("sliders")).clear()
    keep(data.name("model"), data.events, model)
    keep(data.name("unfitted"), model, _BY_EYE)


def _on_the_sliders(data: Chosen, template: M) -> M:
    return cast(M, by_eye(Settings(data.name("sliders"), silent=True), data.events, template))


def current(settings: Settings, data: Chosen) -> Single:
    """The chosen model, at the values on its sliders."""
    return _on_the_sliders(data, choose_model(settings, data))


def fitted(settings: Settings, data: Chosen) -> Fit | None:
    """The current model as a Fit. One that was loaded or set by eye has every parameter held."""
    model, events = current(settings, data), data.events
    if how := kept(data.name("unfitted"), model) if model is last_model(data) else _BY_EYE:
        st.caption(f"This view uses the model as it was {how}, with no fit.")
        return remembered(
            "held", (model, events), lambda: fit(model, events, fixed=slots(model).keys())
        )
    result = on_demand(
        data.name("fit"),
        (events, families(model)),
        "Fitting",
        lambda progress: fit(model, events, fixed=held(data), progress=progress),
        "Fit the model" if data.is_large else None,
    )
    if result and result.model is not model:
        _take(data, cast(Single, result.model), result)
        _note(data, cast(Single, result.model))
    return result
