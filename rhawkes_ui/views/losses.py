"""From daily prices to extreme losses, value at risk and its backtest."""

import numpy as np
import streamlit as st

from rhawkes_core import Events, InputError, backtest_risk, diagnose
from rhawkes_core.analysis.risk.backtest import MODELS, Backtest, split
from rhawkes_core.analysis.risk.losses import daily_losses
from rhawkes_core.reading import Table
from rhawkes_ui import tables
from rhawkes_ui.controls.reader import Options, read
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.source import File, choose_source, euro_rates
from rhawkes_ui.display import chart, download, estimates_table
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures import losses as figures
from rhawkes_ui.figures.canvas import on_clock
from rhawkes_ui.text import number
from rhawkes_ui.work import on_demand

VIEWS = {"threshold": "Threshold", "model": "Fitted model", "risk": "Value at risk"}
LEVELS = {"0.95": "95%", "0.975": "97.5%", "0.99": "99%", "0.995": "99.5%"}


def price_column(table: Table, settings: Settings) -> Options:
    columns = {name: name for name in table.numeric_columns()}
    if not columns:
        raise InputError("No column holds numbers, so there are no prices. Add a price column.")
    likely = [
        name for word in ("adj close", "close", "price") for name in columns if word in name.lower()
    ]
    undated = "date" not in table.kinds.values()  # Then the first numbers are the days.
    with st.sidebar:
        default = likely[0] if likely else list(columns)[-undated]
        return {
            "marks": settings.choice("price", "Price column", columns, default),
            "ties": "merge",
        }


def backtest(result: Backtest, name: str, dates: np.ndarray) -> None:
    days = result.outlooks[name].days
    st.markdown(
        "Each day's :violet[**value at risk**] uses only earlier days. A good model is exceeded "
        "as often as its level says, so a small p rejects it."
    )
    chart(figures.risk_over_losses(dates, days, result.outlooks["static"].days), "risk")
    st.table(tables.backtest(result), border="horizontal")
    with st.sidebar:
        download(
            "Forecasts (CSV)",
            "risk.csv",
            (result, name),
            lambda: to_csv(days.assign(date=dates[days.index])),
        )


def fitted_model(result: Backtest, name: str) -> None:
    fit = result.outlooks[name].fit
    st.markdown(
        "η is the share of the large losses that earlier ones set off. The impact says how "
        "much more a larger loss excites, and the memory how much it enlarges the next."
    )
    left, right = st.columns(2)
    with left:
        estimates_table(fit)
    checks = {of.capitalize(): diagnose(fit.model, fit.events, of=of) for of in ("times", "marks")}
    right.table(tables.main_checks(checks), border="horizontal")
    right.caption("Residual tests on the training days. Fitting makes their p-values too large.")
    right.table(tables.backtest(result)[["ΔAIC"]], border="horizontal")


def threshold_view(dates: np.ndarray, prices: np.ndarray, quantile: float, training: float) -> None:
    losses = daily_losses(prices)
    first, threshold = split(losses, quantile, training)
    st.markdown(
        f"Do the losses above the :violet[**threshold**], {number(threshold)}%, come in clusters? "
        "Set it where the mean excess starts to follow a straight line."
    )
    left, right = st.columns([5, 2])
    with left:
        chart(figures.losses_over_time(dates, prices, losses, threshold), "losses")
    with right:
        chart(figures.mean_excess_plot(losses[:first], threshold), "mean excess")


def analyse(settings: Settings, events: Events) -> None:
    view = settings.view(VIEWS)
    prices, dates = np.asarray(events.marks), on_clock(events.clock, events.times[1:])
    with st.sidebar:
        quantile = settings.slider("quantile", "Threshold, as a quantile", (0.8, 0.99), 0.9)
        training = settings.slider("training", "Share of the days for fitting", (0.3, 0.9), 0.7)
    if view == "threshold":
        threshold_view(dates, prices, quantile, training)
        return
    with st.sidebar:
        name = settings.choice("model", "Model", {key: entry[0] for key, entry in MODELS.items()})
        level = float(settings.choice("level", "Level", LEVELS, "0.99"))
    result = on_demand(
        "backtest",
        (events, level, quantile, training),
        "Fitting and forecasting",
        lambda progress: backtest_risk(prices, level, quantile, training, progress=progress),
    )
    if result and view == "risk":
        backtest(result, name, dates)
    elif result:
        fitted_model(result, name)


def show(settings: Settings) -> None:
    source = choose_source(settings, {"euro": "Euro reference rates since 1999"})
    file = source if isinstance(source, File) else euro_rates()
    if found := read("losses", file, price_column, noun="days"):
        analyse(settings, found.reading.events)
