"""A delay whose reach holds thousands of events is summed over blocks of them."""

import numpy as np
import pytest
from scipy import stats

import rhawkes_core as rh


@pytest.mark.parametrize(("median", "spread"), [(1.0, 3.0), (30.0, 1.0), (0.01, 5.0)])
def test_a_lognormal_delay_matches_the_sum_over_all_pairs(median, spread):
    source = rh.Hawkes(rh.Poisson(0.3), 0.7, rh.Exponential(0.05))
    events, law = rh.simulate(source, 2500, seed=1), stats.lognorm(spread, scale=median)
    times = events.times
    rates = 0.4 + 0.6 * law.pdf(times[:, None] - times).sum(axis=1)
    plain = np.log(rates).sum() - 0.4 * events.end - 0.6 * law.cdf(events.end - times).sum()
    model = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.LogNormal(median, spread))
    assert rh.log_likelihood(model, events) == pytest.approx(plain, rel=1e-9)
