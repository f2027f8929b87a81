"""The sentences that a user reads, on data whose truth is known."""

import numpy as np
import pytest
from driving import ROOT

import rhawkes_core as rh
from benchmarks.studies.verdict import END, TRUTHS

RIVALS = ["poisson", "hawkes", "smooth", "hawkes-smooth", "sinusoid", "renewal-log-normal"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "answers"),
    [
        ("Poisson", {"no"}),
        ("One hump", {"no", "unclear"}),
        ("Day and night", {"no"}),
        ("Lognormal renewal", {"no", "unclear"}),
        ("Bursts", {"no", "unclear"}),
        ("Hawkes 0.6, delay 0.1", {"yes"}),
    ],
)
def test_the_answer_on_a_known_truth(truth, answers):
    result = rh.compare(rh.simulate(TRUTHS[truth], END, seed=100))
    assert result.excitation in answers
    assert result.verdict.startswith(result.excitation.capitalize())


def test_the_first_sentence_names_the_rival_and_no_ratio_is_quoted_for_a_hump():
    verdict = rh.compare(rh.simulate(TRUTHS["One hump"], END, seed=100), RIVALS).verdict
    assert "Poisson (smooth)" in verdict.splitlines()[0] and "η =" not in verdict


def test_one_side_alone_is_no_contest():
    events = rh.simulate(TRUTHS["Hawkes 0.6, delay 0.1"], 200, seed=1)
    result = rh.compare(events, ["hawkes", "hawkes-weibull"])
    assert result.excitation == "unclear" and "no model without offspring" in result.verdict


def test_a_warning_of_another_shape_blocks_a_yes():
    events = rh.read_events(ROOT / "tests" / "quirks" / "sessions.csv")
    result = rh.compare(events, ["poisson", "hawkes"])
    assert result.table["bic"].idxmin() == "hawkes" and result.excitation == "unclear"
    assert "sessions" in result.verdict.splitlines()[0]
    assert all(warning in result.verdict for warning in events.warnings)


def test_counts_with_a_weekday_pattern_alone_are_no_contagion():
    rates = np.tile([30, 32, 31, 29, 28, 8, 6], 30)
    counts = rh.Counts(np.random.default_rng(1).poisson(rates), 1.0)
    assert rh.compare(counts).excitation == "no"
