"""Lessons: predict, look at a page that a link has set up, then see the answer."""

import tomllib
from dataclasses import dataclass
from functools import cache

import streamlit as st

from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.navigation import script
from rhawkes_ui.paths import ASSETS


@dataclass(frozen=True)
class Lesson:
    """A file of assets/lessons. `right` counts from 0, and `link` holds the page's settings."""

    order: int
    title: str
    question: str
    choices: list[str]
    right: int
    look: str
    answer: str
    page: str
    link: dict[str, str | float]


@cache
def lessons() -> dict[str, Lesson]:
    files = (ASSETS / "lessons").glob("*.toml")
    found = {path.stem: Lesson(**tomllib.loads(path.read_text(encoding="utf-8"))) for path in files}
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def query(name: str) -> dict[str, str]:
    return {key: str(value) for key, value in lessons()[name].link.items()} | {"lesson": name}


def predictions() -> dict[str, int]:
    return st.session_state.setdefault("predictions", {})


def banner(settings: Settings) -> None:
    """On the page that a lesson has set up: what to look at, and the answer on request."""
    name = settings.unseen("lesson", lessons())
    place = st.empty()
    if not name:
        return
    lesson, names = lessons()[name], list(lessons())
    with place.container(border=True, horizontal=True, vertical_alignment="top"):
        st.markdown(f"**{lesson.title}.** {lesson.look}", width="stretch")
        with st.expander("Reveal the answer", width=420):
            st.markdown(lesson.question)
            if name in predictions():
                guess = predictions()[name]
                judgement = "Right" if guess == lesson.right else "Not quite"
                st.markdown(f"{judgement}: you predicted “{lesson.choices[guess]}”.")
            st.markdown(f"**{lesson.choices[lesson.right]}.** {lesson.answer}")
            following = names[(names.index(name) + 1) % len(names)]
            st.page_link(
                script("lessons"), label="Next lesson →", query_params={"topic": following}
            )
        st.button("Close", on_click=settings.values.pop, args=("lesson", None), type="tertiary")
