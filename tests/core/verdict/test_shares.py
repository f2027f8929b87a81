"""What follows from knowing how steady the background is, and the answer's three parts."""

import math

import numpy as np
import pandas as pd
import pytest
from driving import ROOT

import rhawkes_core as rh
from benchmarks.studies.verdict import sample
from rhawkes_core.diagnostics.patterns import cycles, trend
from rhawkes_core.verdict.compare import assuming, compare_in_full
from rhawkes_core.verdict.summary import summarise


@pytest.fixture(scope="module")
def slow():
    return compare_in_full(sample("Hawkes 0.6, delay 1.5", 1))


def test_slow_triggering_is_a_yes_only_with_its_if(slow):
    events = slow.fits["hawkes"].events
    steady = rh.compare(events, steady_for=40)
    low, high = steady.offspring_range
    assert (slow.excitation, steady.excitation) == ("unclear", "yes")
    assert 0.3 < low < np.mean(events.kinds == "offspring") < high < 0.8
    assert steady.verdict.startswith("Yes: if the background is steady over 40 units of time")
    assert (
        "neyman-scott" not in steady.fits
        and steady.fits["wandering"].model.immigration.memory >= 40
    )
    assert assuming(slow, 40).offspring_range == pytest.approx(steady.offspring_range)


def test_the_rows_run_from_a_constant_background_to_todays_verdict(slow):
    table = rh.triggered_shares(slow)
    assert table["steady_for"].iloc[[0, -1]].tolist() == [math.inf, 0]
    assert table["steady_for"].is_monotonic_decreasing and not table["rejected"].any()
    assert tuple(table[["low", "high"]].iloc[-1]) == slow.offspring_range
    assert (table["low"] <= table["estimate"]).all() and (table["estimate"] <= table["high"]).all()


def test_the_summary_names_the_fit_and_gives_the_condition(slow):
    clustering, process, triggering, entry = summarise(slow)
    estimate, _, low, high, _ = entry.fit.table().loc["branching_ratio"]
    assert clustering.answer == "Yes" and process.answer == "Hawkes (exponential)"
    assert f"η = {estimate:.2f} ({low:.2f} to {high:.2f})" in process.sentence and low < 0.6 < high
    assert triggering.sentence.startswith("If the background is steady over")


@pytest.mark.parametrize("shape", ["events", "counts", "sequences"])
def test_a_constant_background_is_rejected_for_a_trend_and_never_leads(shape):
    events = sample("Steps", 2)
    data = {"events": events, "counts": events.binned(2), "sequences": rh.Sequences([events] * 1)}
    found = compare_in_full(data[shape])
    constant = assuming(found, math.inf)
    assert constant.excitation == "yes" and "the data reject that assumption" in constant.verdict
    assert not summarise(found).triggering.sentence.startswith("If the background is constant")


def test_a_daily_cycle_stays_under_a_constant_background():
    hours = sample("Day and night", 1).times
    events = rh.read_events(pd.Timestamp("2024-01-01") + pd.to_timedelta(hours, "h"), unit="hours")
    found = rh.compare(events, steady_for=math.inf)
    assert found.excitation != "yes" and not found._verdict.is_rejected
    assert "follows the time of day, and is highest from 1" in summarise(found).clustering.sentence


@pytest.mark.parametrize(
    ("truth", "words"),
    [
        ("Poisson", "like a Poisson process"),
        ("Trend", "The rate rises"),
        ("One hump", "peaks around"),
    ],
)
def test_the_first_answer_says_what_the_rate_does(truth, words):
    summary = summarise(compare_in_full(sample(truth, 100)))
    assert words in summary.clustering.sentence


def test_regular_events_need_no_hawkes_process():
    events = rh.read_events(ROOT / "assets" / "data" / "grasshopper.csv")
    clustering, process, triggering, _ = summarise(compare_in_full(events))
    assert (
        "more regular" in clustering.sentence and "no triggering fits clearly" in process.sentence
    )
    assert triggering.answer == "No"


def test_clusters_alone_are_seldom_called_a_trend_or_a_cycle():
    model, clock = rh.Hawkes(rh.Poisson(0.2), 0.8, rh.Exponential(3)), pd.Timestamp("2024-01-01")
    samples = [rh.simulate(model, 2000, seed=seed).times for seed in range(40)]
    dated = [rh.read_events(clock + pd.to_timedelta(times, "h")) for times in samples]
    assert sum(bool(cycles(events)) for events in dated) <= 2
    assert (
        sum(trend(events).startswith(("The rate rises", "The rate falls")) for events in dated) <= 2
    )


def test_dates_have_a_weekday_but_no_time_of_day():
    days = pd.date_range("2020-01-01", periods=700)
    chances = np.where(days.day_of_week == 4, 0.9, 0.1)
    events = rh.read_events(days[np.random.default_rng(1).random(700) < chances])
    assert cycles(events) == "The rate follows the weekday, and is highest on Fridays."


@pytest.mark.parametrize("bad", [-1, math.nan, "a week"])
def test_a_bad_length_is_refused(bad):
    with pytest.raises(rh.InputError, match="steady_for must be a length"):
        rh.compare(rh.Events([1, 2, 3], 4), steady_for=bad)
