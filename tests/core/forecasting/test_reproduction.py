"""The reproduction number, on counts with the faults that published counts have."""

import numpy as np
import pandas as pd
import pytest
from driving import ROOT
from hypothesis import given
from hypothesis import strategies as st

import rhawkes_core as rh
from benchmarks.studies.over_time import INTERVAL, OUTSIDE, RATIOS, WEEK, wave
from benchmarks.studies.reproduction import FAULTS, TRUTHS, one_run
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.reporting import as_occurred
from rhawkes_core.effects.over_time import with_known_delay
from rhawkes_core.forecasting.reproduction import Reports, outlook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LAGS = np.array([0, 0.02, 0.1, 0.2, 0.25, 0.2, 0.13, 0.07, 0.03])


def read(name, **options):
    return rh.read_counts(ROOT / "tests" / "quirks" / f"{name}.csv", **options)


def daily(cases):
    return rh.Counts(cases, clock=Clock(0.0, "days"))


def next_week(counts):
    like = with_known_delay(5, 2, 0, counts)
    return np.median(outlook(counts, like, counts.end + 7, 300, 0, Reports()).counts)


@pytest.mark.parametrize(
    ("name", "options", "truth", "coming"),
    [
        ("starts_mid_epidemic", {}, 1, 320),
        ("backlog_day", {}, 1, 320),
        ("silent_week", {}, 1, 320),
        ("monday_blank_weekends", {"missing": "skip"}, 1, 370),
        ("monday_blank_weekends", {"missing": "zero"}, 1, 370),
        ("late_reports_5_days", {}, 1.2, 5393),
    ],
)
def test_faults_of_reporting_leave_the_number_and_next_week_right(name, options, truth, coming):
    counts = read(name, **options)
    table = rh.reproduction_number(counts, 5, 2).dropna()
    assert len(table) >= 6 and (table["upper_95"] - table["lower_95"]).max() < 0.45
    assert table["estimate"].tail(5).tolist() == pytest.approx([truth] * 5, abs=0.09)
    assert next_week(counts) == pytest.approx(coming, rel=0.15)


def test_a_fault_is_named_and_can_be_overruled():
    with pytest.warns(UserWarning, match="24 Feb 2023.*backlog"):
        rh.reproduction_number(read("backlog_day"), 5, 2)
    assert rh.reproduction_number(read("backlog_day"), 5, 2, mend=False)["estimate"].iloc[-1] > 2
    late = read("late_reports_5_days")
    complete = rh.reproduction_number(late, 5, 2, late_by=0).iloc[-1]
    assert complete["end"] == pd.Timestamp("2021-05-10") and complete["estimate"] < 0.7
    typed = rh.reproduction_number(late, 5, 2, late_by=5).iloc[-1]
    assert typed["lower_95"] < 1.2 < typed["upper_95"]


def test_the_growth_of_a_fast_wave_is_shown():
    first = rh.reproduction_number(read("fast_wave"), 6.67, 6.67).iloc[0]
    assert 5 < first["lower_95"] < 6.3 < first["upper_95"] < 7.5


def test_a_real_fall_and_a_real_surge_are_no_faults():
    confirmed = read("headed_confirmed").counts
    sars = rh.read_counts(ROOT / "assets" / "data" / "sars.csv").counts
    for cases in (confirmed[:55], confirmed[:58], sars[:41], sars):
        found = as_occurred(daily(cases), LAGS).counts
        assert found.counts.tolist() == cases.tolist() and found.seen.all()


def test_a_silence_with_no_lump_after_it_is_missing_and_one_at_the_end_is_cut():
    cases = np.random.default_rng(1).poisson(50, 60)
    cases[20:25] = cases[-2:] = 0
    found = as_occurred(daily(cases), LAGS).counts
    assert len(found) == 58 and np.flatnonzero(found.missing).tolist() == [20, 21, 22, 23, 24]


@pytest.mark.parametrize("fault", FAULTS)
def test_the_band_holds_the_truth(fault):
    runs = pd.DataFrame([one_run(truth, fault, 77) for truth in TRUTHS])
    assert runs["band holds"].mean() > 0.83  # 95%, less three standard errors of about 40 steps.
    assert runs["width"].median() < 0.5 and not runs["called a decline"][1]
    assert runs["called a decline"][2] or fault == "Scattered reports"


def test_overdispersed_counts_with_a_weekly_pattern():
    inside, patterns = [], []
    for seed in range(100, 108):
        counts, pressure = wave(10, True, seed)
        table = rh.reproduction_number(counts, *INTERVAL, background=OUTSIDE)
        truth = np.divide(*(x.reshape(-1, 7).sum(axis=1) for x in (RATIOS * pressure, pressure)))
        holds = (table["lower_95"] < truth) & (truth < table["upper_95"])
        inside += list(holds[table["estimate"].notna()])
        patterns.append(as_occurred(counts, LAGS).weekdays)
    assert 0.9 < np.mean(inside) < 0.995
    assert np.corrcoef(np.mean(patterns, axis=0), WEEK)[0, 1] > 0.98


def test_steady_growth_matches_wallinga_and_lipsitch():
    cases = np.rint(200 * np.exp(0.05 * np.arange(77)))
    table = rh.reproduction_number(daily(cases[:70]), 5, 2).dropna()
    assert table["estimate"].tolist() == pytest.approx([1.04**6.25] * len(table), rel=0.005)
    assert next_week(daily(cases[:70])) == pytest.approx(cases[70:].sum(), rel=0.02)


@given(st.lists(st.sampled_from([0, 0, 1, 4, 30, 31, 40, 900, 10**7]), min_size=1, max_size=60))
def test_any_counts_give_ordered_intervals_or_a_message(cases):
    try:
        table = rh.reproduction_number(daily(cases), 3, 1).dropna()
    except rh.InputError:
        return
    assert (table["lower_95"] <= table["estimate"]).all()
    assert (table["estimate"] <= table["upper_95"]).all()


def test_bad_input_is_named():
    with pytest.raises(rh.InputError, match="Expected Counts"):
        rh.reproduction_number([1, 2, 3], 5, 2)
    with pytest.raises(rh.InputError, match="too short for this serial interval"):
        rh.reproduction_number(daily([500] * 10), 15, 4)


def test_the_steps_of_monthly_counts_begin_on_the_first():
    table = rh.reproduction_number(read("calendar_months"), 30, 10, step=100)
    assert (table["start"] == table["start"].dt.to_period("M").dt.start_time).all()
