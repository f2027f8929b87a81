"""Files that go with the data: a table of causes, or a saved model."""

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.data.base import Data
from rhawkes_core.models.base import Model
from rhawkes_ui.export.saved import LABEL, MEGABYTES, model_for
from rhawkes_ui.page.display import show_caption, show_error
from rhawkes_ui.page.shown import shown
from rhawkes_ui.page.work import keep, kept, remembered
from rhawkes_ui.server import uploads
from rhawkes_ui.text import plain_message


def kept_upload(slot: str, label: str, what: str, megabytes: int, help: str) -> bytes | None:
    """The widget forgets its file on a change of view, so the session keeps it."""

    def take() -> None:
        upload = st.session_state[f"{slot} upload"]
        keep(slot, True, upload and upload.getvalue())

    st.file_uploader(
        label,
        key=f"{slot} upload",
        on_change=take,
        help=help,
        max_upload_size=uploads.megabytes(megabytes),
    )
    if rule := uploads.rule():
        show_caption(rule)
    content = kept(slot, True)
    if content is not None:
        shown().repeatable = False
    if content is not None and st.session_state[f"{slot} upload"] is None:
        st.button(f"Remove the {what}", on_click=keep, args=(slot, True, None))
    return content


def saved_model(place: str, slot: str, data: Data) -> Model | None:
    """The model that the visitor has loaded here, if any. The page then fits it to the data."""
    help = "A file that “Model (JSON)” gave in this view. It is fitted again to these data."
    with st.sidebar:
        content = kept_upload(slot, LABEL, "saved model", MEGABYTES, help)
    if content is None:
        return None
    try:
        model, note = remembered(
            f"{slot} read", (content, data), lambda: model_for(place, content, data)
        )
    except InputError as error:
        show_error(plain_message(error))
        return None
    show_caption(f"This view uses the model that you loaded, fitted again to these data. {note}")
    return model
