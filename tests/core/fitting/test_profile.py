"""Profile-likelihood intervals."""

import numpy as np

import rhawkes_core as rh


def test_profile_of_a_model_with_many_peaks_brackets_its_estimate():
    rate = rh.Sinusoid(1, 1, 3, 0)
    model = rh.Hawkes(rh.Poisson(rate), 0, rh.ExponentialMixture((0.5, 0.5), (0.1, 2)))
    times = 1.7e9 + 60 * np.sort(np.random.default_rng(0).uniform(0, 1, 60))
    fit = rh.fit(model, rh.Events(times, 1.7e9 + 60))
    estimate, lower, upper = rh.profile_intervals(fit, ["branching_ratio"]).iloc[0]
    assert lower < estimate < upper
