"""Figures along time: the intensity, the barcode and the count."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rhawkes_core import Events, compensator
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.first_look import b_index
from rhawkes_core.likelihood.background import hidden_background
from rhawkes_core.likelihood.intensity import intensity_parts
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.simulation.plan import Plan, make_plan
from rhawkes_core.simulation.simulate import Run
from rhawkes_core.simulation.truth import true_intensities
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import COLUMNS, Span, curve_points, peaks_kept, visible
from rhawkes_ui.text import number

Row = tuple[list[c.Trace], dict[str, Any], float]

KINDS = {
    "immigrant": ("Immigrants", c.IMMIGRANT, 1.0),
    "burst": ("Burst events", c.BURST, 0.8),
    "offspring": ("Offspring", c.OFFSPRING, 0.6),
    "event": ("Accepted", c.DATA, 1.0),
}
"""Name, colour and bar height: the height repeats the colour."""

IN_DATA = {"immigrant": "Background", "offspring": "Triggered"}
"""The names of the kinds on pages about the visitor's data."""

OBSERVED = "Observer's λ(t)"
BARE = c.axis(showticklabels=False, showgrid=False, fixedrange=True)
_STACKS = 240
"""The strokes of a crowded barcode: as many as fit side by side in the narrowest chart."""


def barcode(
    times: Floats,
    span: Span,
    colour: str = c.DATA,
    heights: tuple[float, float] = (0, 1),
    clock: Clock | None = None,
    name: str | None = None,
) -> c.Trace:
    x = c.on_clock(clock or Clock(), times[visible(times, span)])
    return c.segments((x, heights[0]), (x, heights[1]), colour, name)


def kinds_of(run: Run) -> list[str]:
    """Offspring are always listed, so that the traces do not change when η reaches 0."""
    if not run.plan.model.has_parents:
        return ["event"]
    bursts = any(part.kind == "burst" for part in run.plan.parts)
    return ["immigrant", "burst", "offspring"] if bursts else ["immigrant", "offspring"]


def barcode_by_kind(
    times: Mapping[str, Floats],
    span: Span,
    heights: tuple[float, float] = (0, 1),
    clock: Clock | None = None,
    named: bool = False,
) -> list[c.Trace]:
    """Each kind of event has its colour and height.

    In a crowd one kind would paint over the others. The strokes are then stacked, each as long as
    its count, so that every colour has its true share of the ink.
    """
    (floor, top), columns = heights, _STACKS // 2 if c.NARROW.get() else _STACKS
    edges, kinds = np.linspace(*span, columns + 1), [k for k in reversed(KINDS) if k in times]
    counts = np.array([np.diff(np.searchsorted(times[kind], edges, "right")) for kind in kinds])
    crowded = counts.sum() > 2 * columns and counts.any(axis=1).sum() > 1
    x = c.on_clock(clock or Clock(), (edges[1:] + edges[:-1]) / 2)
    levels = np.vstack([np.zeros(columns), counts.cumsum(axis=0)])
    levels = floor + (top - floor) * levels / max(levels.max(), 1)
    traces = []
    for place, kind in enumerate(kinds):
        label, colour, height = KINDS[kind]
        name, filled = label if named else None, counts[place] > 0
        if crowded:
            lower, upper = levels[place : place + 2, filled]
            trace = c.segments((x[filled], lower), (x[filled], upper), colour, name, 2)
        else:
            stroke = floor, floor + (top - floor) * height
            trace = barcode(times[kind], span, colour, stroke, clock, name)
        traces.append(trace | {"legendrank": list(KINDS).index(kind)})
    return traces


def family_barcode(
    run: Run, span: Span, floor: float = 0.0, named: bool = False, stream: int | None = None
) -> list[c.Trace]:
    kinds = run.kinds if stream is None else np.where(run.events.types == stream, run.kinds, "")
    times = {kind: run.events.times[kinds == kind] for kind in kinds_of(run)}
    return barcode_by_kind(times, span, (floor, floor + 0.85), named=named)


def stacked_parts(
    x: np.ndarray, parts: dict[str, Floats], top: float, names: Mapping[str, str] | None = None
) -> list[c.Trace]:
    """Areas on top of each other, cut off just above the axis."""
    traces: list[c.Trace] = []
    level = np.zeros(len(x))
    for kind, values in parts.items():
        name, colour = names[kind] if names else KINDS[kind][0], KINDS[kind][1]
        level = level + values
        fill = {"fill": "tonexty" if traces else "tozeroy", "fillcolor": c.faint(colour, 0.4)}
        traces.append(
            c.line(x, np.minimum(level, 1.1 * top), colour, name, int(values.any())) | fill
        )
    return traces


def ceiling(at: Floats, total: Floats, spiky: bool) -> float:
    """The top of an intensity axis. If it is `spiky`, its infinite spikes do not set it."""
    even = np.searchsorted(at, np.linspace(at[0], at[-1], COLUMNS)[1:-1])
    # Evenly spaced points can land on a spike, so each takes the lower of it and the next.
    usual = np.quantile(np.minimum(total[even], total[np.minimum(even + 1, len(at) - 1)]), 0.995)
    top = min(total.max(), 2.5 * usual) if spiky and usual > 0 else total.max()
    return float(np.clip(1.05 * top, 1e-300, 1e300))


def is_spiky(plan: Plan) -> bool:
    return any(part.law.unbounded for part in plan.parts)


def true_parts(run: Run, at: Floats, stream: int = 0) -> dict[str, Floats]:
    rows = true_intensities(run, at) * [[part.stream == stream] for part in run.plan.parts]
    kinds = np.array([part.kind for part in run.plan.parts])
    return {kind: rows[kinds == kind].sum(axis=0) for kind in kinds_of(run)}


def count_row(model: Model, events: Events, span: Span) -> Row:
    places = visible(events.times, span, COLUMNS)
    times = np.concatenate([span[:1], events.times[places], span[1:]])
    counts = np.searchsorted(events.times, times, side="right")
    grid = np.linspace(*span, 300)
    grid = np.maximum(grid, events.start)  # The history is given, so the two begin level.
    totals = compensator(model, events, np.append(events.start, grid))
    expected = totals[1:] - totals[0] + len(events) - events.count
    traces = [
        c.line(c.on_clock(events.clock, times), counts, c.DATA, "Count N(t)", shape="hv"),
        c.line(
            c.on_clock(events.clock, grid),
            np.minimum(expected, 10 * len(events) + 100),
            c.FITTED,
            "Compensator Λ(t)",
            dash="dash",
        ),
    ]
    return traces, c.axis("Events so far", nticks=4), 0.3


def mark_row(run: Run) -> Row:
    """A stroke up to each event's magnitude. Of many, the largest are kept."""
    times, marks = run.events.times, np.asarray(run.events.marks)
    floor = np.floor(marks.min(initial=np.inf)) if len(marks) else 0.0
    shown = np.zeros(len(marks), dtype=bool)
    shown[np.argsort(marks)[-COLUMNS:]] = True
    traces = []
    for kind in reversed(kinds_of(run)):
        these = shown & (run.kinds == kind)
        traces.append(
            c.segments((times[these], floor), (times[these], marks[these]), KINDS[kind][1], width=2)
        )
    return traces, c.axis("Magnitude", nticks=4), 0.3


class Pinned(NamedTuple):
    """A sample that stays in the picture in grey, with its true intensity and the top of that."""

    events: Events
    at: Floats
    intensity: Floats
    top: float

    @classmethod
    def of(cls, run: Run) -> "Pinned":
        span, spiky = (0.0, run.events.end), is_spiky(run.plan)
        at = curve_points(run.events.times, span, spiky)
        total = np.sum(list(true_parts(run, at).values()), axis=0)
        kept = peaks_kept(at, total, span)
        return cls(run.events, at[kept], total[kept], ceiling(at, total, spiky))


def true_rows(
    run: Run,
    span: Span,
    observer: Model | None = None,
    columns: int = COLUMNS,
    pinned: Pinned | None = None,
    name: str = OBSERVED,
) -> list[Row]:
    """The true intensity in its parts, over the barcode. An observer's is added if it differs."""
    events = run.events
    spiky = is_spiky(run.plan)
    at = curve_points(events.times, (0.0, events.end), spiky, columns)
    parts = true_parts(run, at)
    total = np.sum(list(parts.values()), axis=0)
    top, kept = ceiling(at, total, spiky), peaks_kept(at, total, span, columns)
    top = max(top, pinned.top) if pinned else top
    traces = stacked_parts(at[kept], {kind: row[kept] for kind, row in parts.items()}, top)
    if observer and observer.has_likelihood:
        observed = intensity_parts(observer, events, at[kept]).sum(axis=(0, 1))
        if not np.allclose(observed, total[kept], rtol=1e-3, atol=1e-3 * top):
            top = max(top, 1.2 * observed.min())  # Or a nearly level one could be out of sight.
            observed = np.minimum(observed, 1.1 * top)
            traces.append(c.line(at[kept], observed, c.FITTED, name, 1.5, dash="dot"))
    bars = family_barcode(run, span)
    if pinned:  # Its events take the lower half of the strip.
        traces.append(
            c.line(pinned.at, np.minimum(pinned.intensity, 1.1 * top), c.PINNED, "Pinned", 1.5)
        )
        bars = [trace | {"y": 0.45 + trace["y"] / 2} for trace in bars]
        bars.append(barcode(pinned.events.times, span, c.PINNED, (0, 0.36)))
    return [
        (traces, c.axis("Intensity λ(t)", range=[0, top]), 0.55),
        (bars, BARE | c.axis("Events", range=[0, 0.9]), 0.15),
    ]


def joined(intensity: Row, events: Row) -> Row:
    """The barcode below the intensity's zero: one panel less for the browser to lay out."""
    (traces, axis, share), (bars, _, strip) = intensity, events
    top, depth = axis["range"][1], axis["range"][1] * strip / share
    bars = [trace | {"y": (0.92 * trace["y"] - 1.05) * depth} for trace in bars]
    steps = 10 ** np.floor(np.log10(top / 4)) * np.array([1, 2, 5, 10])
    ticks = np.arange(0, top, steps[np.searchsorted(steps, top / 4.01)])
    scale = {"range": [-1.1 * depth, top], "tickvals": ticks, "tickformat": "~g"}
    return traces + bars, axis | scale, share + strip


def _pinned_below(events: Events, span: Span, of_marks: bool) -> list[c.Trace]:
    if not of_marks:
        ends = min(span[1], events.end)
        times = np.concatenate([[0], events.times[visible(events.times, span, COLUMNS)], [ends]])
        counts = np.searchsorted(events.times, times, side="right")
        return [c.line(times, counts, c.PINNED, width=1.5, shape="hv", dash="dot")]
    if events.marks is None:
        return []
    largest = np.argsort(events.marks)[-COLUMNS:]
    return [c.dots(events.times[largest], events.marks[largest], c.PINNED, size=4)]


def simulated_timeline(
    model: Model, run: Run, beside: list[c.Panel] | None = None, pinned: Pinned | None = None
) -> c.Canvas:
    span = (0.0, run.events.end)
    canvas = c.Canvas("The intensity, the events and their count over time", 500)
    below = count_row(model, run.events, span) if run.events.marks is None else mark_row(run)
    if pinned:
        below[0].extend(_pinned_below(pinned.events, span, run.events.marks is not None))
    rows = [joined(*true_rows(run, span, model, pinned=pinned)), below]
    canvas.stack(c.time_axis(Clock(), span), rows)
    if beside:
        canvas.beside(beside)
    return canvas


def background_band(model: Model, data: Data, span: Span, top: float) -> list[c.Trace]:
    """Where a hidden background rate was, given all the data. For counts it is per bin."""
    at = np.linspace(*span, COLUMNS)
    found = hidden_background(model, data, at)
    if found is None:
        return []
    mean, low, high = (np.minimum(each * (data.bin_width or 1), 1.1 * top) for each in found)
    x, name = c.on_clock(data.clock, at), "Background in hindsight"
    return [c.band(x, low, high, c.FITTED), c.line(x, mean, c.FITTED, name, 1.5)]


def fitted_timeline(
    model: Model,
    events: Events,
    span: Span,
    height: int = 440,
    names: Mapping[str, str] | None = None,
) -> c.Canvas:
    """A model's intensity on data, the events, and in a tall chart the count and compensator."""
    spiky = is_spiky(make_plan(model, 1e-3 * events.end))
    at = curve_points(events.times, span, spiky)
    immigration, offspring = intensity_parts(model, events, at).sum(axis=0)
    total = immigration + offspring
    top, kept = ceiling(at, total, spiky), peaks_kept(at, total, span)
    parts = {"immigrant": immigration[kept], "offspring": offspring[kept]}
    x = c.on_clock(events.clock, at[kept])
    if model.has_parents:
        traces = stacked_parts(x, parts, top, names)
    else:
        traces = [c.line(x, total[kept], c.FITTED, "Intensity λ(t)", 1)]
    traces += background_band(model, events, span, top)
    canvas = c.Canvas("The model's intensity, the events and their count over time", height)
    axis = c.axis(c.per_unit("Rate" if names else "λ", events.clock), range=[0, top])
    bars = [barcode(events.times, span, clock=events.clock)]
    rows = [joined((traces, axis, 0.55), (bars, BARE, 0.15))]
    if height >= 350:
        rows.append(count_row(model, events, span))
    canvas.stack(c.time_axis(events.clock, span), rows)
    canvas.shade(events.clock, events.start, span)
    return canvas


def stacked_barcodes(runs: list[Run], end: float, pinned: Pinned | None = None) -> c.Canvas:
    """Several realisations with their B-index, after Figure 3.2.1 of Stindl (2019)."""
    traces = [
        trace
        for place, run in enumerate(runs)
        for trace in family_barcode(run, (0.0, end), floor=-place, named=place == 0)
    ]
    indices = [b_index(run.events) for run in runs]
    if pinned:
        heights = -len(runs), 0.85 - len(runs)
        traces.append(barcode(pinned.events.times, (0.0, end), c.PINNED, heights, name="Pinned"))
        indices.append(b_index(pinned.events))
    labels = ["too few" if index is None else f"B = {number(index)}" for index in indices]
    ticks = {"tickvals": 0.4 - np.arange(len(indices)), "ticktext": labels, "showticklabels": True}
    canvas = c.Canvas("Barcodes of several realisations", 500)
    canvas.panel(traces, c.time_axis(Clock(), (0.0, end)), BARE | ticks)
    canvas.layout["margin"]["l"] = 90
    return canvas
