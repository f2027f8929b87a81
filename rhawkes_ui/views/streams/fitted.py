"""Several streams fitted to a file with a type column."""

import io
from functools import cache

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import InputError, diagnose
from rhawkes_core.analysis.cross_effects import StreamFits, fit_streams
from rhawkes_core.analysis.risk.losses import daily_losses
from rhawkes_core.fitting.likelihood_ratio import likelihood_ratio
from rhawkes_core.fitting.result import ROUGH
from rhawkes_core.models.saving import to_json
from rhawkes_core.reading import Table
from rhawkes_ui.controls.chosen import QUICK
from rhawkes_ui.controls.reader import read
from rhawkes_ui.controls.reading_options import Options
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.source import File, choose_source, euro_rates
from rhawkes_ui.display import chart, download, estimates_table
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.figures.streams import matrix, typed_barcodes
from rhawkes_ui.tables import main_checks
from rhawkes_ui.text import decimals, p_text, plain
from rhawkes_ui.work import on_demand, remembered

MOST_STREAMS = 6
IMMIGRATIONS = {"poisson": "Poisson", "renewal-weibull": "Renewal (Weibull)"}


@cache
def currency_shocks() -> File:
    """The days with each currency's largest 5% of moves against the euro."""
    rates, shocks = pd.read_csv(io.BytesIO(euro_rates().content)), []
    for currency in ("USD", "JPY"):
        moves = np.abs(daily_losses(rates[currency]))
        days = rates["date"][1:][moves > np.quantile(moves, 0.95)]
        shocks.append(pd.DataFrame({"date": days, "currency": currency}))
    content = pd.concat(shocks).to_csv(index=False).encode()
    about = "The largest 5% of daily moves in the European Central Bank's reference rates."
    return File("euro_shocks.csv", content, {"unit": "days"}, about)


def _type_column(table: Table, settings: Settings) -> Options:
    columns = remembered("type columns", table, lambda: table.label_columns(MOST_STREAMS))
    if not columns:
        raise InputError(
            f"No column has 2 to {MOST_STREAMS} different values, so there are no streams. "
            "Add a column that gives each event's type."
        )
    with st.sidebar:
        return {"types": settings.choice("types", "Type column", {name: name for name in columns})}


def show(settings: Settings) -> None:
    source = choose_source(settings, {"currencies": "Large moves of the dollar and the yen"})
    found = read(
        settings.page, source if isinstance(source, File) else currency_shocks(), _type_column
    )
    if found is None:
        return
    events, names = found.reading.events, found.reading.events.type_names
    if len(names) < 2:
        raise InputError("Only one type is left. Widen the window or the filter.")
    with st.sidebar:
        chosen = settings.choice("immigration", "Immigration", IMMIGRATIONS)
    one_run = events.shape == "events"
    chart(typed_barcodes(events, names) if one_run else along_time(None, events), "barcodes")
    button = "Fit the streams" if events.count > QUICK else None
    if results := on_demand(
        "streams",
        events,
        "Fitting each stream",
        lambda p: fit_streams(events, IMMIGRATIONS, p),
        button,
    ):
        _report(results, chosen, names)


def _report(results: StreamFits, chosen: str, names: tuple[str, ...]) -> None:
    result, numbers = results.fits[chosen], range(len(names))
    table = result.table()

    def cell(child: int, parent: int) -> str:
        value, _, lower, upper, note = table.loc[f"branching[{child}][{parent}]"]
        return f"{value:.2f}<br>" + (f"{lower:.2f} to {upper:.2f}" if note in ("", ROUGH) else note)

    left, right = st.columns(2)
    with left:
        cells = [[cell(child, parent) for parent in numbers] for child in numbers]
        title = f"Children per parent. Spectral radius {result.model.spectral_radius:.2f}"
        chart(matrix(result.model.branching_matrix, cells, names, 300, title), "matrix")
    poisson, renewal = results.fits.values()
    lines = [
        f"**{plain(names[parent])}** {'excites' if p < 0.05 else 'is not shown to excite'} "
        f"**{plain(names[child])}** ({p_text(p)})."
        for parent, child, _, _, p in results.effects[chosen].itertuples(index=False)
    ]
    lines.append(
        f"{'Renewal' if renewal.aic < poisson.aic else 'Poisson'} immigration fits better, by "
        f"{decimals(abs(renewal.aic - poisson.aic))} in AIC (likelihood-ratio test of Poisson: "
        f"{p_text(likelihood_ratio(poisson, renewal).p_value)})."
    )
    right.markdown("\n".join(f"- {line}" for line in lines))

    def checks() -> pd.DataFrame:
        model, events = result.model, result.events
        rows = {"All times": diagnose(model, events), "Types": diagnose(model, events, of="types")}
        return main_checks(
            rows
            | {f"Times of {plain(names[m])}": diagnose(model, events, stream=m) for m in numbers}
        )

    right.table(remembered("stream checks", result, checks), border="horizontal")
    right.caption("Residual tests. Their p-values are too large, as the model was fitted.")
    with st.expander("All estimates and warnings" if result.warnings else "All estimates"):
        st.caption(
            "Streams by number: " + ", ".join(f"{m + 1} is {plain(names[m])}" for m in numbers)
        )
        estimates_table(result)
    with st.sidebar:
        download(
            "Model (JSON)",
            "model.json",
            result,
            lambda: to_json(result.model, result.events.clock.unit),
        )
