"""A first look, which needs no model."""

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.diagnostics.first_look import POISSON_B_INDEX, b_index
from rhawkes_ui.controls.chosen import Data, zoom
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import chart
from rhawkes_ui.figures.first_look import gaps_and_dispersion, rate_and_barcode
from rhawkes_ui.text import number


def show(settings: Settings, data: Data) -> None:
    index = b_index(data.events)
    if index is None:
        raise InputError("There are not enough events to look at gaps: it takes five.")
    st.markdown(
        f"The B-index is **{number(index)}**, against {POISSON_B_INDEX:.1f} for a "
        ":green[**Poisson process**]. More is burstier, and so is a dispersion above the band."
    )
    chart(rate_and_barcode(data.events, zoom(data.events)), "rate")
    chart(gaps_and_dispersion(data.events), "gaps")
