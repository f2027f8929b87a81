"""The first pictures: a barcode, and histograms of counts and of gaps beside pure chance."""

import numpy as np
from scipy import special

from rhawkes_core import Events, Model
from rhawkes_core.data.clock import Clock
from rhawkes_core.fitting.estimates import FIXED, FLAT, NO_EFFECT, ROUGH, Estimate
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.simulation.simulate import Run
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.timeline import BARE, OBSERVED, Pinned, barcode, joined, mark_row, true_rows

NO_ESTIMATE = FIXED, FLAT, NO_EFFECT
"""With these notes, a fit's value is only where its search began or gave up."""
_CHANCE = "A Poisson process"
_SLIM = {"t": 8, "l": 12}
_BINS_SHOWN, _MOST_BARS = 10, 40


def strip(
    events: Events, description: str = "Each event as a stroke along time", colour: str = c.DATA
) -> c.Canvas:
    span = 0.0, events.end
    canvas = c.Canvas(description, 140)
    canvas.panel([barcode(events.times, span, colour)], c.time_axis(Clock(), span), BARE)
    canvas.layout["margin"] |= _SLIM
    return canvas


def first_bins(events: Events, width: float, counts: Ints) -> c.Canvas:
    counts = counts[:_BINS_SHOWN]
    edges = width * np.arange(len(counts) + 1)
    traces = [
        c.segments((edges, -0.2), (edges, 1.2), c.faint(c.FITTED, 0.7), dash="dot"),
        barcode(events.times[events.times <= edges[-1]], (0.0, edges[-1])),
    ]
    ticks = {"tickvals": edges[1:] - width / 2, "ticktext": [str(count) for count in counts]}
    x = c.axis("The count in each of the first bins", range=[0, edges[-1]], showgrid=False, **ticks)
    canvas = c.Canvas("The first events, cut into bins and counted", 130)
    canvas.panel(traces, x, BARE)
    canvas.layout["margin"] |= _SLIM
    return canvas


def _histogram(
    x: Floats,
    seen: Floats,
    chance: Floats,
    title: str,
    of: str,
    height: int = 330,
    pinned: Floats | None = None,
) -> c.Canvas:
    traces = [
        c.bars(x, seen, c.faint(c.DATA, 0.6), "This sample", width=0.9 * (x[1] - x[0])),
        c.line(x, chance, c.THEORY, _CHANCE, 2.5),
    ]
    half = (x[1] - x[0]) / 2
    if pinned is not None:
        edges, heights = np.append(x - half, x[-1] + half), np.append(pinned, pinned[-1])
        traces.append(c.line(edges, heights, c.PINNED, "Pinned", 2.5, shape="hv", dash="dot"))
    canvas = c.Canvas(f"A histogram of the {of}, beside that of a Poisson process", height)
    across = c.axis(title, range=[x[0] - half, x[-1] + half])
    canvas.panel(traces, across, c.axis(f"% of the {of}", rangemode="tozero"))
    return canvas


def _percentages(values: np.ndarray, edges: np.ndarray) -> Floats:
    return 100 * np.histogram(values, edges)[0] / max(len(values), 1)


def count_histogram(counts: Ints, pinned: Ints | None = None) -> c.Canvas:
    most = int(counts.max() if pinned is None else pinned.max(initial=counts.max()))
    step = most // _MOST_BARS + 1
    edges = np.arange(0, most + 3 * step, step)
    below: Floats = np.append(0.0, special.pdtr(edges[1:] - 1, counts.mean()))
    x = edges[:-1].astype(float) + (step - 1) / 2
    seen = _percentages(counts, edges)
    before = None if pinned is None else _percentages(pinned, edges)
    return _histogram(x, seen, 100 * np.diff(below), "Events in a bin", "bins", pinned=before)


def gap_histogram(
    gaps: Floats, bins: int = 15, height: int = 330, pinned: Floats | None = None
) -> c.Canvas:
    edges = np.linspace(0, 5 * gaps.mean(), bins + 1)
    seen, chance = _percentages(gaps, edges), -100 * np.diff(np.exp(-edges / gaps.mean()))
    x = (edges[1:] + edges[:-1]) / 2
    before = None if pinned is None else _percentages(pinned, edges)
    return _histogram(x, seen, chance, "Length of the gap", "gaps", height, before)


def intensity_alone(
    run: Run,
    height: int = 460,
    pinned: Pinned | None = None,
    observer: Model | None = None,
    name: str = OBSERVED,
) -> c.Canvas:
    span = 0.0, run.events.end
    traces, axis, share = joined(*true_rows(run, span, observer, pinned=pinned, name=name))
    canvas = c.Canvas("The intensity over time, with the events below it", height)
    named = run.plan.model.spectral_radius > 0 or pinned or observer
    rows = [(traces if named else c.unnamed(traces), axis, share)]
    marks = [] if run.events.marks is None else [mark_row(run)]
    canvas.stack(c.time_axis(Clock(), span), rows + marks)
    return canvas


def estimate_panel(title: str, truth: float | None, row: Estimate | None) -> c.Panel:
    """The truth sets the scale, so that an interval is seen to shrink. A rough one is dotted."""
    estimates = [row.estimate] if row and row.note not in NO_ESTIMATE else []
    ends = np.array([0.0, 2.5 * truth if truth else 1.0, *(1.1 * each for each in estimates)])
    span = ends.min() - 0.03 * np.ptp(ends), ends.max() + 0.03 * np.ptp(ends)
    traces = [] if truth is None else [c.line([truth, truth], [-1, 1], c.THEORY)]
    if row and row.note in ("", ROUGH) and not np.isnan(row.lower_95):
        interval = np.clip([row.lower_95, row.upper_95], *span)
        traces.append(c.line(interval, [0, 0], c.FITTED, width=3, dash="dot" if row.note else None))
    traces.append(c.dots(estimates, [0] * len(estimates), c.FITTED, size=10))
    return title, traces, c.axis(range=list(span), nticks=5), BARE | {"range": [-1, 1]}
