"""Who triggered whom."""

import streamlit as st

from rhawkes_core import decluster
from rhawkes_ui.controls.chosen import Data, fitted, zoom
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import chart
from rhawkes_ui.figures.analysis import declustered
from rhawkes_ui.work import remembered


def show(settings: Settings, data: Data) -> None:
    if fit := fitted(settings, data):
        found = remembered("declustering", fit, lambda: decluster(fit.model, data.events))
        st.markdown(
            f"Under the fitted model, about **{found.immigrant_probability.sum():,.0f}** of the "
            f"{len(data.events):,} events are :blue[**immigrants**]. Zoom in to see who most "
            "probably triggered whom."
        )
        chart(declustered(data.events, found, zoom(data.events)), "declustering")
