"""Files of many runs."""

import numpy as np
import pandas as pd
import pytest
from cases import CLASSICAL
from driving import ROOT

import rhawkes_core as rh
from rhawkes_core.reading import Ambiguous

QUIRKS = ROOT / "tests" / "quirks"
RUNS = [rh.simulate(CLASSICAL, 30, seed=seed).times for seed in range(80)]
TRIALS = pd.DataFrame(
    [(f"r{k}", time) for k, times in enumerate(RUNS) for time in times], columns=["label", "time"]
)
AS_LINES = "\n".join(" ".join(map(str, times)) for times in RUNS).encode()


@pytest.mark.parametrize(
    "source",
    [
        TRIALS,
        TRIALS.rename(columns={"label": "trial"}).sort_values("time"),
        TRIALS[["time"]],
        AS_LINES,
        AS_LINES.replace(b" ", b",").replace(b"\n", b"\r\n\r\n"),
        [list(times) for times in RUNS],
    ],
    ids=["column", "interleaved", "restarts", "lines", "spaced lines", "lists"],
)
def test_trials_are_recognised_in_every_layout(source):
    data = rh.read_sequences(source, end=30)
    expected = rh.log_likelihood(CLASSICAL, rh.Sequences([rh.Events(times, 30) for times in RUNS]))
    assert len(data) == 80 and not data.warnings
    assert rh.log_likelihood(CLASSICAL, data) == pytest.approx(expected)
    try:
        advice = rh.fit(CLASSICAL, rh.read_events(source)).warnings[0]
    except rh.InputError as error:
        advice = str(error)
    assert "read_sequences(" in advice


def test_without_an_end_the_trials_share_one_and_give_back_their_ratio():
    data = rh.read_sequences(TRIALS)
    assert {run.end for run in data} == {TRIALS["time"].max()}
    assert rh.fit(CLASSICAL, data).model.branching_ratio == pytest.approx(0.6, abs=0.06)


def test_runs_of_very_different_lengths_keep_their_own_ends():
    data = rh.read_sequences(
        [list(times[times < 3 + k / 3]) or [1] for k, times in enumerate(RUNS)]
    )
    assert len({run.end for run in data}) > 70 and "own last event" in data.warnings[0]


@pytest.mark.parametrize("ratio", [0, 0.5])
def test_runs_with_unknown_ends_give_back_their_ratio(ratio):
    truth = rh.Hawkes(rh.Poisson(1 - ratio), ratio, rh.Exponential(0.3))
    ends = np.random.default_rng(0).uniform(8, 32, 300)
    runs = [list(rh.simulate(truth, end, seed=k).times) for k, end in enumerate(ends)]
    found = rh.fit(CLASSICAL, rh.read_sequences([run for run in runs if run])).model
    assert found.branching_ratio == pytest.approx(ratio, abs=0.05)
    assert found.immigration.rate == pytest.approx(1 - ratio, rel=0.08)


def test_runs_that_were_stopped_at_a_count_end_at_their_last_event():
    runs = np.random.default_rng(0).exponential(size=(40, 25)).cumsum(axis=1)
    data = rh.read_sequences(runs.tolist())
    assert [run.end for run in data] == pytest.approx(runs[:, -1])


def test_windows_from_columns_and_empty_runs():
    text = b"patient,day,until\nA,3,10\nA,7,10\nB,,25\nC,20,30\nC,35,30\n"
    data = rh.read_sequences(text, "patient", start=0, end="until")
    assert [(len(run), run.end) for run in data] == [(2, 10), (0, 25), (1, 30)]
    assert data.names == ("A", "B", "C") and data.to_frame()["sequence"].tolist() == ["A", "A", "C"]


def test_a_blank_line_is_an_empty_run_and_equal_lines_are_runs_too():
    assert [len(run) for run in rh.read_sequences(b"1 2 5\n\n0.5 3\n2 3 4 6\n1\n")] == [
        3,
        0,
        2,
        4,
        1,
    ]
    assert [len(run) for run in rh.read_sequences(b"1 2 5\n0.5 3 4\n")] == [3, 3]


def test_streams_sorted_by_their_type_are_not_taken_for_sequences():
    frame = TRIALS[TRIALS["label"].isin(["r1", "r2", "r3"])]
    assert not rh.read_events(frame, types="label").warnings
    assert not rh.read_events(np.random.default_rng(0).permutation(RUNS[0])).warnings


@pytest.mark.parametrize(
    ("name", "sizes"),
    [("trials.csv", 3), ("sequence_per_line.txt", 5), ("match_goals.csv", 3)],
)
def test_small_quirks(name, sizes):
    assert len(rh.read_sequences(QUIRKS / name)) == sizes


@pytest.mark.parametrize(
    ("name", "events", "runs"),
    [
        ("imports/more/film_events.csv", 1894, 7),
        ("imports/more/worldcup_goals.csv", 1200, 419),
        ("imports/more/rmtpp_sequences.txt", 2358, 60),
        ("real-data/neuron_50_trials.csv", 4696, 50),
    ],
)
def test_real_files_read_unaided(outside_data, name, events, runs):
    data = rh.read_sequences(outside_data / name)
    assert (len(data.times), len(data)) == (events, runs)
    assert ("end earlier" in " ".join(data.warnings)) == ("worldcup" in name)


def test_trades_match_the_recomputed_fit(outside_data):
    events = rh.read_events(outside_data / "real-data" / "trades_two_days.csv")
    fit = rh.fit(CLASSICAL, events.sessions())
    np.testing.assert_allclose(fit.table()["estimate"], [0.1232, 0.196, 0.0322], rtol=2e-3)
    assert fit.log_likelihood == pytest.approx(-17362.215, abs=1e-3)
    assert "sessions" in events.warnings[0] and not fit.warnings


def test_a_few_days_of_trading_are_enough_to_warn():
    events = rh.read_events(QUIRKS / "sessions.csv")
    assert "sessions" in events.warnings[0] and len(events.sessions()) == 3


def test_what_has_no_sequences_gets_a_question_or_a_remedy():
    with pytest.raises(rh.InputError, match="Nothing tells"):
        rh.read_sequences([1.0, 2.5, 4.0])
    with pytest.raises(Ambiguous, match="which column"):
        rh.read_sequences({"time": [1, 2, 4, 7], "x": list("abab")})
