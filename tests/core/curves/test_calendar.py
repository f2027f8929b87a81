"""The calendar's factors: as a curve, as counted from data, and as a rival to triggering."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.curves.seasons import count_factors
from rhawkes_core.curves.table import tabulate
from rhawkes_core.data.clock import Clock
from rhawkes_core.models.catalogue import candidates

QUIRKS = Path(__file__).parents[2] / "quirks"
OPEN_HOURS, WORKING_DAYS = (0,) * 9 + (3,) * 8 + (0,) * 7, (1.4,) * 5 + (0, 0)


def dated(model, days, seed=1):
    times = rh.simulate(model, days, seed=seed).times
    return rh.Events(times, days, clock=Clock(pd.Timestamp("2001-01-01"), "days"))


@pytest.mark.parametrize("origin", ["2023-12-30 17:20", "1969-11-02 01:00", "1569-12-01"])
def test_it_agrees_with_the_dates_of_pandas_minute_by_minute(origin):
    hours, weekdays, months = (np.random.default_rng(1).random(size) for size in (24, 7, 12))
    curve = rh.Calendar(rh.ExponentialTrend(2, 1e-3), hours, weekdays, months, origin, day=24)
    dates = pd.date_range(origin, periods=100 * 1440, freq="min", unit="s")
    factors = hours[dates.hour] * weekdays[dates.day_of_week] * months[dates.month - 1]
    t, clock = np.arange(len(dates)) / 60, (np.cumsum(factors) - factors) / 60
    np.testing.assert_allclose(curve(t), factors * 2 * np.exp(1e-3 * clock), rtol=1e-6)
    np.testing.assert_allclose(curve.integral(t), 2e3 * np.expm1(1e-3 * clock), atol=1e-5)


def test_simulated_events_keep_to_the_open_times_and_give_the_factors_back():
    events = dated(
        rh.Hawkes(rh.Poisson(rh.Calendar(5, OPEN_HOURS, WORKING_DAYS)), 0, rh.Exponential(1)), 980
    )
    dates, found = events.clock.to_file(events.times), count_factors(events)
    assert set(dates.hour) == set(range(9, 17)) and set(dates.day_of_week) == set(range(5))
    assert abs(len(events) - 4900) < 4 * 70
    assert found.keys() == {"hours", "weekdays"}
    assert found["hours"] == pytest.approx(OPEN_HOURS, abs=4 * 3 / np.sqrt(4900 / 8))
    assert found["weekdays"] == pytest.approx(WORKING_DAYS, abs=4 * 1.4 / np.sqrt(4900 / 5))


def test_dates_with_no_time_belong_to_their_own_weekday_and_have_no_hours():
    days = pd.bdate_range("2020-01-01", periods=1500)[np.random.default_rng(1).random(1500) < 0.3]
    found = count_factors(rh.read_events(pd.DataFrame({"date": days})))
    assert found.keys() == {"weekdays"}
    assert (found["weekdays"] > 1).tolist() == [True] * 5 + [False] * 2


def test_large_clusters_do_not_pass_for_a_calendar():
    model = rh.Hawkes(rh.Poisson(0.03), 0.95, rh.Exponential(0.3))
    assert not any(count_factors(dated(model, 2000, seed)) for seed in range(10))


def test_a_gentle_daily_cycle_is_left_to_the_time_of_day():
    events = dated(rh.Hawkes(rh.Poisson(rh.Sinusoid(20, 12, 1, 0)), 0, rh.Exponential(1)), 200)
    assert count_factors(events).keys() == {"hours"}
    assert not candidates()["calendar"].suits(events)


def test_a_calendar_by_name_needs_dates():
    found = rh.compare(rh.Events(np.arange(1.0, 50), 50), ["poisson", "calendar"])
    assert "dates" in found.skipped["calendar"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"weekdays": (1, 2)},
        {"hours": (0, 0)},
        {"hours": ()},
        {"months": (-1,) * 12},
        {"origin": "May"},
    ],
)
def test_wrong_factors_or_dates_are_named(wrong):
    with pytest.raises(rh.InputError, match=next(iter(wrong))):
        rh.Calendar(1, **wrong)


def test_independent_events_on_school_days_get_a_no():
    found = rh.compare(rh.read_events(QUIRKS / "school_terms.csv"))
    assert (found.best, found.excitation) == ("calendar", "no")
    fitted = found.fits["calendar"].degrees_of_freedom
    assert found.table.loc["calendar", "parameters"] == fitted + 23 + 6 + 11


def test_an_office_with_late_evenings_gets_a_yes_for_half():
    found = rh.compare(rh.read_events(QUIRKS / "office_with_late_evenings.csv"))
    assert (found.best, found.excitation) == ("hawkes-calendar", "yes")
    assert found.offspring_range == pytest.approx((0.45, 0.55), abs=0.02)


def test_a_forecast_after_decades_keeps_to_the_calendar_with_a_small_table():
    curve = rh.Calendar(rh.ExponentialTrend(0.1, 3e-4), OPEN_HOURS, WORKING_DAYS)
    model, past = rh.Hawkes(rh.Poisson(curve), 0, rh.Exponential(1)), rh.Events([5.5], 9000)
    ahead = rh.forecast(model, past, 9010, paths=1000, seed=1)
    (mean,) = np.diff(curve.integral(np.array([9000.0, 9010.0])))
    assert ahead.counts.mean() == pytest.approx(mean, abs=4 * np.sqrt(mean / 1000))
    assert len(tabulate(curve, 9010, 9000).knots) < 10_000


def test_a_calendar_is_also_tried_with_the_best_other_delay():
    background = rh.Poisson(rh.Calendar(2, OPEN_HOURS, WORKING_DAYS))
    found = rh.compare(dated(rh.Hawkes(background, 0.5, rh.LogNormal(0.005, 2)), 140))
    assert found.best.endswith("-calendar") and found.best != "hawkes-calendar"
    assert found.offspring_range[0] < 0.5 < found.offspring_range[1]
