"""Figures of the tables that `diagnose` and `fit_windows` return."""

import numpy as np
import pandas as pd

from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.estimates import FIXED
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.text import chart_text, p_text

_SMALLEST = 1e-4
"""A smaller p-value is drawn here."""
_MOST_PANELS = 12


def p_values(table: pd.DataFrame) -> c.Canvas:
    """A row per test. One that could not be run has its reason in place of a dot."""
    values, places = table["p_value"].to_numpy(float, na_value=np.nan), -np.arange(len(table))
    x, ends = np.maximum(values, _SMALLEST), [0.5 - len(table), 0.5]
    traces = [c.line([LEVEL] * 2, ends, c.THEORY, f"The {LEVEL:.0%} level", dash="dash")]
    for these, name, symbol in (
        (values < LEVEL, "Rejects the model", "x"),
        (values >= LEVEL, "Finds no fault", "circle"),
    ):
        traces.append(c.dots(x[these], places[these], c.DATA, name, 11, symbol=symbol))
    labels = [
        chart_text(f"{name}: {verdict if np.isnan(value) else p_text(value)}")
        for name, value, verdict in zip(table.index, values, table["verdict"], strict=True)
    ]
    canvas = c.Canvas("The p-value of each residual test", 110 + 32 * len(table))
    canvas.panel(
        traces,
        c.axis("p-value", range=[np.log10(_SMALLEST) - 0.2, 0.2], **c.DECADES),
        c.axis(tickvals=places, ticktext=labels, range=ends),
    )
    canvas.layout["margin"]["l"] = 20 + 7 * max(map(len, labels), default=0)
    return canvas


def window_estimates(table: pd.DataFrame) -> c.Canvas:
    """A panel per estimated parameter. An interval with no end runs off the panel."""
    fitted = table[table["estimate"].notna() & (table["note"] != FIXED)]
    if not 0 < (count := fitted["parameter"].nunique()) <= _MOST_PANELS:
        raise InputError(
            f"This table has estimates of {count} parameters, and a figure takes 1 to "
            f"{_MOST_PANELS}. Widen the windows if none was fitted, or else select some rows."
        )
    panels: list[c.Panel] = []
    for path, rows in fitted.groupby("parameter", sort=False):
        start, end, value, lower, upper = (
            rows[name].to_numpy(float)
            for name in ("start", "end", "estimate", "lower_95", "upper_95")
        )
        ends = np.concatenate([[0.0], value, lower, np.minimum(upper, 3 * np.abs(value).max())])
        low, high = 1.1 * ends[np.isfinite(ends)].min(), 1.1 * ends.max() or 1.0
        middle, (lower, upper) = (start + end) / 2, np.clip([lower, upper], low, high)
        traces = [
            c.segments((middle, lower), (middle, upper), c.faint(c.FITTED, 0.4), "95% interval", 6),
            c.segments((start, value), (end, value), c.FITTED, "Estimate", 2.5),
        ]
        axes = c.axis("Time"), c.axis(range=[low, high], nticks=4)
        panels.append((chart_text(path), c.unnamed(traces) if panels else traces, *axes))
    canvas = c.Canvas("The estimates in each window")
    canvas.layout["height"] = 110 + 190 * count
    canvas.grid(panels, 1)
    return canvas
