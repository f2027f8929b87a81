"""Data of any shape along time, alone or with a model."""

import math

import numpy as np

from rhawkes_core import Counts, Events, Sequences
from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.over_runs import model_rate, observed_rate
from rhawkes_core.likelihood.counts import expected
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.first_look import rate_and_barcode
from rhawkes_ui.figures.pixels import COLUMNS, Span, fair_sample, within
from rhawkes_ui.figures.timeline import BARE, background_band, fitted_timeline
from rhawkes_ui.text import chart_text

MOST_ROWS = 60
"""A raster with more rows than this has under three pixels for each."""
MOST_STROKES = 6000


def along_time(
    model: Model | None, data: Data, span: Span | None = None, height: int = 400
) -> c.Canvas:
    span = span or (0.0, data.end)
    if isinstance(data, Counts):
        return _bars(model, data, span, height)
    if isinstance(data, Sequences):
        return _raster(model, data, span, height)
    assert isinstance(data, Events)
    return (
        rate_and_barcode(data, span, height)
        if model is None
        else fitted_timeline(model, data, span, height)
    )


def _steps(x: np.ndarray, heights: Floats, colour: str, name: str, **style: object) -> c.Trace:
    trace = c.line(x, np.append(heights, heights[-1]), colour, name, shape="hv")
    return trace | {"line": trace["line"] | style}


def _bars(model: Model | None, data: Counts, span: Span, height: int) -> c.Canvas:
    first = min(int(span[0] / data.width), len(data) - 1)
    stop = min(max(math.ceil(span[1] / data.width), first + 1), len(data))
    starts = np.arange(first, stop, math.ceil((stop - first) / COLUMNS))
    sizes = np.diff(starts, append=stop)
    x = c.on_clock(data.clock, data.edges[np.append(starts, stop)])

    def means(values: np.ndarray) -> Floats:
        return np.add.reduceat(values[:stop], starts) / sizes

    counts = means(data.counts if data.missing is None else np.where(data.missing, 0, data.counts))
    fill = {"fill": "tozeroy", "fillcolor": c.faint(c.DATA, 0.45)}
    traces = [_steps(x, counts, c.DATA, "Counts", width=0.6) | fill]
    top = counts.max()
    if model is not None:
        immigrants, offspring = map(means, expected(model, data))
        total = np.minimum(immigrants + offspring, 3 * top + 3)
        traces.append(_steps(x, total, c.FITTED, "Fitted mean, given the bins before", width=1.6))
        traces.append(
            _steps(x, np.minimum(immigrants, total), c.IMMIGRANT, "Immigrants", dash="dash")
        )
        top = max(top, total.max())
        traces += background_band(model, data, span, top)
    title = "Events per bin" if sizes.max() == 1 else f"Mean of {sizes.max():,} bins"
    canvas = c.Canvas("The counts in each bin, with the fitted mean", height)
    canvas.stack(
        c.time_axis(data.clock, span), [(traces, c.axis(title, range=[0, 1.05 * top or 1]), 1)]
    )
    canvas.shade(data.clock, data.start, span)
    return canvas


def _raster(model: Model | None, data: Sequences, span: Span, height: int) -> c.Canvas:
    shown = np.unique(np.linspace(0, len(data) - 1, MOST_ROWS).astype(int))
    runs, rows = [data[k] for k in shown], -np.arange(len(shown), dtype=float)
    inside = [run.times[within(run.times, span)] for run in runs]
    sizes = [len(times) for times in inside]
    kept = fair_sample(sum(sizes), MOST_STROKES)
    x, y = c.on_clock(data.clock, np.concatenate(inside)[kept]), np.repeat(rows, sizes)[kept]
    starts, ends = (
        c.on_clock(data.clock, edge[shown]) for edge in (data.runs.starts, data.runs.ends)
    )
    thickness = min(0.45 * height / len(runs), 14)
    raster = [
        c.segments((starts, rows), (ends, rows), c.faint(c.DATA, 0.16), width=thickness),
        c.segments((x, y - 0.42), (x, y + 0.42), c.DATA, width=1.2 if len(x) > 400 else 2.5),
    ]
    title = "Sequences" if len(runs) == len(data) else f"{len(runs)} of {len(data):,}"
    axis = BARE | c.axis(title, range=[rows[-1] - 0.6, 0.6])
    if len(runs) <= 8:
        names = [chart_text((data.names or ())[k][-8:]) for k in shown]
        axis |= {"title": {"text": ""}, "tickvals": rows, "ticktext": names, "showticklabels": True}
    edges = np.linspace(*span, int(np.clip(math.sqrt(len(data.times)), 4, 60)) + 1)
    at, seen = c.on_clock(data.clock, edges), observed_rate(data, edges)
    rates = [_steps(at, seen, c.DATA, "Mean rate over the runs")]
    if model is not None:
        fitted = np.minimum(model_rate(model, data, edges), 3 * seen.max() + 3 / data.mean_gap)
        rates.append(_steps(at, fitted, c.FITTED, "The model's mean intensity", dash="dash"))
    rate_axis = c.axis(c.per_unit("Rate", data.clock), rangemode="tozero", nticks=4)
    canvas = c.Canvas("The events of each sequence, and the mean rate over them", max(height, 300))
    canvas.stack(c.time_axis(data.clock, span), [(raster, axis, 0.55), (rates, rate_axis, 0.45)])
    canvas.note_sample("strokes", len(kept), sum(sizes))
    return canvas
