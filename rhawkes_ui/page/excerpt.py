"""A view that is being shown inside a step of the course, with only what that step needs."""

from collections.abc import Container
from contextvars import ContextVar
from typing import NamedTuple


class Excerpt(NamedTuple):
    """identity: the page and all its settings, on which alone the view depends.

    hidden: the keys of the charts and sentences that are left out.
    """

    identity: str
    hidden: Container[str]


EXCERPT: ContextVar[Excerpt | None] = ContextVar("excerpt", default=None)


def in_excerpt() -> bool:
    return EXCERPT.get() is not None


def is_hidden(key: str) -> bool:
    excerpt = EXCERPT.get()
    return excerpt is not None and key in excerpt.hidden
