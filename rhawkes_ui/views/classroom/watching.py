"""Parts of the lecturer's page that follow the class."""

from collections.abc import Callable

import streamlit as st

from rhawkes_ui.classroom.room import ROOMS, Room
from rhawkes_ui.page.visit import visitor


@st.fragment(run_every=1)
def watch(room: Room, draw: Callable[[], object]) -> None:
    """Draw once a second, for as long as the room lasts."""
    if ROOMS.led_by(visitor()) is not room:
        st.rerun()
    draw()
