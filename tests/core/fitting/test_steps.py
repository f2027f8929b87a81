import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import rhawkes_core as rh
from rhawkes_core.fitting import objective, search
from rhawkes_core.fitting.row import Design
from rhawkes_core.fitting.steps import bounded_step

quick = settings(max_examples=40, deadline=None, derandomize=True)
seeds, sizes = st.integers(0, 10**6), st.integers(1, 7)


@quick
@given(seeds, sizes)
def test_steps_within_bounds_end_where_scipys_least_squares_does(seed, size):
    rng = np.random.default_rng(seed)
    matrix, target = rng.normal(size=(size + 3, size)), 3 * rng.normal(size=size + 3)
    lower, upper, point, step = -np.ones(size), np.ones(size), np.zeros(size), np.empty(size)
    for _ in range(3 * size):
        slope = matrix.T @ (matrix @ point - target)
        assert bounded_step(matrix.T @ matrix, slope, point, lower, upper, step) >= -1e-12
        point = np.clip(point + step, lower, upper)
    expected = optimize.lsq_linear(matrix, target, (lower, upper), "bvls").x
    np.testing.assert_allclose(point, expected, atol=1e-7)


@quick
@given(seeds, sizes)
def test_the_concave_solve_ends_where_plain_em_does(seed, size):
    rng = np.random.default_rng(seed)
    sums = rng.exponential(size=(1, size, 60)) ** 3
    masses = np.append(60, sums[0].sum(axis=1) * rng.uniform(0.3, 1.5, size))[None]
    columns, plain = np.vstack([np.ones(60), sums[0]]), np.ones(size + 1)
    for _ in range(3000):
        plain *= columns @ (1 / (plain @ columns)) / masses[0]
    weights = rng.exponential(size=size + 1)
    top, _ = Design(sums, masses).top(weights, np.ones(size + 1, bool))
    assert top == pytest.approx(np.log(weights @ columns).sum() - masses[0] @ weights, abs=1e-10)
    assert 1e-3 > top - (np.log(plain @ columns).sum() - masses[0] @ plain) > -1e-8


@pytest.mark.parametrize("delay", [rh.Exponential(0.5), rh.Gamma(3, 0.2), rh.PowerLaw(1.5, 0.3)])
@pytest.mark.parametrize("fixed", [[], ["rate"], ["branching_ratio"], ["delay"]])
def test_solving_along_the_delay_agrees_with_climbing_from_every_start(delay, fixed, monkeypatch):
    model = rh.Hawkes(rh.Poisson(0.5), 0.6, delay)
    data = rh.Events(rh.simulate(model, 300, seed=2).times, 300, start=20)
    solved = rh.fit(model, data, fixed=fixed)
    monkeypatch.setattr(objective, "has_rows", lambda _: False)
    climbed = rh.fit(model, data, fixed=fixed)
    assert solved.log_likelihood == pytest.approx(climbed.log_likelihood, abs=1e-7)
    np.testing.assert_allclose(solved.covariance, climbed.covariance, rtol=5e-3, atol=1e-7)


def test_a_sinusoid_finds_the_period_that_a_scan_of_all_periods_does(monkeypatch):
    """The clusters of this sample put the periodogram's highest peak at another period."""
    model = rh.Hawkes(rh.Poisson(rh.Sinusoid(0.5, 0.3, 40, 0)), 0.5, rh.Exponential(0.5))
    events = rh.simulate(model, 120, seed=5)

    def climbed_from(cycles):
        start = rh.Hawkes(rh.Poisson(rh.Sinusoid(0.5, 0.02, 120 / cycles, 0)), 0.5, model.delay)
        return rh.fit(start, events, restarts=False).log_likelihood

    scanned = max(map(climbed_from, np.arange(0.5, len(events) // 5, 0.5)))
    assert rh.fit(model, events).log_likelihood > scanned - 1e-3
    monkeypatch.setattr(search, "_other_cycles", lambda *_: [])
    assert rh.fit(model, events).log_likelihood < scanned - 0.5
