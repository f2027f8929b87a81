"""The setting for a lecture hall: large type and thick lines, on every page."""

import streamlit as st

from rhawkes_ui.server import cookies

STYLE = "<style>html { font-size: 19px !important; }</style>"
_KEY = "projector"


def is_on() -> bool:
    return cookies.recall(_KEY) == "on"


def switch(on: bool) -> None:
    cookies.note(_KEY, "on" if on else "")


def offer() -> None:
    st.session_state[_KEY] = is_on()
    st.toggle("Projector", key=_KEY, on_change=lambda: switch(st.session_state[_KEY]))
