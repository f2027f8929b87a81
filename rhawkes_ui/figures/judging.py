"""The pictures that a fitted model is judged by, as panels of one grid."""

import numpy as np
import plotly.graph_objects as go

from rhawkes_core.checking.free_form import Palm
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.durations import round_bins
from rhawkes_core.models.hawkes import Hawkes, OneStream
from rhawkes_core.models.nonlinear import NonlinearHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import fair_sample, spread_ranks

MOST_DOTS = 1500


def _outline(edges: Floats, heights: Floats, name: str) -> c.Trace:
    return c.line(edges, np.append(heights, heights[-1]), c.DATA, name, shape="hv")


def _on_log_axis(edges: Floats) -> Floats:
    return np.append(edges[1] ** 2 / edges[2], edges[1:])


def delay_panel(model: OneStream, edges: Floats, heights: Floats, clock: Clock) -> c.Panel:
    median, late = model.delay.time_at_hazard([np.log(2), np.log(20)])
    heavy = late > 6 * median or edges[-1] > 1000 * edges[1]
    edges = _on_log_axis(edges) if heavy else edges
    lags = (np.geomspace if heavy else np.linspace)(edges[0], edges[-1], 200)[1:]
    curve = model.branching_ratio * model.delay.density(lags)
    x, y = c.axis(c.with_unit("Delay", clock)), c.axis("Excitation η · h", rangemode="tozero")
    if heavy:
        floor = max(curve.min() / 10, 1e-9 * curve.max(), 1e-300)
        heights, curve = np.maximum(heights, floor), np.maximum(curve, floor)
        x, y = x | c.DECADES, y | c.DECADES
    traces = [_outline(edges, heights, "From the data"), c.line(lags, curve, c.FITTED, "The model")]
    return "The delay, over a histogram estimate", traces, x, y


def effect_panel(model: NonlinearHawkes, clock: Clock) -> c.Panel:
    longest = max(float(link.delay.time_at_hazard(4.0)) for link in model.streams[0].links)
    ages = np.geomspace(model.delay.median / 10, 1.5 * longest, 300)
    resting = model.respond(np.full(2, model.rate))
    traces = [
        c.line(ages, model.respond(model.rate + model.effect(ages)), c.FITTED, "The model"),
        c.line(ages[[0, -1]], resting, c.DATA, "At rest", dash="dash"),
    ]
    x = c.axis(c.with_unit("Time since the event", clock), **c.DECADES)
    return "The rate after one lone event", traces, x, c.rate_axis(clock)


def palm_panel(palm: Palm, clock: Clock) -> c.Panel:
    edges = _on_log_axis(palm.edges)
    lags, (lowest, median, highest) = np.sqrt(edges[1:] * edges[:-1]), palm.simulated
    traces = [
        c.band(lags, lowest, highest, c.FITTED),
        c.line(lags, median, c.FITTED),
        c.dots(lags, palm.observed, c.DATA, size=8),
    ]
    x = c.axis(c.with_unit("Time since an event", clock), **c.DECADES)
    return "Palm intensity: the rate after an event", traces, x, c.rate_axis(clock)


def baseline_panel(model: OneStream, data: Data, smoothed: Hawkes | None) -> c.Panel:
    edges = np.linspace(0, data.end, 601)
    x, coarse = c.on_clock(data.clock, edges), round_bins(data, (0.0, data.end), 30).edges
    seen = np.diff(data.cumulative(coarse)) / np.maximum(np.diff(data.watched(coarse)), 1e-300)

    def baseline(each: OneStream) -> Floats:
        if each.immigration.steady:
            return np.full(len(edges) - 1, each.immigration.mean_rate)
        return np.diff(each.immigration.mean_count(edges)) / edges[1]

    traces = [
        c.line(
            c.on_clock(data.clock, coarse),
            np.append(seen, seen[-1]),
            c.faint(c.DATA, 0.7),
            shape="hv",
        ),
        c.line(x[1:], baseline(model), c.IMMIGRANT, "Baseline"),
    ]
    if smoothed is not None:
        traces.append(c.line(x[1:], baseline(smoothed), c.IMMIGRANT, "Kernel-smoothed", dash="dot"))
    time = c.time_axis(data.clock, (0.0, data.end)) | {"nticks": 4}
    return "The baseline, under the rate of all events", traces, time, c.rate_axis(data.clock)


def _largest(values: Floats) -> np.ndarray:
    """A sample of the events, and always the largest."""
    return np.union1d(fair_sample(len(values), MOST_DOTS), np.argsort(values)[-100:])


def mark_panels(data: Timed, complete_from: float | None) -> list[c.Panel]:
    marks = np.asarray(data.marks)
    shown, ranks = _largest(marks), spread_ranks(len(marks))
    ordered, x = np.sort(marks)[::-1], c.on_clock(data.clock, data.times[shown])
    over_time = [c.dots(x, marks[shown], c.faint(c.DATA, 0.7), size=4)]
    tail = [c.line(ordered[ranks - 1], ranks, c.DATA)]
    if complete_from is not None:
        line = c.line([complete_from] * 2, [1, len(marks)], c.THEORY, "Complete from", dash="dash")
        tail.append(line)
    time = c.time_axis(data.clock, (0.0, data.end)) | {"nticks": 4}
    return [
        ("The marks along time", over_time, time, c.axis("Mark")),
        (
            "The distribution of the marks",
            tail,
            c.axis("Mark"),
            c.axis("Events at least as large", **c.DECADES),
        ),
    ]


def judging_grid(panels: list[c.Panel]) -> go.Figure:
    columns = 3 if len(panels) != 4 and len(panels) > 2 else 2
    canvas = c.Canvas("The fitted model beside the data", 500 if len(panels) > columns else 380)
    canvas.grid(panels, columns, gaps=(0.075, 90))
    return canvas.figure()
