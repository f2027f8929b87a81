"""A frame is what a view shows at one position of its controls: words and charts, from the top."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import plotly.graph_objects as go

from rhawkes_core import InputError
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.live.scene import Family, Scene
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.recording.markup import paragraphs
from rhawkes_ui.text import plain_message

Block = dict[str, Any]
Frame = list[Block]

_INVITATION = re.compile(r"^Click [^.]*\.\s*")
"""A recording takes no clicks, so it must not ask for any."""


@contextmanager
def for_width(narrow: bool) -> Iterator[None]:
    token = NARROW.set(narrow)
    try:
        yield
    finally:
        NARROW.reset(token)


def words(text: str, kind: str = "words") -> Block:
    """kind: also "caption", "warning", or "refusal" for the reason that there is no picture."""
    return {"kind": kind, "html": paragraphs(_INVITATION.sub("", text))}


def chart(key: str, figure: go.Figure) -> Block:
    return {
        "kind": "chart",
        "key": key,
        "data": [trace.to_plotly_json() for trace in figure.data],
        "layout": figure.layout.to_plotly_json() | {"template": None, "datarevision": None},
        "frames": [frame.to_plotly_json() for frame in figure.frames],
    }


def _events(family: Family) -> dict[str, object]:
    if not (maps := family.maps):
        return family._asdict()
    places = {suffix: each.T for suffix, each in maps.places.items()}
    glow = maps.glow and maps.glow._asdict()
    return family._asdict() | {"maps": maps._asdict() | {"places": places, "glow": glow}}


def of_scene(scene: Scene) -> Frame:
    charts = []
    for place, (key, canvas) in enumerate(scene.charts.items()):
        if not is_hidden(key):
            canvas.fix_ranges()
            events = _events(scene.events) if scene.events and place == 0 else None
            charts.append(chart(key, canvas.figure()) | {"paintable": True, "events": events})
    said = {key: words("\n\n".join(x)) for key, x in scene.words.items() if not is_hidden(key)}
    above = [said.pop("sentence")] if "sentence" in said else []
    warnings = [words(warning, "warning") for warning in scene.warnings]
    return [*above, *charts, *said.values(), *warnings]


def of_scene_at(
    scene_at: Callable[[Mapping[str, object]], Scene], changes: Mapping[str, object]
) -> Frame:
    try:
        return of_scene(scene_at(changes))
    except InputError as error:
        return [words(plain_message(error), "refusal")]
