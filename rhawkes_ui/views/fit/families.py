"""Who triggered whom."""

from typing import cast

import streamlit as st

from rhawkes_core import Events, decluster
from rhawkes_ui.controls.chosen import Chosen, one_run
from rhawkes_ui.controls.current_model import fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.analysis import declustered
from rhawkes_ui.live.stage import touchable
from rhawkes_ui.page.display import say
from rhawkes_ui.page.work import remembered
from rhawkes_ui.views.fit.zoom import zoom


def show(settings: Settings, data: Chosen) -> None:
    fit = fitted(settings, data)
    if fit is None:
        return
    if not fit.model.has_parents:
        st.rerun()  # The page now knows the model, and no longer offers this view.
    events = cast(Events, one_run(settings, data))
    found = remembered("declustering", (fit, events), lambda: decluster(fit.model, events))
    say(
        f"Under this model, about **{found.immigrant_probability.sum():,.0f}** of the "
        f"{len(events):,} events belong to the :blue[**background**]. Zoom in to see which "
        "event most probably triggered each of the others."
    )
    span, gesture = zoom(events)
    touchable(declustered(events, found, span), "declustering", gesture)
