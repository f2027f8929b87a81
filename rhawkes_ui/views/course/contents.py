"""The course's first page: the paths through it, and a card for each chapter."""

import streamlit as st

from rhawkes_core.reading.messages import counted
from rhawkes_ui.classroom.chapters import Step, chapters, extent, short_path, steps
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.display import show_caption, show_text
from rhawkes_ui.views.course.layout import begin


def _paths(settings: Settings, last: Step | None) -> None:
    if last:
        label, way = f"Go on with “{last.title}” →", {"topic": last.name}
        st.button(label, on_click=settings.set, kwargs=way, type="primary")
    every, short = list(steps().values()), short_path()
    label = "Start →"
    if short:
        words = f"★ **The short path:** {counted(len(short), 'step')}, for one lecture"
        st.button(words, on_click=begin, args=(settings, short[0], True))
        label = f"**The long path:** all {counted(len(every), 'step')}, for a graduate course"
    st.button(label, on_click=begin, args=(settings, every[0]))


def show(settings: Settings, last: Step | None) -> None:
    """last: where the reader left off."""
    settings.withdraw("path")
    show_text("Each step takes about a minute: look at a picture, predict, and see what happens.")
    with st.container(horizontal=True):
        _paths(settings, last)
    with st.container(key="chapters"):
        for place, chapter in enumerate(chapters(), start=1):
            with st.container(border=True):
                if chapter.picture:
                    st.image(chapter.picture, width="stretch", alt="")
                label = f"**{place}. {chapter.title}**"
                st.button(label, on_click=begin, args=(settings, chapter.steps[0]), type="tertiary")
                show_caption(f"{chapter.summary}  \n{extent(chapter.steps)}")
