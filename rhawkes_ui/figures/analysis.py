"""What a fitted model says about data: families, forecasts, and change from window to window."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rhawkes_core import Events
from rhawkes_core.analysis.forecast import Forecast
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.fitting.result import NO_EFFECT
from rhawkes_core.likelihood.decluster import Declustering
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import COLUMNS, Span, visible
from rhawkes_ui.figures.timeline import BARE, KINDS, Row, barcode

MOST_LINKS = 300


def declustered(events: Events, found: Declustering, span: Span) -> go.Figure:
    """A barcode in the colour of each event's likeliest kind, and its chance of being first."""
    chances = found.by_kind()
    likeliest, clock = np.argmax(list(chances.values()), axis=0), events.clock
    shown = visible(events.times, span, COLUMNS)
    x, y = c.on_clock(clock, events.times), found.immigrant_probability
    bars, dots = [], []
    for place, kind in reversed(list(enumerate(chances))):
        name, colour, height = KINDS[kind]
        bars.append(barcode(events.times[likeliest == place], span, colour, (0, height), clock))
        these = shown[likeliest[shown] == place]
        style = {"symbol": c.SYMBOLS[kind]}
        dots.append(c.dots(x[these], y[these], colour, f"Likeliest: {name.lower()}", 6, **style))
    children = shown[found.likeliest_parent[shown] >= 0]
    if len(children) <= MOST_LINKS:
        parents = found.likeliest_parent[children]
        ends = (x[parents], y[parents]), (x[children], y[children])
        dots.insert(0, c.segments(*ends, c.faint(c.DATA, 0.5), "To the likeliest parent", 1))
    canvas = c.Canvas("Each event's probability of being an immigrant", 420)
    rows = [(dots, c.axis("P(immigrant | all data)", range=[-0.04, 1.04]), 0.8), (bars, BARE, 0.2)]
    canvas.stack(c.time_axis(clock, span), rows)
    return canvas.figure()


def fan_chart(result: Forecast, events: Events, whole: Events | None = None) -> go.Figure:
    """Counts from the end of `events`. `whole` goes on past it, with what really happened."""
    clock, until = events.clock, result.times[-1]
    start = max(0.0, 2 * events.end - until)
    x = c.on_clock(clock, result.times)
    low, lower, median, upper, high = np.quantile(
        result.cumulative, [0.025, 0.25, 0.5, 0.75, 0.975], 0
    )

    def observed(times: Floats, span: Span, name: str, dash: str = "solid") -> c.Trace:
        at = np.concatenate([span[:1], times[visible(times, span, COLUMNS)], span[1:]])
        counts = np.searchsorted(times, at, side="right") - len(events)
        return c.line(c.on_clock(clock, at), counts, c.DATA, name, shape="hv", dash=dash)

    traces = [
        c.band(x, low, high, c.FITTED, "95%"),
        c.band(x, lower, upper, c.FITTED, "50%", 0.3),
        c.line(x, median, c.FITTED, "Median", dash="dash"),
        observed(events.times, (start, events.end), "Past"),
    ]
    if whole is not None:
        traces.append(
            observed(whole.times, (events.end, min(until, whole.end)), "What happened", dash="dot")
        )
    canvas = c.Canvas("A fan chart of the number of events to come", 420)
    canvas.panel(
        traces, c.time_axis(clock, (start, until)), c.axis("Events since the forecast began")
    )
    return canvas.figure()


def next_event_law(waits: Floats, hazard: Floats, survival: Floats, clock: Clock) -> go.Figure:
    rows: list[Row] = [
        ([c.line(waits, values, c.FITTED)], c.axis(name, rangemode="tozero"), 0.5)
        for name, values in (("Density", hazard * survival), ("Hazard", hazard))
    ]
    canvas = c.Canvas("The density and the hazard of the next event", 420)
    canvas.stack(c.axis(c.with_unit("Wait for the next event", clock)), rows)
    return canvas.figure()


def over_windows(table: pd.DataFrame, titles: dict[str, str], clock: Clock) -> go.Figure:
    """Each estimate with its interval, and the tests, after Figure 3.7.8 of Stindl (2019)."""
    rows: list[Row] = []
    for path, name in titles.items():
        part = table[
            (table["parameter"] == path) & table["estimate"].notna() & (table["note"] != NO_EFFECT)
        ]
        x = c.on_clock(clock, (part["start"] + part["end"]) / 2)
        value, lower, upper = (
            part[k].to_numpy(float) for k in ("estimate", "lower_95", "upper_95")
        )
        top = 1.1 * min(upper.max(initial=0), 2 * np.quantile([0, *value], 0.9)) or 1.0
        bottom = 1.1 * min(value.min(initial=0), 0)
        lower, shown, upper = np.clip([lower, value, upper], 3 * bottom, 3 * top)
        traces = [
            c.segments((x, lower), (x, upper), c.faint(c.FITTED, 0.4), width=5),
            c.line(x, shown, c.FITTED) | {"mode": "lines+markers"},
        ]
        rows.append((traces, c.axis(name.replace(" ", "<br>", 1), range=[bottom, top]), 1.0))
    tests, traces = table.drop_duplicates("start"), []
    for name, symbol in zip(MAIN_CHECKS, ("circle", "square-open", "x"), strict=True):
        made = tests[tests[name].notna()]
        x = c.on_clock(clock, (made["start"] + made["end"]) / 2)
        traces.append(c.dots(x, made[name].to_numpy(float), c.DATA, name, 7, symbol=symbol))
    span = 0.0, float(table["end"].max())
    traces.append(
        c.line(c.on_clock(clock, span), [LEVEL] * 2, c.THEORY, "5% level", 1, dash="dash")
    )
    canvas = c.Canvas("Estimates and tests in each window", 100 + 76 * (len(rows) + 1))
    canvas.layout["margin"]["l"] = 84
    canvas.stack(
        c.time_axis(clock, span), [*rows, (traces, c.axis("p-value", range=[-0.1, 1.1]), 1.0)]
    )
    return canvas.figure()
