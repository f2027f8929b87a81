"""The app's figures for a notebook. Only a link needs Streamlit."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import plotly.io as pio

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.forecast import Forecast
from rhawkes_core.verdict.compare import Comparison
from rhawkes_ui.figures.analysis import ranking_bars
from rhawkes_ui.figures.canvas import Canvas, standalone
from rhawkes_ui.figures.forecasts import fan_chart
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.figures.shares import shares_by_assumption


def _of_link(link: str, state: Mapping[str, Any]) -> go.Figure:
    theme = pio.templates.default
    from rhawkes_ui.sharing.replay import chart_at

    pio.templates.default = theme  # Streamlit's own would turn the user's next figures black.
    return standalone(chart_at(link, state)).update_layout(datarevision=None, dragmode=None)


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
            figure = along_time(x.model if x.model.has_likelihood else None, x.events)
        case Comparison():
            figure = ranking_bars(x.table)
        case pd.DataFrame() if "steady_for" in x:
            figure = shares_by_assumption(x)
        case Forecast():
            figure = fan_chart(x)
        case _:
            raise InputError(
                f"There is no figure for a {type(x).__name__}. Give Events, Sequences or Counts, "
                "the result of fit, compare or forecast, or a link to a view."
            )
    return standalone(figure)
