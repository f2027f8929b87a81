"""A window after a history, and a cascade with no immigrants."""

from dataclasses import replace

import numpy as np
import pytest
from cases import BURSTY, CLASSICAL, EVERY_KIND, assert_gradient, assert_mean

import rhawkes_core as rh
from rhawkes_core.simulation.resample import resample

CASCADE = rh.Hawkes(rh.Poisson(0), 0.8, rh.Exponential(2))


@pytest.mark.parametrize("kind", EVERY_KIND)
@pytest.mark.parametrize("at_event", [False, True])
def test_a_window_has_the_likelihood_of_all_less_that_of_its_past(kind, at_event):
    model = EVERY_KIND[kind]
    events = rh.simulate(model, 60, "thinning", seed=2)
    start = events.times[5] if at_event else 9.0
    past, window = events.between(0, start), replace(events, start=start)
    expected = rh.log_likelihood(model, events) - rh.log_likelihood(model, past)
    assert rh.log_likelihood(model, window) == pytest.approx(expected, abs=1e-8)
    totals = rh.compensator(model, events, [start, *events.times[len(past) :]])
    np.testing.assert_allclose(rh.residuals(model, window), -np.expm1(-np.diff(totals)), atol=1e-9)
    assert_gradient(model, window)


def test_a_cascade_by_hand():
    events = rh.Events([1, 2, 4], end=5, start=2)
    rate = 0.8 / 2 * (np.exp(-3 / 2) + np.exp(-2 / 2))
    spent = np.exp(-1 / 2) - np.exp(-4 / 2) + 1 - np.exp(-3 / 2) + 1 - np.exp(-1 / 2)
    assert rh.log_likelihood(CASCADE, events) == pytest.approx(np.log(rate) - 0.8 * spent)
    assert rh.log_likelihood(CASCADE, replace(events, start=0)) == -np.inf
    assert rh.decluster(CASCADE, events).immigrant_probability.tolist() == [1, 0, 0]


@pytest.mark.parametrize("method", ["cluster", "thinning", "inverse"])
def test_nothing_comes_of_no_immigrants(method):
    assert len(rh.simulate(CASCADE, 1e6, method, seed=1)) == 0


def test_a_cascade_dies_out_with_its_expected_size():
    future = rh.forecast(CASCADE, rh.Events([0, 1], 1), until=2000, paths=3000, seed=1)
    assert_mean(future.counts, 0.8 * (1 + np.exp(-1 / 2)) / (1 - 0.8))
    assert (future.cumulative[:, 50] == future.counts).all()


def test_a_cascade_is_fitted_with_its_rate_at_zero():
    founders = np.linspace(0, 0.1, 300)
    like = rh.Events(founders, 8000, start=0.1)
    events = resample(CASCADE, like, 10**5, 1)
    for fit in (rh.fit(CLASSICAL, events), rh.fit(CASCADE, events, fixed="rate")):
        _, error, lower, upper, _ = fit.table().loc["branching_ratio"]
        assert fit.model.immigration.rate == 0 and lower < 0.8 < upper and error < 0.03
    assert rh.bootstrap(fit, 19, seed=1)["p_value"].notna().sum() == 6


@pytest.mark.parametrize("model", [CLASSICAL, BURSTY])
def test_em_reaches_the_peak_given_the_history(model):
    events = replace(rh.simulate(model, 300, seed=3), start=120.0)
    by_em, direct = (rh.fit(model, events, method) for method in ("em", "mle"))
    assert by_em.log_likelihood == pytest.approx(direct.log_likelihood, abs=2e-3)
    assert np.diff(by_em.history["log_likelihood"]).min() > -1e-9


def test_windows_are_fitted_given_the_past():
    events = rh.simulate(CLASSICAL, 300, seed=1)
    table = rh.fit_windows(CLASSICAL, events, 150)
    expected = rh.fit(CLASSICAL, replace(events, start=150.0))
    assert table["log_likelihood"].iloc[-1] == pytest.approx(expected.log_likelihood)
    assert table["events"].iloc[-1] == (events.times > 150).sum()


@pytest.mark.parametrize("start", [-1, 5, 6, np.nan, "1"])
def test_a_start_outside_the_window_gets_a_message(start):
    with pytest.raises(rh.InputError, match="start of the window"):
        rh.Events([1, 2], 5, start=start)
