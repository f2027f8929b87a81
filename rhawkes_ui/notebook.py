"""The app's figures for a notebook. Nothing here imports Streamlit."""

import plotly.graph_objects as go

from rhawkes_core.analysis.compare import Comparison
from rhawkes_core.analysis.forecast import Forecast
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.result import Fit
from rhawkes_ui.figures.analysis import ranking_bars
from rhawkes_ui.figures.canvas import Canvas, standalone
from rhawkes_ui.figures.forecasts import fan_chart
from rhawkes_ui.figures.shapes import along_time


def figure_of(x: object) -> go.Figure:
    figure: Canvas | go.Figure
    match x:
        case Data():
            figure = along_time(None, x)
        case Fit():
            figure = along_time(x.model if x.model.has_likelihood else None, x.events)
        case Comparison():
            figure = ranking_bars(x.table)
        case Forecast():
            figure = fan_chart(x)
        case _:
            raise InputError(
                f"There is no figure for a {type(x).__name__}. Give Events, Sequences or Counts, "
                "or the result of fit, compare or forecast."
            )
    return standalone(figure)
