"""Counts by month, quarter and year, whose bins have their true lengths."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from driving import ROOT
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.forecasting.scores import keep_score
from rhawkes_core.likelihood.counts import expected, with_gradient
from rhawkes_core.simulation.counts import counts_like
from rhawkes_core.verdict.reversal import _bare

MONTHS = pd.date_range("2019-01-01", periods=25, freq="MS")
HAWKES = rh.Hawkes(rh.Poisson(150), 0.5, rh.Exponential(20))


@pytest.fixture(scope="module")
def steady():
    return rh.read_counts(ROOT / "tests" / "quirks" / "calendar_months.csv")


def days_in(data, later=0):
    return pd.date_range(data.clock.origin, periods=len(data) + later, freq="MS").days_in_month


@pytest.mark.parametrize(
    ("times", "months"),
    [
        ({"date": MONTHS}, 1),
        ({"date": MONTHS + pd.offsets.MonthEnd()}, 1),
        ({"date": MONTHS + pd.Timedelta(days=14)}, 1),
        ({"date": pd.date_range("2019-01-01", periods=25, freq="BMS")}, 1),
        ({"date": MONTHS.tz_localize("Europe/Berlin").tz_convert("UTC")}, 1),
        ({"month": MONTHS.strftime("%b %Y")}, 1),
        ({"year": MONTHS.year, "month": MONTHS.month}, 1),
        ({"year": MONTHS.year, "month": MONTHS.month_name()}, 1),
        ({"date": pd.date_range("2019-01-01", periods=9, freq="QE")}, 3),
        ({"period": MONTHS[::3].to_period("Q").astype(str)}, 3),
        ({"year": MONTHS[::3].year, "quarter": MONTHS[::3].quarter}, 3),
        ({"date": pd.date_range("2019-01-01", periods=200, freq="YE")}, 12),
    ],
)
def test_the_edges_are_the_calendars(times, months):
    table = pd.DataFrame(times).assign(cases=300)
    data = rh.read_counts(table.to_csv(index=False).encode())
    edges = pd.date_range("2019-01-01", periods=len(table) + 1, freq=f"{months}MS")
    assert data.clock.to_file(data.edges).tolist() == edges.tolist()
    assert data.to_frame()["time"].tolist() == edges[:-1].tolist()


@pytest.mark.parametrize("days", [28, 30, 91, 364])
def test_even_steps_of_about_a_month_stay_even(days):
    dates = pd.date_range("2019-01-01", periods=12, freq=f"{days}D")
    data = rh.read_counts({"date": dates, "cases": [3] * 12})
    assert np.diff(data.edges) / data.clock.day == pytest.approx(days)


def test_a_steady_rate_shows_no_triggering(steady):
    exact = stats.poisson.logpmf(steady.counts, 300 * days_in(steady)).sum()
    unexcited = replace(HAWKES, immigration=rh.Poisson(300), branching_ratio=0)
    assert rh.log_likelihood(unexcited, steady) == pytest.approx(exact)
    assert rh.fit(HAWKES, steady).model.branching_ratio < 0.15


def test_a_steady_process_has_one_mean_per_day(steady):
    even = replace(steady, counts=300 * days_in(steady))
    assert sum(expected(HAWKES, even))[20:] == pytest.approx(even.counts[20:], rel=1e-6)
    rng = np.random.default_rng(0)
    runs = np.array([counts_like(HAWKES, steady, 10**9, rng).counts for _ in range(40)])
    per_day = (runs / np.asarray(days_in(steady)))[:, 12:]
    for month in (1, 2, 3):
        own = per_day[:, month::12]
        assert own.mean() == pytest.approx(300, abs=4 * own.std() / own.size**0.5)


def test_the_gradient_is_the_slope(steady):
    data = replace(steady, imported=np.arange(len(steady)) % 50)
    slopes = np.concatenate(list(with_gradient(HAWKES, data, [0])[1].values()))

    def at(rate, ratio, delay):
        return rh.log_likelihood(rh.Hawkes(rh.Poisson(rate), ratio, rh.Exponential(delay)), data)

    point = np.array([150, 0.5, 20])
    numeric = [(at(*point + step) - at(*point - step)) / 2e-5 for step in 1e-5 * np.eye(3)]
    assert slopes == pytest.approx(numeric, rel=1e-4)


@pytest.mark.parametrize("length", [28, 30.4375])
def test_a_forecast_of_february_has_28_days(steady, length):
    past = replace(steady, counts=steady.counts[:37])
    unexcited = replace(HAWKES, immigration=rh.Poisson(300), branching_ratio=0)
    future = rh.forecast(unexcited, past, until=past.end + length, paths=400, seed=0)
    assert future.times.tolist() == [past.end, past.end + 28]
    assert future.counts.mean() == pytest.approx(8400, abs=4 * (8400 / 400) ** 0.5)


def test_windows_history_and_reversal_keep_the_calendar(steady):
    table = rh.fit_windows(HAWKES, steady, 50 * steady.width, ["branching_ratio", "delay"])
    assert set(table["start"]) == set(steady.edges[:-1:50])
    later = replace(steady, start=steady.width)
    assert (later.start, later.scored.argmax()) == (31, 1)
    assert later.exposure == pytest.approx(steady.end - 31)
    assert np.diff(_bare(steady, reverse=True).edges).tolist() == days_in(steady)[::-1].tolist()
    assert steady.clock.duration(steady.width) == "1 month"


def test_past_forecasts_are_scored_on_whole_months_that_were_observed(steady):
    def forecaster(past, until):
        return np.random.default_rng(0).poisson(300 * (until - past.end), 200).astype(float)

    score = keep_score(steady, steady.width, forecaster, None)
    assert score.table["observed"].tolist() == steady.counts[-24:].tolist()
    assert score.held(95) >= 21 and score.sign("constant") == 0
    blank = np.arange(len(steady)) == 110
    holed = replace(steady, counts=steady.counts * ~blank, missing=blank)
    observed = keep_score(holed, holed.width, forecaster, None).table["observed"]
    assert observed.tolist() == steady.counts[~blank][-24:].tolist()
