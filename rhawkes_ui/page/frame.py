"""A page that shows one chart and its controls alone, for a frame in a slide or a web page."""

from contextvars import ContextVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.shown import shown
from rhawkes_ui.paths import ASSETS

SETTING, _FIRST = "frame", "true"
_STYLE = f"<style>{(ASSETS / 'frame.css').read_text(encoding='utf-8')}</style>"
_WANTED = ContextVar("framed chart", default="")
_MOST_STRETCH = 2


def wanted() -> str:
    """The name of the chart that the link asks for. Empty on a whole page."""
    return _WANTED.get()


def begin(settings: Settings) -> str:
    """Returns the style that hides the rest of the page."""
    name = settings.carried(SETTING)
    _WANTED.set("" if name == "false" else name)
    return _STYLE if wanted() else ""


def takes(name: str) -> bool:
    return name == (next(iter(shown().named())) if wanted() == _FIRST else wanted())


def place(height: int) -> DeltaGenerator:
    """The style sheet cuts it down to the height of the frame."""
    return st.container(key="framed", height=_MOST_STRETCH * height, border=False)


def finish(settings: Settings) -> None:
    """If the view has no such chart, show its first one."""
    names = shown().named()
    if wanted() and names and wanted() not in (_FIRST, *names):
        settings.set(**{SETTING: _FIRST})
        st.rerun()
