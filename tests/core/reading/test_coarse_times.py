"""Coarse stamps, repeated rows, and history."""

import numpy as np
import pandas as pd
import pytest
from cases import CLASSICAL
from hypothesis import given
from hypothesis import strategies as st

import rhawkes_core as rh


def dates(per_day, count=400, seed=0):
    days = np.random.default_rng(seed).exponential(1 / per_day, count).cumsum().astype(int)
    return pd.DataFrame({"date": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D")})


@pytest.mark.parametrize("per_day", [0.2, 1, 20])
def test_poisson_dates_look_like_poisson(per_day):
    rejected = 0
    for seed in range(20):
        events = rh.read_events(dates(per_day, seed=seed), unit="days", seed=seed)
        model = rh.Hawkes(rh.Poisson(per_day), 0, rh.Exponential(1))
        rejected += rh.diagnose(model, events).loc["Anderson–Darling", "p_value"] < 0.05
        assert not any("merge" in warning for warning in events.warnings)
    assert rejected <= 3


def test_poisson_beats_renewal_on_dates():
    samples = (rh.read_events(dates(1, seed=seed)) for seed in range(10))
    tables = [rh.compare(events, ["poisson", "renewal-weibull"]).table for events in samples]
    assert sum(table["bic"].idxmin() == "poisson" for table in tables) >= 9


@given(st.lists(st.integers(0, 3), min_size=40, max_size=80), st.integers(0, 99))
def test_each_event_stays_in_its_day_and_binning_gives_the_counts_back(counts, seed):
    counts = [2, *counts, 1, 1, 1, 1, 1, 1, 3]
    days = np.repeat(np.arange(len(counts)), counts)
    frame = pd.DataFrame(
        {"date": pd.Timestamp("2020-01-01") + pd.to_timedelta(days, "D"), "x": days}
    )
    events = rh.read_events(frame, "date", unit="days", marks="x", seed=seed)
    assert np.floor(events.times).tolist() == events.marks.tolist() == days.tolist()
    assert events.to_frame()["time"].tolist() == frame["date"].tolist()
    binned = events.binned()
    assert binned.counts.tolist() == counts and "binned(" not in " ".join(binned.warnings)


def test_a_few_tied_times_are_binned_as_recorded():
    assert rh.read_events([1, 1, 2, 3, 3, 3]).binned().counts.tolist() == [2, 1, 3]


def test_fine_times_stay_as_they_are():
    times = np.round(rh.simulate(CLASSICAL, 500, seed=1).times, 4)
    events = rh.read_events(times, start=0)
    assert events.times.tolist() == times.tolist() and not events.warnings


@pytest.mark.parametrize(
    ("size", "cause"), [(0, "repeated rows"), (1, "one event in several rows")]
)
def test_ties_that_the_grid_cannot_explain_are_named_and_can_be_merged(size, cause):
    times = np.round(np.random.default_rng(1).exponential(100, 200).cumsum(), 3)
    frame = pd.DataFrame({"time": [*times, *times[::10]], "size": [0] * 200 + [size] * 20})
    events = rh.read_events(frame)
    assert cause in events.warnings[0] and cause in rh.fit(CLASSICAL, events).warnings[0]
    assert cause in rh.compare(events, ["poisson"]).verdict
    merged = rh.read_events(frame, ties="merge")
    table = rh.compare(merged, ["poisson", "hawkes"]).table
    assert not merged.warnings and table["bic"].idxmin() == "poisson"


@pytest.mark.parametrize("decimals", [0, 6])
def test_row_order_is_no_effect_between_streams(decimals):
    times = np.round(np.random.default_rng(1).exponential(5, 300).cumsum(), decimals)
    frame = pd.DataFrame({"time": np.repeat(times, 2), "side": ["a", "b"] * 300})
    events, swapped = (rh.read_events(each, types="side") for each in (frame, frame[::-1]))
    assert events.types.tolist() == swapped.types.tolist() and "merge" in events.warnings[0]
    pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.1] * 2] * 2, [rh.Exponential(1)] * 2)
    matrix = rh.fit(pair, events).model.branching_matrix
    assert abs(matrix[0, 1] - matrix[1, 0]) < 0.2


def test_history_keeps_the_rows_before_the_start():
    stamps = ["2020-01-01 00:00", "2020-01-01 06:00", "2020-01-02 03:00", "2020-01-02 10:00"]
    options = {"start": "2020-01-02", "end": "2020-01-03", "unit": "hours"}
    events = rh.read_events(stamps, history=True, **options)
    assert (events.times.tolist(), events.start, events.end) == ([0, 6, 27, 34], 24, 48)
    assert events.count == 2 and events.to_frame()["time"].tolist() == list(
        map(pd.Timestamp, stamps)
    )
    assert rh.read_events(stamps, **options).times.tolist() == [3, 10]
    with pytest.raises(rh.InputError, match="No event lies in the window"):
        rh.read_events(stamps, start="2020-02-01", end="2020-03-01", history=True)
