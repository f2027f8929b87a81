"""Runs a step's view as the app would, with no server, and notes all that it draws."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from streamlit.testing.v1 import AppTest

from rhawkes_core import InputError
from rhawkes_ui.classroom.chapters import Figure, complaint
from rhawkes_ui.controls.excerpt import ExcerptSettings
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.page import glossary
from rhawkes_ui.page.shown import Shown, collecting
from rhawkes_ui.recording import frames
from rhawkes_ui.recording.markup import phrase
from rhawkes_ui.views.course.figure import draw

_PATIENCE_SECONDS = 3600
_WORDS = {"markdown": "words", "caption": "caption", "warning": "warning", "info": "warning"}


class Widget(NamedTuple):
    """A control as the view asked for it. `options` has the text of each value that it lists."""

    label: str
    value: Any
    options: dict[Any, str]


class _Noting(ExcerptSettings):
    """Notes the step's controls in place of drawing them."""

    def __init__(self, figure: Figure, changes: Mapping[str, object]) -> None:
        st.session_state["settings of recording"] = dict(changes)
        super().__init__("recording", figure.link, figure.controls, st.container())
        self.widgets: dict[str, Widget] = {}

    def _place(self, name: str) -> None:
        return None

    def _draw(self, widget: Any, name: str, value: Any, *args: Any, **options: Any) -> Any:
        if name in self._controls:
            listed = args[1] if len(args) > 1 and isinstance(args[1], list) else []
            texts = {each: options.get("format_func", str)(each) for each in listed}
            self.widgets[name] = Widget(self._controls[name] or args[0], value, texts)
        return value

    def seed(self, default: int = 1, label: str = "Draw a new sample") -> int:
        return self._draw(None, "seed", super().seed(default, label), label)


@dataclass
class Rehearsal:
    """buttons: the labels of the view's own. leftovers: the glossary's words in its pictures."""

    frame: frames.Frame = field(default_factory=list)
    shown: Shown = field(default_factory=Shown)
    settings: _Noting = field(init=False)
    faults: list[str] = field(default_factory=list)
    buttons: list[str] = field(default_factory=list)
    playable: bool = False
    leftovers: str = ""


def _script(body):  # type: ignore[no-untyped-def]
    """Streamlit runs the text of this function, without this module's imports."""
    body()


def rehearse(
    figure: Figure, changes: Mapping[str, object], beside: str = "", press: str = ""
) -> Rehearsal:
    """beside: the step's text, which explains some words. press: the label of a button."""
    found, narrow = Rehearsal(), NARROW.get()

    def body() -> None:
        NARROW.set(narrow)
        glossary.begin()
        glossary.explained(beside)
        found.settings = _Noting(figure, changes)
        with collecting() as found.shown:
            found.faults = draw(figure, found.settings)
        found.leftovers = glossary.leftovers()

    page = AppTest.from_function(_script, args=(body,), default_timeout=_PATIENCE_SECONDS).run()
    for button in [button for button in page.main.button if button.label == press]:
        button.click().run()
    if page.exception:
        reason = f"this view could not be recorded ({page.exception[0].message})"
        raise InputError(complaint(figure.where, reason))
    found.frame = list(_blocks(page, found.shown))
    found.buttons = [button.label for button in page.main.button]
    found.playable = any("live-player" in each.proto.body for each in page.main.get("html"))
    return found


def _blocks(page: AppTest, shown: Shown) -> Iterator[frames.Block]:
    if page.main.error:
        yield frames.words(page.main.error[0].value, "refusal")
        return
    element: Any
    for element in page.main:
        if element.type in _WORDS:
            yield frames.words(element.value, _WORDS[element.type])
        elif element.type == "plotly_chart":
            key = element.proto.id.partition("-chart-")[2]
            yield frames.chart(key, shown.charts[key])
        elif element.type == "table":
            yield {"kind": "table", "html": _table(element.value)}


def _table(table: pd.DataFrame) -> str:
    """Streamlit reads every cell as Markdown."""

    def cell(value: object) -> str:
        return phrase(str(value))

    named = not isinstance(table.index, pd.RangeIndex)
    cells = table.map(cell).rename(index=cell, columns=cell).rename_axis(index=None, columns=None)
    with pd.option_context("display.max_colwidth", None):
        return cells.to_html(border=0, escape=False, index=named, justify="left")
