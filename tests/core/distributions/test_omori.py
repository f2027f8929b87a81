import numpy as np
import plain
import pytest
from cases import assert_gradient, assert_mean
from scipy import integrate

import rhawkes_core as rh
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.simulation import thinning
from rhawkes_core.simulation.simulate import run

exponents = pytest.mark.parametrize("p", [0.02, 0.5, 1, 1.001, 2, 6])
horizons = pytest.mark.parametrize("horizon", [0.3, 20, 1e6])


@exponents
@horizons
@pytest.mark.parametrize("c", [1e-5, 0.05, 30])
def test_sums_match_those_over_all_pairs(p, c, horizon):
    law, rng = rh.Omori(p, c, horizon), np.random.default_rng(1)
    times, at, weights = np.sort(rng.random(80) * 50), np.linspace(0, 90, 70), rng.random(80)
    expected, ages = plain.scipy_law(law), np.subtract.outer(at, times)
    density, _ = plain.excitation(1, law, times, at, 90, weights)
    survival = np.where(ages > 0, expected.sf(ages), 0) @ weights
    np.testing.assert_allclose(
        law.density_sums(Sources(times, weights), at)[0], density, rtol=1e-10
    )
    np.testing.assert_allclose(law.survival_sums(Sources(times, weights), at), survival, atol=1e-9)
    np.testing.assert_allclose(law.survival(at), expected.sf(at), rtol=1e-9)


@exponents
def test_moments_and_transform_match_quadrature(p):
    law = rh.Omori(p, 0.2, 7)

    def mean_of(function):
        return integrate.quad(lambda t: function(t) * plain.scipy_law(law).pdf(t), 0, 7)[0]

    assert law.expectation == pytest.approx(mean_of(lambda t: t))
    assert law.variance == pytest.approx(mean_of(lambda t: (t - law.expectation) ** 2))
    wave = mean_of(lambda t: np.cos(2 * t)) - 1j * mean_of(lambda t: np.sin(2 * t))
    assert law.fourier(np.array([2.0]))[0] == pytest.approx(wave)


@exponents
@horizons
def test_gradient_for_events_and_counts(p, horizon):
    model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Omori(p, 0.1, horizon))
    events = rh.simulate(model, 60, seed=1)
    assert_gradient(model, events)
    assert_gradient(model, events.binned(0.5))


@pytest.mark.parametrize("horizon", [5, 40, 1000])
def test_simulators_forget_what_has_passed_the_horizon(horizon):
    model = rh.Hawkes(rh.Poisson(2), 0.8, rh.Omori(0.4, 0.1, horizon))
    thinned = run(model, 150, "thinning", 2, traced=True)
    tried = thinned.trace[thinned.trace["outcome"] != thinning.NO_CANDIDATE]
    phi, _ = plain.excitation(0.8, model.delay, thinned.events.times, tried["time"].to_numpy(), 150)
    np.testing.assert_allclose(tried["intensity"], 2 + phi, rtol=1e-10)
    assert (tried["intensity"] <= tried["bound"]).all()
    inverted = run(model, 150, "inverse", 2, traced=True)
    times = inverted.events.times
    spent = 1 - plain.scipy_law(model.delay).sf(np.subtract.outer(times, times))
    np.testing.assert_allclose(
        2 * times + 0.8 * spent.sum(axis=1), inverted.trace["step"].cumsum(), rtol=1e-8
    )


def test_palm_intensity_matches_simulated_pairs():
    model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Omori(0.8, 0.1, 2))
    edges, rates = np.array([0.2, 0.4, 1.5, 1.9, 2.1, 2.5]), []
    for seed in range(20):
        times = rh.simulate(model, 3000, seed=seed).times
        inner = times[(times > 50) & (times < 2990)]
        pairs = np.searchsorted(times, inner[:, None] + edges).mean(axis=0)
        rates.append((np.diff(pairs) / np.diff(edges))[::2])
    lags = [np.linspace(a, b, 21) for a, b in edges.reshape(3, 2)]
    assert_mean(rates, [rh.palm_intensity(model, each).mean() for each in lags])


def test_a_fit_keeps_the_horizon_and_a_guess_lays_it_over_the_window():
    model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Omori(0.9, 0.05, 10))
    events = rh.simulate(model, 300, seed=1)
    assert rh.fit(model, events).model.delay.horizon == 10
    assert model.initial_guess(events, 1).delay.horizon == 600


def test_it_is_a_delay_only():
    assert "omori" in delays() and "renewal-omori" not in immigrations()
    with pytest.raises(rh.InputError, match="not a gap"):
        rh.Renewal(rh.Omori(1, 1, 10))
