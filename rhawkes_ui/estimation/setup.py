"""The true model and its sample, which most views of the page start from."""

from collections.abc import Mapping

import streamlit as st

from rhawkes_core.catalogue import immigrations
from rhawkes_ui.model_controls import Sliders, window
from rhawkes_ui.sample import Recipe
from rhawkes_ui.settings import Settings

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
