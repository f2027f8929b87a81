"""Each browser's own files. It finds them by the random name in its cookie, never by a link.

A desk lasts as long as any session that has used it. A reload leaves its session behind for an
hour, and `idle_sessions` bounds the memory of both.
"""

import threading
from collections import Counter
from dataclasses import dataclass, field
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from rhawkes_ui.server import cookies
from rhawkes_ui.server.files import File
from rhawkes_ui.server.limits import limits

DESK = "desk"
"""The key in the session's state."""


@dataclass(eq=False)
class Desk:
    """files: by their keys in links, oldest first. Tabs run side by side, so the dictionary is
        replaced and never changed.
    on_show: the source that each page showed last.
    """

    files: dict[str, File] = field(default_factory=dict)
    on_show: dict[str, str] = field(default_factory=dict)
    sessions: set[str] = field(default_factory=set)
    _taken: Counter[str] = field(default_factory=Counter)

    def add(self, kind: str, file: File, page: str) -> str:
        """Returns its key. The oldest files that no page shows make way for it."""
        self._taken[kind] += 1
        key = self.on_show[page] = kind if self._taken[kind] == 1 else f"{kind}-{self._taken[kind]}"
        self.files = self.files | {key: file}
        for spare in [each for each in self.files if each not in self.on_show.values()]:
            size = sum(len(each.content) for each in self.files.values())
            if len(self.files) > limits().files or size > limits().files_megabytes * 2**20:
                self.remove(spare)
        return key

    def remove(self, key: str) -> None:
        if file := self.files.get(key):
            self.files = {other: each for other, each in self.files.items() if other != key}
            file.work.clear()


_DESKS: WeakValueDictionary[str, Desk] = WeakValueDictionary()
_LOCK = threading.Lock()


def desk() -> Desk:
    with _LOCK:
        found = _DESKS.setdefault(cookies.visitor(), st.session_state.get(DESK) or Desk())
        if context := get_script_run_ctx():
            found.sessions.add(context.session_id)
    st.session_state[DESK] = found
    return found


def clear_abandoned(sessions: set[str]) -> None:
    """Of the desks that none of these sessions use. Streamlit may still refer to a closed one."""
    with _LOCK:
        for each in list(_DESKS.values()):
            each.sessions &= sessions
            for key in () if each.sessions else each.files:
                each.remove(key)
