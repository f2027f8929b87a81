"""One screen: the answer, three figures, the fit over the data, its tests, and one caution."""

from typing import cast

import streamlit as st

from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.result import Fit
from rhawkes_core.verdict.answer import figures
from rhawkes_core.verdict.compare import Comparison
from rhawkes_core.verdict.rule import Verdict
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import compared, comparison_of, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.residuals import at_a_glance
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.live.stage import touchable
from rhawkes_ui.page import glossary
from rhawkes_ui.page.caution import show_cautions
from rhawkes_ui.page.display import MAIN_CHECKS_HELP, chart, fit_line, guarded, headline, say
from rhawkes_ui.page.glossary import explained
from rhawkes_ui.page.shown import shown
from rhawkes_ui.page.work import remembered
from rhawkes_ui.text import plain, plain_message
from rhawkes_ui.views.fit import why
from rhawkes_ui.views.fit.cautions import cautions, offer_streams
from rhawkes_ui.views.fit.zoom import zoom

_HEIGHT = 300
_FITTED = "\n\nThese p-values are too large, as the model was fitted. Fit by eye can correct them."
_CLOSE_UP = 20
"""In mean gaps."""


def show(settings: Settings, data: Chosen) -> None:
    comparison, current = _awaited(data), None
    top = st.container()
    with guarded():
        if current := fitted(settings, data):
            _pictures(current, data)
    found = cautions(settings, data, current)
    show_cautions(found[:1])
    offer_streams(settings, data)
    if comparison:
        with top:
            headline(_answer(comparison), figures(cast(Verdict, comparison._verdict)))
        why.show(comparison, current, found)


def in_brief(settings: Settings, data: Chosen) -> None:
    """The verdict, and the best model's picture."""
    if found := compared(data):
        best = found.fits[found.best].model
        st.markdown(explained(_answer(found)))
        end = data.events.end
        if best.steady and best.spectral_radius == 0:  # Then any stretch is like any other.
            end = min(end, _CLOSE_UP * data.events.mean_gap)
        settings.shows(best)
        shown().repeatable = False  # The full page has another picture.
        chart(along_time(best, data.events, (0.0, end), 330), "timeline")
        st.caption(explained(plain_message(found.verdict.splitlines()[1])))


def _awaited(data: Chosen) -> Comparison | None:
    """The data are on show during the wait."""
    place = st.empty()
    if comparison := comparison_of(data):
        return comparison
    with place.container(), guarded():
        bar = st.container()
        chart(along_time(None, data.events, height=_HEIGHT), "waiting")
        with bar:
            comparison = compared(data)
    if comparison:
        place.empty()
        glossary.begin()  # The words of that picture have gone with it.
    return comparison


def _answer(comparison: Comparison) -> str:
    word, _, rest = comparison.verdict.splitlines()[0].partition(": ")
    return f"**Do the events trigger each other? {word}.** {plain(rest[:1].upper() + rest[1:])}"


def _pictures(current: Fit, data: Chosen) -> None:
    span, gesture = zoom(data.events)
    left, right = st.columns([8, 5], gap="xsmall")
    with left:
        figure = remembered(
            "picture",
            (current, span),
            lambda: along_time(current.model, data.events, span, _HEIGHT),
        )
        touchable(figure, "timeline", gesture)
    change = remembered("time change", current, lambda: time_change(current.model, data.events))
    with right:
        chart(at_a_glance(change, _HEIGHT), "residuals")
    say(remembered("fit line", current, lambda: fit_line(change)), help=MAIN_CHECKS_HELP + _FITTED)
