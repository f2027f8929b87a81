"""The events of a file on a map, with what a model says about them."""

import numpy as np

from rhawkes_core import Events
from rhawkes_core.checking.maps import Grid, Surprise
from rhawkes_core.data.clock import SECONDS_PER_UNIT
from rhawkes_core.diagnostics.completeness import looks_like_magnitudes
from rhawkes_core.likelihood.decluster import Declustering
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.space.places import is_known, located
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures import maps
from rhawkes_ui.figures.outlines import outlines
from rhawkes_ui.figures.pixels import fair_sample
from rhawkes_ui.text import chart_text, number

MOST_DOTS = 5000
_HEIGHT = 530
_COLOURED = 0.98
"""The share of a rate that gets a colour. The rest is spread too thinly to matter."""


def in_view(events: Events) -> Floats:
    """The places that the map opens on. A stray or two must not shrink the rest to a dot."""
    places = located(events)[is_known(located(events))]
    low, high = np.quantile(places, [0.01, 0.99], axis=0)
    padding = (high - low).max() / 2 or np.inf
    return places[((places >= low - padding) & (places <= high + padding)).all(axis=1)]


def place_name(events: Events, point: Floats) -> str:
    """As in "42.3°N, 13.4°E", about as finely as the map shows it."""
    east, north = events.projection.to_file(point)
    extent = np.ptp(in_view(events), axis=0).max() or 1.0
    if events.projection.centre is None:
        digits = max(2 - int(np.floor(np.log10(extent))), 0)
        return f"x = {east:,.{digits}f}, y = {north:,.{digits}f}"
    digits = max(4 - int(np.ceil(np.log10(extent / 2))), 1)
    return (
        f"{abs(north):.{digits}f}°{'S' if north < 0 else 'N'}, "
        f"{abs(east):.{digits}f}°{'W' if east < 0 else 'E'}"
    )


def events_alone(events: Events) -> c.Canvas:
    return _with_events("A map of the events", events, [], 1.0)


def background(events: Events, grid: Grid, rates: Floats) -> c.Canvas:
    unit, length = events.clock.unit.removesuffix("s") or "unit of time", 1.0
    year = SECONDS_PER_UNIT["years"] / SECONDS_PER_UNIT.get(events.clock.unit, np.nan)
    if events.exposure > 2 * year:
        unit, length = "year", year
    layer = _rates(events, grid, rates * length, c.IMMIGRANT, f" per {chart_text(unit)}")
    return _with_events("A map of the background rate, with the events", events, [layer], 0.6)


def largest_family(events: Events, parents: Ints) -> Floats:
    """The places of the events that descend from one ancestor, less the furthest tenth."""
    roots = np.where(parents < 0, np.arange(len(parents)), parents)
    while (roots != roots[roots]).any():
        roots = roots[roots]
    known = is_known(located(events))
    places = located(events)[known & (roots == np.bincount(roots[known]).argmax())]
    apart = np.hypot(*(places - np.median(places, axis=0)).T)
    return places[apart <= np.quantile(apart, 0.9, method="higher")]


def families(
    events: Events, found: Declustering, links: bool, close_to: Floats | None = None
) -> c.Canvas:
    """close_to: the places to frame, in place of all."""
    places, frame = located(events), _frame(events, close_to)
    rows = np.flatnonzero(is_known(places))
    if close_to is not None:
        middle = np.mean([frame.across, frame.up], axis=1)
        rows = rows[np.hypot(*(places[rows] - middle).T) <= 2 * _side(frame)]
    shown = _sample(events, rows)
    triggered = found.likeliest_parent[shown] >= 0
    children = shown[triggered]
    scale = 1.0 if close_to is None else 1.4
    marks = [
        _dots(events, shown[~triggered], c.faint(c.IMMIGRANT, 0.8), "Background", scale),
        _dots(events, children, c.faint(c.OFFSPRING, 0.8), "Triggered", scale, "offspring"),
    ]
    if links and len(children):
        (x0, y0), (x1, y1) = places[found.likeliest_parent[children]].T, places[children].T
        colour = c.faint(c.OFFSPRING, 0.45)
        marks.insert(0, c.segments((x0, y0), (x1, y1), colour, "Link to the likeliest parent", 1))
    canvas = _map("A map of the events as background or triggered", events, [], marks, frame)
    canvas.note_sample("dots", len(shown), len(rows))
    return canvas


def surprises(events: Events, grid: Grid, found: Surprise) -> c.Canvas:
    ticks = {-4.0: "−4", -2.0: "−2", 0.0: "0", 2.0: "2", 4.0: "4"}
    bar = "Observed less expected, in standard errors"
    layer = maps.heat(grid, found.score, maps.DIVERGING, (-4, 4), bar, ticks) | {
        "zsmooth": False,
        "customdata": np.stack([found.observed, found.expected], axis=-1),
        "hoverinfo": "all",
        "hovertemplate": "%{customdata[0]} observed, %{customdata[1]:.1f} expected<extra></extra>",
    }
    description = "A map of where the model expects too many or too few events"
    return _with_events(description, events, [layer], 0.5, hoverinfo="skip")


def forecast(events: Events, grid: Grid, counts: Floats, length: float) -> c.Canvas:
    for axis in (0, 1):  # Takes the speckle of the simulation out of the picture.
        counts = np.apply_along_axis(np.convolve, axis, counts, [0.25, 0.5, 0.25], "same")
    layer = _rates(events, grid, counts / grid.area, c.FITTED, " in this period")
    latest = np.flatnonzero(events.times > events.end - length)[-MOST_DOTS:]
    name = f"The latest {len(latest):,} events"
    dots = [_dots(events, latest, c.faint(c.DATA, 0.9), name, 0.8)] if len(latest) > 1 else []
    return _map(
        "A map of the events that the model expects next", events, [layer], dots, _frame(events)
    )


def _rates(events: Events, grid: Grid, rates: Floats, colour: str, when: str) -> c.Trace:
    """On a log scale, per an area that makes the numbers easy to read."""
    ordered = np.maximum(np.sort(rates, axis=None)[::-1], 1e-300)
    faintest = ordered[np.searchsorted(ordered.cumsum(), _COLOURED * ordered.sum())]
    top = ordered[len(ordered) // 1000]
    low = np.clip(faintest, top / 1000, top / 10)
    power = int(np.clip(np.ceil(-np.log10(top) + 1), 0, 12))
    area = f"{10**power:,} " * bool(power)
    area += "km²" if events.projection.unit else "square unit" + "s" * bool(power)
    low, top = np.log10([low, top]) + power
    rounds = np.outer(10 ** np.arange(np.floor(low), top), [1, 2, 5] if top - low < 2 else [1, 3])
    ticks = {float(np.log10(each)): number(each) for each in rounds.ravel()}
    values = np.log10(np.maximum(rates, 1e-300)) + power
    title = f"Events per {area}{when}"
    return maps.heat(grid, values.clip(low, top), maps.fading(colour), (low, top), title, ticks)


def _has_magnitudes(events: Events) -> bool:
    return events.marks is not None and looks_like_magnitudes(events.marks)


def _with_events(
    description: str, events: Events, layers: list[c.Trace], scale: float, **more: str
) -> c.Canvas:
    rows = np.flatnonzero(is_known(located(events)))
    shown = _sample(events, rows)
    dots = _dots(events, shown, c.faint(c.DATA, 0.75), "Events", scale) | more
    canvas = _map(description, events, layers, [dots], _frame(events))
    canvas.note_sample("dots", len(shown), len(rows))
    return canvas


def _sample(events: Events, rows: Ints) -> Ints:
    """The strongest events are always in it."""
    sample = rows[fair_sample(len(rows), MOST_DOTS)]
    if events.marks is None:
        return sample
    return np.union1d(sample, rows[np.argsort(events.marks[rows])[-20:]])


def _dots(
    events: Events, rows: Ints, colour: str, name: str, scale: float = 1.0, kind: str = "event"
) -> c.Trace:
    """The fewer there are, the larger. Magnitudes set their sizes too."""
    sizes = np.full(len(rows), np.clip(45 * len(events) ** -0.3, 4, 8))
    frame = events.to_frame().iloc[rows]
    labels = frame["time"].astype(str).str.slice(0, 19 if events.clock.dated else 12)
    if events.marks is not None and _has_magnitudes(events):
        sizes *= (
            0.85 + 3.5 * ((events.marks[rows] - events.marks.min()) / np.ptp(events.marks)) ** 2
        )
        labels += frame["mark"].map(", magnitude {:.3g}".format).astype(str)
    east, north = frame.filter(regex="itude$|^[xy]$").to_numpy().T
    text = [f"{label}<br>{x:.7g}, {y:.7g}" for label, x, y in zip(labels, east, north, strict=True)]
    x, y = located(events)[rows].T.astype(np.float32 if events.projection.centre else float)
    dots = c.dots(x, y, colour, name, symbol=c.SYMBOLS[kind], line={"width": 0}, opacity=1)
    dots["marker"]["size"] = (scale * sizes).astype(np.float32)
    return dots | {"text": text, "hoverinfo": "text"}


def _frame(events: Events, close_to: Floats | None = None) -> maps.Frame:
    titles = "x", "y"
    if events.projection.centre:
        north, east = place_name(events, np.zeros(2)).split(", ")
        titles = f"Kilometres east of {east}", f"Kilometres north of {north}"
    if close_to is None:
        return maps.frame_around(in_view(events), titles)
    return maps.frame_around(close_to, titles, margin=0.15)


def _side(frame: maps.Frame) -> float:
    return float(max(np.ptp(frame.across), np.ptp(frame.up)))


def _map(
    description: str,
    events: Events,
    layers: list[c.Trace],
    marks: list[c.Trace],
    frame: maps.Frame,
) -> c.Canvas:
    # The chart may be wider or taller than the frame, and can be dragged.
    across, up = ((low - _side(frame), high + _side(frame)) for low, high in frame[:2])
    x, y = outlines(events.projection, across, up).T.astype(np.float32)
    lines = c.line(x, y, c.DATA, width=1) | {"hoverinfo": "skip"}
    canvas = maps.map_canvas(description, [*layers, lines, *marks], frame, _HEIGHT)
    canvas.layout["legend"]["itemsizing"] = "constant"
    return canvas
