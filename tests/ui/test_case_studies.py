"""The stand-ins for the data of Stindl (2019), and the views that draw its case studies."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from apps import open_page, upload, validate_figures, words
from scipy import stats

import rhawkes_core as rh
from rhawkes_ui.controls.stand_ins import stand_in, stand_ins
from rhawkes_ui.figures.first_look import daily_pattern
from rhawkes_ui.figures.forecasts import running_total
from rhawkes_ui.figures.results import window_scores
from rhawkes_ui.page.tables import losses_in_brief
from rhawkes_ui.views.fit.each_window import _fits, _mean_waits

RENEWAL = {"immigration": "renewal-weibull", "delay": "exponential"}
CLASSICAL = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))


def names_in(app):
    charts = app.get("plotly_chart")
    return [x.get("name") for chart in charts for x in json.loads(chart.proto.spec)["data"]]


def test_every_stand_in_says_that_it_is_simulated():
    for page in ("fit", "streams", "losses"):
        for name, title in stand_ins(page).items():
            file = stand_in(name)
            assert all("simulated" in x.lower() for x in (title, file.name, file.about))


def test_the_stand_in_for_japan_follows_the_published_model():
    file = stand_in("japan")
    published = rh.Hawkes(rh.Renewal(rh.Weibull(0.314, 22.2)), 0.512, rh.Exponential(1266))
    residuals = rh.residuals(published, rh.read_events(file.content, **file.options))
    assert stats.kstest(residuals, "uniform").pvalue > 0.01


def test_the_real_earthquakes_get_the_model_of_the_stand_in(outside_data):
    app = open_page("fit", data="japan", view="forecast", cumulative="true", **RENEWAL)
    assert "These data are simulated" in words(app)
    upload(app, (outside_data / "real-data" / "japan_1885_1980.csv").read_bytes())
    assert "These data are simulated" not in words(app)
    assert app.toggle(key="fit.cumulative").value
    model = app.session_state["data of file on show"].work["kept model"][1]
    assert model.immigration.gap.shape == pytest.approx(0.314, abs=0.005)
    assert model.branching_ratio == pytest.approx(0.512, abs=0.01)


def test_a_link_without_an_impact_holds_for_an_upload_with_magnitudes():
    pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.2, 0], [0.5, 0.2]], [rh.Exponential(1)] * 2)
    table = rh.simulate(pair, 60, seed=1).to_frame()[["time", "type"]]
    table["mag"] = 3 + np.random.default_rng(1).exponential(0.4, len(table))
    app = open_page("streams", view="data", data="trades", impact="none", windowed="true")
    assert "defaults stand in" not in words(app) and "each of 10 sequences" in words(app)
    validate_figures(app)
    upload(app, table.to_csv(index=False).encode())
    assert "Delay mean" in words(app) and "Impact" not in words(app)
    assert "Impact" in words(app.selectbox(key="streams.impact").set_value("exponential").run())


def test_each_sequence_has_its_own_fit_and_mean_waits():
    runs = rh.Sequences([rh.simulate(CLASSICAL, 150, seed=seed) for seed in (1, 2)])
    model = rh.Hawkes(rh.Renewal(rh.Weibull(1, 1)), 0.5, rh.Exponential(1))
    waits = _mean_waits(model, _fits(model, runs, runs.end, [], None))
    second = rh.fit(model, runs[1]).model
    expected = [1.5, 2.5, second.immigration.gap.expectation, second.delay.mean]
    assert waits.iloc[1].tolist() == pytest.approx(expected, rel=1e-3)


def test_a_window_with_no_triggering_has_no_delay():
    regular = rh.Events(np.arange(1, 80), 80)
    waits = _mean_waits(CLASSICAL, _fits(CLASSICAL, regular, 40, [], None))
    assert waits["triggered"].isna().all()
    assert waits["background"].tolist() == pytest.approx([1, 40 / 39], rel=1e-4)


def test_a_z_score_is_the_estimate_over_its_error_and_0_at_the_boundary():
    rows = {"start": [0, 1], "end": [1, 2], "estimate": [0.3, 0], "std_error": [0.1, np.inf]}
    canvas = window_scores(pd.DataFrame(rows).assign(parameter="a"), {"a": "A"}, None)
    assert canvas.traces[-1]["y"] == pytest.approx([3, 0])


def test_the_daily_pattern_follows_the_clock_and_the_time_watched():
    quiet = pd.date_range("2024-05-01 06:05", "2024-05-03 11:55", freq="10min")
    busy = quiet[quiet.hour == 9] + pd.Timedelta("2min")
    events = rh.read_events(quiet.union(busy), start="2024-05-01 06:00", end="2024-05-03 12:00")
    canvas = daily_pattern(events)
    assert canvas.layout["yaxis"]["title"]["text"] == "Mean wait (minutes)"
    assert canvas.traces[0]["y"] == pytest.approx([10] * 9 + [5] + [10] * 14)


def test_the_running_total_ends_at_the_forecast_and_at_what_happened():
    whole = rh.simulate(CLASSICAL, 100, seed=1)
    future = rh.forecast(CLASSICAL, whole.between(0, 80), 100, paths=101, seed=1)
    *_, median, outcome = running_total(future, whole, whole.clock).traces
    assert median["y"][[0, -1]].tolist() == [0, np.median(future.counts)]
    assert outcome["y"][[0, -1]].tolist() == [0, (whole.times > 80).sum()]


def test_streams_hold_out_their_end_and_count_what_happened_in_each():
    app = open_page("streams", view="data", data="fiji", hold_out="true", cumulative="true")
    table = pd.read_csv(io.BytesIO(stand_in("fiji").content))
    came = table[table["time"] > 9131 - 365.25]["type"].value_counts().sort_index()
    shown = next(x.value for x in app.table if "What happened" in x.value)
    assert shown["What happened"].astype(int).tolist() == came.tolist()
    validate_figures(app)


def test_the_summary_of_losses_agrees_with_scipy():
    losses = np.random.default_rng(1).standard_t(5, 500)
    row = losses_in_brief(losses, 1.0).iloc[0]
    assert float(row["Kurtosis"]) == pytest.approx(stats.kurtosis(losses, fisher=False), rel=0.01)
    assert float(row["Median excess"]) == pytest.approx(np.median(losses[losses > 1]) - 1, rel=0.01)


def test_a_second_model_stands_beside_each_measure_of_risk():
    app = open_page("losses", data="jbh", view="risk", model="gamma", beside="exponential")
    names = names_in(app)
    assert names.count("Classical Hawkes") == 2 and "Classical Hawkes: shortfall" in names
    validate_figures(app)
