"""Figures for a projector."""

from typing import Any

import plotly.graph_objects as go

from rhawkes_ui.figures.canvas import Trace, unvalidated

_FONT = {"size": 16}
_GROWTH = {"line": ("width", 1.8), "marker": ("size", 1.35)}


def thickened(trace: Trace) -> Trace:
    return trace | {
        part: trace[part] | {measure: factor * trace[part][measure]}
        for part, (measure, factor) in _GROWTH.items()
        if isinstance(trace.get(part, {}).get(measure), int | float)
    }


def _with_large_notes(layout: dict[str, Any]) -> dict[str, Any]:
    notes = [{"font": _FONT} | note for note in layout.get("annotations", ())]
    return layout | {"annotations": notes}


def enlarged(figure: go.Figure) -> go.Figure:
    """A copy, since the figure itself may be remembered."""
    parts = figure.to_dict()
    layout: dict[str, Any] = _with_large_notes(parts["layout"]) | {"font": _FONT}
    for name, axis in layout.items():
        if name[1:].startswith("axis"):
            axis |= {"tickfont": _FONT, "title": axis.get("title", {}) | {"font": _FONT}}
    layout["legend"] |= {"font": _FONT}
    for side, more in (("l", 16), ("b", 20 if "sliders" in layout else 8), ("t", 6)):
        layout["margin"][side] += more
    for control in [*layout.get("updatemenus", ()), *layout.get("sliders", ())]:
        control["pad"]["t"] += 12
    frames = [
        frame
        | {"data": [*map(thickened, frame["data"])], "layout": _with_large_notes(frame["layout"])}
        for frame in parts.get("frames", ())
    ]
    return unvalidated([*map(thickened, parts["data"])], layout, frames)
