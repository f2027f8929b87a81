"""The lecturer's page."""

import streamlit as st

from rhawkes_ui import cookies
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.rooms.room import IDLE_HOURS, MOST_STUDENTS, ROOMS
from rhawkes_ui.views.classroom import estimates, homework, invitation, questions
from rhawkes_ui.visit import visitor

VIEWS = {
    "room": ("The room", invitation.show),
    "questions": ("Questions", questions.show),
    "estimates": ("Everyone estimates", estimates.show),
}
_ABOUT = f"""
#### A class that takes part

1. Open a room, and project its QR code. Students join on their phones, with no name or account.
2. Under **Questions**, go through the course. Their predictions show as they come, and you choose
   when to reveal.
3. Under **Everyone estimates**, each gets a sample of their own, and their estimates build the
   sampling distribution.

A room takes {MOST_STUDENTS} students. Only this browser can steer it, and it ends {IDLE_HOURS}
hours after you leave this page.
"""
_GONE = (
    "Your room {} is gone, with its answers. A room ends when the server restarts, or "
    f"{IDLE_HOURS} hours after you leave it. Open a new one, and show the class its code."
)


def show(settings: Settings) -> None:
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        view = settings.view({**VIEWS, "homework": "Homework"})
    if view == "homework":
        homework.show(settings)
    elif room := ROOMS.led_by(visitor()):
        cookies.note("room", room.code)
        _, draw = VIEWS[view]
        draw(settings, room, bar)
    else:
        if code := cookies.recall("room"):
            st.warning(_GONE.format(code.upper()))
        st.markdown(_ABOUT, anchors=False)
        if st.button("Open a room", type="primary"):
            ROOMS.open(visitor())
            st.rerun()
