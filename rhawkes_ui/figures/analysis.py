"""What a fitted model says about data: families, the next event, and the ranking."""

from collections.abc import Mapping
from textwrap import shorten

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rhawkes_core import Events
from rhawkes_core.data.clock import Clock
from rhawkes_core.likelihood.decluster import Declustering
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import Span, fair_sample, within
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


def next_event_law(laws: Mapping[str, tuple[Floats, Floats, Floats]], clock: Clock) -> go.Figure:
    """laws: the waits, the hazard and the survival of one model or two, by name."""
    densities, hazards = [], []
    pens = (c.FITTED, "solid"), (c.THEORY, "dash")
    for (name, (waits, hazard, survival)), (colour, dash) in zip(laws.items(), pens, strict=False):
        densities.append(c.line(waits, hazard * survival, colour, name, dash=dash))
        hazards.append(c.line(waits, hazard, colour, dash=dash))
    rows: list[Row] = [
        (traces, c.axis(name, rangemode="tozero"), 0.5)
        for name, traces in (("Density", densities), ("Hazard", hazards))
    ]
    canvas = c.Canvas("The density and the hazard of the next event", 340)
    canvas.stack(c.axis(c.with_unit("Wait for the next event", clock)), rows)
    return canvas.figure()


def ranking_bars(table: pd.DataFrame) -> go.Figure:
    """How far each model lies behind the best in BIC, on a scale that shows the close ones."""
    table = table.sort_values("bic", ascending=False)
    behind, places = (table["bic"] - table["bic"].min()).to_numpy(float), np.arange(len(table))
    triggers = table["offspring_share"].to_numpy(float) > 0
    kinds = (
        (triggers, c.OFFSPRING, "With triggering", "diamond"),
        (~triggers, c.IMMIGRANT, "Without", "circle"),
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
