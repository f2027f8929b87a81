"""What a live view shows, and how it travels to the painter."""

import json
import struct
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.experiments.spreading import Glow
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures.canvas import Canvas
from rhawkes_ui.figures.enlarged import thickened

_STYLE = ("type", "mode", "line", "marker", "fill", "fillcolor", "width", "opacity")
_SCALE = ("range", "tickvals", "ticktext", "dtick", "nticks")
_LARGEST = 1e30


class OnMaps(NamedTuple):
    """Where a chart's maps show its events. A panel is named by the suffix of its axes.

    places: by map, a row for each event.
    end: of the time that is played, in days.
    timelines: the panels along time.
    """

    places: Mapping[str, Floats]
    end: float
    timelines: Sequence[str]
    glow: Glow | None = None

    def as_lists(self) -> dict[str, object]:
        places = {suffix: _rounded(each.T, 3) for suffix, each in self.places.items()}
        glow = self.glow and {name: _rounded(x, 3) for name, x in self.glow._asdict().items()}
        return self._asdict() | {"places": places, "glow": glow}


class Family(NamedTuple):
    """A timeline's events, for playing, pointing and drawing. Only the times are needed."""

    times: ArrayLike
    parents: ArrayLike = ()
    residuals: ArrayLike = ()
    maps: OnMaps | None = None

    def as_lists(self) -> dict[str, object]:
        lists = {
            name: _rounded(getattr(self, name), 5) for name in ("times", "parents", "residuals")
        }
        return lists | {"maps": self.maps and self.maps.as_lists()}


def _rounded(values: ArrayLike, places: int) -> object:
    return np.asarray(values).round(places).tolist()


class Scene(NamedTuple):
    """By key: the charts, and the paragraphs of Markdown. Warnings wait for the release."""

    charts: Mapping[str, Canvas]
    words: Mapping[str, Sequence[str]] = {}
    warnings: Sequence[str] = ()
    events: Family | None = None
    """Those of the first chart."""

    @property
    def panels(self) -> dict[str, int]:
        """The painter can redraw a chart's panels, but not add to them."""
        return {key: canvas.panels for key, canvas in self.charts.items()}


def encode(scene: Scene | None, thick: bool = False) -> bytes:
    """The length of a JSON header, the header, and then every array as 32-bit floats.

    None says that these settings have no picture.
    """
    arrays: list[bytes] = []

    def place(values: Any) -> list[float]:
        """Its offset in bytes, its length, and an origin that keeps dates precise."""
        numbers, origin = np.asarray(values), 0.0
        if numbers.dtype.kind == "M":
            numbers = (numbers - np.datetime64(0, "ms")) / np.timedelta64(1, "ms")
            origin = float(numbers[0]) if len(numbers) else 0.0
        offset = sum(map(len, arrays))
        arrays.append(np.clip(numbers - origin, -_LARGEST, _LARGEST).astype("<f4").tobytes())
        return [offset, len(numbers), origin]

    def chart(canvas: Canvas) -> dict[str, Any]:
        canvas.fix_ranges()
        traces = [
            {key: trace[key] for key in (*_STYLE, "xaxis", "yaxis") if key in trace}
            | {"x": place(trace["x"]), "y": place(trace["y"])}
            for trace in (map(thickened, canvas.traces) if thick else canvas.traces)
        ]
        axes = {
            name: {key: axis[key] for key in _SCALE if key in axis}
            for name, axis in canvas.axes().items()
        }
        notes = [note["text"] for note in canvas.layout["annotations"]]
        return {"traces": traces, "axes": axes, "notes": notes}

    content = scene and {
        "charts": {key: chart(canvas) for key, canvas in scene.charts.items()},
        "words": scene.words,
    }
    header = json.dumps(content, default=lambda value: value.tolist()).encode()
    header += b" " * (-len(header) % 4)
    return b"".join([struct.pack("<I", len(header)), header, *arrays])
