"""Daily losses, their threshold, and the risk forecasts over them."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.forecasting.risk.losses import exceedances, mean_excess, tail_counts
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import peaks_kept
from rhawkes_ui.figures.timeline import BARE, barcode


def _thinned(
    dates: np.ndarray, values: Floats, colour: str, name: str | None = None, **style: Any
) -> c.Trace:
    kept = peaks_kept(np.arange(len(values), dtype=float), values, (0, len(values)), 500)
    return c.line(dates[kept], values[kept], colour, name, **style)


def losses_over_time(
    dates: np.ndarray, prices: Floats, losses: Floats, threshold: float
) -> go.Figure:
    """`dates` are those of the losses, which start on the second day."""
    traces = [
        _thinned(dates, losses, c.DATA, "Daily loss", width=0.8),
        c.line(dates[[0, -1]], [threshold] * 2, c.FITTED, "Threshold", dash="dash"),
    ]
    events, span = exceedances(losses, threshold), (0.0, float(len(losses)))
    canvas = c.Canvas("The prices, the losses and the days above the threshold", 430)
    canvas.layout["height"] = max(canvas.layout["height"], 360)  # Three panels need no less.
    dated = c.axis("", range=[str(date) for date in dates[[0, -1]]])
    price = [_thinned(dates, prices[1:], c.DATA, width=1)]
    canvas.panel(price, dated | {"showticklabels": False}, c.axis("Price"), up=(0.72, 1))
    canvas.panel(traces, dated | {"matches": "x"}, c.axis("Loss (%)"), up=(0.24, 0.68))
    canvas.panel(
        [barcode(events.times, span)],
        c.time_axis(Clock(0.0, "trading days"), span),
        BARE,
        up=(0, 0.12),
    )
    return canvas.figure()


def weeks_after(chances: Floats, usual: float) -> go.Figure:
    weeks = np.arange(1, len(chances) + 1)
    ends = [0.4, len(chances) + 0.6]
    traces = [
        c.bars(weeks, chances, c.faint(c.DATA, 0.7), "After a large loss"),
        c.line(ends, [usual] * 2, c.THEORY, "The usual chance, in any week", 2.5, dash="dash"),
    ]
    canvas = c.Canvas("The chance of another large loss in each week after one", 380)
    x = c.axis("Weeks after a large loss", dtick=1, range=ends)
    canvas.panel(traces, x, c.axis("Chance of another", tickformat=".0%", rangemode="tozero"))
    return canvas.figure()


def mean_excess_plot(losses: Floats, threshold: float) -> go.Figure:
    levels, means, errors = mean_excess(losses)
    upper = means + NORMAL_95 * errors
    traces = [
        c.band(levels, means - NORMAL_95 * errors, upper, c.DATA),
        c.line(levels, means, c.DATA),
        c.line([threshold] * 2, [0, upper.max(initial=0)], c.FITTED, dash="dash"),
    ]
    canvas = c.Canvas("The mean excess against the threshold", 430)
    canvas.panel(
        traces, c.axis("Threshold (%)"), c.axis("Mean excess (%)"), title="Mean excess, 95% band"
    )
    return canvas.figure()


def tail_plot(losses: Floats, threshold: float) -> go.Figure:
    large, normal, pareto = tail_counts(losses, threshold)
    traces = [
        c.dots(large, np.arange(1, len(large) + 1), c.DATA, "The real days"),
        c.line(large, normal, c.THEORY, "Normal law", dash="dash"),
        c.line(large, pareto, c.FITTED, "Generalised Pareto law"),
    ]
    canvas = c.Canvas("How many days had at least each loss, beside two laws", 430)
    days = c.axis("Days with at least this loss", range=[-1, np.log10(2 * len(large))], dtick=1)
    canvas.panel(traces, c.axis("Loss (%)"), days | {"type": "log"})
    return canvas.figure()


def risk_over_losses(
    dates: np.ndarray, days: pd.DataFrame, rival: pd.DataFrame, rival_name: str, both: bool
) -> go.Figure:
    """A model's forecasts and exceptions, beside another's value at risk or `both` measures."""
    x, (losses, at_risk, shortfall) = dates[days.index], days.to_numpy().T
    beyond = losses > at_risk
    traces = [
        _thinned(x, np.maximum(losses, 0), c.faint(c.DATA, 0.7), "Daily loss", width=0.8),
        _thinned(
            x, rival["value_at_risk"].to_numpy(), c.THEORY, rival_name, width=1.2, dash="dash"
        ),
        _thinned(x, at_risk, c.FITTED, "Value at risk", width=1.8),
        _thinned(x, shortfall, c.FITTED, "Expected shortfall", width=1, dash="dot"),
        c.dots(x[beyond], losses[beyond], c.DATA, "Exception", 9, symbol="x"),
    ]
    if both:
        theirs = rival["expected_shortfall"].to_numpy()
        traces.append(
            _thinned(x, theirs, c.THEORY, f"{rival_name}: shortfall", width=1, dash="dot")
        )
    canvas = c.Canvas("Value at risk and expected shortfall over the losses", 280)
    if not c.NARROW.get():
        canvas.layout["margin"]["t"] = 54  # Beside a step's text, the legend takes two lines.
    canvas.panel(traces, c.axis("Days forecast"), c.axis("Loss (%)", rangemode="tozero"))
    return canvas.figure()
