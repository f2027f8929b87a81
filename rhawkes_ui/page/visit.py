"""What only the browser knows about a visit. Its half is assets/visit.js.

The server starts from a guess, so that most pages run once. The browser corrects a wrong one.
"""

from typing import NamedTuple

import streamlit as st

from rhawkes_ui.page.navigation import PAGES
from rhawkes_ui.paths import ASSETS, LIVE_ROUTE
from rhawkes_ui.server import cookies
from rhawkes_ui.server.cookies import visitor as visitor

_KEY = "visit"
_PAINTER = f"{LIVE_ROUTE}/main.js"
"""From the page's own address, because a proxy may add a prefix that the server never sees."""
_SCRIPT = (ASSETS / "visit.js").read_text(encoding="utf-8")


class Facts(NamedTuple):
    """narrow: whether the window has the width of a phone.
    painter: whether the files of assets/live could be loaded.
    """

    narrow: bool
    painter: bool = True


def facts() -> Facts:
    if "facts" not in st.session_state:
        st.session_state["facts"] = Facts("Mobi" in st.context.headers.get("User-Agent", ""))
    return st.session_state["facts"]


def _correct() -> None:
    if isinstance(message := st.session_state[_KEY].get("facts"), dict):
        st.session_state["facts"] = Facts(bool(message.get("narrow")), bool(message.get("painter")))


def ask_the_browser() -> None:
    cookies.ask_the_browser()
    data = {"assumed": facts()._asdict(), "painter": _PAINTER, "pages": list(PAGES)}
    st.components.v2.component(_KEY, js=_SCRIPT)(key=_KEY, data=data, on_facts_change=_correct)
