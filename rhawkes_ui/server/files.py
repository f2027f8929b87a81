"""A file of data, and where the work on it is kept."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from rhawkes_core import Analysis

PASTED = "pasted.txt"


class Slot(str):
    """The name of something that is kept with a visitor's own file, where each tab finds it."""

    state: dict[str, Any]


def state_for(name: str) -> Any:
    return name.state if isinstance(name, Slot) else st.session_state


@dataclass(frozen=True, eq=False)
class File:
    """A shipped data set or a `saved` analysis has its `shape`, and `options` for its reader."""

    name: str
    content: bytes = field(repr=False)
    options: Mapping[str, Any] = field(default_factory=dict)
    about: str = ""
    shape: str = ""
    saved: Analysis | None = None
    is_stand_in: bool = False
    """Whether it is simulated in place of real data, which the visitor may go on to upload."""
    work: dict[str, Any] = field(default_factory=dict, repr=False)

    @property
    def is_shipped(self) -> bool:
        return bool(self.about)

    def slot(self, what: str) -> str:
        """Everyone shares the samples, so the work on those stays in the session."""
        if self.is_shipped:
            return f"{what} of a sample"
        slot = Slot(what)
        slot.state = self.work
        return slot
