"""One palette and one way to lay out panels, for every figure."""

from collections.abc import Container
from contextvars import ContextVar
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from rhawkes_core.data.clock import Clock
from rhawkes_ui.text import chart_text

# Near Okabe and Ito's colours, at a lightness that shows on both themes. One meaning each.
IMMIGRANT = "#2b8cd6"
OFFSPRING = "#e38a00"
BURST = "#d1609f"
THEORY = "#00a07a"
FITTED = "#9068e0"
REJECTED = "#9aa0a8"
DATA = "#747f8f"
PINNED = "#8a8a8a"

SYMBOLS = {"immigrant": "circle", "burst": "square", "offspring": "diamond", "event": "circle"}
_TICKS = [float(f"{step}e{power}") for power in range(-6, 7) for step in (1, 2, 5)]
LOG = {"type": "log", "tickvals": _TICKS, "ticktext": [f"{tick:g}" for tick in _TICKS]}
DECADES = {"type": "log", "dtick": 1, "exponentformat": "power"}

NARROW = ContextVar("narrow", default=False)
"""Whether figures are being made for a phone."""
TALLEST = ContextVar("tallest", default=1000)
"""In pixels, where a figure shares the screen with a step's text."""
HIDDEN: ContextVar[Container[str]] = ContextVar("hidden", default=())
"""The titles of the panels that a step leaves out of a grid."""

Trace = dict[str, Any]


def faint(colour: str, opacity: float = 0.25) -> str:
    return f"rgba({int(colour[1:3], 16)},{int(colour[3:5], 16)},{int(colour[5:], 16)},{opacity})"


def _named(name: str | None) -> Trace:
    return {"name": name or "", "showlegend": bool(name)}


def unnamed(traces: list[Trace]) -> list[Trace]:
    """For a panel whose traces are already in the legend."""
    return [trace | {"showlegend": False} for trace in traces]


def line(
    x: ArrayLike, y: ArrayLike, colour: str, name: str | None = None, width: float = 2, **style: Any
) -> Trace:
    """`style` goes to the line itself: dash, or shape."""
    pen = {"color": colour, "width": width, **style}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": pen, **_named(name)}


def dots(
    x: ArrayLike, y: ArrayLike, colour: Any, name: str | None = None, size: float = 5, **style: Any
) -> Trace:
    marker = {"color": colour, "size": size, **style}
    return {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker, **_named(name)}


def bars(x: ArrayLike, y: ArrayLike, colour: Any, name: str | None = None, **more: Any) -> Trace:
    return {"type": "bar", "x": x, "y": y, "marker": {"color": colour}, **_named(name), **more}


def band(
    x: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    colour: str,
    name: str | None = None,
    opacity: float = 0.18,
) -> Trace:
    x = np.asarray(x)
    y = np.concatenate([np.broadcast_to(upper, x.shape), np.broadcast_to(lower, x.shape)[::-1]])
    fill = {"fill": "toself", "fillcolor": faint(colour, opacity), "hoverinfo": "skip"}
    return line(np.concatenate([x, x[::-1]]), y, colour, name, width=0) | fill


def segments(
    start: tuple[ArrayLike, ArrayLike],
    stop: tuple[ArrayLike, ArrayLike],
    colour: str,
    name: str | None = None,
    width: float = 1.2,
    **style: Any,
) -> Trace:
    """Many separate strokes as one trace, which a browser draws far faster than markers."""
    x0, y0, x1, y1 = np.broadcast_arrays(*start, *stop)
    x = np.column_stack([x0, x1, x1]).ravel()
    y = np.column_stack([y0, y1, np.full(y1.shape, np.nan)]).ravel()
    return line(x, y, colour, name, width, **style) | {"hoverinfo": "skip"}


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    # Each automatic fit of labels makes the browser measure text and lay the page out again.
    fixed = {"automargin": False, "tickangle": 0, "ticklabeloverflow": "allow", "zeroline": False}
    return {"title": {"text": title, "standoff": 6}, **fixed, **options}


def _upright(y: dict[str, Any]) -> dict[str, Any]:
    """A title that reads upward needs more space beside its labels."""
    return y | {"title": y["title"] | {"standoff": 14}} if "title" in y else y


def on_clock(clock: Clock, times: ArrayLike) -> np.ndarray:
    """Model times as the file had them: dates stay dates."""
    if clock.dated:
        return clock.to_file(times).tz_localize(None).to_numpy()
    return clock.origin + np.asarray(times, dtype=float)


def time_axis(clock: Clock, span: tuple[float, float]) -> dict[str, Any]:
    ends = on_clock(clock, span)
    if clock.dated:
        zone = getattr(clock.origin, "tz", None)
        title = f"Time ({chart_text(zone)})" if zone else "Time"
        return axis(title, type="date", range=[str(end) for end in ends])
    return axis(with_unit("Time", clock), range=ends.tolist())


def with_unit(title: str, clock: Clock) -> str:
    return f"{title} ({chart_text(clock.unit)})" if clock.unit else title


def per_unit(title: str, clock: Clock) -> str:
    return f"{title} (per {chart_text(clock.unit).removesuffix('s')})" if clock.unit else title


def per_length(noun: str, clock: Clock, length: float) -> str:
    return f"{noun} per {chart_text(clock.duration(length).removeprefix('1 '))}"


def rate_axis(clock: Clock) -> dict[str, Any]:
    return axis(per_unit("Rate", clock), rangemode="tozero")


def as_figure(drawing: "Canvas | go.Figure") -> go.Figure:
    return drawing.figure() if isinstance(drawing, Canvas) else drawing


def unvalidated(traces: list[Trace], layout: dict[str, Any], frames: list[Any]) -> go.Figure:
    """The tests validate every figure, so each rerun need not."""
    figure = go.Figure(traces, layout, _validate=False)
    # Plotly would validate frames all the same, which is most of the cost of an animation.
    figure._frame_objs = tuple(go.Frame(frame, _validate=False) for frame in frames)
    return figure


def standalone(drawing: "Canvas | go.Figure") -> go.Figure:
    """With a theme of its own, for use outside the app."""
    figure = as_figure(drawing)
    data = [trace.to_plotly_json() for trace in figure.data]  # `to_dict` would pack the arrays.
    frames = [frame.to_plotly_json() for frame in figure.frames]
    return go.Figure(data, figure.layout.to_plotly_json() | {"template": "plotly_white"}, frames)


def _range_around(values: np.ndarray, options: dict[str, Any], side: str) -> list[float]:
    if options.get("type") == "log":
        values = np.log10(values[values > 0])
    values = values[np.isfinite(values)]
    from_zero = options.get("rangemode") == "tozero"
    if from_zero or not len(values):
        values = np.append(values, 0.0)
    low, high = float(values.min()), float(values.max())
    margin = (0.05 if side == "y" else 0.02) * (high - low) or 0.5
    return [low if from_zero and low == 0 else low - margin, high + margin]


class Canvas:
    """Panels placed by hand: Plotly's make_subplots alone takes longer than a whole rerun."""

    def __init__(self, description: str, height: int = 480) -> None:
        self.traces: list[Trace] = []
        self.panels = 0
        self.layout: dict[str, Any] = {
            "height": min(height, TALLEST.get()),
            "meta": description,
            "template": {"layout": {}},  # Streamlit fills in the theme.
            "margin": {"l": 62, "r": 18, "t": 34, "b": 52, "autoexpand": False},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "annotations": [],
            "barmode": "overlay",
            "hovermode": "closest",
        }

    def panel(
        self,
        traces: list[Trace],
        x: dict[str, Any],
        y: dict[str, Any],
        across: tuple[float, float] = (0, 1),
        up: tuple[float, float] = (0, 1),
        title: str = "",
    ) -> str:
        """Add a panel, and return the suffix of its axes."""
        self.panels += 1
        suffix = str(self.panels) if self.panels > 1 else ""
        self.layout[f"xaxis{suffix}"] = x | {"domain": across, "anchor": f"y{suffix}"}
        self.layout[f"yaxis{suffix}"] = _upright(y) | {"domain": up, "anchor": f"x{suffix}"}
        self.traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in traces]
        if title:
            self.note(
                f"<b>{title}</b>", across[0], up[1], xanchor="left", yanchor="bottom", align="left"
            )
        return suffix

    def stack(
        self, x: dict[str, Any], rows: list[tuple[list[Trace], dict[str, Any], float]]
    ) -> None:
        """Panels from top to bottom, each with its traces, y axis and share, over one x axis."""
        space = 0.035
        scale = (1 - space * (len(rows) - 1)) / sum(share for _, _, share in rows)
        top = 1.0
        for place, (traces, y, share) in enumerate(rows, start=1):
            suffix, up = str(place) if place > 1 else "", (max(top - share * scale, 0.0), top)
            self.layout[f"yaxis{suffix}"] = _upright(y) | {"domain": up, "anchor": "x"}
            self.traces += [trace | {"xaxis": "x", "yaxis": f"y{suffix}"} for trace in traces]
            top -= share * scale + space
        self.layout["xaxis"] = x | {"anchor": f"y{suffix}"}
        self.panels = len(rows)
        if self.layout["height"] == TALLEST.get() and len(rows) > 2:  # Or their titles would meet.
            self.layout["height"] = max(self.layout["height"], 380)

    def beside(self, panels: list["Panel"]) -> None:
        """Narrow a stack, and add a column of titled panels on its right."""
        self.layout["xaxis"]["domain"] = 0, 0.69
        self.grid(panels, 1, left=0.77)

    def grid(
        self,
        panels: list["Panel"],
        columns: int,
        gaps: tuple[float, int] = (0.08, 80),
        left: float = 0.0,
    ) -> None:
        """Titled panels in rows of `columns`. The gaps are a share of the width, and pixels."""
        if 0 < len(kept := [x for x in panels if x[0] not in HIDDEN.get()]) < len(panels):
            panels, columns = kept, min(columns, len(kept))
        if NARROW.get():
            each = min(250, TALLEST.get() - 40)
            columns, gaps, self.layout["height"] = 1, (0, max(gaps[1], 90)), each * len(panels) + 30
        rows = -(-len(panels) // columns)
        wide, high = gaps[0], gaps[1] / (self.layout["height"] - 86)
        width, height = (1 - left - wide * (columns - 1)) / columns, (1 - high * (rows - 1)) / rows
        for place, (title, traces, x, y) in enumerate(panels):
            start = left + place % columns * (width + wide)
            top = 1 - place // columns * (height + high)
            self.panel(
                traces, x, y, (start, min(start + width, 1)), (max(top - height, 0), top), title
            )
        if not left and any(trace.get("showlegend") for trace in self.traces):
            self.layout["margin"]["t"] = 56
            self.layout["legend"] |= {"yref": "container", "yanchor": "top"}

    def shade(self, clock: Clock, start: float, span: tuple[float, float]) -> None:
        """Grey out the history before `start`, through the whole height of a stack."""
        if start <= span[0]:
            return
        ends = on_clock(clock, [span[0], min(start, span[1])])
        x0, x1 = map(str, ends) if clock.dated else ends.tolist()
        box = {"type": "rect", "xref": "x", "yref": "paper", "x0": x0, "x1": x1, "y0": 0, "y1": 1}
        label = {"text": "History", "textposition": "top left", "font": {"color": DATA}}
        paint = {"fillcolor": faint(REJECTED, 0.22), "line": {"width": 0}, "label": label}
        self.layout["shapes"] = [box | paint]

    def note(self, text: str, x: float, y: float, **options: Any) -> None:
        place = {"x": x, "y": y, "xref": "paper", "yref": "paper"}
        self.layout["annotations"].append({"text": text, "showarrow": False, **place, **options})

    def note_sample(self, marks: str, shown: int, count: int) -> None:
        """Under the chart, say so if these marks are only a random sample of the events."""
        if shown < count:
            text = f"The {marks} are a random {shown:,} of {count:,} events."
            self.note(text, 1, 0, xanchor="right", yanchor="top", yshift=-48)
            self.layout["margin"]["b"] += 20

    def axes(self) -> dict[str, dict[str, Any]]:
        return {name: each for name, each in self.layout.items() if name[1:].startswith("axis")}

    def fix_ranges(self) -> None:
        """Give every axis a range, so that Plotly and the live painter draw to one scale."""
        for name, each in self.axes().items():
            if "range" not in each:
                side, key = name[0], name.replace("axis", "")
                values = [trace[side] for trace in self.traces if trace[f"{side}axis"] == key]
                each["range"] = _range_around(np.concatenate([[], *values]), each, side)

    def figure(self, frames: list[dict[str, Any]] | None = None) -> go.Figure:
        layout = dict(self.layout)
        if NARROW.get():  # The legend wraps, onto at most a line for each entry.
            entries = sum(bool(trace.get("showlegend")) for trace in self.traces)
            extra = 19 * max(entries - (layout["margin"]["t"] > 30), 0)
            layout["margin"] = layout["margin"] | {"t": layout["margin"]["t"] + extra}
            layout["height"] += extra
            layout["dragmode"] = False  # Or a finger would zoom and never scroll the page.
        return unvalidated(self.traces, layout, frames or [])


Panel = tuple[str, list[Trace], dict[str, Any], dict[str, Any]]
