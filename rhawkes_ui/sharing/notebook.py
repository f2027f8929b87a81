"""The app's figures for a notebook. Only a link needs Streamlit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.time_change import TimeChange, time_change
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.forecast import Forecast
from rhawkes_core.verdict.compare import Comparison
from rhawkes_ui.figures.analysis import ranking_bars
from rhawkes_ui.figures.canvas import Canvas, standalone
from rhawkes_ui.figures.forecasts import fan_chart
from rhawkes_ui.figures.residuals import BRIEF, overlaid, residual_plots
from rhawkes_ui.figures.results import p_values, window_estimates
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.figures.shares import shares_by_assumption


def _of_link(link: str, state: Mapping[str, Any]) -> go.Figure:
    theme = pio.templates.default
    from rhawkes_ui.sharing.replay import chart_at

    pio.templates.default = theme  # Streamlit's own would turn the user's next figures black.
    return standalone(chart_at(link, state)).update_layout(datarevision=None, dragmode=None)


def _of_fit(fit: Fit) -> Canvas:
    if not fit.model.has_likelihood:
        return along_time(None, fit.events)
    canvas, change = along_time(fit.model, fit.events, height=480), _residuals(fit)
    canvas.beside([panel(change) for panel in BRIEF])
    canvas.layout["xaxis"]["domain"] = 0, 0.64  # A notebook is narrower than the app.
    return canvas


def _residuals(x: object) -> TimeChange:
    if isinstance(x, Fit):
        return time_change(x.model, x.events)
    is_series = isinstance(x, np.ndarray) and x.ndim == 1 and x.dtype.kind == "f"
    if not is_series or not (((values := np.asarray(x)) >= 0) & (values <= 1)).all():
        raise InputError(
            "Give a fit, or residuals between 0 and 1 as `residuals` returns them. To draw event "
            "times, make them Events first."
        )
    return TimeChange(-np.log1p(-np.minimum(values, np.nextafter(1, 0))), 0.0)


def _of_two(named: Mapping[Any, object]) -> Canvas:
    changes = {str(name): _residuals(each) for name, each in named.items()}
    if len(changes) != 2 or len({len(change) for change in changes.values()}) > 1:
        raise InputError("The plots share their bands, so give two models of the same events.")
    return overlaid(changes, 420)


def figure_of(x: object, state: Mapping[str, Any]) -> go.Figure:
    figure: Canvas | go.Figure
    match x:
        case str():
            return _of_link(x, state)
        case _ if state:
            raise InputError(f"`{next(iter(state))}` goes with a link only. Leave it out.")
        case Data():
            figure = along_time(None, x)
        case Fit():
            figure = _of_fit(x)
        case np.ndarray():
            figure = residual_plots(_residuals(x), columns=2, height=380)
        case dict():
            figure = _of_two(x)
        case [Fit() | np.ndarray(), *_]:
            figure = _of_two({f"Model {place}": each for place, each in enumerate(x, start=1)})
        case Comparison():
            figure = ranking_bars(x.table)
        case pd.DataFrame() if "steady_for" in x:
            figure = shares_by_assumption(x)
        case pd.DataFrame() if {"p_value", "verdict"} <= set(x):
            figure = p_values(x)
        case pd.DataFrame() if {"start", "end", "parameter", "estimate", "note"} <= set(x):
            figure = window_estimates(x)
        case Forecast():
            figure = fan_chart(x)
        case _:
            raise InputError(
                f"There is no figure for a {type(x).__name__}. Give Events, Sequences or Counts, "
                "the result of fit, residuals, diagnose, fit_windows, compare, triggered_shares or "
                "forecast, two fits, or a link to a view."
            )
    return standalone(figure)
