"""A doubt in one sentence, with the button that acts on it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st

from rhawkes_ui.page.navigation import script
from rhawkes_ui.page.text import plain, told


class Link(NamedTuple):
    page: str
    query: dict[str, str]


class Caution(NamedTuple):
    """covers: the warning of the core that this says more briefly, if any."""

    text: str
    button: str
    action: Callable[[], None] | Link
    covers: str = ""


def show_cautions(cautions: Sequence[Caution]) -> None:
    for text, button, action, _ in cautions:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(told(text), width="stretch")
            if isinstance(action, Link):
                st.page_link(
                    script(action.page), label=f"{plain(button)} →", query_params=action.query
                )
            else:
                st.button(plain(button), f"caution {text}", on_click=action)
