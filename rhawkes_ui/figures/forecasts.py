"""Counts to come, how earlier forecasts did, and the branching ratio over time."""

import math
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.effects.over_time import OverTime
from rhawkes_core.forecasting.forecast import Forecast
from rhawkes_core.forecasting.scores import Score
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.timeline import Row
from rhawkes_ui.text import chart_text

_MOST_BINS, _MOST_PAST = 30, 240


def _stairs(clock: Clock, edges: Floats) -> np.ndarray:
    return np.repeat(c.on_clock(clock, edges), 2)[1:-1]


def _counted(data: Data, clock: Clock, edges: Floats, name: str, **style: Any) -> c.Trace:
    """Of sequences, the mean over those that were still being watched."""
    counts = (
        np.diff(data.cumulative(edges))
        * np.diff(edges)
        / np.maximum(np.diff(data.watched(edges)), 1e-300)
    )
    return c.line(_stairs(clock, edges), np.repeat(counts, 2), c.DATA, name, 1.6, **style)


def _per(clock: Clock, width: float, noun: str) -> str:
    return f"{noun} per {chart_text(clock.duration(width).removeprefix('1 '))}"


def _fan(result: Forecast, every: int, clock: Clock) -> tuple[list[c.Trace], Floats, float]:
    """Its traces, the edges of its bins, and the height that it needs."""
    places = np.arange(0, len(result.times), every)
    bands = result._quantiles([0.025, 0.25, 0.5, 0.75, 0.975], places[:-1], places[1:])
    finite = bands[np.isfinite(bands)].max(initial=1.0)
    top = float(min(finite, 4 * np.where(np.isfinite(bands[2]), bands[2], finite).max() + 5))
    low, lower, median, upper, high = np.repeat(np.minimum(bands, 3 * finite), 2, axis=1)
    x = _stairs(clock, result.times[places])
    traces = [
        c.band(x, low, high, c.FITTED, "95% of futures"),
        c.band(x, lower, upper, c.FITTED, "50%", 0.3),
        c.line(x, median, c.FITTED, "Median"),
    ]
    return traces, result.times[places], top


def _counts_row(traces: list[c.Trace], top: float, title: str, share: float) -> Row:
    top = max([top, *(each["y"].max() for each in traces if each["line"]["color"] == c.DATA)])
    return traces, c.axis(title, range=[0, 1.05 * top or 1]), share


def fan_chart(
    result: Forecast,
    past: Data | None = None,
    whole: Data | None = None,
    clock: Clock | None = None,
) -> c.Canvas:
    """Counts per bin that continue `past`. `whole` goes on after it, with what really happened."""
    clock = clock or (past.clock if past is not None else Clock())
    steps = len(result.times) - 1
    every = (
        math.ceil(steps / _MOST_BINS)
        if past is not None and past.bin_width
        else max(steps // 10, 1)
    )
    traces, edges, top = _fan(result, every, clock)
    first, width = edges[0], edges[1] - edges[0]
    if past is not None and past.bin_width:
        width = past.bin_width * round(width / past.bin_width)
    if past is not None and past.shape == "sequences":
        traces.append(_counted(past, clock, edges, "The mean so far", dash="dot"))
    elif past is not None and (count := min(4 * (len(edges) - 1), int(first / width + 1e-9))):
        before = past.nearest_edges(np.maximum(first - width * np.arange(count, -1, -1), 0.0))
        traces.append(_counted(past, clock, before, "Data"))
        first = before[0]
    if whole is not None:
        traces.append(_counted(whole, clock, edges, "What happened", dash="dot"))
    canvas = c.Canvas("The counts so far, and a fan of those to come", 340)
    row = _counts_row(traces, top, _per(clock, width, "Events"), 1.0)
    canvas.stack(c.time_axis(clock, (first, edges[-1])), [row])
    return canvas


def past_forecasts(score: Score, clock: Clock | None) -> c.Canvas:
    """With no clock, the periods are sessions."""
    table = score.table
    x = c.on_clock(clock or Clock(), table["end"])
    top = 1.1 * max(
        table["observed"].max(), min(table["upper_95"].max(), 3 * table["observed"].max()), 1
    )
    traces = [
        c.segments(
            (x, table[f"lower_{band}"].to_numpy()),
            (x, np.minimum(table[f"upper_{band}"].to_numpy(), top)),
            c.faint(c.FITTED, ink),
            f"{band}% band",
            9,
        )
        for band, ink in ((95, 0.25), (50, 0.55))
    ]
    traces.append(c.dots(x, table["observed"].to_numpy(), c.DATA, "What happened", 8))
    canvas = c.Canvas("Forecasts of earlier periods, with what happened", 280)
    axis = c.axis("End of the period" if clock else "Session")
    canvas.panel(traces, axis, c.axis("Events in the period", range=[0, top]))
    return canvas


def ratio_and_data(
    found: OverTime, data: Data, words: tuple[str, str], clock: Clock, ahead: Forecast | None
) -> c.Canvas:
    """words: the names of the ratio and of the events."""
    table = found.table
    known, traces = table[table["known"]], list[c.Trace]()
    for _, run in known.groupby((~table["known"]).cumsum()):
        x = _stairs(clock, np.append(run["start"], run["end"].iloc[-1]))
        value, lower, upper = (
            np.repeat(run[k].to_numpy(), 2) for k in ("estimate", "lower_95", "upper_95")
        )
        names = (None, None) if traces else ("95% band", words[0])
        traces += [
            c.band(x, lower, upper, c.FITTED, names[0], 0.25),
            c.line(x, value, c.FITTED, names[1], 2.5),
        ]
    width = (
        data.bin_width * math.ceil(data.end / data.bin_width / _MOST_PAST)
        if data.bin_width
        else data.end / 80
    )
    edges = np.maximum(data.end - width * np.arange(int(data.end / width + 1e-9), -1, -1), 0.0)
    edges = data.nearest_edges(edges)
    below, height, end = [_counted(data, clock, edges, "Data")], 0.0, data.end
    if ahead and (every := round(width / data.bin_width)) < len(ahead.times):
        fan, later, height = _fan(ahead, every, clock)
        median = fan[2] | {"name": "Forecast", "line": fan[2]["line"] | {"dash": "dot"}}
        below, end = [*c.unnamed(fan[:2]), median, *below], later[-1]
    x = c.on_clock(clock, [0, end])
    traces.append(c.line(x, [1, 1], c.THEORY, "The tipping point, 1", 1.5, dash="dash"))
    top = 1.1 * max(_highest(known), 1.05)
    rows = [
        (traces, c.axis(words[0], range=[0, top]), 0.62),
        _counts_row(below, height, _per(clock, width, words[1]), 0.38),
    ]
    canvas = c.Canvas(f"The {words[0].lower()} over time, above the data", 420)
    canvas.stack(c.time_axis(clock, (0.0, end)), rows)
    return canvas


def _highest(known: pd.DataFrame) -> float:
    """One wide band does not set the scale."""
    if known.empty:
        return 1.0
    return float(max(known["estimate"].max(), known["upper_95"].quantile(0.8)))
