"""Figures of the tables that `diagnose` and `fit_windows` return."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.estimates import FIXED
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.text import chart_text, p_text

_SMALLEST = 1e-4
"""A smaller p-value is drawn here."""
_MOST_PANELS = 12
_PLAIN = Clock()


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


def _spans(rows: pd.DataFrame, clock: Clock | None) -> list[np.ndarray]:
    """The windows' starts, middles and ends. With no clock they are sequences, by number."""
    start, end = rows["start"].to_numpy(float), rows["end"].to_numpy(float)
    return [c.on_clock(clock or Clock(), x) for x in (start, (start + end) / 2, end)]


def _time_axis(rows: pd.DataFrame, clock: Clock | None) -> dict[str, Any]:
    span = rows["start"].min(), rows["end"].max()
    return c.time_axis(clock, span) if clock else c.axis("Sequence", range=span)


def _in_a_grid(description: str, panels: list[c.Panel], columns: int) -> c.Canvas:
    canvas = c.Canvas(description)
    canvas.layout["height"] = 60 + 180 * -(-len(panels) // columns)
    canvas.grid(panels, columns)
    return canvas


def window_estimates(
    table: pd.DataFrame,
    names: Mapping[str, str] | None = None,
    clock: Clock | None = _PLAIN,
    columns: int = 1,
) -> c.Canvas:
    """A panel per estimated parameter. An interval with no end runs off the panel."""
    fitted = table[table["estimate"].notna() & (table["note"] != FIXED)]
    if not names and not 0 < (count := fitted["parameter"].nunique()) <= _MOST_PANELS:
        raise InputError(
            f"This table has estimates of {count} parameters, and a figure takes 1 to "
            f"{_MOST_PANELS}. Widen the windows if none was fitted, or else select some rows."
        )
    panels: list[c.Panel] = []
    for path, rows in fitted.groupby("parameter", sort=False):
        value, lower, upper = (
            rows[x].to_numpy(float) for x in ("estimate", "lower_95", "upper_95")
        )
        ends = np.concatenate([[0.0], value, lower, np.minimum(upper, 3 * np.abs(value).max())])
        low, high = 1.1 * ends[np.isfinite(ends)].min(), 1.1 * ends.max() or 1.0
        (start, middle, end), (lower, upper) = (
            _spans(rows, clock),
            np.clip([lower, upper], low, high),
        )
        traces = [
            c.segments((middle, lower), (middle, upper), c.faint(c.FITTED, 0.4), "95% interval", 6),
            c.segments((start, value), (end, value), c.FITTED, "Estimate", 2.5),
        ]
        axes = _time_axis(table, clock), c.axis(range=[low, high], nticks=4)
        title = chart_text(names[str(path)] if names else path)
        panels.append((title, c.unnamed(traces) if panels else traces, *axes))
    return _in_a_grid("The estimates in each window", panels, columns)


def window_tests(windows: pd.DataFrame, clock: Clock | None, level: float) -> c.Canvas:
    """`windows` has one row for each."""
    (start, middle, end), x = _spans(windows, clock), _time_axis(windows, clock)
    counts = [c.bars(middle, windows["events"].to_numpy(), c.DATA)]
    panels: list[c.Panel] = [("Events", counts, x, c.axis(rangemode="tozero"))]
    for name in MAIN_CHECKS:
        values = np.maximum(windows[name].to_numpy(float, na_value=np.nan), _SMALLEST)
        bar = c.line(
            [start[0], end[-1]], [level] * 2, c.THEORY, f"The {level:.0%} level", dash="dash"
        )
        traces = [bar, c.dots(middle, values, c.DATA, size=7)]
        y = c.axis(range=[np.log10(_SMALLEST) - 0.2, 0.2]) | c.DECADES
        panels.append((f"{name} p-value", c.unnamed(traces) if panels[1:] else traces, x, y))
    return _in_a_grid("The events and the tests' p-values in each window", panels, 2)


def window_waits(waits: pd.DataFrame, clock: Clock | None, own: Clock) -> c.Canvas:
    middle, (gaps, delays) = (
        _spans(waits, clock)[1],
        waits[["background", "triggered"]].to_numpy().T,
    )
    traces = [
        c.line(middle, gaps, c.IMMIGRANT, "Between background events"),
        c.line(middle, delays, c.OFFSPRING, "From an event to one that it triggers", dash="dash"),
    ]
    canvas = c.Canvas("The mean waits in each window", 400)
    y = c.axis(c.with_unit("Mean wait", own), **c.LOG)
    canvas.panel([x | {"mode": "lines+markers"} for x in traces], _time_axis(waits, clock), y)
    return canvas


def window_scores(table: pd.DataFrame, names: Mapping[str, str], clock: Clock | None) -> c.Canvas:
    panels: list[c.Panel] = []
    for path, rows in table.groupby("parameter", sort=False):
        start, middle, end = _spans(rows, clock)
        scores = (rows["estimate"] / rows["std_error"]).mask(rows["estimate"] == 0, 0.0)
        traces = [
            c.line([start[0], end[-1]], [NORMAL_95] * 2, c.THEORY, "The 5% level", dash="dash"),
            c.dots(middle, scores.to_numpy(float, na_value=np.nan), c.FITTED, size=8),
        ]
        axes = _time_axis(table, clock), c.axis("z-score", rangemode="tozero")
        panels.append((names[str(path)], c.unnamed(traces) if panels else traces, *axes))
    return _in_a_grid("The z-scores of the effects between streams", panels, 1 + (len(panels) > 2))
