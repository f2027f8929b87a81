"""The course for one reader: read, predict, see, and go on."""

import streamlit as st

from rhawkes_ui.classroom import progress
from rhawkes_ui.classroom.chapters import Step, short_path, steps
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.page.display import confirmed, show_text
from rhawkes_ui.page.navigation import script
from rhawkes_ui.server import cookies
from rhawkes_ui.views.course import contents, layout


def current_step(settings: Settings, cookie: str) -> Step:
    """That of the link, or else where the visitor left off."""
    found = steps()
    name = settings.carried("topic", found.__contains__) or cookies.recall(cookie)
    step = found.get(name) or next(iter(found.values()))
    cookies.note(cookie, step.name)
    return step


def _controls(settings: Settings, step: Step, choice: int | None) -> None:
    finished = choice is not None or not step.choices
    if not finished:
        with st.container(key="choices", gap="xxsmall"):
            for place, label in enumerate(step.choices):
                st.button(
                    label,
                    f"{step.name} choice {place}",
                    on_click=progress.predict,
                    args=(step, place),
                    width="stretch",
                )
    with st.container(horizontal=True):
        layout.back_and_next(settings, step, finished)
        if choice is not None:
            st.button("Ask again", on_click=progress.predict, args=(step, None), type="tertiary")
    way = short_path() if layout.on_short_path(settings, step) else list(steps().values())
    if finished and step == way[-1]:
        _farewell(settings)


def _right_and_wrong() -> tuple[list[str], list[str]]:
    """The names of the steps that have a prediction."""
    made = [(step, progress.prediction(step)) for step in steps().values()]
    right = [step.name for step, choice in made if choice == step.right]
    return right, [step.name for step, choice in made if choice not in (None, step.right)]


def _farewell(settings: Settings) -> None:
    right, wrong = map(len, _right_and_wrong())
    show_text(f"That was the last step. Right predictions: **{right} of {right + wrong}**.")

    def restart() -> None:
        progress.forget()
        layout.begin(settings, next(iter(steps().values())))

    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(script("games"), label="Play the games →")
        st.page_link(script("fit"), label="Fit your own data →")
        confirmed("Start afresh", "Erase my answers, and go to the first step", restart)


def show(settings: Settings) -> None:
    progress.follow_other_tabs()
    if not settings.carried("topic", steps().__contains__):
        contents.show(settings, steps().get(cookies.recall("step")))
        return
    step = current_step(settings, "step")
    choice = progress.prediction(step)
    first, second = st.container(), st.container()
    # On a phone, the step needs the whole first screen.
    menu, body = (second, first) if NARROW.get() else (first, second)
    with menu.container(horizontal=True, vertical_alignment="center"):
        st.button("Contents", on_click=settings.values.clear)
        layout.menu(settings, step, *_right_and_wrong())
    with body:
        answer = "" if choice is None else progress.judgement(step, choice)
        layout.show_step(step, answer, lambda: _controls(settings, step, choice))
