"""What a view has put on the page, for whatever takes it elsewhere."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import plotly.graph_objects as go

from rhawkes_ui.controls.tracks import Track

if TYPE_CHECKING:
    from rhawkes_ui.live.scene import Scene


class Live(NamedTuple):
    """A view's sliders by setting name, and its scene with some of those settings changed."""

    tracks: Mapping[str, Track]
    scene_at: Callable[[Mapping[str, object]], "Scene"]


@dataclass
class Shown:
    charts: dict[str, go.Figure] = field(default_factory=dict)
    live: Live | None = None


_SHOWN: ContextVar[Shown | None] = ContextVar("shown", default=None)


@contextmanager
def collecting() -> Iterator[Shown]:
    token = _SHOWN.set(found := Shown())
    try:
        yield found
    finally:
        _SHOWN.reset(token)


def shown() -> Shown:
    """Where nothing collects, what is noted here is dropped."""
    return _SHOWN.get() or Shown()
