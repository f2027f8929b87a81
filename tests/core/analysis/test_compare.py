"""Ranking the usual models."""

import numpy as np

import rhawkes_core as rh


def test_compare_finds_the_true_family_and_says_what_eta_depends_on():
    model = rh.Hawkes(rh.Renewal(rh.Weibull(0.4, 1)), 0.3, rh.Exponential(0.1))
    result = rh.compare(rh.simulate(model, 4000, seed=1))
    assert result.table.index[0] == "hawkes-weibull" and result.table["aic"].is_monotonic_increasing
    assert "no fault" in result.verdict and "depends on the model" in result.verdict
    assert (result.ratio_tests["p_value"] < 1e-6).sum() >= 8


def test_compare_admits_that_nothing_fits():
    events = rh.read_events(
        np.cumsum(np.tile([1.0, 3.0], 100) + np.random.default_rng(0).random(200))
    )
    assert "none of them fits" in rh.compare(events).verdict
    assert "not enough events" in rh.compare(rh.read_events([0, 1, 2.5])).verdict
