"""Bursts: their anatomy, their likeness to contagion, and their counts."""

import numpy as np
import plotly.graph_objects as go

from rhawkes_core import Inarma
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.time_change import autocorrelations
from rhawkes_core.models.inarma import partial_autocorrelations
from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.simulation.repeat import generations
from rhawkes_core.simulation.simulate import Run
from rhawkes_core.theory.binning import across_bins
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.simulators import family_trees
from rhawkes_ui.figures.timeline import BARE, barcode, true_rows


def anatomy(run: Run) -> c.Canvas:
    """The three parts of the intensity over the family trees, after Wheatley et al. (2018)."""
    events, span = run.events, (0.0, run.events.end)
    depth = generations(np.asarray(events.parents)).astype(float)
    trees = c.unnamed(family_trees(run, events.times, depth, depth >= 0, size=7))
    intensity, bars = true_rows(run, span)
    canvas = c.Canvas("The intensity in three parts, the family trees and the events", 540)
    ticks = {"dtick": max(1, depth.max(initial=0) // 5)}
    canvas.stack(
        c.time_axis(Clock(), span), [intensity, (trees, c.axis("Generation", **ticks), 0.4), bars]
    )
    return canvas


def suspect(run: Run, reveal: bool) -> go.Figure:
    span = 0.0, run.events.end
    intensity, bars = true_rows(run, span, columns=400)
    if not reveal:
        intensity = [], intensity[1] | {"visible": False}, 0.001
        bars = [barcode(run.events.times, span)], bars[1], bars[2]
    what = "intensity and events, by kind" if reveal else "events"
    canvas = c.Canvas(f"One sample's {what}", 380 if reveal else 160)
    if reveal and not c.NARROW.get():
        canvas.layout["margin"]["t"] = 56  # In half a page, the legend may take two lines.
    canvas.stack(c.time_axis(Clock(), span), [intensity, bars])
    return canvas.figure()


def cluster_in_bins(run: Run, width: float, size: int = 12) -> c.Canvas:
    """The family nearest that size, and its INARMA twin, after Wheatley et al. (2018), Figure 2."""
    parents = np.asarray(run.events.parents)
    roots = np.arange(len(parents))
    for child in np.flatnonzero(parents >= 0):
        roots[child] = roots[parents[child]]
    root = min(np.unique(roots), key=lambda each: abs(np.count_nonzero(roots == each) - size))
    members = (roots == root) & ((roots == root).cumsum() <= 3 * size)
    times = run.events.times - run.events.times[root] + width / 2
    bins, depth = across_bins(times, parents, width), generations(parents).astype(float)
    # Brothers and sisters in one bin would hide each other.
    levels = depth + 0.9 * members.cumsum() / members.sum()
    used, counts = np.unique(bins[members], return_counts=True)
    binned = c.unnamed(family_trees(run, (bins + 0.5) * width, levels, members))
    totals = c.bars((used + 0.5) * width, counts, c.THEORY, width=0.9 * width)
    rows = [
        (family_trees(run, times, levels, members), BARE | {"title": {"text": "In time"}}, 0.4),
        (binned, BARE | {"title": {"text": "In bins"}}, 0.4),
        ([totals], c.axis("Count", dtick=-(-counts.max() // 3)), 0.2),
    ]
    grid = {"dtick": width * -(-(used[-1] + 1) // 15), "showgrid": True, "tick0": 0}
    across = c.axis("Time", range=[0, (used[-1] + 1) * width], **grid)
    canvas = c.Canvas("One family in continuous time, the same in bins, and its counts", 500)
    canvas.stack(across, rows)
    return canvas


def counts_beside_series(counts: Ints, series: Ints, model: Inarma, lags: int = 25) -> go.Figure:
    shown, steps = np.arange(min(len(counts), 400)), np.arange(1, lags + 1)
    top = c.axis("Count", range=[0, max(counts[shown].max(), series[shown].max()) + 1])
    observed = autocorrelations(counts.astype(float), lags)
    pairs = {
        "ACF": (observed, model.acf(lags)),
        "PACF": (partial_autocorrelations(observed), model.pacf(lags)),
    }
    rows = ("The events, in bins", counts, c.DATA), ("The INARMA series", series, c.THEORY)
    panels: list[c.Panel] = [
        (title, [c.segments((shown, 0), (shown, each[shown]), colour, width=2)], c.axis("Bin"), top)
        for title, each, colour in rows
    ]
    for name, (found, expected) in pairs.items():
        traces = [
            c.dots(steps, found, c.DATA, "Binned events", 7),
            c.line(steps, expected, c.THEORY, "INARMA"),
        ]
        traces = traces if name == "ACF" else c.unnamed(traces)
        panels.append((name, traces, c.axis("Lag in bins"), c.axis("Correlation")))
    canvas = c.Canvas("The binned events beside the matching INARMA series", 540)
    canvas.grid(panels, 2)
    return canvas.figure()
