"""The estimators that the papers compare, against the exact likelihood and plain sums."""

import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.experiments.estimators import MLE, comparisons
from rhawkes_core.experiments.sampling import sample_fits, sampling_summary
from rhawkes_core.experiments.shortcuts import TRUTH
from rhawkes_core.experiments.truncations import gap_of, truncated, truncated_streams
from rhawkes_core.theory.binning import across_bins

STREAMS = rh.MultiHawkes(
    (rh.Renewal(rh.Weibull(3, 1.2)), rh.Renewal(rh.Weibull(1 / 3, 0.2))),
    ((0.7, 0.2), (0.1, 0.3)),
    (rh.Exponential(1), rh.Exponential(1)),
)


def test_a_truncated_likelihood_survives_a_silence_that_the_model_finds_impossible():
    regular = rh.Hawkes(rh.Renewal(rh.Weibull(3, 2)), 0.9, rh.Exponential(10))
    events = rh.simulate(TRUTH, 1000, seed=1)
    assert np.diff(events.times).max() > 20  # A survival of under exp(−1000).
    found = truncated(regular, gap_of(regular), events, tolerance=1e-16)
    assert found.log_likelihood == pytest.approx(rh.log_likelihood(regular, events), rel=1e-8)
    assert found.candidates < 50


def test_two_streams_truncated_far_enough_back_have_the_exact_likelihood():
    events = rh.simulate(STREAMS, 60, seed=1)
    exact = rh.log_likelihood(STREAMS, events)
    errors = [abs(truncated_streams(STREAMS, events, most) - exact) for most in (5, 30, 1000)]
    assert errors[0] > errors[1] > 1e-6 > errors[2]


def test_only_the_short_truncation_moves_the_estimates():
    events = rh.simulate(TRUTH, 200, seed=2)
    found = {k: by(events)["estimate"] for k, by in comparisons(TRUTH)["shortcuts"].items()}
    for label in ("Newton", "Nelder–Mead", "AL2"):
        np.testing.assert_allclose(found[label], found[MLE], rtol=3e-3)
    assert found["AL1, 10 back"]["delay.mean"] < 0.95 * found[MLE]["delay.mean"]


def test_a_family_is_summed_up_by_its_own_parameters_alone():
    contagion = rh.Hawkes(rh.ShotNoise(0.1, 0, rh.Exponential(2)), 0.8, rh.Exponential(0.1))
    by = comparisons(contagion, restarts=False)["families"]["MA (Neyman–Scott)"]
    summary = sampling_summary(contagion, sample_fits(contagion, 1000, 8, 1, by=by))
    assert all(path.startswith("immigration.") for path in summary.index)
    delay = summary.loc["immigration.delay.mean"]
    assert np.isnan(delay["truth"]) and np.isnan(delay["coverage"])
    assert delay["mean"] == pytest.approx(0.18, abs=0.03)  # Wheatley et al. (2018), Table 2.


def test_in_bins_a_child_comes_at_least_one_bin_after_its_parent():
    times, parents = np.array([0.2, 0.4, 0.7, 3.5]), np.array([-1, 0, 1, 1])
    assert across_bins(times, parents, 1.0).tolist() == [0, 1, 2, 4]
