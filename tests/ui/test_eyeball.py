"""Every fit can be judged by eye, in round bins and with units."""

import io
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from apps import checked, open_page, show, validate_figures, words
from cases import EVERY_KIND

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.forecasting.forecast import simulate_futures
from rhawkes_core.parameters import slots
from rhawkes_core.verdict.summary import process
from rhawkes_ui.controls.horizon import coming_period
from rhawkes_ui.export.spreadsheet import estimates_csv
from rhawkes_ui.figures.forecasts import fan_chart
from rhawkes_ui.figures.shapes import along_time
from rhawkes_ui.page.tables import estimates
from rhawkes_ui.page.units import units

MODEL = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.3))
CLOCK = Clock(pd.Timestamp("2024-03-13 10:17"), "hours")
EVENTS = replace(rh.simulate(MODEL, 500, seed=1), clock=CLOCK)


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def test_a_barcode_leaves_out_events_only_when_pixels_run_out():
    figure = along_time(MODEL, EVENTS)
    assert len(figure.traces[-1]["x"]) == 3 * len(EVENTS) > 3 * 400
    assert not figure.traces[-1]["showlegend"]
    assert figure.layout["yaxis"]["title"]["text"] == "Events per 6 hours"
    crowd = rh.Events(np.arange(1.0, 3001), 3001)
    assert along_time(MODEL, crowd).traces[-1]["name"] == "Barcode: 1 event in 3"


def test_a_forecast_is_drawn_from_midnight_to_midnight_with_no_dip():
    flat = rh.Hawkes(rh.Poisson(20), 0, rh.Exponential(1))
    past = rh.Events(np.arange(0.025, 500, 0.05), 500, clock=CLOCK)
    figure = fan_chart(simulate_futures(flat, past, 500 + 240, 100, 0), past)
    assert figure.layout["yaxis"]["title"]["text"] == "Events per day"
    for trace in figure.traces[2:]:
        assert set(pd.DatetimeIndex(trace["x"][1:-1]).strftime("%H:%M")) == {"00:00"}
        assert trace["y"] == pytest.approx(480, abs=15)  # A median of 100 has an error of 3.
    assert coming_period(past, 720)[0].startswith("the next 30 days")


def test_export_says_the_first_screens_numbers_in_the_same_units():
    fit = rh.fit(MODEL, EVENTS)
    table, said = estimates(fit), process(fit, "").sentence
    delay, rate = fit.model.delay.mean, fit.model.immigration.rate
    assert f"{60 * delay:.0f} minutes" in said and re.search(r"[\d.]+ per day", said)
    assert table["Estimate"].tolist() == [
        f"{24 * rate:.3g} per day ({rate:.3g} per hour)",
        f"{fit.model.branching_ratio:.3g} per event",
        f"{60 * delay:.3g} minutes ({delay:.3g} hours)",
    ]
    _, error, low, high = 60 * fit.table().loc["delay.mean"].iloc[:4]
    assert table.iloc[2, 1:].tolist() == [f"{error:.2g}", f"{low:.3g} to {high:.3g} minutes"]
    saved = pd.read_csv(io.BytesIO(estimates_csv(fit)), index_col=0)
    assert saved["unit"].tolist() == ["per hour", "per event", "hours"]
    assert saved["in_words"].tolist() == table["Estimate"].tolist()
    assert saved["estimate"].tolist() == pytest.approx(fit.table()["estimate"].tolist())


@pytest.mark.parametrize("kind", ["bursts", "streams", "marks"])
def test_whatever_changes_with_the_unit_of_time_names_it(kind):
    model = EVERY_KIND[kind]
    events = replace(rh.simulate(model, 60, seed=1), clock=CLOCK)
    found = units(rh.fit(model, events, fixed=list(slots(model))))
    for path, (_, description) in slots(model).items():
        assert ("hour" in found[path].own) == bool(description.time_power), path


@pytest.mark.parametrize(
    ("page", "link"),
    [
        ("streams", {"view": "data"}),
        ("losses", {"view": "model"}),
        ("fit", {"view": "forecast", "data": "coal", "hold_out": "true"}),
    ],
)
def test_p_values_come_with_the_qq_plot_and_the_autocorrelation(page, link):
    app = open_page(page, **link)
    assert any("QQ plot and the autocorrelation" in x["layout"]["meta"] for x in charts(app))


def test_a_second_model_from_the_ranking_joins_the_residual_plots():
    def named():
        return [trace["name"] for trace in charts(app)[0]["data"] if trace["showlegend"]]

    app = open_page("fit", data="coal", view="versus")
    validate_figures(app)
    first, second = named()
    assert "Poisson" in second and app.table[0].value.index.tolist() == [first, second]
    (menu,) = (each for each in app.selectbox if each.label == "Second model")
    menu.set_value("renewal-weibull")
    checked(app.run())
    assert named()[0] == first and "Renewal" in named()[1]
    assert "per year" in words(show(app, "export"))
