"""Where the data come from. Uploads stay in the visitor's session: not on disk, not in the URL."""

import tomllib
import uuid
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.reading import Ambiguous, interpret, load_table
from rhawkes_core.reading.any_shape import read_as, recognise
from rhawkes_ui import cookies, uploads
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.text import told

UPLOAD, PASTE = "upload", "paste"
_PASTED = "pasted.txt"
_SLOT = "own files"
_PAGES = ("fit", "streams", "losses")
"""The pages that take a file. One upload serves them all."""
_LOST = (
    "Your data are no longer here, so this is a sample. Add them again. A reload or a link does "
    "not carry your data. The server also forgets them when it restarts, and when your computer "
    "has been asleep or offline for an hour, or sooner if it is short of room."
)
_NO_UPLOADS = (
    "Your browser allows this page no cookies, and an upload needs one. Use Paste, or open the app "
    "in a tab of its own with cookies allowed."
)


@dataclass(frozen=True, eq=False)
class File:
    """For a shipped data set: its `shape`, and the `options` that its reader needs."""

    name: str
    content: bytes = field(repr=False)
    options: Mapping[str, Any] = field(default_factory=dict)
    about: str = ""
    shape: str = ""

    @property
    def is_shipped(self) -> bool:
        return bool(self.about)

    @property
    def shelf(self) -> str:
        """Work on each kind of source is kept apart, so a look at one costs the others nothing."""
        return " of a sample" if self.is_shipped else " of pasted text" * (self.name == _PASTED)


@cache
def datasets() -> dict[str, dict[str, Any]]:
    return tomllib.loads((ASSETS / "data" / "datasets.toml").read_text(encoding="utf-8"))


@cache
def shipped(name: str) -> File:
    entry = datasets()[name]
    content = (ASSETS / "data" / entry["file"]).read_bytes()
    about = f"{entry['shows']} {entry['credit']}"
    return File(entry["file"], content, entry["read"], about, entry.get("shape", "events"))


@cache
def euro_rates() -> File:
    content = (ASSETS / "data" / "euro_rates.csv").read_bytes()
    return File("euro_rates.csv", content, about="The European Central Bank's reference rates.")


def has_own_data(state: Mapping[str, Any]) -> bool:
    """Whether a session's state holds an upload or pasted text."""
    return bool(state.get(_SLOT))


def _fault(file: File) -> str:
    """Why no times can be found in the file. A question about it is no fault."""
    try:
        table = load_table(file.content)
        with suppress(InputError):
            interpret(table)
            return ""
        read_as(recognise(table, None), table, {}, None)
    except Ambiguous:
        pass
    except InputError as error:
        return str(error)
    return ""


def _take(key: str, file: File) -> None:
    st.session_state[_SLOT][key] = file
    for page in _PAGES:
        stored(page)["data"] = key


def _offer(key: str, file: File) -> bool:
    """Whether it was taken. A wrong file must not cost the visitor the work on an earlier one."""
    earlier = st.session_state[_SLOT].get(key)
    if excess := uploads.excess(file.content):
        st.session_state["refused"] = key, None, f"{file.name} was not taken. {excess}"
    elif earlier and (fault := _fault(file)):
        text = f"{file.name} could not be read, so your earlier data are still here. {fault}"
        st.session_state["refused"] = key, file, text
    else:
        _take(key, file)
        return True
    if earlier:
        _take(key, earlier)
    return False


def _explain_refusal(key: str, file: File | None, text: str) -> None:
    """file: None if the visitor cannot insist on it."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.error(told(text), width="stretch")
        if file:
            st.button("Replace them anyway", on_click=_settle, args=(key, file))
        st.button("Close", "close refusal", on_click=_settle, type="tertiary")


def _settle(key: str = "", file: File | None = None) -> None:
    st.session_state.pop("refused", None)
    if file:
        _take(key, file)


def _uploader(slot: str) -> str:
    """A new session gets a new widget, or the browser would still show the file that was lost."""
    return f"{slot} upload {st.session_state.setdefault('uploader', uuid.uuid4().hex)}"


def _take_upload(settings: Settings, slot: str) -> None:
    """The widget forgets its file on a change of page, so the session keeps it.

    This is no callback, because the next run may cut a callback short and never repeat it.
    """
    upload = st.session_state.get(_uploader(slot))
    if not upload or upload.file_id == st.session_state.get("last upload"):
        return
    st.session_state[_SLOT].update(st.session_state.pop("removed", {}))
    settings.retire("data")  # The browser's address may lag behind.
    if not _offer(UPLOAD, File(upload.name, upload.getvalue())):
        del st.session_state["uploader"]  # Or removing the wrong file would remove the other.
    st.session_state["last upload"] = upload.file_id


def choose_source(settings: Settings, offered: Mapping[str, str]) -> str | File:
    """The visitor's own file, or the key of one of the page's `offered` sources."""
    if not settings.whole:
        return settings.choice("data", "Data", offered)
    uploads.enforce()
    slot = f"file of {settings.page}"
    files: dict[str, File] = st.session_state.setdefault(_SLOT, {})
    _take_upload(settings, slot)
    uploader = _uploader(slot)

    def note_removal() -> None:
        _settle()
        if not st.session_state[uploader]:
            # A browser that replaces a file first says that it was removed.
            st.session_state["removed"] = {key: files.pop(key) for key in files.keys() & {UPLOAD}}

    def take_text() -> None:
        _settle()
        _offer(PASTE, File(_PASTED, st.session_state[f"{slot} text"].encode()))

    own = {UPLOAD: "Your file", PASTE: "Your pasted text"}
    lost = settings.withdraw("data", own.keys() - files.keys())
    left, middle, right = st.container(key="source").columns(
        [4, 4, 1.2], vertical_alignment="center"
    )
    with left:
        sources = {**offered, **{key: own[key] for key in files}}
        chosen = settings.choice("data", "Data", sources, labelled=False)
    middle.file_uploader(
        "Upload a table: CSV, text, Excel, Parquet or JSON",
        key=uploader,
        on_change=note_removal,
        label_visibility="collapsed",
    )
    with right.popover("Paste", width="stretch"):
        st.text_area("A column of times, or a table", key=f"{slot} text", on_change=take_text)
    if cookies.are_refused() and st.get_option("server.enableXsrfProtection"):
        st.caption(_NO_UPLOADS)
    if rule := uploads.rule():
        st.caption(rule)
    if lost:
        st.warning(_LOST)
    if refused := st.session_state.get("refused"):
        _explain_refusal(*refused)
    return files.get(chosen, chosen)
