"""From daily prices to extreme losses, value at risk and its backtest."""

import numpy as np
import streamlit as st

from rhawkes_core import Events, InputError, backtest_risk, diagnose
from rhawkes_core.analysis.risk.backtest import MODELS, Backtest, split
from rhawkes_core.analysis.risk.losses import chances_after, daily_losses
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.reading import Table
from rhawkes_ui import tables
from rhawkes_ui.controls.reader import read
from rhawkes_ui.controls.reading_options import Options
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.source import File, choose_source, euro_rates
from rhawkes_ui.display import chart, download, estimates_table, say, with_aside
from rhawkes_ui.excerpt import is_hidden
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures import losses as figures
from rhawkes_ui.figures.canvas import on_clock
from rhawkes_ui.text import decimals, number
from rhawkes_ui.work import on_demand

VIEWS = {
    "threshold": "Threshold",
    "after": "After a large loss",
    "model": "Fitted model",
    "risk": "Value at risk",
}
LEVELS = {"0.95": "95%", "0.975": "97.5%", "0.99": "99%", "0.995": "99.5%"}
REFITS = {"0": "Never", "500": "Every 500 days", "250": "Every 250 days", "125": "Every 125 days"}
RIVALS = {
    "historical": "Rolling historical",
    "filtered": "Volatility-filtered",
    "static": "Static threshold",
}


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


def risk_sentence(result: Backtest, name: str) -> str:
    """How the chosen model did, and the two historical simulations."""
    row = result.table.loc[name]
    fitted = "Fitted once"
    if result.refit:
        fitted = f"Refitted every {result.refit} days to the last {result.window:,}"
    if row["p_value"] >= LEVEL:
        verdict = "the test does not reject it"
    elif row["exceptions"] < row["expected"]:
        verdict = "too few, so it overstates the risk"
    else:
        verdict = "too many, so it understates the risk"
    plain, filtered = result.baseline_table["exceptions"]
    advice = " Try **Refit**." if row["p_value"] < LEVEL and not result.refit else ""
    return (
        f"{fitted}, this model's :violet[**value at risk**] is exceeded on "
        f"**{row['exceptions']:.0f}** of {len(result.outlooks[name].days):,} days, against "
        f"{decimals(row['expected'])} expected: {verdict}. Historical simulation from the last "
        f"{result.window:,} days gives {plain}, or {filtered} if scaled by volatility.{advice}"
    )


def backtest(result: Backtest, name: str, rival: str, dates: np.ndarray) -> None:
    days = result.outlooks[name].days
    beside = result.baselines[rival] if rival in result.baselines else result.outlooks[rival].days
    say(risk_sentence(result, name))
    chart(figures.risk_over_losses(dates, days, beside, RIVALS[rival]), "risk")
    table = tables.backtest(result)
    # After a refit, the AIC would be that of the first window alone.
    st.table(table.drop(columns="ΔAIC") if result.refit else table, border="horizontal")
    st.caption(
        "Each forecast uses only earlier days. The test counts the exceptions, and does not see "
        "whether they come in clusters."
    )
    with st.sidebar:
        download(
            "Forecasts (CSV)",
            "risk.csv",
            (result, name),
            lambda: to_csv(days.assign(date=dates[days.index])),
        )


def fitted_model(result: Backtest, name: str) -> None:
    fit = result.outlooks[name].fit
    say(
        "η is the share of the large losses that earlier ones set off. The impact says how "
        "much more a larger loss excites, and the memory how much it enlarges the next."
    )
    left, right = st.columns(2)
    with left:
        estimates_table(fit)
    checks = {of.capitalize(): diagnose(fit.model, fit.events, of=of) for of in ("times", "marks")}
    right.table(tables.main_checks(checks), border="horizontal")
    right.caption("Residual tests on the training days. Fitting makes their p-values too large.")
    right.table(tables.backtest(result)[["ΔAIC"]].head(len(MODELS)), border="horizontal")


def threshold_view(dates: np.ndarray, prices: np.ndarray, quantile: float, training: float) -> None:
    losses = daily_losses(prices)
    first, threshold = split(losses, quantile, training)
    say(
        f"Do the losses above the :violet[**threshold**], {number(threshold)}%, come in clusters? "
        "Set it where the mean excess starts to follow a straight line."
    )
    left, right = with_aside("mean excess")
    with left:
        chart(figures.losses_over_time(dates, prices, losses, threshold), "losses")
    with right:
        chart(figures.mean_excess_plot(losses[:first], threshold), "mean excess")


def after_view(prices: np.ndarray, quantile: float, training: float) -> None:
    losses = daily_losses(prices)
    threshold = split(losses, quantile, training)[1]
    chances, usual = chances_after(losses, threshold)
    if not is_hidden("sentence"):
        st.markdown(
            f"After a loss of over {number(threshold)}%, the next five trading days brought "
            f"another in **{chances[0]:.0%}** of cases. Of all weeks, "
            f":green[**{usual:.0%}**] had such a loss."
        )
    chart(figures.weeks_after(chances, usual), "weeks")


def analyse(settings: Settings, events: Events) -> None:
    view = settings.view(VIEWS)
    prices, dates = np.asarray(events.marks), on_clock(events.clock, events.times[1:])
    with st.sidebar:
        quantile = settings.slider("quantile", "Threshold, as a quantile", (0.8, 0.99), 0.9)
        training = settings.slider("training", "Share of the days for fitting", (0.3, 0.9), 0.7)
    if view == "threshold":
        threshold_view(dates, prices, quantile, training)
        return
    if view == "after":
        after_view(prices, quantile, training)
        return
    with st.sidebar:
        name = settings.choice("model", "Model", {key: entry[0] for key, entry in MODELS.items()})
        level = float(settings.choice("level", "Level", LEVELS, "0.99"))
        refit, rival = None, ""
        if view == "risk":
            refit = int(settings.choice("refit", "Refit", REFITS)) or None
            rival = settings.choice("beside", "Draw beside it", RIVALS)
    result = on_demand(
        "backtest",
        (events, level, quantile, training, refit),
        "Fitting and forecasting",
        lambda progress: backtest_risk(
            prices, level, quantile, training, refit=refit, progress=progress
        ),
    )
    if result and view == "risk":
        backtest(result, name, rival, dates)
    elif result:
        fitted_model(result, name)


def show(settings: Settings) -> None:
    source = choose_source(settings, {"euro": "Euro reference rates since 1999"})
    file = source if isinstance(source, File) else euro_rates()
    if found := read("losses", file, price_column, noun="days"):
        analyse(settings, found.reading.events)
