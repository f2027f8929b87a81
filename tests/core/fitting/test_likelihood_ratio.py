"""Tests between nested fits."""

import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.fitting.likelihood_ratio import likelihood_ratio
from rhawkes_core.models.catalogue import candidates


@pytest.mark.parametrize("larger", ["renewal-weibull", "hawkes"])
@pytest.mark.slow
def test_likelihood_ratio_tests_keep_their_level(larger):
    null, other, p_values = candidates()["poisson"], candidates()[larger], []
    for seed in range(200):
        events = rh.simulate(null.model, 400, seed=seed)
        fits = [rh.fit(each.model, events, fixed=each.fixed) for each in (null, other)]
        p_values.append(likelihood_ratio(*fits).p_value)
    assert 0.02 < np.mean(np.array(p_values) < 0.1) < 0.1 + 3 * (0.09 / 200) ** 0.5
