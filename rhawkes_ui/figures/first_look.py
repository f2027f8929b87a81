"""The events before any model, each beside what a Poisson process would give."""

from typing import cast

import numpy as np
import plotly.graph_objects as go

from rhawkes_core import Events
from rhawkes_core.data.durations import edges_on
from rhawkes_core.diagnostics import first_look
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import Span
from rhawkes_ui.figures.timeline import BARE, barcode


def rate_and_barcode(events: Events, span: Span, height: int) -> c.Canvas:
    edges, rates = first_look.rate_over_time(events)
    x, mean = c.on_clock(events.clock, edges), len(events) / events.end
    traces = [
        c.line(x, np.append(rates, rates[-1]), c.DATA, "Data", shape="hv"),
        c.line(x[[0, -1]], [mean, mean], c.THEORY, "Poisson process of the same rate", dash="dash"),
    ]
    rows = [
        (traces, c.rate_axis(events.clock), 0.75),
        ([barcode(events.times, span, clock=events.clock)], BARE, 0.25),
    ]
    canvas = c.Canvas("The rate of events over time, and the events", height)
    canvas.stack(c.time_axis(events.clock, span), rows)
    canvas.shade(events.clock, events.start, span)
    return canvas


def gaps_and_dispersion(events: Events) -> go.Figure:
    edges, shares, poisson = first_look.gap_shares(events)
    gaps = [
        c.line(edges, np.append(shares, 0), c.DATA, shape="hv"),
        c.line(np.sqrt(edges[1:] * edges[:-1]), poisson, c.THEORY, dash="dash"),
    ]
    widths, ratios, (lower, upper) = first_look.dispersion(events)
    spread = [
        c.band(widths, lower, upper, c.THEORY),
        c.dots(widths, np.maximum(ratios, 1e-3), c.DATA),
    ]
    gap, width = (
        c.axis(c.with_unit(name, events.clock), **c.DECADES) for name in ("Gap", "Bin width")
    )
    canvas = c.Canvas("The distribution of the gaps, and the dispersion of counts", 235)
    canvas.grid(
        [
            ("Gaps between events", gaps, gap, c.axis("Share")),
            ("Dispersion of counts", spread, width, c.axis("Variance / mean", **c.DECADES)),
        ],
        2,
    )
    return canvas.figure()


def daily_pattern(events: Events) -> c.Canvas:
    """The mean wait by the hour of the day. An hour that never has an event is left blank."""
    clock, hour = events.clock, cast(float, events.clock.day) / 24
    edges = edges_on(clock, (events.start, events.end), hour)
    middles = clock.to_file((edges[:-1] + edges[1:]) / 2)
    hours = np.asarray(middles.hour if clock.dated else middles // hour % 24, dtype=int)
    watched, counts = (
        np.bincount(hours, np.diff(x), 24) for x in (edges, events.cumulative(edges))
    )
    waits = np.divide(watched, counts, out=np.full(24, np.nan), where=counts > 0)
    unit, factor = clock.unit_for(events.mean_gap)
    canvas = c.Canvas("The mean wait between events in each hour of the day", 400)
    x = c.axis("Hour of the day" if clock.dated else "Hour of the day, from time 0", dtick=2)
    bars = c.bars(np.arange(24) + 0.5, waits * factor, c.DATA)
    canvas.panel([bars], x | {"range": [0, 24]}, c.axis(f"Mean wait ({unit})"))
    return canvas
