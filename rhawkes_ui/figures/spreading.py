"""The Space page's figures: families on a map, and hot spots beside contagion."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rhawkes_core import Events
from rhawkes_core.diagnostics.knox import Knox
from rhawkes_core.simulation.simulate import Run
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.maps import Frame, add_map
from rhawkes_ui.figures.timeline import KINDS, joined, true_rows

SIDE, DAYS = 10.0, 100.0
"""Immigrants land in a square with this side, in kilometres, for so many days."""
FRAME = Frame((-1, SIDE + 1), (-1, SIDE + 1), ("East (km)", "North (km)"))
_TIME = c.axis("Time (days)", range=[0, DAYS], fixedrange=True)
_QUIET = {"hoverinfo": "skip"}
_BARS = 30


class Drawing(NamedTuple):
    """With the suffixes of the axes of its maps, and of its panels along time."""

    canvas: c.Canvas
    maps: list[str]
    timelines: list[str]


def _families(run: Run) -> list[c.Trace]:
    places, parents = np.asarray(run.events.places), np.asarray(run.events.parents)
    (x0, y0), (x1, y1) = places[parents[parents >= 0]].T, places[parents >= 0].T
    traces = [c.segments((x0, y0), (x1, y1), c.faint(c.OFFSPRING, 0.45), width=1)]
    for kind, size in (("offspring", 5), ("immigrant", 7)):
        (x, y), (name, colour, _) = places[run.kinds == kind].T, KINDS[kind]
        rank = {"legendrank": list(KINDS).index(kind)}
        traces.append(c.dots(x, y, colour, name, size, symbol=c.SYMBOLS[kind]) | _QUIET | rank)
    return traces


def families_and_timeline(run: Run) -> Drawing:
    canvas = c.Canvas("The families on a map, with their intensity and barcode over time", 540)
    traces, y, _ = joined(*true_rows(run, (0.0, DAYS), columns=350))
    y |= {"title": c.axis("Intensity (per day)")["title"], "fixedrange": True}
    if c.NARROW.get():
        canvas.layout["height"] = min(380, c.TALLEST.get() + 90)
        timeline = canvas.panel(c.unnamed(traces), _TIME, y | c.axis("λ(t)"), up=(0, 0.22))
        on_map = add_map(canvas, _families(run), FRAME._replace(titles=("", "")), up=(0.26, 1))
        canvas.layout["margin"] |= {"l": 46, "t": 10}
    else:
        timeline = canvas.panel(c.unnamed(traces), _TIME, y, across=(0.57, 1))
        on_map = add_map(canvas, _families(run), FRAME, across=(0, 0.48))
    # The square is a shape, so that it stays while the events are played.
    square = {"type": "rect", "x0": 0, "x1": SIDE, "y0": 0, "y1": SIDE, "layer": "below"}
    paint = {"fillcolor": c.faint(c.IMMIGRANT, 0.09), "line": {"width": 0}}
    canvas.layout["shapes"] = [square | paint | {"xref": f"x{on_map}", "yref": f"y{on_map}"}]
    return Drawing(canvas, [on_map], [timeline])


def _over_time(events: Events, test: Knox, named: bool) -> c.Panel:
    north, paired = np.asarray(events.places)[:, 1], np.isin(np.arange(len(events)), test.pairs)
    name = "In a close pair" if named else None
    size = 3 if c.NARROW.get() else 4.5
    traces = [
        c.dots(events.times[~paired], north[~paired], c.DATA, size=size) | _QUIET,
        c.dots(events.times[paired], north[paired], c.FITTED, name, size, symbol="square") | _QUIET,
    ]
    return "", traces, _TIME, c.axis(FRAME.titles[1], range=list(FRAME.up), fixedrange=True)


def _shuffles(test: Knox, most: int, named: bool) -> c.Panel:
    """Both panels reach to `most` pairs, so that they can be compared."""
    step = most // (2 * _BARS) + 1
    counts = np.bincount(np.asarray(test.shuffled, dtype=int) // step)
    x, top = step * np.arange(len(counts)) + (step - 1) / 2, 1.1 * counts.max()
    traces = [
        c.bars(x, counts, c.faint(c.DATA, 0.7), "Times shuffled", width=step),
        c.line([test.observed] * 2, [0, top], c.FITTED, "As they happened", 3),
    ]
    across = c.axis("Close pairs", range=[-step, 1.05 * most + step], nticks=5)
    return "", traces if named else c.unnamed(traces), across, c.axis("Shuffles", range=[0, top])


def side_by_side(samples: Mapping[str, tuple[Events, Knox]], below: str) -> Drawing:
    """A titled map of each sample. Below it come its "times", its "shuffles", or "nothing"."""
    narrow, alone = c.NARROW.get(), below == "nothing"
    canvas = c.Canvas("Maps of fixed hot spots and of contagion, which look the same", 480)
    if narrow:
        canvas.layout["height"] = 220 if alone else 350
    canvas.layout["margin"] |= {"t": 26, "l": 46 if narrow else 62}
    canvas.layout["margin"]["b"] = 8 if alone else 76
    canvas.layout["legend"] |= {"yref": "container", "y": 0, "x": 0.5, "xanchor": "center"}
    most = max(max(test.observed, test.shuffled.max()) for _, test in samples.values())
    drawing = Drawing(canvas, [], [])
    for place, (title, (events, test)) in enumerate(samples.items()):
        across, first = ((0, 0.47), (0.53, 1))[place], place == 0
        east, north = np.asarray(events.places).T
        dots = [c.dots(east, north, c.DATA, size=3 if narrow else 5) | _QUIET]
        bare = FRAME._replace(titles=("", FRAME.titles[1] if first and not narrow else ""))
        drawing.maps.append(add_map(canvas, dots, bare, across, (0 if alone else 0.39, 1)))
        above = {"yref": f"y{drawing.maps[-1]} domain", "xanchor": "center", "yanchor": "bottom"}
        canvas.note(f"<b>{title}</b>", sum(across) / 2, 1, **above)
        if alone:
            continue
        timed = below == "times"
        _, traces, x, y = _over_time(events, test, first) if timed else _shuffles(test, most, first)
        y = y | {"nticks": 4} if first else y | c.axis(showticklabels=False, nticks=4)
        suffix = canvas.panel(traces, x, y, across, (0, 0.35))
        if timed:
            drawing.timelines.append(suffix)
    return drawing
