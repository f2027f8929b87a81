"""Counts to come, how earlier forecasts did, and the branching ratio over time."""

from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.durations import Bins, bins_of, edges_on, round_bins, round_length
from rhawkes_core.effects.over_time import OverTime
from rhawkes_core.forecasting.forecast import Forecast
from rhawkes_core.forecasting.futures import drawn_bins
from rhawkes_core.forecasting.scores import Score
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.timeline import Row

_LEVELS = [0.025, 0.25, 0.5, 0.75, 0.975]


def _stairs(clock: Clock, edges: Floats) -> np.ndarray:
    return np.repeat(c.on_clock(clock, edges), 2)[1:-1]


def _counted(data: Data, clock: Clock, bins: Bins, name: str, **style: Any) -> c.Trace:
    """Of sequences, the mean over those that were still being watched."""
    _, edges, factors = bins
    watched = np.maximum(np.diff(data.watched(edges)), 1e-300) / np.diff(edges)
    counts = np.diff(data.cumulative(edges)) * factors / watched
    return c.line(_stairs(clock, edges), np.repeat(counts, 2), c.DATA, name, 1.6, **style)


def _places(result: Forecast, edges: Floats) -> np.ndarray:
    """Of the forecast's times that are nearest to these."""
    return np.rint(np.interp(edges, result.times, np.arange(len(result.times)))).astype(int)


def _bins_on_its_grid(result: Forecast) -> Bins:
    """For a forecast whose data are not at hand."""
    times, span = result.times, (result.times[0], result.times[-1])
    width = round_length(Clock(), (span[1] - span[0]) / 10, times[1] - times[0])
    edges = times[np.unique(_places(result, edges_on(Clock(-span[0]), span, width)))]
    return Bins(width, edges, width / np.diff(edges))


def _fan(result: Forecast, bins: Bins, clock: Clock) -> tuple[list[c.Trace], float]:
    places = _places(result, bins.edges)
    bands = result._quantiles(_LEVELS, places[:-1], places[1:]) * bins.factors
    return _bands(_stairs(clock, bins.edges), np.repeat(bands, 2, axis=1))


def _bands(x: np.ndarray, bands: Floats) -> tuple[list[c.Trace], float]:
    """The traces of a fan, and the height that it needs."""
    finite = bands[np.isfinite(bands)].max(initial=1.0)
    top = float(min(finite, 4 * np.where(np.isfinite(bands[2]), bands[2], finite).max() + 5))
    low, lower, median, upper, high = np.minimum(bands, 3 * finite)
    traces = [
        c.band(x, low, high, c.FITTED, "95% of futures"),
        c.band(x, lower, upper, c.FITTED, "50%", 0.3),
        c.line(x, median, c.FITTED, "Median"),
    ]
    return traces, top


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
    first, last = result.times[[0, -1]]
    bins = _bins_on_its_grid(result) if past is None else drawn_bins(past, first, last)
    traces, top = _fan(result, bins, clock)
    if past is not None and past.shape == "sequences":
        traces.append(_counted(past, clock, bins, "The mean so far", dash="dot"))
    elif past is not None:
        before = bins_of(past, (max(first - 4 * (last - first), 0.0), past.end), bins.width)
        traces.append(_counted(past, clock, before, "Data"))
        first = before.edges[0]
    if whole is not None:
        traces.append(_counted(whole, clock, bins, "What happened", dash="dot"))
    canvas = c.Canvas("The counts so far, and a fan of those to come", 340)
    row = _counts_row(traces, top, c.per_length("Events", clock, bins.width), 1.0)
    canvas.stack(c.time_axis(clock, (first, last)), [row])
    return canvas


def running_total(result: Forecast, whole: Data | None, clock: Clock) -> c.Canvas:
    """The count since the forecast began. `whole` holds what really happened."""
    times, places = result.times, np.arange(len(result.times))
    bands = result._quantiles(_LEVELS, 0 * places, places)
    traces, top = _bands(c.on_clock(clock, times), bands)
    if whole is not None:
        totals = whole.cumulative(times)
        traces.append(c.line(c.on_clock(clock, times), totals - totals[0], c.DATA, "What happened"))
    canvas = c.Canvas("The running total of the events to come", 340)
    row = _counts_row(traces, top, "Events since the forecast began", 1.0)
    canvas.stack(c.time_axis(clock, (times[0], times[-1])), [row])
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
    bins = round_bins(data, (0.0, data.end), 180 if data.bin_width else 80)
    below, height, end = [_counted(data, clock, bins, "Data")], 0.0, data.end
    if ahead:
        later = bins_of(data, (ahead.times[0], ahead.times[-1]), bins.width)
        fan, height = _fan(ahead, later, clock)
        median = fan[2] | {"name": "Forecast", "line": fan[2]["line"] | {"dash": "dot"}}
        below, end = [*c.unnamed(fan[:2]), median, *below], later.edges[-1]
    x = c.on_clock(clock, [0, end])
    traces.append(c.line(x, [1, 1], c.THEORY, "The tipping point, 1", 1.5, dash="dash"))
    top = 1.1 * max(_highest(known), 1.05)
    rows = [
        (traces, c.axis(words[0], range=[0, top]), 0.62),
        _counts_row(below, height, c.per_length(words[1], clock, bins.width), 0.38),
    ]
    canvas = c.Canvas(f"The {words[0].lower()} over time, above the data", 420)
    canvas.stack(c.time_axis(clock, (0.0, end)), rows)
    return canvas


def _highest(known: pd.DataFrame) -> float:
    """One wide band does not set the scale."""
    if known.empty:
        return 1.0
    return float(max(known["estimate"].max(), known["upper_95"].quantile(0.8)))
