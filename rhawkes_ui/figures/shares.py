"""The triggered share against the time that the background takes to change."""

import math

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import Clock
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.text import chart_text


def assumption(clock: Clock, steady_for: float) -> str:
    if math.isinf(steady_for):
        return "Constant"
    return clock.duration(steady_for).removesuffix(" units of time") if steady_for else "Not known"


def shares_by_assumption(
    table: pd.DataFrame, chosen: float | None = None, height: int = 360
) -> c.Canvas:
    """A row for each assumption, as `triggered_shares` gives them. Rejected ones are grey."""
    clock, rows = table.attrs.get("clock", Clock()), np.arange(len(table), 0, -1.0)
    low, estimate, high = (100 * table[name].to_numpy() for name in ("low", "estimate", "high"))
    rejected, traces = table["rejected"].to_numpy(), list[c.Trace]()
    if (marked := table["steady_for"].to_numpy() == chosen).any():
        row = rows[marked][0]
        traces.append(c.band([0, 100], row - 0.5, row + 0.5, c.FITTED))
    for these, colour, name in ((~rejected, c.OFFSPRING, None), (rejected, c.REJECTED, "Rejected")):
        if these.any():
            ends = (low[these], rows[these]), (high[these], rows[these])
            traces.append(c.segments(*ends, c.faint(colour, 0.5), name, 9))
            traces.append(c.dots(estimate[these], rows[these], colour, size=10, symbol="diamond"))
    labels = [chart_text(assumption(clock, each)) for each in table["steady_for"]]
    labels = [each.replace("milliseconds", "ms").replace("microseconds", "µs") for each in labels]
    canvas = c.Canvas("The triggered share for each time that the background may take", height)
    canvas.panel(
        traces,
        c.axis("Triggered (%)", range=[-4, 104], tickvals=[0, 50, 100]),
        c.axis(range=[0.4, len(table) + 0.6], tickvals=rows, ticktext=labels, showgrid=False),
    )
    canvas.note("Steady over", 0, 1, xanchor="right", yanchor="bottom")
    canvas.layout["margin"] |= {"l": 78, "r": 10, "t": 24, "b": 44}
    canvas.layout["legend"] |= {"x": 1, "xanchor": "right"}
    return canvas
