"""Maps, on which a length is the same across as up, and layers of heat to put on them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.checking.maps import Grid
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.text import chart_text

EXCESS = "#d9482b"
"""More events than a model expects. Where it expects too many, the map has the model's colour."""
_STRONGEST = 0.85
Shades = list[tuple[float, str]]
DIVERGING = [
    (0.0, c.faint(c.FITTED, _STRONGEST)),
    (0.5, c.faint(c.FITTED, 0)),
    (0.5, c.faint(EXCESS, 0)),
    (1.0, c.faint(EXCESS, _STRONGEST)),
]
"""For observed less expected: violet, then clear at 0, then red."""
_FRAME = {"showgrid": False, "showline": True, "mirror": True, "linecolor": c.faint(c.DATA, 0.6)}


class Frame(NamedTuple):
    """The part of the plane that a map shows, and the titles of its axes.

    An axis whose title is empty has no ticks either.
    """

    across: tuple[float, float]
    up: tuple[float, float]
    titles: tuple[str, str] = ("", "")


def frame_around(places: Floats, titles: tuple[str, str] = ("", ""), margin: float = 0.04) -> Frame:
    """`margin` is a share of the longer side."""
    low, high = places.min(axis=0), places.max(axis=0)
    padding = margin * (high - low).max() or 0.5
    (left, bottom), (right, top) = (low - padding).tolist(), (high + padding).tolist()
    return Frame((left, right), (bottom, top), titles)


def fading(colour: str) -> Shades:
    """From clear to `colour`, so that it suits both themes."""
    return [(0.0, c.faint(colour, 0)), (1.0, c.faint(colour, _STRONGEST))]


def heat(
    grid: Grid,
    values: ArrayLike,
    shades: Shades,
    ends: tuple[float, float],
    title: str,
    ticks: Mapping[float, str],
) -> c.Trace:
    """`values[y, x]`, in shades that run between these `ends`. A NaN is clear.

    title, ticks: those of the colour bar, with its labels by value.
    """
    cells = {"type": "heatmap", "x": grid.xs, "y": grid.ys, "z": np.asarray(values, np.float32)}
    scale = {"colorscale": shades, "zmin": ends[0], "zmax": ends[1], "zsmooth": "best"}
    bar = {"showscale": True, "colorbar": _colour_bar(title, ticks)}
    return cells | scale | bar | {"hoverinfo": "skip"}


def _colour_bar(title: str, ticks: Mapping[float, str]) -> dict[str, Any]:
    """On the right of the map, or below it on a phone."""
    bar: dict[str, Any] = {"thickness": 12, "outlinewidth": 0, "tickangle": 0}
    if ticks:
        bar |= {"tickvals": list(ticks), "ticktext": list(ticks.values())}
    if c.NARROW.get():
        below = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "ypad": 6}
        return bar | below | {"title": {"text": title, "side": "top"}}
    return bar | {"x": 1, "ypad": 0, "title": {"text": title, "side": "right"}}


def add_map(
    canvas: c.Canvas,
    traces: list[c.Trace],
    frame: Frame,
    across: tuple[float, float] = (0, 1),
    up: tuple[float, float] = (0, 1),
    fill: bool = False,
) -> str:
    """Add a panel at equal scales, and return the suffix of its axes.

    The panel shrinks to the shape of the frame. With `fill` it keeps its size and shows more of
    the plane, which suits a map that can be zoomed, but not one that follows a slider.
    """
    x, y = (
        c.axis(chart_text(title), range=list(ends), showticklabels=bool(title), **_FRAME)
        | {"constrain": "range" if fill else "domain"}
        for title, ends in zip(frame.titles, (frame.across, frame.up), strict=True)
    )
    suffix = canvas.panel(traces, x, y, across, up)
    canvas.layout[f"yaxis{suffix}"]["scaleanchor"] = f"x{suffix}"
    canvas.layout["legend"]["bgcolor"] = c.faint(c.DATA, 0)  # Or it would cut the frame.
    canvas.layout["margin"]["pad"] = 0  # Streamlit's would set the frame off from the map.
    return suffix


def map_canvas(description: str, traces: list[c.Trace], frame: Frame, height: int) -> c.Canvas:
    """One map that fills its chart, with space for a colour bar if a layer has one."""
    canvas = c.Canvas(description, min(height, 440) if c.NARROW.get() else height)
    add_map(canvas, traces, frame, fill=True)
    if any(trace.get("showscale") for trace in traces):
        canvas.layout["margin"]["b" if c.NARROW.get() else "r"] += 64 if c.NARROW.get() else 90
    return canvas
