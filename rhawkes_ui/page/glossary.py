"""Words that explain themselves where they first appear on a page. They are in glossary.toml."""

import re
import tomllib
from contextvars import ContextVar
from functools import cache
from typing import NamedTuple

from rhawkes_ui.paths import ASSETS

_UNTOUCHED = r"\$[^$]+\$|`[^`]+`|(?<!\w)\[[^\]]*\]\([^)]*\)"
"""Formulas, code and links."""


class GlossaryTerm(NamedTuple):
    name: str
    pattern: str
    meaning: str

    def link(self, text: str) -> str:
        """The browser's half, in meanings.js, shows the title beside the word."""
        return f'[{text}](#meaning "{self.meaning}")'


_MET: ContextVar[dict[GlossaryTerm, bool] | None] = ContextVar("terms met", default=None)
"""The terms on this page so far, and whether each has been explained."""


@cache
def terms() -> list[GlossaryTerm]:
    entries = tomllib.loads((ASSETS / "glossary.toml").read_text(encoding="utf-8"))
    return [GlossaryTerm(name, **entry) for name, entry in entries.items()]


@cache
def _finder() -> re.Pattern[str]:
    """Group k + 1 is term k."""
    groups = "|".join(f"({term.pattern})" for term in terms())
    return re.compile(rf"{_UNTOUCHED}|(?<![a-z])(?:{groups})(?![a-z])", re.IGNORECASE)


def begin() -> None:
    _MET.set({})


def explained(text: str) -> str:
    """Markdown in which each term that is new to the page carries its meaning."""
    met = _MET.get()

    def replacement(found: re.Match[str]) -> str:
        if met is None or not found.lastindex or met.get(term := terms()[found.lastindex - 1]):
            return found[0]
        met[term] = True
        return term.link(found[0])

    return _finder().sub(replacement, text)


def notice(text: str) -> None:
    """For words in a chart or a table, which cannot carry their meaning themselves."""
    met = _MET.get()
    for found in _finder().finditer(text):
        if met is not None and found.lastindex:
            met.setdefault(terms()[found.lastindex - 1], False)


def leftovers() -> str:
    """The terms that only charts and tables have used."""
    links = [term.link(term.name) for term, done in (_MET.get() or {}).items() if not done]
    return f"Words in the pictures: {' · '.join(links)}" if links else ""
