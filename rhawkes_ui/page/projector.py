"""The setting for a lecture hall: large type and thick lines, on every page."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.server import cookies

STYLE = "<style>html { font-size: 19px !important; }</style>"
_KEY = "projector"


def is_on() -> bool:
    return cookies.recall(_KEY) == "on"


def _switch(on: bool) -> None:
    cookies.note(_KEY, "on" if on else "")


def offer(settings: Settings, corner: DeltaGenerator) -> None:
    """A link can set it too. It then leaves the link, which students may open on their phones."""
    for written, on in (("true", True), ("false", False)):
        if settings.withdraw(_KEY, [written]):
            _switch(on)
    st.session_state[_KEY] = is_on()
    with corner:
        st.toggle("Projector", key=_KEY, on_change=lambda: _switch(st.session_state[_KEY]))
