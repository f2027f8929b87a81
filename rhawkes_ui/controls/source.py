"""Where the data come from. Uploads stay in the server's memory: not on disk, not in the URL."""

import tomllib
import uuid
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.analysis.archive import is_saved
from rhawkes_ui.controls.saving import reopened
from rhawkes_ui.controls.settings import Settings, tie
from rhawkes_ui.controls.stand_ins import stand_in, stand_ins
from rhawkes_ui.page.display import show_caption, show_error, show_warning
from rhawkes_ui.page.work import keep, kept
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.server import cookies, uploads
from rhawkes_ui.server.desks import Desk, desk
from rhawkes_ui.server.files import PASTED, File
from rhawkes_ui.text import plain, plain_message

UPLOAD, PASTE = "upload", "paste"
KEPT = (
    "Only this browser can reach your files. The server keeps them in memory, with your work, "
    "until an hour after you close the last tab, or less if it restarts or is short of room."
)
_LOST = f"Your data are not here, so this is a sample. A link does not carry your data. {KEPT}"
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
    """A new file. kind: an upload or pasted text. refusal: why it may not even be read."""

    kind: str
    file: File
    refusal: str


def is_own(key: str) -> bool:
    """Whether a link names a visitor's file, as in "upload" or "paste-2"."""
    return key.partition("-")[0] in (UPLOAD, PASTE)


def note_accepted(file: File) -> None:
    """From now on there is something to lose, so only a good file may take the page."""
    keep(file.slot("accepted"), True, True)


def _is_accepted(file: File) -> bool:
    return bool(kept(file.slot("accepted"), True))


def _offer(page: str, kind: str, name: str, content: bytes) -> None:
    """It waits on this page alone. Another page might accept what this one could not use."""
    file = File(name, content)
    try:
        uploads.enforce()
        file = reopened(content) if is_saved(name, content) else file
        refusal = uploads.excess(file.content)
    except InputError as error:
        refusal = error.note
    st.session_state[f"offer to {page}"] = Offer(kind, file, refusal)


def _withdraw(page: str) -> None:
    st.session_state.pop(f"offer to {page}", None)


def _consider(settings: Settings, own: Desk, accepts: Callable[[File], bool]) -> None:
    """A wrong file must not cost the visitor the work on an earlier one."""
    if not (offer := st.session_state.get(f"offer to {settings.page}")):
        return
    kind, file, refusal = offer
    has_earlier = any(map(_is_accepted, own.files.values()))
    place = st.empty()
    with place.container(border=True):
        heading = st.container(horizontal=True, vertical_alignment="center")
        if refusal:
            show_error(plain_message(refusal))
        is_taken = not refusal and (not has_earlier or accepts(file))
    if is_taken:
        st.session_state.pop(f"wanted on {settings.page}", None)
        settings.withdraw("data")  # The browser's address may lag behind.
        for key in [key for key, each in own.files.items() if not _is_accepted(each)]:
            own.remove(key)
        settings.values["data"] = own.add(kind, file, settings.page)
        _withdraw(settings.page)
        place.empty()
        return
    rest = ", so your earlier data are still here" if has_earlier else ""
    heading.markdown(f"**{plain(file.name)} has not been taken{rest}.**", width="stretch")
    heading.button("Close", "close offer", on_click=_withdraw, args=(settings.page,))


def _uploader(slot: str) -> str:
    return f"{slot} upload {st.session_state.setdefault('uploader', uuid.uuid4().hex)}"


def _take_upload(page: str, slot: str) -> None:
    """The file is kept elsewhere, and the next one gets an empty uploader.

    A browser that replaces an uploader's file first says that it was removed. The page would be
    drawn for a sample meanwhile, and its controls would then send values from the wrong data.

    This is no callback, because the next run may cut a callback short and never repeat it.
    """
    if upload := st.session_state.get(_uploader(slot)):
        _offer(page, UPLOAD, upload.name, upload.getvalue())
        del st.session_state["uploader"]
        uploads.release(upload)


def choose_source(
    settings: Settings, offered: Mapping[str, str], accepts: Callable[[File], bool]
) -> str | File:
    """The visitor's own file, a stand-in, or the key of one of the page's `offered` sources.

    accepts: whether the page can use a new file. If not, it shows why, or what it needs to know.
    """
    if not settings.whole:
        return settings.choice("data", "Data", offered)
    uploads.enforce()
    slot, own = f"file of {settings.page}", desk()
    _take_upload(settings.page, slot)

    def take_text() -> None:
        _offer(settings.page, PASTE, PASTED, st.session_state[f"{slot} text"].encode())

    def remove(key: str) -> None:
        own.remove(key)
        settings.set(data=next(iter(offered)))

    left, middle, right = st.container(key="source").columns(
        [4, 4, 1.2], vertical_alignment="center"
    )
    middle.file_uploader(
        "Upload a table: CSV, text, Excel, Parquet or JSON. Or a saved analysis",
        key=_uploader(slot),
        label_visibility="collapsed",
    )
    with right.popover("Paste", width="stretch"):
        st.text_area("A column of times, or a table", key=f"{slot} text", on_change=take_text)
    if cookies.are_refused() and st.get_option("server.enableXsrfProtection"):
        show_caption(_NO_UPLOADS)
    if rule := uploads.rule():
        show_caption(rule)
    _consider(settings, own, accepts)
    files = own.files
    _find_again(settings, own)
    options = {**offered, **stand_ins(settings.page), **_labels(files)}
    with left, st.container(horizontal=True, vertical_alignment="center", wrap=False):
        chosen = settings.choice("data", "Data", options, labelled=False)
        if chosen in files:
            st.button(
                "Remove", "remove data", KEPT, on_click=remove, args=(chosen,), type="tertiary"
            )
    own.on_show[settings.page] = chosen
    if chosen in stand_ins(settings.page):
        file = stand_in(chosen)
        show_caption(f"{file.about} A file that you upload now gets the same settings.")
        return file
    return files.get(chosen, chosen)


def _find_again(settings: Settings, own: Desk) -> None:
    """A new tab with no link opens on the file that this page showed last.

    Behind a host that drops cookies, the desk is found only in the session's second run.
    """
    wanted = f"wanted on {settings.page}"
    if tie(wanted, own) and not st.query_params:
        st.session_state[wanted] = own.on_show.get(settings.page)
    named = st.query_params.get("data") or settings.values.get("data", "")
    is_gone = is_own(named) and named not in own.files
    if is_gone and (settings.withdraw("data") or settings.values.get("data") == named):
        settings.values.pop("data", None)
        st.session_state[wanted] = named
        show_warning(_LOST)
    if st.session_state.get(wanted) in own.files:
        settings.values["data"] = st.session_state.pop(wanted)


def _labels(files: Mapping[str, File]) -> dict[str, str]:
    labels, seen = {}, Counter[str]()
    for key, file in files.items():
        label = "Your pasted text" if file.name == PASTED else f"Your file {file.name}"
        seen[label] += 1
        labels[key] = label if seen[label] == 1 else f"{label} ({seen[label]})"
    return labels
