"""Frames that play, pause and scrub in the browser, with no rerun."""

import math
import re
import textwrap
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from rhawkes_ui.figures import canvas as c

_LEGEND_ROW, _SHORT_NAME = 24, 14
"""In a projector's type: a row's height in pixels, and the letters that fit a third of a row."""


class AnimationStep(NamedTuple):
    """Every step's canvas has the same panels, and the same traces in the same order.

    until: for a picture of a run, the time up to which the last step has drawn it.
    """

    label: str
    caption: str
    canvas: c.Canvas
    until: float = math.inf


def _run(frames: list[str | None] | None, milliseconds: int, **more: Any) -> list[Any]:
    timing = {"frame": {"duration": milliseconds, "redraw": True}, "transition": {"duration": 0}}
    return [frames, {"mode": "immediate", **timing, **more}]


def _changes(steps: list[AnimationStep]) -> list[int]:
    """The traces that differ between steps. The others need be sent only once."""

    def same(a: c.Trace, b: c.Trace) -> bool:
        return all(
            np.asarray(a[k]).tobytes() == np.asarray(b[k]).tobytes() for k in "xyz" if k in a
        )

    return [
        place
        for place, first in enumerate(steps[0].canvas.traces)
        if not all(same(first, step.canvas.traces[place]) for step in steps)
    ]


def _lay_out_legend(canvas: c.Canvas) -> int:
    """In fixed columns, so that its height in pixels is known whatever the width of the chart."""
    names = [trace["name"] for trace in canvas.traces if trace.get("showlegend")]
    columns = 3 if max(map(len, names), default=0) <= _SHORT_NAME else 2
    canvas.layout["legend"] |= {"entrywidthmode": "fraction", "entrywidth": 0.99 / columns}
    return 8 + _LEGEND_ROW * max(-(-len(names) // columns), 1)


def _caption(canvas: c.Canvas, text: str) -> int:
    """Returns the margin that the legend and the caption need above the chart."""
    if c.NARROW.get():  # Above the chart, the legend needs all the space.
        text = "<br>".join(textwrap.wrap(re.sub("</?b>", "", text), 44))
        canvas.note(
            text, 0, 0, xanchor="left", yanchor="top", yshift=-112, xshift=-50, align="left"
        )
        return 10
    legend = _lay_out_legend(canvas)
    beside_text = canvas.layout["height"] >= c.TALLEST.get()
    if beside_text:  # In a step of the course, the chart may have only half of the screen.
        text = "<br>".join(textwrap.wrap(text, 60))
    place = {"xanchor": "left", "yanchor": "bottom", "yshift": legend, "align": "left"}
    canvas.note(text, 0, 1, font={"size": 15}, **place)
    return legend + (50 if beside_text else 30)


def animate(steps: list[AnimationStep], milliseconds: int = 700) -> go.Figure:
    """It opens on the finished picture. Play then begins anew."""
    changing, frames = _changes(steps), []
    for place, (_, caption, canvas, _) in enumerate(steps):
        top = _caption(canvas, caption)
        layout = {
            name: {"range": axis["range"]}
            for name, axis in canvas.layout.items()
            if name.startswith("yaxis") and "range" in axis
        }
        frames.append(
            {
                "name": str(place),
                "data": [canvas.traces[k] for k in changing],
                "traces": changing,
                "layout": layout | {"annotations": canvas.layout["annotations"]},
            }
        )
    canvas = steps[-1].canvas
    buttons = [
        {"label": "Play", "method": "animate", "args": _run(None, milliseconds, fromcurrent=True)},
        {"label": "Pause", "method": "animate", "args": _run([None], 0)},
    ]
    below = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    # Plotly paints a hovered button near white, so the text is dark in both themes.
    paint = {"bgcolor": "#dfe5ec", "bordercolor": c.DATA}
    canvas.layout["updatemenus"] = [
        {"type": "buttons", "direction": "right", "showactive": False, "buttons": buttons}
        | {"font": {"color": "#1b2430", "size": 14}, "pad": {"t": 50}, **below, **paint}
    ]
    stops = [
        {"label": step.label, "method": "animate", "args": _run([str(place)], 0)}
        for place, step in enumerate(steps)
    ]
    canvas.layout["sliders"] = [
        {"steps": stops, "active": len(steps) - 1, "currentvalue": {"visible": False}}
        | {"pad": {"t": 54, "l": 140}, "transition": {"duration": 0}, "tickcolor": c.DATA}
        | {"activebgcolor": c.IMMIGRANT, **below, **paint}
    ]
    canvas.layout["margin"] |= {"t": top, "b": 170 if c.NARROW.get() else 110}
    if canvas.layout["height"] >= c.TALLEST.get():  # The limit is for the picture alone.
        canvas.layout["height"] += canvas.layout["margin"]["b"] - 52
    return canvas.figure(frames)
