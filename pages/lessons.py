"""Short lessons. Each asks for a prediction, and then sets up a page that settles it."""

import streamlit as st

from rhawkes_ui.lessons import lessons, predictions, query
from rhawkes_ui.navigation import PAGES, script
from rhawkes_ui.shell import page

with page("lessons") as settings:
    left, right = st.columns([2, 3], gap="large")
    with left:
        titles = {name: f"{lesson.order}. {lesson.title}" for name, lesson in lessons().items()}
        name = settings.choice("topic", "Lessons, about two minutes each", titles, listed=True)
    lesson = lessons()[name]
    with right.container(border=True):
        st.subheader(lesson.title, anchor=False)
        st.markdown(lesson.question)
        guess = st.radio(
            "Your prediction",
            range(len(lesson.choices)),
            index=None,
            format_func=lesson.choices.__getitem__,
            key=f"prediction {name}",
            persist_state="session",
        )
        if guess is not None:
            predictions()[name] = guess
        label = f"**Try it on the {PAGES[lesson.page]} page →**"
        st.page_link(
            script(lesson.page), label=label, query_params=query(name), disabled=guess is None
        )
