"""A doubt in one sentence, with the button that acts on it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import streamlit as st

from rhawkes_ui.page.display import show_warning
from rhawkes_ui.page.navigation import script
from rhawkes_ui.text import plain, plain_message


class PageLink(NamedTuple):
    page: str
    query: dict[str, str]


class Caution(NamedTuple):
    """covers: the warning of the core that this says more briefly, if any."""

    text: str
    button: str
    action: Callable[[], None] | PageLink
    covers: str = ""


def show_cautions(cautions: Sequence[Caution]) -> None:
    for text, button, action, _ in cautions:
        with st.container(horizontal=True, vertical_alignment="center"):
            show_warning(plain_message(text), width="stretch")
            if isinstance(action, PageLink):
                st.page_link(
                    script(action.page), label=f"{plain(button)} →", query_params=action.query
                )
            else:
                st.button(plain(button), f"caution {text}", on_click=action)
