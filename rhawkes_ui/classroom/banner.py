"""On a full page that a step has set up: its question, its answer on request, and the way back."""

import streamlit as st

from rhawkes_ui.classroom import progress
from rhawkes_ui.classroom.chapters import steps
from rhawkes_ui.classroom.room import ROOMS
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.page.navigation import script
from rhawkes_ui.page.visit import visitor


def show(settings: Settings) -> None:
    place = st.empty()
    if not settings.mentions(["lesson"]) or not (
        name := settings.carried("lesson", steps().__contains__)
    ):
        return
    step = steps()[name]
    with place.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{step.title}.** {step.question}", width="stretch")
        if step.choices:
            st.popover("Reveal the answer").markdown(
                progress.judgement(step, progress.prediction(step))
            )
        page, label, link = "lessons", "Back to the course →", {"topic": name}
        if ROOMS.led_by(visitor()):
            page, label, link = "classroom", "Back to the room →", {"view": "questions"} | link
        if stored(page).get("path") == "short":
            link["path"] = "short"
        st.page_link(script(page), label=label, query_params=link)
        st.button("Close", on_click=settings.values.pop, args=("lesson", None), type="tertiary")
