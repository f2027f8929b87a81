"""The app's controls, views and figures. `plot` is public, and all the rest is internal."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import plotly.graph_objects as go

__all__ = ["plot"]


def plot(x: object, **state: Any) -> "go.Figure":
    """The app's figure for data, a result or a link, for a notebook.

    Parameters
    ----------
    x : data of any shape, or the result of `fit`, `residuals`, `diagnose`, `fit_windows`,
        `compare`, `triggered_shares` or `forecast`. Or two fits or two sets of residuals of the
        same events, in a list or in a dictionary by name. Or a link to any view of the app, such
        as "playground?branching_ratio=0.8". If the view has several charts, a name after "#"
        picks one. Only a link makes this function import Streamlit.
    state : with a link, what the link does not hold, such as `file`, the path of your data, and
        `model`. The app's Share menu writes these arguments for you.

    Returns
    -------
    A Plotly figure. A fit is drawn over its data, beside the QQ plot and the autocorrelation of its
    residuals. Two models share those two plots.

    References
    ----------
    The barcodes follow Stindl (2019), Figure 3.2.1, and the plots of two models Figure 3.7.2.

    Examples
    --------
    >>> import rhawkes_ui
    >>> rhawkes_ui.plot(rh.Counts([3, 0, 5])).data[0].name
    'Data'
    """
    # Imported here, so that the launcher can start its server before the slow imports.
    from rhawkes_ui.sharing.notebook import figure_of

    return figure_of(x, state)
