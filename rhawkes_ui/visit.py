"""What only the browser knows about a visit. Its half is assets/visit.js.

The server starts from a guess, so that most pages run once. The browser corrects a wrong one.
"""

import re
import secrets
from typing import NamedTuple

import streamlit as st

from rhawkes_ui import cookies
from rhawkes_ui.live.server import PAINTER
from rhawkes_ui.navigation import PAGES
from rhawkes_ui.paths import ASSETS

_KEY = "visit"
_SCRIPT = (ASSETS / "visit.js").read_text(encoding="utf-8")
_NAME = re.compile("[0-9a-f]{32}")


class Facts(NamedTuple):
    """visitor: a random name for the browser, by which a room knows its opener and its students.
    narrow: whether the window has the width of a phone.
    painter: whether the files of assets/live could be loaded.
    """

    visitor: str
    narrow: bool
    painter: bool = True


def facts() -> Facts:
    if "facts" not in st.session_state:
        name = cookies.recall("visitor")
        st.session_state["facts"] = Facts(
            name if _NAME.fullmatch(name) else secrets.token_hex(16),
            "Mobi" in st.context.headers.get("User-Agent", ""),
        )
    return st.session_state["facts"]


def visitor() -> str:
    return facts().visitor


def _correct() -> None:
    told = st.session_state[_KEY].get("facts")
    if isinstance(told, dict) and _NAME.fullmatch(name := str(told.get("visitor"))):
        st.session_state["facts"] = Facts(name, bool(told.get("narrow")), bool(told.get("painter")))


def ask_the_browser() -> None:
    data = {"assumed": facts()._asdict(), "painter": PAINTER, "pages": list(PAGES)}
    st.components.v2.component(_KEY, js=_SCRIPT)(key=_KEY, data=data, on_facts_change=_correct)
