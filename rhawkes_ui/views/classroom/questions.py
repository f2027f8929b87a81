"""The course on the projector, with the class's predictions in place of one reader's."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.classroom.chapters import Step
from rhawkes_ui.classroom.room import Question, Room, Round
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.views.classroom.steering import present, reveal_button, turnout
from rhawkes_ui.views.classroom.watching import watch
from rhawkes_ui.views.course import layout
from rhawkes_ui.views.course.page import current_step


def _votes(room: Room, current: Round, step: Step) -> None:
    answers = room.answers(current)
    with st.container(key="votes", gap="xxsmall"):
        for place, choice in enumerate(step.choices):
            count = answers.count(place)
            label = (
                f":green[**✓ {choice}**]" if current.revealed and place == step.right else choice
            )
            st.progress(count / max(len(answers), 1), f"{label}: **{count}**")
    turnout(room, current)


def show(settings: Settings, room: Room, bar: DeltaGenerator) -> None:
    step = current_step(settings, "projected")
    question = Question(step.question, tuple(step.choices), step.right, step.answer)
    link = {"view": "questions", "topic": step.name}
    present(settings, room, question if step.choices else None, link)
    current = room.round_of(question) if step.choices else None
    revealed = current is not None and current.revealed

    def controls() -> None:
        if current:
            watch(room, lambda: _votes(room, room.round_of(question), step))
        with st.container(horizontal=True, key="steering"):
            layout.back_and_next(settings, step, revealed or current is None)
            if current:
                reveal_button(room, current)

    with bar:
        layout.menu(settings, step, ())
    layout.show_step(step, step.answer if revealed else "", controls)
