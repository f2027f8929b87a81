"""The true model and its sample, which most views of the page start from."""

from collections.abc import Mapping

import streamlit as st

from rhawkes_core.models.catalogue import immigrations
from rhawkes_ui.controls.sample import Recipe
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders, window

CAP = 1500


def true_model(
    settings: Settings,
    end: float,
    defaults: Mapping[str, float | str] | None = None,
    only: str = "",
) -> Recipe:
    """`only` keeps to the immigrations whose names start that way."""
    offered = {name: each for name, each in immigrations().items() if name.startswith(only)}
    with st.sidebar:
        model = Sliders(settings, defaults=defaults).model(offered)
        return Recipe(model, window(settings, end, (20, 1000)), "cluster", settings.seed())
