"""The reproduction number and the forecasts, as the pages give them."""

import re

import numpy as np
import pandas as pd
import pytest
from apps import (
    checked,
    open_page,
    opened,
    press,
    show,
    upload,
    words,
)
from driving import ROOT

import rhawkes_core as rh


def typed_delay(app, mean, deviation):
    for box, value in zip(app.main.number_input, (mean, deviation), strict=False):
        box.set_value(value)
    return checked(app.run())


def test_daily_cases_give_the_reproduction_number_and_next_week_in_three_actions():
    days = pd.date_range("2021-03-01", periods=84)
    cases = np.random.default_rng(1).poisson(20 * np.exp(0.04 * np.arange(84)))
    content = pd.DataFrame({"date": days, "cases": cases}).to_csv(index=False).encode()
    app = press(upload(open_page("fit"), content), "See it over time")
    assert "Type the serial interval" in words(app)
    said = words(typed_delay(app, 5.0, 2.0))
    growth = (1 + 0.04 * 4 / 5) ** (25 / 4)  # Wallinga and Lipsitch (2007), for a gamma law.
    found = float(re.search(r"reproduction number was ([\d.]+)", said)[1])
    assert found == pytest.approx(growth, abs=0.05) and "are growing" in said
    sentence = re.search(r"In the next week, from 24 May 2021 to 30 May 2021, .*? to [\d,]+", said)
    assert sentence[0] in words(show(app, "forecast")) and "earlier periods" in words(app)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12", "next 12 hours"),
        ("2 days", "next 2 days"),
        ("2019-07-16", "to 16 Jul 2019"),
        ("2019-07-01", "must reach past the end"),
        ("soon", "must be a date"),
    ],
)
def test_the_horizon_is_a_length_or_a_date(text, expected):
    link = {"view": "forecast", "delay": "exponential", "impact": "none", "uncertain": "false"}
    assert expected in words(open_page("fit", horizon=text, **link))


def test_sessions_are_forecast_over_the_next_open_day_and_show_the_time_of_day():
    model = rh.Hawkes(rh.Poisson(4), 0.5, rh.Exponential(0.01))
    times = [
        day + pd.to_timedelta(9 + rh.simulate(model, 8, seed=seed).times, "h")
        for seed, day in enumerate(pd.bdate_range("2024-04-01", periods=10))
    ]
    content = pd.DataFrame({"time": np.concatenate(times)}).to_csv(index=False).encode()
    app = upload(open_page("fit", view="forecast"), content)
    assert re.search(r"next session, on 15 Apr 2024 from 09:0\d to 1[67]:", words(app))
    assert "earlier periods" in words(app)
    assert re.search(r"highest around \d\d:\d\d", words(show(app, "windows")))


def test_streams_and_losses_say_what_comes_next():
    said = words(opened(open_page("streams", view="data"), "streams next"))
    assert "simulated futures" in said and "held-out" in said
    assert "Tomorrow's 99% value at risk" in words(open_page("losses", view="risk"))


@pytest.mark.parametrize("view", ["windows", "forecast"])
def test_a_link_keeps_its_model_where_a_delay_is_known(view):
    app = open_page("fit", data="sars", view=view, immigration="poisson", delay="gamma")
    assert "defaults stand in" not in words(app) and app.query_params["delay"] == "gamma"


def test_no_heading_changes_a_number():
    content, said = (ROOT / "tests" / "quirks" / "headed_confirmed.csv").read_bytes(), []
    for heading in (b"cases", b"count"):
        app = upload(open_page("fit", view="windows"), content.replace(b"confirmed", heading))
        said.append(re.findall(r"\d[\d.,]*", words(typed_delay(app, 5.0, 2.0))))
    assert said[0] == said[1] and "1.21" in said[0]


def test_late_reports_are_left_out_until_the_visitor_says_that_there_are_none():
    content = (ROOT / "tests" / "quirks" / "late_reports_5_days.csv").read_bytes()
    app = typed_delay(upload(open_page("fit", view="windows"), content), 5.0, 2.0)
    assert "with full reports" in words(app) and "are growing" in words(app)
    app.sidebar.number_input[0].set_value(0.0)
    assert "die out" in words(checked(app.run()))


def test_late_reports_get_no_caution_where_the_reproduction_number_allows_for_them():
    reported = np.append(np.ones(50), [0.9, 0.7, 0.4, 0.1])
    cases = np.random.default_rng(1).poisson(500 * reported)
    table = pd.DataFrame({"date": pd.date_range("2021-03-01", periods=54), "cases": cases})
    app = upload(open_page("fit", view="windows"), table.to_csv(index=False).encode())
    caution = "look incomplete"
    assert caution in words(show(app, "windows"))
    said = words(typed_delay(app, 5.0, 2.0))
    assert "reports are not all in yet" in said and caution not in said
    assert caution not in words(show(app, "forecast"))
    assert caution in words(checked(app.radio(key="fit.basis").set_value("model").run()))
    (mend,) = (x for x in show(app, "windows").toggle if x.label == "Allow for faults of reporting")
    assert caution in words(checked(mend.set_value(False).run()))
