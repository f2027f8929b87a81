"""Where the data come from. Uploads stay in the visitor's session: not on disk, not in the URL."""

import tomllib
import uuid
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.page.display import show_caption, show_error, show_warning
from rhawkes_ui.page.work import keep, kept
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.server import cookies, uploads
from rhawkes_ui.server.files import OWN_FILES, PASTED, File
from rhawkes_ui.text import plain, plain_message

UPLOAD, PASTE = "upload", "paste"
_PAGES = ("fit", "streams", "losses")
"""The pages that take a file. One upload serves them all."""
_LOST = (
    "Your data are no longer here, so this is a sample. Add them again. A reload or a link does "
    "not carry your data. The server also forgets them when it restarts, and when your computer "
    "has been asleep or offline for an hour, or sooner if it is short of memory."
)
_NO_UPLOADS = (
    "Your browser allows this page no cookies, and an upload needs one. Use Paste, or open the app "
    "in a tab of its own with cookies allowed."
)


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


class Offer(NamedTuple):
    """A new file for the place `key`. refusal: why it may not even be read."""

    key: str
    file: File
    refusal: str


def note_accepted(file: File) -> None:
    """From now on there is something to lose, so only a good file may take this one's place."""
    keep(f"accepted{file.shelf}", file, True)


def _take(key: str, file: File) -> None:
    st.session_state[OWN_FILES][key] = file
    for page in _PAGES:
        stored(page)["data"] = key


def _offer(page: str, key: str, file: File) -> None:
    """It waits on this page alone. Another page might accept what this one could not use."""
    st.session_state[f"offer to {page}"] = Offer(key, file, uploads.excess(file.content))


def _withdraw(page: str) -> None:
    st.session_state.pop(f"offer to {page}", None)


def _consider(settings: Settings, accepts: Callable[[File], bool]) -> None:
    """A wrong file must not cost the visitor the work on an earlier one."""
    if not (offer := st.session_state.get(f"offer to {settings.page}")):
        return
    key, file, refusal = offer
    has_earlier = kept(f"accepted{file.shelf}", st.session_state[OWN_FILES].get(key))
    place = st.empty()
    with place.container(border=True):
        heading = st.container(horizontal=True, vertical_alignment="center")
        if refusal:
            show_error(plain_message(refusal))
        is_taken = not refusal and (not has_earlier or accepts(file))
    if is_taken:
        settings.withdraw("data")  # The browser's address may lag behind.
        _take(key, file)
        _withdraw(settings.page)
        place.empty()
        return
    rest = ", so your earlier data are still here" if has_earlier else ""
    heading.markdown(f"**{plain(file.name)} has not been taken{rest}.**", width="stretch")
    heading.button("Close", "close offer", on_click=_withdraw, args=(settings.page,))


def _uploader(slot: str) -> str:
    return f"{slot} upload {st.session_state.setdefault('uploader', uuid.uuid4().hex)}"


def _take_upload(page: str, slot: str) -> None:
    """The session keeps the file, and the next one gets an empty uploader.

    A browser that replaces an uploader's file first says that it was removed. The page would be
    drawn for a sample meanwhile, and its controls would then send values from the wrong data.

    This is no callback, because the next run may cut a callback short and never repeat it.
    """
    if upload := st.session_state.get(_uploader(slot)):
        _offer(page, UPLOAD, File(upload.name, upload.getvalue()))
        del st.session_state["uploader"]
        uploads.release(upload)


def choose_source(
    settings: Settings, offered: Mapping[str, str], accepts: Callable[[File], bool]
) -> str | File:
    """The visitor's own file, or the key of one of the page's `offered` sources.

    accepts: whether the page can use a new file. If not, it shows why, or what it needs to know.
    """
    if not settings.whole:
        return settings.choice("data", "Data", offered)
    uploads.enforce()
    slot = f"file of {settings.page}"
    files: dict[str, File] = st.session_state.setdefault(OWN_FILES, {})
    _take_upload(settings.page, slot)

    def take_text() -> None:
        _offer(settings.page, PASTE, File(PASTED, st.session_state[f"{slot} text"].encode()))

    def remove(key: str) -> None:
        files.pop(key, None)
        settings.set(data=next(iter(offered)))

    left, middle, right = st.container(key="source").columns(
        [4, 4, 1.2], vertical_alignment="center"
    )
    middle.file_uploader(
        "Upload a table: CSV, text, Excel, Parquet or JSON",
        key=_uploader(slot),
        label_visibility="collapsed",
    )
    with right.popover("Paste", width="stretch"):
        st.text_area("A column of times, or a table", key=f"{slot} text", on_change=take_text)
    if cookies.are_refused() and st.get_option("server.enableXsrfProtection"):
        show_caption(_NO_UPLOADS)
    if rule := uploads.rule():
        show_caption(rule)
    _consider(settings, accepts)
    own = {UPLOAD: "Your file", PASTE: "Your pasted text"}
    if settings.withdraw("data", own.keys() - files.keys()):
        show_warning(_LOST)
    with left, st.container(horizontal=True, vertical_alignment="center", wrap=False):
        sources = {**offered, **{key: own[key] for key in files}}
        chosen = settings.choice("data", "Data", sources, labelled=False)
        if chosen in files:
            st.button("Remove", "remove data", on_click=remove, args=(chosen,), type="tertiary")
    return files.get(chosen, chosen)
