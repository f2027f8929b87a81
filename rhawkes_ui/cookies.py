"""The little that outlives a reload. The browser holds it, and the server stores nothing.

A session sees the cookies of its first request only. So it sends the browser its changes, and
never its own copy, which would undo what another tab has written since.
"""

import json
import re
import secrets
from dataclasses import dataclass, field

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from rhawkes_ui.paths import ASSETS

LONGEST = 3500
"""A browser drops a cookie of over 4,096 bytes."""

_PREFIX = "rhawkes-"
_LEGAL = re.compile(r"[\w.~-]*", re.ASCII)
_SCRIPT = (ASSETS / "cookies.js").read_text(encoding="utf-8").rpartition("*/")[2]
_RESENT = 20
"""A run that is interrupted may never reach the browser, so the latest changes go again."""


@dataclass
class _Jar:
    session: str = field(default_factory=lambda: secrets.token_hex(4))
    values: dict[str, str] = field(default_factory=dict)
    changes: list[tuple[int, str, str, str]] = field(default_factory=list)

    def send(self, name: str, entry: str, value: str) -> None:
        serial = self.changes[-1][0] + 1 if self.changes else 1
        self.changes = [*self.changes[1 - _RESENT :], (serial, _PREFIX + name, entry, value)]


def _jar() -> _Jar:
    return st.session_state.setdefault("cookies", _Jar())


def recall(name: str) -> str:
    """Empty if there is none."""
    value = _jar().values.get(name, str(st.context.cookies.get(_PREFIX + name, "")))
    return value if _LEGAL.fullmatch(value) else ""


def note(name: str, value: str) -> None:
    if value != recall(name):
        _jar().values[name] = value
        _jar().send(name, "", value)


def entries(name: str) -> dict[str, str]:
    """Of a cookie that holds several values, oldest first."""
    return dict(re.findall(r"([\w-]+)\.(\w+)", recall(name)))


def note_entry(name: str, entry: str, value: str) -> None:
    """An empty value removes the entry."""
    found = entries(name) | {entry: value}
    _jar().values[name] = "~".join(f"{key}.{each}" for key, each in found.items() if each)
    _jar().send(name, entry, value)


def write(place: DeltaGenerator) -> None:
    """Make the browser keep the changes."""
    if (jar := _jar()).changes:
        arguments = json.dumps([jar.session, jar.changes, LONGEST])
        place.html(f"<script>({_SCRIPT})(...{arguments})</script>", unsafe_allow_javascript=True)
