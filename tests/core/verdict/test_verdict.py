"""The sentences that a user reads, on data whose truth is known."""

import math

import numpy as np
import pytest
from driving import ROOT

import rhawkes_core as rh
from benchmarks.studies.verdict import TRUTHS, sample
from rhawkes_core.verdict.reversal import runs_forwards

RIVALS = ["poisson", "hawkes", "smooth", "hawkes-smooth", "sinusoid", "renewal-log-normal"]


@pytest.mark.parametrize(
    ("truth", "answers"),
    [
        ("Poisson", {"no"}),
        ("One hump", {"no", "unclear"}),
        ("Day and night", {"no"}),
        ("Lognormal renewal", {"no", "unclear"}),
        ("Bursts", {"no", "unclear"}),
        ("Wandering, memory 5", {"no", "unclear"}),
        ("Switching, stays of 3", {"no", "unclear"}),
        ("Hawkes 0.6, delay 0.1", {"yes"}),
        ("Hawkes 0.4, delay 0.1, wandering", {"yes"}),
    ],
)
def test_the_answer_and_its_range_on_a_known_truth(truth, answers):
    events = sample(truth, 100)
    result = rh.compare(events)
    (low, high), answer = result.offspring_range, result.verdict.splitlines()[0]
    assert result.excitation in answers and answer.startswith(result.excitation.capitalize())
    assert low <= np.mean(events.kinds == "offspring") <= high
    assert (low > 0) == (result.excitation == "yes") and f"{math.ceil(100 * high)}%" in answer
    assert len(answer.split()) <= 34 and "BIC" not in answer


@pytest.mark.parametrize("shape", ["events", "sequences", "counts"])
def test_triggering_runs_forwards_and_its_mirror_image_does_not(shape):
    truth = rh.Hawkes(rh.Poisson(0.2), 0.8, rh.Exponential(1))
    times = rh.simulate(truth, 8000, seed=1).times

    def in_shape(times):
        if shape == "sequences":
            parts = [times[times // 1000 == k] - 1000 * k for k in range(8)]
            return rh.Sequences([rh.Events(part, 1000) for part in parts])
        return rh.Events(times, 8000) if shape == "events" else rh.Events(times, 8000).binned(0.5)

    for data, expected in ((in_shape(times), True), (in_shape(8000 - times[::-1]), False)):
        assert runs_forwards(rh.compare(data, ["hawkes"])._verdict.triggering, lead=100) == expected


def test_three_events_rule_no_share_out():
    assert rh.compare(rh.Events([1, 2, 3], 4)).offspring_range == (0, 1)


def test_the_reason_names_the_rival_and_no_ratio_is_quoted_for_a_hump():
    verdict = rh.compare(sample("One hump", 100), RIVALS).verdict
    assert "Poisson (smooth)" in verdict.splitlines()[1] and "η =" not in verdict


def test_sequences_that_differ_in_their_rate_are_no_contagion():
    rng = np.random.default_rng(3)
    counts = rng.poisson(10 * rng.gamma(1.5, 1 / 1.5, 60))
    runs = rh.Sequences([rh.Events(np.sort(rng.uniform(0, 10, count)), 10) for count in counts])
    assert rh.compare(runs, ["poisson", "hawkes"]).best == "hawkes"
    result = rh.compare(runs)
    assert (result.excitation, result.best) == ("no", "own-rates")


@pytest.mark.parametrize(("truth", "answer"), [("Hawkes 0.6, delay 0.1", "yes"), ("Poisson", "no")])
def test_repeated_rows_are_tried_both_ways(truth, answer):
    times = sample(truth, 100).times.round(5)
    result = rh.compare(rh.read_events(np.append(times, times[::4])))
    assert "as separate events and as one" in result.verdict
    assert (result.excitation == "yes") == (answer == "yes")


def test_coarse_times_are_binned():
    events = rh.read_events(np.floor(sample("Poisson", 100).times))
    result, of_counts = rh.compare(events), rh.compare(events.binned())
    assert result.verdict.splitlines()[0] == of_counts.verdict.splitlines()[0]
    assert result.excitation == "no" and "counts in each step" in result.verdict


def test_a_delay_of_one_recording_step_is_no_yes():
    """Each event is written twice, in two frames that follow each other."""
    frames = np.unique(np.rint(sample("Poisson", 100).times * 1000))
    result = rh.compare(rh.read_events(np.union1d(frames, frames + 1) / 1000))
    assert result.excitation == "unclear"
    assert rh.compare(result.fits["hawkes"].events, RIVALS).verdict.count("recording step") == 1


def test_one_side_alone_is_no_contest():
    events = rh.simulate(TRUTHS["Hawkes 0.6, delay 0.1"], 200, seed=1)
    result = rh.compare(events, ["hawkes", "hawkes-weibull"])
    assert result.excitation == "unclear" and "no model without triggering" in result.verdict


def test_a_warning_of_another_shape_blocks_a_yes():
    events = rh.read_events(ROOT / "tests" / "quirks" / "sessions.csv")
    result = rh.compare(events, ["poisson", "hawkes"])
    assert result.table["bic"].idxmin() == "hawkes" and result.excitation == "unclear"
    assert "read differently" in result.verdict.splitlines()[0] and "sessions" in result.verdict
    assert all(warning in result.verdict for warning in events.warnings)


def test_counts_with_a_weekday_pattern_alone_are_no_contagion():
    rates = np.tile([30, 32, 31, 29, 28, 8, 6], 30)
    counts = rh.Counts(np.random.default_rng(1).poisson(rates), 1.0)
    assert rh.compare(counts).excitation == "no"
