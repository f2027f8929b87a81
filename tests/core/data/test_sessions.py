"""Opening hours."""

import datetime

import numpy as np
import pandas as pd
import pytest
from cases import CLASSICAL

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.sessions import closure_warnings


def office(days=28, rate=3.0, hours=(9, 17), seed=1, zone=None, shut=(5, 6), off=()):
    """Poisson events per hour in the open hours, from Monday 4 March 2024."""
    rng, stamps = np.random.default_rng(seed), []
    for day in range(days):
        if day % 7 not in shut and day not in off:
            count = rng.poisson(rate * (hours[1] - hours[0]))
            stamps.extend(24 * day + np.sort(rng.uniform(*hours, count)))
    return dated(stamps, zone)


def dated(hours, zone=None):
    stamps = (pd.Timestamp("2024-03-04") + pd.to_timedelta(hours, "h").round("us")).tz_localize(
        zone
    )
    times = np.asarray((stamps - stamps[0]) / pd.Timedelta(hours=1))
    return rh.Events(times, times[-1], clock=Clock(stamps[0], "hours"))


@pytest.mark.parametrize("zone", [None, "America/New_York", "Europe/Berlin"])
def test_office_hours_are_found_across_summer_time_and_show_no_excitation(zone):
    events = office(35, zone=zone, off=[9])
    assert "from 17:00 to 09:00" in closure_warnings(events)[0]
    sessions = events.sessions()
    assert len(sessions) == 24 and "2024-03-13" not in sessions.names
    assert {(run.start, round(run.end, 9)) for run in sessions} == {(0, 8)}
    assert sessions.count == len(events) and not sessions.warnings
    np.testing.assert_array_equal(
        sessions.to_frame()["time"].dt.round("s"), events.to_frame()["time"].dt.round("s")
    )
    assert rh.fit(CLASSICAL, sessions).model.branching_ratio < 0.1
    assert rh.fit(CLASSICAL, events).model.branching_ratio > 0.6


def test_quiet_days_stay_as_empty_sequences():
    sessions = office(140, rate=0.15).sessions()
    assert 96 <= len(sessions) <= 100 and sum(len(run) == 0 for run in sessions) > 15


def test_a_night_shift_runs_past_midnight():
    sessions = office(10, 10, (22, 30), shut=()).sessions()
    assert len(sessions) == 10 and "22:00 to 06:00" in sessions.notes[0]


def test_a_market_that_closes_only_at_weekends():
    events = office(28, 2, (17, 41))
    assert "2 days of every week" in closure_warnings(events)[0]
    assert [round(run.end) for run in events.sessions()] == [24] * 20


def test_a_few_events_at_night_do_not_hide_the_hours():
    hours = 9 + office(28, 10).times
    sessions = dated(np.sort([*hours, 26.5, 100.1, 214.0])).sessions()
    assert len(sessions) == 20 and "left out: 3" in sessions.notes[-1]


def test_a_lunch_break_does_not_pass_for_triggering():
    hours = 9 + office(14, 30).times
    events = dated(hours[abs(hours % 24 - 12.5) > 0.5])
    sessions = events.sessions()
    assert not sessions.warnings and sessions.end == pytest.approx(7, abs=0.03)
    assert sessions.to_frame()["time"].tolist() == events.to_frame()["time"].tolist()
    found = rh.fit(rh.Hawkes(rh.Poisson(10), 0.5, rh.Exponential(0.2)), sessions).model
    assert found.immigration.rate == pytest.approx(30, rel=0.15)


def test_hours_that_are_too_wide_get_a_warning():
    assert "nothing happens from 1" in office(14, 30).sessions("09:00", "20:00").warnings[0]


@pytest.mark.parametrize(
    "hours", [("10:00", "15:30"), (10, 15.5), (datetime.time(10), "3:30 PM")], ids=str
)
def test_hours_can_be_given(hours):
    assert {round(run.end, 9) for run in office().sessions(*hours)} == {5.5}


def test_a_window_that_opens_in_mid_session_claims_no_earlier_silence():
    hours = 9 + office(5, 20).times
    first = dated(hours[hours > 14]).sessions()[0]
    assert first.start == pytest.approx(5, abs=0.2) and first.count == len(first) - 1


def test_numbers_without_a_unit_are_tried_in_the_usual_ones():
    times = 60 * (9 + office().times)
    assert 'unit="minutes"' in closure_warnings(rh.Events(times, times[-1]))[0]


def test_evening_out_the_day_does_not_hide_closed_hours():
    fit = rh.fit(CLASSICAL, rh.adjust_diurnal(office()))
    assert "sessions" in fit.warnings[0]


@pytest.mark.parametrize("ratio", [0, 0.5, 0.9])
@pytest.mark.parametrize("delay", [0.002, 0.1, 3])
def test_clusters_alone_are_rarely_taken_for_sessions(ratio, delay):
    alarms, rng = 0, np.random.default_rng(1)
    for _ in range(150):
        days, size = rng.choice([2, 5, 30]), rng.choice([15, 100, 600])
        model = rh.Hawkes(rh.Poisson(size * (1 - ratio) / 24 / days), ratio, rh.Exponential(delay))
        events = rh.simulate(model, 24 * days, seed=rng)
        alarms += len(closure_warnings(events, 24.0))
    assert alarms <= 4


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rh.Events([1, 2], 50).sessions(), "unit of time"),
        (lambda: office(hours=(0, 24), shut=()).sessions(), "Give the hours"),
        (lambda: office().sessions("nine"), "time of day"),
        (lambda: office().sessions("25:00"), "time of day"),
        (lambda: office().sessions("18:00", "19:00"), "No event"),
    ],
)
def test_what_cannot_be_split_names_the_cause(call, cause):
    with pytest.raises(rh.InputError, match=cause):
        call()
