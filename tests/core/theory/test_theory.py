from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from cases import BURSTY, CLASSICAL, LAWS, assert_mean, name
from scipy import integrate, stats

import rhawkes_core as rh
from rhawkes_core.distributions.fourier import numerical_fourier
from rhawkes_core.experiments import comparisons
from rhawkes_core.simulation.repeat import cluster_sizes, generations
from rhawkes_core.theory import moments

RATE, ALPHA, BETA = 0.5, 1.2, 2.0
"""CLASSICAL in the notation of Laub (2014)."""

MODELS = [
    BURSTY,
    rh.Hawkes(rh.Renewal(rh.Gamma(4, 0.4)), 0.4, rh.Weibull(2, 1)),
    rh.Hawkes(rh.Poisson(0.5), 0.6, rh.PowerLaw(2.5, 1.5)),
]


def test_covariance_and_spectrum_match_theorem_2():
    lags, omega, net = np.linspace(0.05, 6, 30), np.geomspace(0.01, 100, 30), BETA - ALPHA
    expected = ALPHA * BETA * RATE * (2 * BETA - ALPHA) / (2 * net**2) * np.exp(-net * lags)
    np.testing.assert_allclose(moments.covariance(CLASSICAL, lags), expected, rtol=1e-6)
    excess = ALPHA * (2 * BETA - ALPHA) / (net**2 + omega**2)
    expected = RATE * BETA / (2 * np.pi * net) * (1 + excess)
    np.testing.assert_allclose(moments.spectrum(CLASSICAL, omega), expected, rtol=1e-12)


@pytest.mark.parametrize("ratio", [0.6, 1.0, 1.2])
def test_mean_matches_the_differential_equation(ratio):
    model = replace(CLASSICAL, branching_ratio=ratio)
    closed = moments.mean_curves(model, 4, 8000)
    solved = moments.mean_curves(replace(model, delay=rh.Gamma(1, 0.5)), 4, 8000)
    expected = integrate.solve_ivp(
        lambda _, y: [BETA * (RATE - y[0]) + ratio * BETA * y[0], y[0]],
        (0, 4),
        [RATE, 0],
        t_eval=closed.times,
        rtol=1e-11,
        atol=1e-13,
    ).y
    for mean in (closed, solved):
        np.testing.assert_allclose([mean.intensity, mean.count], expected, rtol=1e-6, atol=1e-9)


def test_renewal_function_of_erlang_gaps():
    mean = moments.mean_curves(rh.Hawkes(rh.Renewal(rh.Gamma(2, 1)), 0, rh.Exponential(1)), 5)
    np.testing.assert_allclose(mean.intensity, (1 - np.exp(-2 * mean.times)) / 2, atol=1e-5)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_closed_forms_match_the_numerical_transform_and_moments(law):
    omega = np.geomspace(0.01, 30, 800)
    np.testing.assert_allclose(law.fourier(omega), numerical_fourier(law, omega), atol=3e-4)
    if np.isfinite(law.variance):
        edges = np.append(0, law.time_at_hazard(np.geomspace(1e-3, 60, 30)))
        pieces = [integrate.quad(lambda t: 2 * t * law.survival(t), *e)[0] for e in pairwise(edges)]
        assert sum(pieces) - law.expectation**2 == pytest.approx(law.variance, rel=1e-6)


def assert_settles(comparison, skip=0):
    x, theory, (places, values, errors) = comparison
    scores = ((values - np.interp(places, x, theory)) / errors)[skip:]
    assert np.abs(scores).max() < 4.5
    assert np.median(errors / np.abs(values).max()) < 0.05, "the check must be able to fail"


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_theory_matches_simulation(model):
    intensity, count = comparisons.means(comparisons.Experiment(model, 20, 3000, 1))
    assert_settles(intensity, skip=1)
    assert_settles(count)
    experiment = comparisons.Experiment(model, 400, 600, 2)
    assert_settles(comparisons.covariance(comparisons.settled(experiment, 2000)))
    assert_settles(comparisons.spectrum(comparisons.settled(experiment, 4096)))
    scores = comparisons.standardised_counts(comparisons.Experiment(model, 1000, 1000, 3))
    assert_mean(np.column_stack([scores, scores**2]), [0, 1])


def test_cluster_sizes_follow_the_borel_law():
    observed = np.bincount(cluster_sizes(CLASSICAL, 20_000, 1, 15))[1:]
    expected = moments.borel(0.6, np.arange(1, 16))
    assert stats.chisquare(observed, 20_000 * np.append(expected, 1 - expected.sum())).pvalue > 1e-3


def test_generations_by_hand():
    assert generations(np.array([-1, 0, -1, 1, 3, 2])).tolist() == [0, 1, 0, 2, 3, 1]


def test_what_does_not_exist_is_refused():
    with pytest.raises(rh.InputError, match="never settles"):
        moments.spectrum(replace(CLASSICAL, branching_ratio=1), np.ones(1))
    with pytest.raises(rh.InputError, match="infinite variance"):
        moments.variance_rate(replace(CLASSICAL, immigration=rh.Renewal(rh.PowerLaw(1.5, 1))))


@pytest.mark.parametrize(
    "delay", [rh.Exponential(0.02), rh.ExponentialMixture((0.5, 0.5), (0.01, 2))], ids=repr
)
def test_the_covariance_is_measured_in_bins_that_suit_the_delay(delay):
    experiment = comparisons.Experiment(rh.Hawkes(rh.Poisson(0.5), 0.5, delay), 200, 500, 1)
    assert_settles(comparisons.covariance(comparisons.settled(experiment, 1000)))


@pytest.mark.parametrize("delay", [rh.Exponential(1), rh.Gamma(1, 1)])
def test_mean_intensity_follows_a_falling_baseline(delay):
    """With μ = 3 exp(−t / 5), m' = −m / 2 + 0.8 μ, which has this solution."""
    model = rh.Hawkes(rh.Poisson(rh.ExponentialTrend(3, -0.2)), 0.5, delay)
    at = np.array([[20, 0], [0.01, 3]])
    expected = 8 * np.exp(-0.2 * at) - 5 * np.exp(-0.5 * at)
    assert rh.mean_intensity(model, at) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("ratio", [0.9, 1.0, 1.5, 50])
def test_a_long_grid_gives_the_closed_form_mean(ratio):
    """A gamma law of shape 1 is exponential, but is solved on the grid."""
    solved, exact = (
        moments.mean_curves(rh.Hawkes(rh.Poisson(1), ratio, delay), 100, 30_001)
        for delay in (rh.Gamma(1, 1), rh.Exponential(1))
    )
    small = exact.count < 1e20
    assert np.isfinite(solved.intensity).all() and (np.diff(solved.count) >= 0).all()
    np.testing.assert_allclose(solved.count[small], exact.count[small], 1e-4 * ratio**2)


def test_mean_intensity_of_renewal_immigration_adds_up_to_the_mean_count():
    model = rh.Hawkes(rh.Renewal(rh.Gamma(4, 0.5)), 0.5, rh.Weibull(2, 1))
    at = np.linspace(0, 6, 301)
    counts = [len(rh.simulate(model, 6, seed=seed)) for seed in range(1500)]
    area = np.trapezoid(rh.mean_intensity(model, at), at)
    assert area == pytest.approx(np.mean(counts), abs=3 * np.std(counts) / 1500**0.5)
    assert rh.mean_intensity(model, 5000) == pytest.approx(rh.mean_rate(model), rel=1e-3)
