"""Compare: fit the usual models and rank them."""

from typing import cast

import streamlit as st

from rhawkes_core import Hawkes, compare
from rhawkes_ui import tables
from rhawkes_ui.controls.chosen import QUICK, Data, adopt
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.text import plain
from rhawkes_ui.work import on_demand


def show(settings: Settings, data: Data) -> None:
    events = data.events
    result = on_demand(
        "comparison",
        events,
        "Fitting each model",
        lambda progress: compare(events, progress=progress),
        "Fit and rank all the models" if len(events) > QUICK else None,
    )
    if result is None:
        return
    st.info(plain(result.verdict))
    st.table(tables.ranking(result), border="horizontal")
    st.caption(
        "A lower ΔAIC or ΔBIC is better. The p-values are too large, as each model was fitted."
        + " A sinusoid counts extra parameters for the many periods that were tried."
        * ("hawkes-sinusoid" in result.fits)
    )
    for name, reason in result.skipped.items():
        st.caption(plain(f"Left out {name}. {reason}"))
    with st.expander("Likelihood-ratio tests of nested models"):
        st.table(tables.ratio_tests(result), border="horizontal", hide_index=True)
        st.caption(
            "A small p rejects the simpler model. With no offspring, η = 0 is on the boundary and "
            "the delay is undefined, so χ² does not apply: those rows use Davies's (1977) bound."
        )

    def take() -> None:
        fit = result.fits[st.session_state["compared model"]]
        adopt(settings, data, cast(Hawkes, fit.model), fit)
        settings.values["view"] = "fit"

    labels = result.table["model"].to_dict()
    st.sidebar.selectbox(
        "Model to go on with", labels, format_func=labels.get, key="compared model"
    )
    st.sidebar.button("Use this model", on_click=take, type="primary", width="stretch")
