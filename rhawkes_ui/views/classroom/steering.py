"""How the lecturer's tabs steer the class.

The class moves when a tab moves to another task. A tab that only runs again, as when a laptop
wakes, leaves the class where it is. A tab that is reloaded goes to where the class is.
"""

import streamlit as st

from rhawkes_ui.classroom.room import Room, Round, Task
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.display import confirmed, show_caption, show_warning
from rhawkes_ui.page.visit import visitor


def _move(room: Room, task: Task | None, link: dict[str, str]) -> None:
    room.set_task(visitor(), task)
    room.links = [*(each for each in room.links if each != link), link]


def stand_by() -> None:
    """For a view with no task. The task that this tab shows next is the lecturer's choice."""
    st.session_state.setdefault("presented", ())


def present(settings: Settings, room: Room, task: Task | None, link: dict[str, str]) -> None:
    """link: the settings with which this page shows the task."""
    shown = st.session_state.get("presented")
    if shown is None and link in room.links[:-1]:
        settings.set(**room.links[-1])
        st.rerun()
    st.session_state["presented"] = room, task, link
    if shown != (room, task, link):
        _move(room, task, link)


def turnout(room: Room, current: Round) -> None:
    answers = len(room.answers(current))
    show_caption(f"{answers} of {room.students} have answered. Room **{room.code.upper()}**.")
    if room.round is None or room.round.task != current.task:
        show_warning("Another tab has moved the class on.")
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
