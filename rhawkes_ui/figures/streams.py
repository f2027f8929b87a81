"""Several streams. Each has its own row, so the colours keep their usual meanings."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from rhawkes_core import Events
from rhawkes_core.data.clock import Clock
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.simulation.simulate import Run
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import curve_points, fair_sample, peaks_kept
from rhawkes_ui.figures.timeline import (
    BARE,
    Row,
    barcode,
    ceiling,
    family_barcode,
    is_spiky,
    stacked_parts,
    true_parts,
)
from rhawkes_ui.text import chart_text

_MOST_FALLS = 1000
_WIDTH, _WIDTH_ON_A_PHONE = 420, 320
"""Of a matrix with its labels, in pixels: in half of a projector's page, and on a small phone."""


def _labelled(labels: Sequence[str]) -> dict:
    ticks = {
        "tickvals": 0.4 - np.arange(len(labels)),
        "ticktext": [chart_text(x[:20]) for x in labels],
    }
    return BARE | ticks | {"showticklabels": True}


def _label_width(labels: Sequence[str]) -> int:
    return max(58, 36 + 7 * max(len(label[:20]) for label in labels))


def streams_timeline(run: Run, names: Sequence[str]) -> c.Canvas:
    """Each stream's intensity, then its barcode and the pooled one (Stindl 2019, Figure 5.2.1)."""
    span, rows = (0.0, run.events.end), list[Row]()
    spiky = is_spiky(run.plan)
    at, bars = curve_points(run.events.times, span, spiky, 350), []
    for stream, name in enumerate(names):
        parts = true_parts(run, at, stream)
        total = np.sum(list(parts.values()), axis=0)
        top, kept = ceiling(at, total, spiky), peaks_kept(at, total, span, 350)
        traces = stacked_parts(at[kept], {kind: row[kept] for kind, row in parts.items()}, top)
        traces = [trace | {"showlegend": stream == 0} for trace in traces]
        rows.append((traces, c.axis(f"λ of {name}", range=[0, top]), 1 / len(names)))
        bars += family_barcode(run, span, -stream, stream=stream)
    bars.append(barcode(run.events.times, span, heights=(-len(names), 0.85 - len(names))))
    canvas = c.Canvas("The intensity and the events of each stream", 540)
    canvas.stack(c.time_axis(Clock(), span), [*rows, (bars, _labelled([*names, "Pooled"]), 0.5)])
    return canvas


def typed_barcodes(events: Events, names: Sequence[str], height: int = 270) -> go.Figure:
    span = 0.0, events.end
    bars = [
        barcode(events.times[events.types == m], span, heights=(-m, 0.85 - m), clock=events.clock)
        for m in range(len(names))
    ]
    canvas = c.Canvas("The events of each stream", max(60 + 26 * len(names), height))
    canvas.panel(bars, c.time_axis(events.clock, span), _labelled(names))
    canvas.layout["margin"] |= {"t": 4, "l": _label_width(names)}
    return canvas.figure()


def _fitting(cells: list[list[str]], letters: int) -> list[list[str]]:
    """The cells whole if every line fits, or with shorter intervals, or only their first lines."""
    for dash in (" to ", "–"):
        short = [[cell.replace(" to ", dash) for cell in row] for row in cells]
        if all(len(line) <= letters for row in short for x in row for line in x.split("<br>")):
            return short
    return [[cell.partition("<br>")[0] for cell in row] for row in cells]


def matrix(
    values: Floats, cells: list[list[str]], names: Sequence[str], height: int, title: str
) -> go.Figure:
    """Rows are children and columns parents. A first extra column is for having no parent."""
    count, extra = len(names), values.shape[1] - len(names)
    labels = [chart_text(name[:20]) for name in names]
    few, traces = count <= 6, []
    width = (_WIDTH_ON_A_PHONE if c.NARROW.get() else _WIDTH) - _label_width(names)
    size = max(16 - count, 10)
    shown = _fitting(cells, int(width / (extra + count) / (0.52 * size)))
    for columns, colour in (
        (range(extra), c.IMMIGRANT),
        (range(extra, extra + count), c.OFFSPRING),
    ):
        heatmap = {
            "type": "heatmap",
            "x": list(columns),
            "y": list(range(count)),
            "z": values[:, columns],
            "text": [[row[k] for k in columns] for row in shown],
            "hovertext": [[row[k] for k in columns] for row in cells],
            "texttemplate": "%{text}" if few else "",
            "colorscale": [[0, "#eef1f5"], [1, colour]],
            "zmin": 0,
            "zmax": 1 if few else max(values.max(), 0.1),
            "showscale": not few,
            "hoverinfo": "text",
            "xgap": 3 if few else 1,
            "ygap": 3 if few else 1,
            "textfont": {"color": "#11161d", "size": size},
        }
        traces.append(heatmap)
    x = c.axis(
        "Parent",
        tickvals=list(range(extra + count)),
        ticktext=["None"] * extra + labels,
        showgrid=False,
    )
    y = c.axis(
        "Child", tickvals=list(range(count)), ticktext=labels, autorange="reversed", showgrid=False
    )
    canvas = c.Canvas(title, height)
    canvas.panel(traces[0 if extra else 1 :], x, y, title=title)
    canvas.layout["margin"]["l"] = _label_width(names)
    if not few or 7 * max(map(len, labels)) > width / (extra + count):
        canvas.layout["xaxis"] |= {"tickangle": -90}
        canvas.layout["height"] += _label_width(names) - canvas.layout["margin"]["b"]
        canvas.layout["margin"]["b"] = _label_width(names)
    if not few:
        canvas.layout["xaxis"] |= {"tickfont": {"size": 10}}
        canvas.layout["yaxis"] |= {"tickfont": {"size": 10}}
        canvas.layout["margin"]["r"] = 70
    return canvas.figure()


def market_prices(times: Floats, prices: Floats, run: Run, names: Sequence[str]) -> c.Canvas:
    events, rows = run.events, list[Row]()
    shown = fair_sample(len(events), _MOST_FALLS)
    falls, kinds, markets = events.times[shown], run.kinds[shown], np.asarray(events.types)[shown]
    for market, (name, price) in enumerate(zip(names, prices, strict=True)):
        traces = [c.line(times, price, c.DATA, width=1.5)]
        for kind, label, colour in (
            ("immigrant", "A fall out of the blue", c.IMMIGRANT),
            ("offspring", "A fall set off by another", c.OFFSPRING),
        ):
            at = falls[(markets == market) & (kinds == kind)]
            y, named = price[np.searchsorted(times, at)], None if market else label
            traces.append(c.dots(at, y, colour, named, 6, symbol=c.SYMBOLS[kind]))
        rows.append((traces, c.axis(f"Price of {name}"), 1.0))
    canvas = c.Canvas("Prices that fall at the events of each stream", 540)
    canvas.stack(c.time_axis(Clock(), (0.0, events.end)), rows)
    canvas.note_sample("dots", len(shown), len(events))
    return canvas
