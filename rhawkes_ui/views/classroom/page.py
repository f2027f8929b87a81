"""The lecturer's page."""

import streamlit as st

from rhawkes_core.reading.messages import counted
from rhawkes_ui.classroom.room import ROOMS
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.display import show_text, show_warning
from rhawkes_ui.page.navigation import script
from rhawkes_ui.page.visit import visitor
from rhawkes_ui.server import cookies
from rhawkes_ui.server.limits import limits, with_remedy
from rhawkes_ui.views.classroom import estimates, homework, invitation, questions, steering

VIEWS = {
    "room": ("The room", invitation.show),
    "questions": ("Questions", questions.show),
    "estimates": ("Everyone estimates", estimates.show),
}
_ABOUT = """
1. Open a room, and project its QR code. Students join on their phones, with no name or account.
2. Under **Questions**, go through the course. Their predictions show as they come, and you choose
   when to reveal.
3. Under **Everyone estimates**, each gets a sample of their own, and their estimates build the
   sampling distribution.
"""


def _rules() -> str:
    most = limits()
    return with_remedy(
        f"A room takes {most.students} students. It ends when the server restarts, "
        f"{counted(most.idle_hours, 'hour')} after you leave this page, or {most.room_hours} hours "
        "after you open it."
    )


def show(settings: Settings) -> None:
    bar = st.container(horizontal=True, vertical_alignment="center")
    with bar:
        view = settings.view({**VIEWS, "homework": "Homework"})
    if view in ("room", "homework"):
        steering.stand_by()
    if view == "homework":
        homework.show(settings)
    elif room := ROOMS.led_by(visitor()):
        cookies.note("room", room.code)
        _, draw = VIEWS[view]
        draw(settings, room, bar)
    else:
        if code := cookies.recall("room"):
            show_warning(
                f"Your room {code.upper()} is gone, with its answers. Open a new one, and show the "
                "class its code."
            )
        show_text(f"{_ABOUT}\nOnly this browser can steer your room. {_rules()}", anchors=False)
        if st.button("Open a room", type="primary"):
            ROOMS.open(visitor())
            st.rerun()
        st.page_link(script("join"), label="Are you a student with a code? Join your class →")
