"""A page that shows one chart and its controls alone, for a frame in a slide or a web page."""

from contextvars import ContextVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.page.shown import shown
from rhawkes_ui.paths import ASSETS

SETTING, FIRST = "frame", "true"
_STYLE = f"<style>{(ASSETS / 'frame.css').read_text(encoding='utf-8')}</style>"
_WANTED = ContextVar("framed chart", default="")
_MOST_STRETCH = 2


def wanted() -> str:
    """The name of the chart that the link asks for. Empty on a whole page."""
    return _WANTED.get()


def begin(name: str) -> str:
    """Returns the style that hides the rest of the page."""
    _WANTED.set("" if name == "false" else name)
    return _STYLE if wanted() else ""


def takes(name: str) -> bool:
    return name == (next(iter(shown().named())) if wanted() == FIRST else wanted())


def place(height: int) -> DeltaGenerator:
    """The style sheet cuts it down to the height of the frame."""
    return st.container(key="framed", height=_MOST_STRETCH * height, border=False)


def is_missing() -> bool:
    """After the view has run: whether it has charts, but not the one that is wanted."""
    names = shown().named()
    return bool(wanted() and names) and wanted() not in (FIRST, *names)
