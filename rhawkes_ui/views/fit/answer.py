"""One screen: three questions with their answers, the fit over the data, its tests, one caution."""

import streamlit as st

from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.fitting.result import Fit
from rhawkes_core.verdict.compare import Comparison, assuming
from rhawkes_core.verdict.summary import Reply, process, summarise, triggering
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import choose_model, compared, comparison_of, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.canvas import NARROW, Canvas
from rhawkes_ui.figures.pixels import Span
from rhawkes_ui.figures.residuals import at_a_glance
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page import glossary
from rhawkes_ui.page.caution import show_cautions
from rhawkes_ui.page.display import (
    MAIN_CHECKS_HELP,
    chart,
    fit_line,
    guarded,
    say,
    show_caption,
    show_text,
)
from rhawkes_ui.page.glossary import explained
from rhawkes_ui.page.shown import shown
from rhawkes_ui.page.work import remembered
from rhawkes_ui.text import plain, plain_message
from rhawkes_ui.views.fit import steadiness, why
from rhawkes_ui.views.fit.cautions import cautions, offer_streams
from rhawkes_ui.views.fit.zoom import zoom

_HEIGHT = 270
_FITTED = "\n\nThese p-values are too large, as the model was fitted. Fit by eye can correct them."
_CLOSE_UP = 20
"""In mean gaps."""


def show(settings: Settings, data: Chosen) -> None:
    comparison, current = _awaited(data), None
    top, below = st.container(), st.container()
    known = st.container() if NARROW.get() else st.sidebar.container()
    if comparison:
        with known:
            steadiness.slider(settings, data)
    with guarded():
        current = fitted(settings, data)
        with top:
            _answer(settings, data, comparison, current)
    found = cautions(settings, data, current)
    with below:
        show_cautions(found[:1])
    with st.sidebar:
        offer_streams(settings, data)
    if comparison:
        why.show(comparison, current, found)
        with known, guarded():
            steadiness.picture(comparison, data, 250)


def _answer(
    settings: Settings, data: Chosen, comparison: Comparison | None, current: Fit | None
) -> None:
    span, gesture = zoom(data.events)
    drawn: dict[Fit, tuple[dict[str, Canvas], str]] = remembered("drawn", (data.events, span), dict)
    is_own = current is not None and not (comparison and current is summarise(comparison).entry.fit)

    def scene(moved: Settings) -> Scene:
        parts, fit = list[Reply](), current
        if comparison:
            summary = summarise(assuming(comparison, steadiness.chosen(moved, data)))
            parts = [summary.clustering, summary.process, summary.triggering]
            if is_own and current:
                parts[1] = process(current, "The one that you chose")
            elif current:
                fit = summary.entry.fit
        if fit and fit not in drawn:
            drawn[fit] = _pictures(fit, span)
        charts, tests = drawn[fit] if fit else ({}, "")
        return Scene(charts, {"answer": list(map(_in_words, parts)), "tests": [tests]})

    if is_own:
        drawn.clear()  # Or every model that the visitor tries would be kept.
    stage = go_live(settings, scene)
    if comparison:
        with st.container(border=True, key="headline"):
            stage.words("answer")
    if current:
        left, right = st.columns([8, 5], gap="xsmall")
        with left:
            stage.chart("timeline", gesture)
        with right:
            stage.chart("residuals")
        stage.words("tests", help=MAIN_CHECKS_HELP + _FITTED)


def _in_words(part: Reply) -> str:
    return f"**{part.question} {plain(part.answer)}.** {plain(part.sentence)}"


def _pictures(fit: Fit, span: Span) -> tuple[dict[str, Canvas], str]:
    change = time_change(fit.model, fit.events)
    timeline = along_time(fit.model, fit.events, span, _HEIGHT)
    return {"timeline": timeline, "residuals": at_a_glance(change, _HEIGHT)}, fit_line(change)


def in_brief(settings: Settings, data: Chosen) -> None:
    """The verdict, and the best model's picture."""
    if found := compared(data):
        best = found.fits[found.best].model
        show_text(explained(_in_words(triggering(found))))
        end = data.events.end
        if best.steady and best.spectral_radius == 0:  # Then any stretch is like any other.
            end = min(end, _CLOSE_UP * data.events.mean_gap)
        settings.shows(best)
        shown().repeatable = False  # The full page has another picture.
        chart(along_time(best, data.events, (0.0, end), 330), "timeline")
        show_caption(explained(plain_message(found._support)))


def by_assumption(settings: Settings, data: Chosen) -> None:
    """The picture of the shares, large."""
    if settings.whole:
        choose_model(settings, data)  # The link keeps it for the other views.
    if found := compared(data):
        if settings.whole:
            steadiness.slider(settings, data)
        say(_in_words(triggering(found)))
        steadiness.picture(found, data, 360)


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
