"""The app's controls, views and figures. `plot` is public, and all the rest is internal."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from rhawkes_core import Comparison, Counts, Events, Fit, Forecast, Sequences

__all__ = ["plot"]


def plot(x: "Events | Sequences | Counts | Fit | Comparison | Forecast") -> "go.Figure":
    """The app's figure for data or a result, for a notebook. Streamlit is not imported.

    Parameters
    ----------
    x : data of any shape, or the result of `fit`, `compare` or `forecast`.

    Returns
    -------
    A Plotly figure: the data along time, with a fit's intensity or mean; how far each model of a
    comparison lies behind the best; or a forecast's fan chart.

    References
    ----------
    The barcodes follow Stindl (2019), Figure 3.2.1.

    Examples
    --------
    >>> import rhawkes_ui
    >>> rhawkes_ui.plot(rh.Counts([3, 0, 5])).data[0].name
    'Data'
    """
    # Imported here, so that the launcher can start its server before the slow imports.
    from rhawkes_ui.notebook import figure_of

    return figure_of(x)
