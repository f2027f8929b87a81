"""How the lecturer's tabs steer the class.

The class moves when a tab moves to another task. A tab that only runs again, as when a laptop
wakes, leaves the class where it is.
"""

import time
from itertools import pairwise

import streamlit as st

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.display import confirmed
from rhawkes_ui.rooms.room import Room, Round, Task
from rhawkes_ui.visit import visitor

_LAG_SECONDS = 30
"""On a busy server the address bar lags behind the class, so a reload can bring an old link."""


def _was_just_left(room: Room, link: dict[str, str]) -> bool:
    trail, since = list(room.trail), time.monotonic() - _LAG_SECONDS
    left = [earlier for (earlier, _), (_, moved) in pairwise(trail) if moved > since]
    return link in left and link != trail[-1][0]


def _move(room: Room, task: Task | None, link: dict[str, str]) -> None:
    room.set_task(visitor(), task)
    room.trail.append((link, time.monotonic()))


def present(settings: Settings, room: Room, task: Task | None, link: dict[str, str]) -> None:
    """link: the settings with which this page shows the task."""
    shown = st.session_state.get("presented")
    if shown is None and _was_just_left(room, link):
        settings.set(**room.trail[-1][0])
        st.rerun()
    st.session_state["presented"] = room, task, link
    if shown != (room, task, link):
        _move(room, task, link)


def turnout(room: Room, current: Round) -> None:
    answers = len(room.answers(current))
    st.caption(f"{answers} of {room.students} have answered. Room **{room.code.upper()}**.")
    if room.round is None or room.round.task != current.task:
        st.warning("Another tab has moved the class on.")
        st.button("Bring the class back here", on_click=_move, args=st.session_state["presented"])


def reveal_button(room: Room, current: Round) -> None:
    def reveal() -> None:
        _move(*st.session_state["presented"])
        room.reveal(visitor(), current.task)

    if not current.revealed:
        st.button("Reveal", on_click=reveal, type="primary")
    else:
        confirmed(
            "Ask again",
            "Erase the answers, and ask again",
            lambda: room.ask_again(visitor(), current.task),
        )
