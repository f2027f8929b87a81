"""From daily prices to extreme losses, value at risk and its backtest."""

import math
from collections.abc import Callable
from functools import partial
from typing import cast

import numpy as np
import streamlit as st

from rhawkes_core import Events, InputError, backtest_risk, diagnose
from rhawkes_core.data.clock import Clock
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.forecasting.forecast import median_wait, next_event_curves
from rhawkes_core.forecasting.risk.backtest import MODELS, Backtest, RiskForecast, split, tomorrow
from rhawkes_core.forecasting.risk.losses import (
    chances_after,
    closing_prices,
    clustering_p_value,
    daily_losses,
)
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading import Table
from rhawkes_core.reading.cells.kinds import words_of
from rhawkes_core.reading.prices import positive_prices
from rhawkes_core.reading.roles import price_columns, series_column
from rhawkes_ui.controls.reader import Read, Reader
from rhawkes_ui.controls.reading_options import Options
from rhawkes_ui.controls.saving import choices_of
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.source import choose_source, euro_rates
from rhawkes_ui.export.spreadsheet import to_csv
from rhawkes_ui.figures import losses as figures
from rhawkes_ui.figures.analysis import next_event_law
from rhawkes_ui.figures.canvas import on_clock
from rhawkes_ui.figures.residuals import overlaid
from rhawkes_ui.page import tables
from rhawkes_ui.page.caution import Caution, show_cautions
from rhawkes_ui.page.display import (
    chart,
    download,
    estimates_table,
    folded,
    headline,
    say,
    show_caption,
    show_table,
    show_text,
    show_warning,
    with_aside,
)
from rhawkes_ui.page.excerpt import in_excerpt, is_hidden
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.server.files import File
from rhawkes_ui.text import decimals, number, plain, plain_message

VIEWS = {
    "threshold": "Threshold",
    "tail": "The tail",
    "after": "After a large loss",
    "model": "Fitted model",
    "risk": "Value at risk",
}
LEVELS = {"0.95": "95%", "0.975": "97.5%", "0.99": "99%", "0.995": "99.5%"}
REFITS = {"0": "Never", "500": "Every 500 days", "250": "Every 250 days", "125": "Every 125 days"}
_AMOUNTS = {"volume", "vol", "size", "qty", "quantity", "shares", "id"}
RIVALS = {
    "historical": "Rolling historical",
    "filtered": "Volatility-filtered",
    **{name: label for name, (label, _) in MODELS.items()},
}


def price_column(table: Table, settings: Settings) -> Options:
    columns = {name: name for name in table.numeric_columns()}
    if not columns:
        raise InputError("No column holds numbers, so there are no prices. Add a price column.")
    usable = [name for name in columns if not _AMOUNTS.intersection(words_of(name))] or list(
        columns
    )
    undated = "date" not in table.kinds.values()  # Then the first numbers are the days.
    default = [*price_columns(table), usable[-undated]][0]
    options = {"marks": settings.choice("price", "Price column", columns, default)}
    if name := remembered(f"{settings.page} series", table, lambda: [series_column(table)])[0]:
        labels = {label: label for label in table.labels(name)}
        series = settings.choice("series", f"Series in “{plain(name)}”", labels)
        return options | {"where": [(name, "==", series)], "ties": "merge"}
    return options | {"ties": "merge"}


def risk_answer(result: Backtest, name: str) -> tuple[str, list[tuple[str, str, str]]]:
    row, days = result.table.loc[name], len(result.outlooks[name].days)
    fitted = f"Refitted every {result.refit} days" if result.refit else "Fitted once"
    word, finding = "Yes", "about as often as it should be"
    if row["p_value"] < LEVEL:
        few = row["exceptions"] < row["expected"]
        word = "No"
        finding = (
            "too rarely, so it overstates the risk"
            if few
            else "too often, so it understates the risk"
        )
    plainly, _ = result.baseline_table["exceptions"]
    return (
        f"**Does the model pass its backtest? {word}.** {fitted}, its :violet[**value at risk**] "
        f"is exceeded {finding}.",
        [
            ("Exceeded on", f"{row['exceptions']:.0f} days", f"of {days:,}"),
            ("Expected", f"{decimals(row['expected'])} days", "if it is right"),
            ("Historical simulation", f"{plainly} days", "a simple rival"),
        ],
    )


def backtest(
    settings: Settings, result: Backtest, name: str, rival: str, dates: np.ndarray
) -> None:
    days = result.outlooks[name].days
    beside = result.baselines[rival] if rival in result.baselines else result.outlooks[rival].days
    if not in_excerpt():
        headline(*risk_answer(result, name))
    if result.table.loc[name, "p_value"] < LEVEL and not result.refit and settings.whole:
        text = "Markets change, and this model was fitted only once."
        show_cautions([Caution(text, "Refit every 250 days", partial(settings.set, refit="250"))])
    chart(figures.risk_over_losses(dates, days, beside, RIVALS[rival], rival in MODELS), "risk")
    if is_hidden("table"):
        return
    table = tables.backtest(result)
    # After a refit, the AIC would be that of the first window alone.
    show_table(table.drop(columns="ΔAIC") if result.refit else table)
    show_caption(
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


def next_day(losses: np.ndarray, name: str, rival: str, quantile: float, level: float) -> None:
    def ahead(model: str) -> tuple[RiskForecast, tuple[Floats, Floats, Floats]]:
        found = tomorrow(model, losses, quantile, level)
        return found, next_event_curves(found.fit.model, cast(Events, found.fit.events))

    inputs = losses.tobytes(), quantile, level
    found, curves = remembered("tomorrow", (name, inputs), partial(ahead, name))
    median = median_wait(*curves)
    say(
        f"**Tomorrow's {100 * level:g}% value at risk is a loss of "
        f"{number(found.days['value_at_risk'].iloc[0], 2)}%.** The next large loss has an even "
        f"chance of coming within {math.ceil(median):,} trading days."
    )
    box = folded(
        "The wait for the next large loss", "next loss open", ["next-loss"], rival in MODELS
    )
    if box.open:
        laws = {RIVALS[name]: curves}
        if rival in MODELS:
            laws[RIVALS[rival]] = remembered("rival", (rival, inputs), partial(ahead, rival))[1]
        with box:
            chart(next_event_law(laws, Clock(0.0, "trading days")), "next loss")


def fitted_model(result: Backtest, name: str) -> None:
    fit = result.outlooks[name].fit
    say(
        "η is the share of the large losses that earlier ones triggered. The impact says how many "
        "more a larger loss triggers, and the memory says how much larger those are. Times are in "
        "trading days, and losses in % of the price."
    )
    left, right = st.columns(2)
    with left:
        estimates_table(fit)
        show_table(tables.backtest(result)[["ΔAIC"]].head(len(MODELS)))
    checks = {of.capitalize(): diagnose(fit.model, fit.events, of=of) for of in ("times", "marks")}
    with right:
        changes = {of: time_change(fit.model, fit.events, of.lower()) for of in checks}
        chart(overlaid(changes, 290, 0.16), "residuals")
        show_table(tables.main_checks(checks))
        show_caption("Residual tests on the training days. Fitting makes their p-values too large.")


def _do_they_cluster(losses: np.ndarray, threshold: float) -> None:
    (after, *_), usual = chances_after(losses, threshold, weeks=1)
    answer = (
        "No sign of it.** A large loss is about as likely in the week after one as in any other."
    )
    if clustering_p_value(losses, threshold) < LEVEL:
        answer = "Yes.** A large loss is more likely in the week after another than in other weeks."
    headline(
        f"**Do large losses come in clusters? {answer}",
        [
            ("A large loss", f"over {number(threshold, 2)}%", "in one day"),
            ("Its chance", f"{usual:.0%}", "in any week"),
            ("After another", f"{after:.0%}", "in the next week"),
        ],
    )


def threshold_view(dates: np.ndarray, prices: np.ndarray, quantile: float, training: float) -> None:
    losses = daily_losses(prices)
    first, threshold = split(losses, quantile, training)
    if not in_excerpt():
        _do_they_cluster(losses, threshold)
    left, right = with_aside("mean excess")
    with left:
        chart(figures.losses_over_time(dates, prices, losses, threshold), "losses")
    with right:
        chart(figures.mean_excess_plot(losses[:first], threshold), "mean excess")
    say(
        "The mean excess is the average amount by which a loss passes a threshold. A good "
        ":violet[**threshold**] lies where that curve starts to follow a straight line."
    )
    if not in_excerpt():
        show_table(tables.losses_in_brief(losses[:first], threshold), hide_index=True)
        show_caption(
            "Of the days for fitting, in % of the price. A normal law has a kurtosis of 3."
        )


def tail_view(prices: np.ndarray, quantile: float, training: float) -> None:
    losses = daily_losses(prices)
    say(
        "How many days lost at least so much? A :green[**normal law**] is fitted to all the days, "
        "and a :violet[**generalised Pareto law**] to those above the threshold."
    )
    chart(figures.tail_plot(losses, split(losses, quantile, training)[1]), "tail")


def after_view(prices: np.ndarray, quantile: float, training: float) -> None:
    losses = daily_losses(prices)
    threshold = split(losses, quantile, training)[1]
    chances, usual = chances_after(losses, threshold)
    if not is_hidden("sentence"):
        show_text(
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
    unfitted: dict[str, Callable[..., None]] = {
        "threshold": partial(threshold_view, dates),
        "tail": tail_view,
        "after": after_view,
    }
    if view in unfitted:
        unfitted[view](prices, quantile, training)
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
    if result:
        settings.shows(result.outlooks[name].fit.model)
    if result and view == "risk":
        if settings.whole:
            losses = daily_losses(prices)
            next_day(losses[-result.window :] if refit else losses, name, rival, quantile, level)
        backtest(settings, result, name, rival, dates)
    elif result:
        fitted_model(result, name)


def _daily_prices(found: Read) -> tuple[Events, Events]:
    """All the prices, and each day's last."""

    if (column := found.call.options["marks"]) in found.reading.time_columns:
        raise InputError(f"“{column}” holds the times, so choose or add another column of prices.")

    def work() -> tuple[Events, Events]:
        daily = closing_prices(prices := positive_prices(found.table, found.reading))
        daily_losses(np.asarray(daily.marks))  # It refuses too few days.
        return prices, daily

    return remembered("daily prices", found.reading, work)


def show(settings: Settings) -> None:
    reader = Reader("losses", price_column, _daily_prices, noun="prices")
    source = choose_source(settings, {"euro": "Euro reference rates since 1999"}, reader.accepts)
    file = source if isinstance(source, File) else euro_rates()
    if found := reader.read(file):
        if settings.whole:
            show_cautions(found.cautions[:1])
        prices, daily = _daily_prices(found)
        for warning in prices.warnings:
            show_warning(plain_message(warning))
        if len(daily) < len(prices):
            show_caption(f"The last price of each of the {len(daily):,} days is used.")
        with choices_of(file, settings, found.shape, found.options):
            analyse(settings, daily)
