"""Runs a step's view with no server. Streamlit then draws nothing, and `display` notes it all."""

from collections.abc import Mapping
from contextvars import copy_context
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from rhawkes_core import InputError
from rhawkes_ui.classroom.chapters import Figure, complaint
from rhawkes_ui.controls.excerpt import ExcerptSettings
from rhawkes_ui.page import glossary
from rhawkes_ui.page.shown import Element, Shown, collecting
from rhawkes_ui.recording import frames
from rhawkes_ui.recording.markup import phrase
from rhawkes_ui.views.course.figure import draw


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


class Rehearsal(NamedTuple):
    """faults: those of the chapter's file. leftovers: the glossary's words in its pictures."""

    shown: Shown
    settings: _Noting
    faults: list[str]
    leftovers: str

    def frame(self) -> frames.Frame:
        errors = [part for part in self.shown.parts if part.kind == "error"]
        return [self._block(part) for part in errors[:1] or self.shown.parts]

    def _block(self, part: Element) -> frames.Block:
        if part.kind == "chart":
            return frames.chart(part.content, self.shown.charts[part.content])
        if part.kind == "table":
            return {"kind": "table", "html": _table(part.content)}
        kind = {"info": "warning", "error": "refusal"}.get(part.kind, part.kind)
        return frames.words(part.content, kind)


def rehearse(
    figure: Figure, changes: Mapping[str, object], beside: str = "", pick: str = ""
) -> Rehearsal:
    """beside: the step's text, which explains some words. pick: the label of a button to press."""

    def run() -> Rehearsal:
        glossary.begin()
        glossary.explained(beside)
        settings = _Noting(figure, changes)
        with collecting(has_screen=False) as found:
            faults = draw(figure, settings)
        return Rehearsal(found, settings, faults, glossary.leftovers())

    st.session_state.clear()
    try:
        found = copy_context().run(run)
        if action := found.shown.picks.get(pick):
            action()
            found = copy_context().run(run)
    except Exception as error:
        reason = f"this view could not be recorded ({error})"
        raise InputError(complaint(figure.where, reason)) from error
    return found


def _table(table: pd.DataFrame) -> str:
    """Streamlit reads every cell as Markdown."""

    def cell(value: object) -> str:
        return phrase(str(value))

    named = not isinstance(table.index, pd.RangeIndex)
    cells = table.map(cell).rename(index=cell, columns=cell).rename_axis(index=None, columns=None)
    with pd.option_context("display.max_colwidth", None):
        return cells.to_html(border=0, escape=False, index=named, justify="left")
