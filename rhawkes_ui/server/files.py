"""A file of data, and where a visitor's session keeps their own."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

PASTED = "pasted.txt"
OWN_FILES = "own files"
"""The key in the session's state."""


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
        return " of a sample" if self.is_shipped else " of pasted text" * (self.name == PASTED)
