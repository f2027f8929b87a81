"""A room on a student's phone. All that it can send is a choice or a number."""

import numpy as np
import streamlit as st

from rhawkes_core import simulate
from rhawkes_core.experiments.guessing import with_ratio
from rhawkes_ui.classroom.room import ROOMS, Estimation, Question, Room, Round, as_code
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import show_caption, show_text
from rhawkes_ui.page.glossary import explained
from rhawkes_ui.page.visit import visitor
from rhawkes_ui.server import cookies
from rhawkes_ui.views.estimation.curve import guess_of, scene_of

_SECONDS_BETWEEN_LOOKS = 2


def _state(code: str) -> tuple[object, ...]:
    room = ROOMS.find(code)
    current = room.round if room else None
    return room, current, current and current.revealed


@st.fragment(run_every=_SECONDS_BETWEEN_LOOKS)
def _follow(code: str, shown: tuple[object, ...]) -> None:
    if _state(code) != shown:
        st.rerun()


def _send(room: Room, current: Round, value: float) -> None:
    if not room.answer(visitor(), current, value):
        st.toast("That came after the reveal, or the class has moved on, so it did not count.")


def _question(room: Room, current: Round, task: Question) -> None:
    mine = current.answers.get(visitor())
    show_text(f"#### {task.text}", anchors=False)
    if current.revealed:
        if mine is not None:
            wrong = f":orange[**Not quite.**] You chose “{task.choices[int(mine)]}”."
            show_text(":green[✓ **Right.**]" if mine == task.right else wrong)
        show_text(explained(f"**{task.choices[task.right]}.** {task.answer}"))
        return
    with st.container(key="choices"):
        for place, choice in enumerate(task.choices):
            st.button(
                f"✓ {choice}" if place == mine else choice,
                f"vote {id(current)} {place}",
                on_click=_send,
                args=(room, current, place),
                type="primary" if place == mine else "secondary",
                width="stretch",
            )
    show_caption("Pick one." if mine is None else "Sent. You can change it until the reveal.")


def _estimation(room: Room, current: Round, task: Estimation, seat: int) -> None:
    events = simulate(
        with_ratio(task.ratio), task.end, seed=np.random.default_rng([task.seed, seat])
    )
    mine, sliders = current.answers.get(visitor()), Settings("estimate", public=False)
    sent = "" if mine is None else f" You sent **{mine:.2f}**."
    if current.revealed:
        show_text(f"The :green[**truth**] is **{task.ratio:.2f}**.{sent}")
    else:
        show_text(f"This sample is yours alone. Move your guess to the top of the curve.{sent}")
    if mine is not None:
        sliders.values.setdefault("guess", mine)
    guess = guess_of(sliders)
    st.button(
        "Send my estimate",
        f"send {id(current)}",
        on_click=lambda: _send(room, current, float(sliders.values.get("guess", guess))),
        type="primary",
        disabled=current.revealed,
    )
    stage = go_live(sliders, lambda moved: scene_of(events, guess_of(moved)))
    stage.words("sentence")
    stage.chart("curve")
    stage.chart("intensity")


def _why_outside(code: str) -> str:
    """Empty for a visitor who has yet to give a code."""
    last = cookies.recall("joined")
    if last and as_code(code) in ("", last) and not ROOMS.find(last):
        return (
            f"Your room {last.upper()} has ended, because it was closed or the app was restarted. "
            "Ask the lecturer for the new code."
        )
    return code and "No room has this code. Check it on the projector; it may have closed."


def show(settings: Settings) -> None:
    body = st.container()
    code = settings.text("room", "The room's code", width=200)
    room = ROOMS.find(code)
    if room is None:
        if reason := _why_outside(code):
            body.warning(reason)
        body.markdown("Type the five letters on the projector. You need no name or account.")
        st.button("Join", type="primary")
        return
    if (earlier := st.session_state.get("seated as", visitor())) != visitor():
        room.leave(earlier)  # That name was a guess, made before the browser gave its own.
    st.session_state["seated as"] = visitor()
    cookies.note("joined", room.code)
    seat, shown = room.join(visitor()), _state(code)
    with st.container(key="invisible-follow"):
        _follow(code, shown)
    with body:
        if (current := room.round) is None:
            st.success("You are in. The next question will appear here.")
        elif isinstance(current.task, Question):
            _question(room, current, current.task)
        else:
            _estimation(room, current, current.task, seat)
