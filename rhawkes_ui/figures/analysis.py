"""What a fitted model says about data: families, forecasts, and change from window to window."""

from textwrap import shorten

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rhawkes_core import Events
from rhawkes_core.analysis.forecast import Forecast
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.fitting.result import NO_EFFECT
from rhawkes_core.likelihood.decluster import Declustering
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import COLUMNS, Span, fair_sample, within
from rhawkes_ui.figures.timeline import BARE, IN_DATA, KINDS, Row, barcode_by_kind
from rhawkes_ui.text import chart_text

MOST_DOTS, MOST_LINKS = 1000, 300


def declustered(events: Events, found: Declustering, span: Span) -> go.Figure:
    """A barcode in the colour of each event's likeliest kind, and its chance of being first."""
    chances = found.by_kind()
    likeliest, clock = np.argmax(list(chances.values()), axis=0), events.clock
    inside = np.arange(len(events))[within(events.times, span)]
    shown = inside[fair_sample(len(inside), MOST_DOTS)]
    x, y = c.on_clock(clock, events.times), found.immigrant_probability
    dots = []
    for place, kind in reversed(list(enumerate(chances))):
        name, colour = IN_DATA.get(kind, KINDS[kind][0]), KINDS[kind][1]
        these = shown[likeliest[shown] == place]
        style = {"symbol": c.SYMBOLS[kind]}
        dots.append(c.dots(x[these], y[these], colour, f"Likeliest: {name.lower()}", 6, **style))
    children = inside[found.likeliest_parent[inside] >= 0]
    if len(shown) == len(inside) and len(children) <= MOST_LINKS:
        parents = found.likeliest_parent[children]
        ends = (x[parents], y[parents]), (x[children], y[children])
        dots.insert(0, c.segments(*ends, c.faint(c.DATA, 0.5), "To the likeliest parent", 1))
    times = {kind: events.times[likeliest == place] for place, kind in enumerate(chances)}
    rows = [
        (dots, c.axis("Chance of being background", range=[-0.04, 1.04]), 0.8),
        (barcode_by_kind(times, span, clock=clock), BARE, 0.2),
    ]
    canvas = c.Canvas("Each event's chance of belonging to the background", 420)
    canvas.stack(c.time_axis(clock, span), rows)
    canvas.note_sample("dots", len(shown), len(inside))
    canvas.shade(clock, events.start, span)
    return canvas.figure()


def fan_chart(result: Forecast, past: Data | None = None, whole: Data | None = None) -> go.Figure:
    """Counts from the end of `past`. `whole` goes on after it, with what really happened."""
    clock, now, until = past.clock if past is not None else Clock(), *result.times[[0, -1]]
    start = now if past is None else max(0.0, 2 * now - until)
    x = c.on_clock(clock, result.times)
    low, lower, median, upper, high = np.quantile(
        result.cumulative, [0.025, 0.25, 0.5, 0.75, 0.975], 0
    )

    def observed(data: Data, span: Span, name: str, dash: str = "solid") -> c.Trace:
        at = np.linspace(*span, COLUMNS)
        counts = data.cumulative(at) - data.cumulative(np.array([now]))
        return c.line(c.on_clock(clock, at), counts, c.DATA, name, dash=dash)

    traces = [
        c.band(x, low, high, c.FITTED, "95%"),
        c.band(x, lower, upper, c.FITTED, "50%", 0.3),
        c.line(x, median, c.FITTED, "Median", dash="dash"),
    ]
    if past is not None:
        traces.append(observed(past, (start, now), "Past"))
    if whole is not None:
        traces.append(observed(whole, (now, min(until, whole.end)), "What happened", dash="dot"))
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


def ranking_bars(table: pd.DataFrame) -> go.Figure:
    """How far each model lies behind the best in BIC, on a scale that shows the close ones."""
    table = table.sort_values("bic", ascending=False)
    behind, places = (table["bic"] - table["bic"].min()).to_numpy(float), np.arange(len(table))
    having = table["offspring_share"].to_numpy(float) > 0
    kinds = (
        (having, c.OFFSPRING, "With triggering", "diamond"),
        (~having, c.IMMIGRANT, "Without", "circle"),
    )
    traces = [c.segments((0, places), (np.log1p(behind), places), c.faint(c.DATA, 0.4))]
    for these, colour, name, symbol in kinds:
        dots = c.dots(np.log1p(behind[these]), places[these], colour, name, 10, symbol=symbol)
        traces.append(dots | {"customdata": behind[these], "hovertemplate": "%{customdata:.1f}"})
    ticks = np.array([0, 2, 6, 20, 100, 1000, 10_000, 100_000])
    labels = [
        chart_text(shorten(label, 24 if c.NARROW.get() else 60, placeholder="…"))
        for label in table["model"]
    ]
    x = c.axis("BIC behind the best", tickvals=np.log1p(ticks), ticktext=[f"{t:,}" for t in ticks])
    canvas = c.Canvas("How far each model lies behind the best", 110 + 19 * len(table))
    canvas.panel(traces, x, c.axis(tickvals=places, ticktext=labels, showgrid=False))
    canvas.layout["margin"]["l"] = 20 + 6.5 * max(map(len, labels))
    return canvas.figure()
