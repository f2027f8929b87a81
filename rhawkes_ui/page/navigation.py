"""The page table."""

from typing import TYPE_CHECKING

import streamlit as st

from rhawkes_ui.paths import ASSETS, SITE
from rhawkes_ui.server import preload

if TYPE_CHECKING:
    from streamlit.navigation.page import StreamlitPage

MENU = {
    "Learn": {
        "lessons": ("Course", "How do events set off other events?"),
        "papers": ("The papers", "What did they find, and do we find it too?"),
        "games": ("Games", "How good is your eye for chance?"),
        "classroom": ("Teach a class", "What does your class predict?"),
    },
    "Explore": {
        "playground": ("Playground", "What if events set off others?"),
        "simulators": ("Simulators", "How does a computer make such events?"),
        "residuals": ("Residuals", "Does a model fit the events?"),
        "theory": ("Theory", "What happens on average?"),
        "estimation": ("Estimation", "Which model made these events?"),
        "bursts": ("Bursts", "One shock, or a chain of events?"),
        "space": ("Space", "Where does the next event land?"),
    },
    "Your data": {
        "fit": ("Fit your data", "Do your events trigger each other?"),
        "streams": ("Streams", "Who excites whom?"),
        "losses": ("Extreme losses", "How bad could tomorrow be?"),
    },
}
"""Each page's title and question, by file name. A page's URL is its file name, or deep links to a
new server would fail."""
_UNLISTED = {"join": ("Your class", "What do you predict?")}
"""A room's own link leads there."""
_HEADINGS = {name: words for group in MENU.values() for name, words in group.items()} | _UNLISTED
PAGES = {name: title for name, (title, _) in _HEADINGS.items()}

NAVIGATED = "navigated"
_HOME = "playground"
_UNDERLINE = "box-shadow: 0 2px light-dark(#1f6fb2, #3f8fd0); border-radius: 0;"


def script(name: str) -> str:
    return str(SITE / "pages" / f"{name}.py")


def navigate() -> "StreamlitPage":
    preload.load()
    st.set_page_config(layout="wide", page_icon=(ASSETS / "icon.svg").read_text(encoding="utf-8"))
    st.logo((ASSETS / "logo.svg").read_text(encoding="utf-8"), size="large")
    menu = {group: [_page(name) for name in pages] for group, pages in MENU.items()}
    # The home page answers at "/" only, so a hidden twin keeps its own URL working.
    menu["Explore"] += [
        st.Page(script(name), title=PAGES[name], visibility="hidden")
        for name in (_HOME, *_UNLISTED)
    ]
    st.session_state[NAVIGATED] = True
    return st.navigation(menu, position="top", expanded=True)


def _page(name: str) -> "StreamlitPage":
    home = name == _HOME
    return st.Page(script(name), title=PAGES[name], url_path="home" if home else name, default=home)


def heading(name: str) -> None:
    """The page's name and question, and a line under its group in the menu."""
    title, question = _HEADINGS[name]
    group = next((place for place, pages in enumerate(MENU.values(), 1) if name in pages), 0)
    st.html(f"<style>[data-testid=stTopNav] > :nth-child({group}) button {{{_UNDERLINE}}}</style>")
    st.container(key="heading").header(f":primary[{title}:] {question}", anchor=False)
