"""The answer: a fitted picture at once, then the verdict and the ranking as the fits end."""

from typing import cast

import streamlit as st

from rhawkes_core import Counts
from rhawkes_core.analysis.compare import Comparison
from rhawkes_core.fitting.result import Fit
from rhawkes_ui import tables
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import Single, adopt, compared, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import chart, estimates_table
from rhawkes_ui.figures.analysis import ranking_bars
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.glossary import explained
from rhawkes_ui.live.stage import touchable
from rhawkes_ui.shell import guarded
from rhawkes_ui.text import plain
from rhawkes_ui.views.fit import inarma
from rhawkes_ui.views.fit.zoom import zoom
from rhawkes_ui.work import remembered

_CLOSE_UP = 20
"""In mean gaps."""
_LEGEND = (
    "A lower ΔBIC or ΔAIC is better. “Held out” is the log-likelihood of the last fifth of the "
    "data after a fit to the rest, less the best. “Offspring” is their share of the events; η is "
    "left out where the data do not determine it. The p-values are too large, as each model was "
    "fitted. A search for a period or for breaks counts as extra parameters."
)


def show(settings: Settings, data: Chosen) -> None:
    events, comparison = data.events, compared(data)
    top, current = st.container(), None
    with guarded():
        if current := fitted(settings, data):
            _picture(current, data)
    if comparison is None:
        return
    with top:
        _verdict(comparison, data, current)
    st.table(tables.ranking(comparison.table, comparison.fits), border="horizontal")
    st.caption(explained(_LEGEND))
    for name, reason in comparison.skipped.items():
        st.caption(plain(f"Left out {name}. {reason}"))
    if isinstance(events, Counts):
        inarma.show(events, comparison)
    _details(comparison)
    _offer(settings, data, comparison)


def in_brief(settings: Settings, data: Chosen) -> None:
    """The verdict, and the best model's picture."""
    if found := compared(data):
        best = found.fits[found.best].model
        answer, support = _sentences(found)
        st.markdown(answer)
        end = data.events.end
        if best.steady and best.spectral_radius == 0:  # Then any stretch is like any other.
            end = min(end, _CLOSE_UP * data.events.mean_gap)
        chart(along_time(best, data.events, (0.0, end), 330), "timeline")
        st.caption(support)


def _sentences(comparison: Comparison) -> tuple[str, str]:
    answer, support = comparison.verdict.splitlines()[:2]
    word, _, why = answer.partition(":")
    answer = f"**Do the events trigger each other? {word}:** {plain(why)}"
    return explained(answer), explained(plain(support))


def _picture(current: Fit, data: Chosen) -> None:
    span, gesture = zoom(data.events)
    left, right = st.columns([3, 2])
    with left:
        figure = remembered(
            "picture", (current, span), lambda: along_time(current.model, data.events, span, 330)
        )
        touchable(figure, "timeline", gesture)
    with right:
        st.caption(plain(current.model.caption))
        estimates_table(current)


def _verdict(comparison: Comparison, data: Chosen, current: Fit | None) -> None:
    cautions = comparison.verdict.splitlines()[2:]
    with st.container(border=True):
        st.markdown(" ".join(_sentences(comparison)))
        on_show = {*data.events.warnings, *(current.warnings if current else ())}
        for caution in cautions:
            if caution not in on_show:
                st.caption(plain(caution))


def _details(comparison: Comparison) -> None:
    box = st.expander(
        "The ranking as a picture, and tests of nested models", key="nested", on_change="rerun"
    )
    if not box.open:
        return
    with box:
        chart(ranking_bars(comparison.table), "ranking")
        st.table(tables.ratio_tests(comparison), border="horizontal", hide_index=True)
        st.caption(
            "A small p rejects the simpler model. With no offspring, η = 0 is on the boundary and "
            "the delay is undefined, so χ² does not apply: those rows use Davies's (1977) bound."
        )


def _offer(settings: Settings, data: Chosen, comparison: Comparison) -> None:
    def take() -> None:
        fit = comparison.fits[st.session_state["compared model"]]
        adopt(settings, data, cast(Single, fit.model), fit)

    labels = comparison.table.sort_values("bic", kind="stable")["model"].to_dict()
    st.sidebar.selectbox(
        "Model from the ranking", labels, format_func=labels.get, key="compared model"
    )
    st.sidebar.button("Use this model", on_click=take, width="stretch")
