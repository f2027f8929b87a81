"""The little that outlives a reload. The browser holds it, and the server stores nothing.

A session starts from the cookies of its first request. Some hosts drop those, and some frames have
none, so the browser corrects it if it holds anything else. The session then sends the browser its
changes, and never its own copy, which would undo what another tab has written since.
A page that must know what other tabs write says so with `watch`.
"""

import json
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.paths import ASSETS

LONGEST = 3500
"""A browser drops a cookie of over 4,096 bytes."""

_PREFIX, _KEY = "rhawkes-", "stored in the browser"
_LEGAL = re.compile(r"[\w.~-]{1,4096}", re.ASCII)
_VISITOR = re.compile("[0-9a-f]{32}")
_SCRIPT = (ASSETS / "cookies.js").read_text(encoding="utf-8")
_RESENT = 20
"""A run that is interrupted may never reach the browser, so the latest changes go again."""


@dataclass
class _Jar:
    """assumed: what the first request held, or None if the browser has corrected that.
    watched: the cookie that this run of the page follows, if any.
    """

    values: dict[str, str]
    assumed: dict[str, str] | None = None
    refused: bool = False
    watched: str = ""
    session: str = field(default_factory=lambda: secrets.token_hex(4))
    changes: list[tuple[int, str, str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not _VISITOR.fullmatch(self.values.get("visitor", "")):
            self.values["visitor"] = secrets.token_hex(16)
        self.send("visitor", "", self.values["visitor"])  # A known name gains another year.

    def send(self, name: str, entry: str, value: str) -> None:
        serial = self.changes[-1][0] + 1 if self.changes else 1
        self.changes = [*self.changes[1 - _RESENT :], (serial, name, entry, value)]


def _legal(values: Mapping[str, object]) -> dict[str, str]:
    return {name: x for name, x in values.items() if isinstance(x, str) and _LEGAL.fullmatch(x)}


def _jar() -> _Jar:
    if "cookies" not in st.session_state:
        sent = _legal(st.context.cookies).items()
        ours = {name.removeprefix(_PREFIX): x for name, x in sent if name.startswith(_PREFIX)}
        st.session_state["cookies"] = _Jar(dict(ours), ours)
    return st.session_state["cookies"]


def recall(name: str) -> str:
    """Empty if there is none."""
    return _jar().values.get(name, "")


def visitor() -> str:
    """A random name for the browser, by which a room knows its opener and its students."""
    return recall("visitor")


def are_refused() -> bool:
    """Whether the browser lets this page have no cookie of any kind."""
    return _jar().refused


def note(name: str, value: str) -> None:
    if value != recall(name):
        _jar().values[name] = value
        _jar().send(name, "", value)


def entries(name: str) -> dict[str, str]:
    """Of a cookie that holds several values, oldest first."""
    return dict(re.findall(r"([\w-]+)\.(\w+)", recall(name)))


def _with_entry(name: str, entry: str, value: str) -> str:
    others = {key: each for key, each in entries(name).items() if key != entry}
    return "~".join(f"{key}.{each}" for key, each in (others | {entry: value}).items() if each)


def note_entry(name: str, entry: str, value: str) -> None:
    """An empty value removes the entry."""
    _jar().values[name] = _with_entry(name, entry, value)
    _jar().send(name, entry, value)


def watch(name: str) -> None:
    """While this page is open, run it again whenever another tab changes this cookie's entries."""
    _jar().watched = name


def _catch_up() -> None:
    """Take the browser's value, with the changes that had yet to reach it."""
    message, jar = st.session_state[_KEY].get("news"), _jar()
    if not isinstance(message, dict) or message.get("session") != jar.session:
        return
    if isinstance(watched := message.get("name"), str) and isinstance(message.get("done"), int):
        jar.values[watched] = _legal(message).get("value", "")
        for serial, name, entry, value in jar.changes:
            if name == watched and serial > message["done"]:
                jar.values[name] = _with_entry(name, entry, value) if entry else value


def _correct() -> None:
    """What the browser holds wins over what was noted in ignorance of it."""
    message, earlier = st.session_state[_KEY].get("found"), _jar()
    if not isinstance(message, dict) or message.get("session") != earlier.session:
        return
    held = _legal(message["values"]) if isinstance(message.get("values"), dict) else {}
    st.session_state["cookies"] = _Jar(
        {"visitor": visitor()} | held, refused=not message.get("cookies")
    )
    for _, name, entry, value in earlier.changes:
        if entry:
            note_entry(name, entry, value)
        elif name not in held:
            note(name, value)


def ask_the_browser() -> None:
    _jar().watched = ""
    data = {"session": _jar().session, "assumed": _jar().assumed, "longest": LONGEST}
    st.components.v2.component("cookies", js=_SCRIPT)(
        key=_KEY, data=data, on_found_change=_correct, on_news_change=_catch_up
    )


def write(place: DeltaGenerator) -> None:
    """Hand the changes to assets/cookies.js. Unlike a component, this can come twice in a run."""
    changes = json.dumps([_jar().session, _jar().changes, _jar().watched, recall(_jar().watched)])
    place.html(
        f"<script>document.body.dataset.cookieChanges = JSON.stringify({changes});"
        'dispatchEvent(new Event("cookie-changes"))</script>',
        unsafe_allow_javascript=True,
    )
