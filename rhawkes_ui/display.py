"""Showing results: charts and test sentences."""

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from rhawkes_core.diagnostics.diagnose import REJECTS
from rhawkes_core.diagnostics.poisson_tests import CHECKS
from rhawkes_core.inference.result import Fit
from rhawkes_ui.tables import estimates
from rhawkes_ui.text import p_text, plain

MAIN_CHECKS = {name: CHECKS[name] for name in list(CHECKS)[:3]}

_CHART = {
    "displaylogo": False,
    "modeBarButtons": [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
    "showTips": False,
}


def chart(figure: go.Figure, key: str) -> None:
    """With a key, the browser updates the chart in place and does not build it anew."""
    st.plotly_chart(figure, key=f"chart-{key}", config=_CHART, alt=figure.layout.meta)


def estimates_table(fit: Fit) -> None:
    """The estimates with their errors and intervals, and the fit's warnings."""
    st.table(estimates(fit), border="horizontal")
    for warning in fit.warnings:
        st.warning(plain(warning))


def test_sentence(name: str, row: pd.Series) -> str:
    if pd.isna(row["p_value"]):
        return f"**{name}**: {row['verdict']}."
    sign = ":red[✗]" if row["verdict"] == REJECTS else ":green[✓]"
    return f"{sign} **{name}** {row['verdict']} ({p_text(row['p_value'])})."


def test_results(table: pd.DataFrame) -> None:
    """A sentence for each test, three to a row."""
    rows = list(table.iterrows())
    for start in range(0, len(rows), 3):
        for column, (name, row) in zip(st.columns(3), rows[start : start + 3], strict=False):
            column.markdown(test_sentence(name, row), help=row["detects"])
