"""The page table."""

from typing import TYPE_CHECKING

import streamlit as st

from rhawkes_ui.paths import ASSETS, SITE
from rhawkes_ui.server import preload

if TYPE_CHECKING:
    from streamlit.navigation.page import StreamlitPage

MENU = {
    "Learn": {
        "lessons": "Course",
        "games": "Games",
        "classroom": "Teach a class",
        "join": "Join a room",
    },
    "Explore": {
        "playground": "Playground",
        "simulators": "Simulators",
        "residuals": "Residuals",
        "theory": "Theory",
        "estimation": "Estimation",
        "bursts": "Bursts",
        "space": "Space",
    },
    "Your data": {"fit": "Fit your data", "streams": "Streams", "losses": "Extreme losses"},
}
PAGES = {name: title for group in MENU.values() for name, title in group.items()}
"""Titles by file name. A page's URL is its file name, or deep links to a new server would fail."""

NAVIGATED = "navigated"
_HOME = "playground"


def script(name: str) -> str:
    return str(SITE / "pages" / f"{name}.py")


def navigate() -> "StreamlitPage":
    preload.load()
    st.set_page_config(layout="wide", page_icon=(ASSETS / "icon.svg").read_text(encoding="utf-8"))
    st.logo((ASSETS / "logo.svg").read_text(encoding="utf-8"), size="large")
    menu = {
        group: [_page(name, title) for name, title in pages.items()]
        for group, pages in MENU.items()
    }
    # The home page answers at "/" only, so a hidden twin keeps its own URL working.
    menu["Explore"].append(st.Page(script(_HOME), title=PAGES[_HOME], visibility="hidden"))
    st.session_state[NAVIGATED] = True
    return st.navigation(menu, position="top")


def _page(name: str, title: str) -> "StreamlitPage":
    home = name == _HOME
    return st.Page(script(name), title=title, url_path="home" if home else name, default=home)
