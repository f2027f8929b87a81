"""From a file of event times to a fitted model and a verdict."""

import streamlit as st

from rhawkes_ui.controls.chosen import Chosen, choose_data
from rhawkes_ui.controls.current_model import last_model
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.shown import shown
from rhawkes_ui.views.fit import (
    answer,
    by_eye,
    causes,
    each_window,
    families,
    forecast,
    groups,
    judging,
    look,
    over_time,
    posterior,
    spot,
    take_away,
    versus,
)
from rhawkes_ui.views.fit import map as maps
from rhawkes_ui.views.fit.cautions import show_first_caution

GROUPS = {
    "Answer": {"compare": ""},
    "Map": {
        "map": "Background",
        "map_parents": "Triggered",
        "map_misfit": "Misfit",
        "map_forecast": "What comes next",
    },
    "Fit by eye": {"fit": ""},
    "Check": {
        "spot": "Spot your data",
        "pictures": "Model and data",
        "versus": "Two models",
        "parents": "Who triggered whom",
        "look": "Against chance",
        "shares": "What you assume",
        "posterior": "Prior and posterior",
    },
    "Over time": {
        "windows": "Step by step",
        "parameters": "Every parameter",
        "causes": "Outside causes",
    },
    "Groups": {"groups": ""},
    "Forecast": {"forecast": ""},
    "Export": {"export": ""},
}
"""The keys of the views are in released links."""
_VIEWS = {
    "compare": answer.show,
    "map": maps.view(maps.background),
    "map_parents": maps.view(maps.families),
    "map_misfit": maps.view(maps.surprises),
    "map_forecast": maps.view(maps.forecast),
    "fit": by_eye.show,
    "spot": spot.show,
    "pictures": judging.show,
    "versus": versus.show,
    "parents": families.show,
    "look": look.show,
    "shares": answer.by_assumption,
    "posterior": posterior.show,
    "windows": over_time.show,
    "parameters": each_window.show,
    "causes": causes.show,
    "groups": groups.show,
    "forecast": forecast.show,
    "export": take_away.show,
}
_IN_THE_COURSE = {
    "compare": answer.in_brief,
    "shares": answer.by_assumption,
    "look": look.show,
    "spot": spot.show,
}
"""The others go on with the visitor's own choice of model."""


def show(settings: Settings) -> None:
    if (data := choose_data(settings)) is None:
        return
    shown().unit = data.events.clock.unit
    if not settings.whole:
        _IN_THE_COURSE[settings.view(dict.fromkeys(_IN_THE_COURSE, ""))](settings, data)
        return
    with st.container(horizontal=True):
        view = settings.grouped_view(GROUPS, _offered(data))
        groups.offer(settings, data)
    if view not in ("compare", "windows", "forecast"):  # Those choose their own.
        show_first_caution(data)
    _VIEWS[view](settings, data)


def _offered(data: Chosen) -> set[str]:
    model, shape = last_model(data), data.events.shape
    inhibits = model is not None and not model.has_parents
    cannot = {
        "parents": inhibits or shape == "counts",
        "causes": inhibits,
        "posterior": inhibits,
        "map_parents": inhibits,
    }
    if data.events.places is None:
        cannot |= dict.fromkeys(GROUPS["Map"], True)
    return {view for view in _VIEWS if not cannot.get(view)}
