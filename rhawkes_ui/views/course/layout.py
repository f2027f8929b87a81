"""A step on one screen, and the ways from it to the others."""

from collections.abc import Callable, Collection

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.classroom.chapters import Step, chapters, short_path, steps
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.page.display import show_text
from rhawkes_ui.page.glossary import explained
from rhawkes_ui.views.course import figure

_TO_THE_TOP = "<script>document.querySelector('[data-testid=stMain]').scrollTo(0, 0) // {}</script>"
"""It runs again whenever the comment changes."""
_SHORT = "★ The short path"


def on_short_path(settings: Settings, step: Step) -> bool:
    return settings.carried("path", ("short", "long").__contains__) == "short" and step.short


def begin(settings: Settings, step: Step, short: bool = False) -> None:
    """Go to this step, and from there along the short path or through every step."""
    settings.set(topic=step.name, path="short" if short else "long")


def menu(
    settings: Settings, step: Step, right: Collection[str], wrong: Collection[str] = ()
) -> None:
    """A menu of the chapters, and a button for each step of this one, with how it was answered."""
    found = {f"{place}. {each.title}": each.steps for place, each in enumerate(chapters(), start=1)}
    here = next(title for title, each in found.items() if step in each)
    if short_path():
        found[_SHORT] = short_path()
    here = _SHORT if on_short_path(settings, step) else here

    def change_chapter() -> None:
        if (title := st.session_state["chapter"]) in found:
            begin(settings, found[title][0], title == _SHORT)

    st.session_state.update({"chapter": here, "step": step.name})
    marks = dict.fromkeys(right, " ✓") | dict.fromkeys(wrong, " ✗")
    labels = {
        each.name: f"{place}{marks.get(each.name, '')}"
        for place, each in enumerate(found[here], start=1)
    }
    st.selectbox(
        "Chapter",
        found,
        key="chapter",
        on_change=change_chapter,
        label_visibility="collapsed",
        width=260,
    )
    st.segmented_control(
        "Step",
        labels,
        format_func=lambda name: labels.get(name, name),
        key="step",
        on_change=lambda: settings.set(topic=st.session_state["step"]),
        required=True,
        label_visibility="collapsed",
    )


def back_and_next(settings: Settings, step: Step, finished: bool) -> None:
    names = [x.name for x in short_path()] if on_short_path(settings, step) else list(steps())
    place = names.index(step.name)
    if place > 0:
        st.button(
            "← Back", "previous step", on_click=settings.set, kwargs={"topic": names[place - 1]}
        )
    if place + 1 < len(names):
        st.button(
            "Next →" if finished else "Skip →",
            key="next step",
            on_click=settings.set,
            kwargs={"topic": names[place + 1]},
            type="primary" if finished else "secondary",
        )


def show_step(step: Step, answer: str, controls: Callable[[], None]) -> None:
    """With an `answer`, the step is revealed. `controls` draws the choices and the way on."""
    above: DeltaGenerator
    if NARROW.get():
        above, aside, below = st.container(), st.container(), st.container()
    else:
        above, aside = st.columns([5, 8], gap="medium")
        below = above
    above.container(key="lesson").markdown(f"#### {step.title}", anchors=False)
    if answer:
        above.caption(step.question)
    above.markdown(explained(answer or step.text))
    with below:
        if step.choices and not answer:
            show_text(explained(f"**{step.question}**"))
        controls()
    shown = step.reveal if answer else step.figure
    st.container(key="invisible-scroll").html(
        _TO_THE_TOP.format(f"{step.name} {bool(answer)}"), unsafe_allow_javascript=True
    )
    with aside:
        link = figure.show(step, shown)
    with below if NARROW.get() else aside:
        figure.full_page_link(step, shown, link)
