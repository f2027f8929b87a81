"""The page table."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from rhawkes_ui import preload
from rhawkes_ui.paths import ASSETS, SITE

PAGES = {
    "playground": "Playground",
    "simulators": "Simulators",
    "residuals": "Residuals",
    "theory": "Theory",
    "estimation": "Estimation",
    "bursts": "Bursts",
    "streams": "Streams",
    "losses": "Extreme losses",
    "fit": "Fit your data",
    "lessons": "Lessons",
}
"""Titles by file name. A page's URL is its file name, or deep links to a new server would fail."""

NAVIGATED = "navigated"


def script(name: str) -> str:
    return str(SITE / "pages" / f"{name}.py")


def navigate() -> StreamlitPage:
    preload.load()
    st.set_page_config(layout="wide", page_icon=(ASSETS / "icon.svg").read_text(encoding="utf-8"))
    pages = [st.Page(script(name), title=title, url_path=name) for name, title in PAGES.items()]
    # The first page answers at "/" only, so a hidden twin keeps its own URL working.
    home = st.Page(script("playground"), title="Playground", url_path="home", default=True)
    pages[0] = st.Page(script("playground"), title="Playground", visibility="hidden")
    st.session_state[NAVIGATED] = True
    return st.navigation([home, *pages], position="top")
