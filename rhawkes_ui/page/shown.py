"""What a view has put on the page, for whatever takes it elsewhere."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import plotly.graph_objects as go

from rhawkes_core import Model
from rhawkes_ui.page.tracks import Track
from rhawkes_ui.server.files import File

ON_SCREEN = "The model"


class Live(NamedTuple):
    """A view's sliders by setting name, and its `Scene` with some of those settings changed."""

    tracks: Mapping[str, Track]
    scene_at: Callable[[Mapping[str, object]], Any]


class Element(NamedTuple):
    """content: Markdown, a DataFrame for a table, or the key of a chart."""

    kind: Literal["words", "caption", "warning", "info", "error", "table", "chart"]
    content: Any


@dataclass
class Shown:
    has_screen: bool = True
    """Without one, charts are only noted."""
    parts: list[Element] = field(default_factory=list)
    """What has gone through `display`, in order."""
    picks: dict[str, Callable[[], object]] = field(default_factory=dict)
    """What each of the view's own buttons does, by label."""
    playable: bool = False
    ignored: list[str] = field(default_factory=list)
    """The link's settings that were out of range or not known."""
    charts: dict[str, go.Figure] = field(default_factory=dict)
    live: Live | None = None
    models: dict[str, Model] = field(default_factory=dict)
    """By title."""
    unit: str = ""
    """Of time in those models, if the data name one."""
    sample: tuple[float, str, int, int] | None = None
    """The end, simulator, seed and cap with which the first model gives the events on show."""
    file: File | None = None
    """The visitor's own."""
    state: dict[str, Any] = field(default_factory=dict)
    """What the charts depend on that the link does not hold, as arguments of `plot`."""
    repeatable: bool = True
    """Whether the link, the file and the state are enough to draw the charts again."""
    full_page: tuple[str, dict[str, str]] | None = None
    """For a step of the course, the page and the link that show the same view."""
    run: object = field(default_factory=object)
    """Tells this run of the page from every other."""

    def named(self) -> dict[str, str]:
        """The keys of the charts, by their names in links. A stand-in counts only if alone."""
        keys = [key for key in self.charts if key != "waiting"] or list(self.charts)
        return {chart_name(key): key for key in keys}


def chart_name(key: str) -> str:
    return re.sub(r"\W+", "-", re.sub(r"^moving-(.*)-\d+$", r"\1", key)).strip("-").lower()


_SHOWN: ContextVar[Shown | None] = ContextVar("shown", default=None)


@contextmanager
def collecting(has_screen: bool = True) -> Iterator[Shown]:
    token = _SHOWN.set(found := Shown(has_screen))
    try:
        yield found
    finally:
        _SHOWN.reset(token)


def shown() -> Shown:
    """Where nothing collects, what is noted here is dropped."""
    return _SHOWN.get() or Shown()


PLOT_ARGUMENTS: ContextVar[Mapping[str, Any]] = ContextVar("plot arguments")


def plot_argument(name: str) -> Any:
    """The entry of `Shown.state` that `plot` was given with a link, or None."""
    return PLOT_ARGUMENTS.get({}).get(name)
