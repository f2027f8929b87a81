"""Data of any shape along time, alone or with a model."""

import math

import numpy as np

from rhawkes_core import Counts, Events, Sequences
from rhawkes_core.data.base import Data
from rhawkes_core.data.durations import round_bins
from rhawkes_core.diagnostics.over_runs import model_rate, observed_rate
from rhawkes_core.likelihood.counts import columns, expected
from rhawkes_core.likelihood.intensity import expected_in_bins
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.first_look import rate_and_barcode
from rhawkes_ui.figures.pixels import COLUMNS, Span, fair_sample, within
from rhawkes_ui.figures.timeline import (
    BARE,
    IN_DATA,
    Row,
    background_band,
    barcode,
    fitted_timeline,
    stacked_parts,
)
from rhawkes_ui.text import chart_text

MOST_ROWS = 60
"""A raster with more rows than this has under three pixels for each."""
MOST_STROKES = 6000
MOST_SPIKES = 250
"""With more events than this in view, an intensity is a solid block."""
_BINS, _BARS, _STROKES, _PANELS = 70, 150, 250, 4


def along_time(
    model: Model | None, data: Data, span: Span | None = None, height: int = 400
) -> c.Canvas:
    span = span or (0.0, data.end)
    if isinstance(data, Counts):
        return _bars(model, data, span, height)
    if isinstance(data, Sequences):
        return _raster(model, data, span, height)
    assert isinstance(data, Events)
    if model is None:
        return rate_and_barcode(data, span, height)
    if len(data.times[within(data.times, span)]) > MOST_SPIKES:
        return _in_bins(model, data, span, height)
    return fitted_timeline(model, data, span, height, IN_DATA)


def _per_bin(
    model: Model | None, edges: np.ndarray, seen: Floats, fitted: Floats | None
) -> tuple[list[c.Trace], float]:
    """What was seen over the fitted means, the array [kind, bin]; and the top of their axis."""
    x, top = np.repeat(edges, 2)[1:-1], float(seen.max())
    data = c.line(x, np.repeat(seen, 2), c.DATA, "Data", 1.6)
    if model is None or fitted is None:
        return [data | {"fill": "tozeroy", "fillcolor": c.faint(c.DATA, 0.35)}], 1.05 * top or 1.0
    top = 1.05 * max(top, min(fitted.sum(axis=0).max(), 3 * top)) or 1.0
    means = np.repeat(fitted, 2, axis=1)
    if model.has_parents:
        return [*stacked_parts(x, dict(zip(IN_DATA, means, strict=True)), top, IN_DATA), data], top
    return [c.line(x, np.minimum(means.sum(axis=0), 1.1 * top), c.FITTED, "Fitted mean"), data], top


def _in_bins(model: Model, events: Events, span: Span, height: int) -> c.Canvas:
    width, edges, factors = round_bins(events, span, _BINS // 2 if c.NARROW.get() else _BINS)
    grid = np.union1d(edges, events.times[events.times < span[1]])
    seen = np.histogram(events.times, edges)[0] * factors
    fitted = expected_in_bins(model, events, edges, grid) * factors
    traces, top = _per_bin(model, c.on_clock(events.clock, edges), seen, fitted)
    rows = [
        (traces, c.axis(c.per_length("Events", events.clock, width), range=[0, top]), 0.8),
        ([_fine_barcode(events, span)], BARE, 0.2),
    ]
    canvas = c.Canvas("The events in each bin with the fitted mean, and their barcode", height)
    canvas.stack(c.time_axis(events.clock, span), rows)
    canvas.shade(events.clock, events.start, span)
    return canvas


def _fine_barcode(events: Events, span: Span) -> c.Trace:
    """More events get thinner strokes. Only beyond two to a pixel are some left out."""
    times = events.times[within(events.times, span)]
    every = math.ceil(len(times) / (2 * COLUMNS))
    name = f"Barcode: 1 event in {every:,}" if every > 1 else None
    strokes = barcode(times[::every], span, clock=events.clock, name=name)
    strokes["line"]["width"] *= min(_STROKES * every / len(times), 1)
    return strokes


def _bars(model: Model | None, data: Counts, span: Span, height: int) -> c.Canvas:
    first = int(np.searchsorted(data.edges[1:-1], span[0], side="right"))
    stop = min(max(data.bins_before(span[1]), first + 1), len(data))
    edges = round_bins(data, (data.edges[first], data.edges[stop]), _BARS).edges
    starts = np.rint(edges[:-1] / data.width).astype(int)
    sizes = np.diff(starts, append=stop)
    x = c.on_clock(data.clock, data.edges[np.append(starts, stop)])

    def means(values: np.ndarray) -> Floats:
        """By stream and bar."""
        return np.add.reduceat(columns(values)[:stop], starts).T / sizes

    counts, names = means(data.counts * data.seen), data.type_names
    title, rows = c.per_length("Events", data.clock, data.width), list[Row]()
    if len(names) > _PANELS:
        return _counts_as_colours(np.where(means(data.seen), counts, np.nan), x, data, height)
    fitted = None if model is None else np.array([means(part) for part in expected(model, data)])
    if names and fitted is not None:
        fitted *= means(data.seen)
    for m, own in enumerate(counts):
        # A stream is drawn only from its first count to its last.
        seen = np.flatnonzero(means(data.seen)[m]) if names else np.arange(0)
        a, b = (seen[0], seen[-1] + 1) if len(seen) else (0, len(own))
        traces, top = _per_bin(
            model, x[a : b + 1], own[a:b], None if fitted is None else fitted[:, m, a:b]
        )
        if model is not None and not names:
            traces += background_band(model, data, span, top)
        axis = c.axis(chart_text(names[m][:12]) if names else title, range=[0, top])
        traces = [each | {"showlegend": False} for each in traces] if m else traces
        rows.append((traces, axis, 1 / len(counts)))
    canvas = c.Canvas("The counts in each bin, with the fitted mean", height)
    canvas.stack(c.time_axis(data.clock, span), rows)
    canvas.shade(data.clock, data.start, span)
    return canvas


def _counts_as_colours(counts: Floats, x: np.ndarray, data: Counts, height: int) -> c.Canvas:
    """A row for each stream. On a log scale, one large outbreak does not hide the others."""
    ticks, names = 10 ** np.arange(10), [chart_text(name[:20]) for name in data.type_names]
    heatmap = {
        "type": "heatmap",
        "x": x,
        "z": np.log1p(counts),
        "colorscale": [[0, "#eef1f5"], [1, c.DATA]],
        "colorbar": {"tickvals": np.log1p(ticks), "ticktext": [f"{x:,}" for x in ticks]},
        "hoverinfo": "skip",
    }
    y = c.axis("", tickvals=np.arange(len(names)), ticktext=names, tickfont={"size": 10})
    canvas = c.Canvas("The counts of each stream", max(height, 100 + 14 * len(names)))
    title = c.per_length("Events", data.clock, data.width)
    time = c.time_axis(data.clock, (0.0, data.end))
    canvas.panel([heatmap], time, y | {"autorange": "reversed", "showgrid": False}, title=title)
    canvas.layout["margin"] |= {"l": 20 + 6 * max(map(len, names)), "r": 70}
    return canvas


def _raster(model: Model | None, data: Sequences, span: Span, height: int) -> c.Canvas:
    shown = np.unique(np.linspace(0, len(data) - 1, MOST_ROWS).astype(int))
    runs, rows = [data[k] for k in shown], -np.arange(len(shown), dtype=float)
    inside = [run.times[within(run.times, span)] for run in runs]
    sizes = [len(times) for times in inside]
    kept = fair_sample(sum(sizes), min(MOST_STROKES, _STROKES * len(runs)))
    x, y = c.on_clock(data.clock, np.concatenate(inside)[kept]), np.repeat(rows, sizes)[kept]
    starts, ends = (
        c.on_clock(data.clock, edge[shown]) for edge in (data.runs.starts, data.runs.ends)
    )
    thickness = min(0.3 * height / len(runs), 14)
    raster = [
        c.segments((starts, rows), (ends, rows), c.faint(c.DATA, 0.16), width=thickness),
        c.segments((x, y - 0.42), (x, y + 0.42), c.DATA, width=1.2 if len(x) > 400 else 2.5),
    ]
    title = "Sequences" if len(runs) == len(data) else f"{len(runs)} of {len(data):,}"
    axis = BARE | c.axis(title, range=[rows[-1] - 0.6, 0.6])
    if len(runs) <= 8:
        names = [chart_text((data.names or ())[k][-8:]) for k in shown]
        axis |= {"title": {"text": ""}, "tickvals": rows, "ticktext": names, "showticklabels": True}
    edges = round_bins(data, span, np.clip(math.sqrt(len(data.times)), 4, 60)).edges
    fitted = None if model is None else model_rate(model, data, edges)
    rates, top = _per_bin(model, c.on_clock(data.clock, edges), observed_rate(data, edges), fitted)
    rate_axis = c.axis(c.per_unit("Rate", data.clock), range=[0, top], nticks=4)
    canvas = c.Canvas("The events of each sequence, and the mean rate over them", max(height, 280))
    canvas.stack(c.time_axis(data.clock, span), [(rates, rate_axis, 0.55), (raster, axis, 0.45)])
    canvas.note_sample("strokes", len(kept), sum(sizes))
    return canvas
