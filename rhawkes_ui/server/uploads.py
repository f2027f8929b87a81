"""A public server's limits on files, and what a visitor is told of them."""

from typing import cast

import streamlit as st
from streamlit import config
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from rhawkes_core import InputError
from rhawkes_core.reading import limits as reader
from rhawkes_core.reading import load_table
from rhawkes_ui.server.limits import REMEDY, is_public, limits

_OPTION = "server.maxUploadSize"


def enforce() -> None:
    """Make the server refuse larger uploads, and the reader stop early on what unpacks to more.

    Streamlit has no public way to set its option once it runs, so a browser test guards this one.
    """
    most = limits()
    if most.megabytes and most.megabytes < st.get_option(_OPTION):
        config.set_option(_OPTION, most.megabytes)
    if most.unpacked_megabytes:
        reader.MOST_BYTES = most.unpacked_megabytes * 2**20
    if most.rows:
        reader.MOST_UNFILTERED_ROWS = most.rows


def release(upload: UploadedFile) -> None:
    """Streamlit would hold each file of an uploader that is gone until the session ends."""
    if context := get_script_run_ctx():
        files = cast(MemoryUploadedFileManager, context.uploaded_file_mgr)
        files.remove_file(context.session_id, upload.file_id)


def megabytes(wanted: int) -> int:
    """An uploader with a limit of its own must not promise more than the server takes."""
    return min(wanted, limits().megabytes or wanted)


def rule() -> str:
    """Empty unless the server is public."""
    if not is_public():
        return ""
    size = megabytes(st.get_option(_OPTION))
    return f"This public server takes files of up to {size} MB and {limits().rows:,} rows. {REMEDY}"


def excess(content: bytes) -> str:
    """Which of a public server's limits this table is over, or else empty."""
    most = limits()
    if not most.megabytes:
        return ""
    enforce()
    if len(content) > most.megabytes * 2**20:  # Pasted text is not an upload to Streamlit.
        return f"It is larger than this public server's limit of {most.megabytes} MB. {REMEDY}"
    try:
        load_table(content)
    except reader.TooLarge as error:
        return f"It holds more than this public server's limit of {error.limit}. {REMEDY}"
    except InputError:
        pass  # The reader will say what is wrong with it.
    return ""
