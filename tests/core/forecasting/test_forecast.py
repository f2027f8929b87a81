import numpy as np
import pytest
from cases import BURSTY, CLASSICAL, MODELS, assert_mean, japan, name

import rhawkes_core as rh


def test_japan_matches_the_recomputed_forecasts(outside_data):
    events = japan(outside_data)
    model = rh.fit(BURSTY, events).model
    assert 1 - rh.forecast(model, events, 35065, 1).next_survival[-1] == pytest.approx(
        0.00359, abs=1e-5
    )
    survival = rh.forecast(model, events, 35464, 1).next_survival[::25]
    np.testing.assert_allclose(-np.diff(survival), [0.293, 0.194, 0.132, 0.092], atol=6e-4)
    counts = rh.forecast(model, events, 35064 + 12965, paths=10_000, seed=1).counts
    # Both sides are Monte Carlo estimates from 10,000 paths.
    assert counts.mean() == pytest.approx(144, abs=0.5 + 4 * 2**0.5 * counts.std() / 100)
    assert (np.abs(np.quantile(counts, [0.025, 0.5, 0.975]) - [12, 142, 290]) <= [3, 5, 9]).all()


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_simulated_next_event_follows_its_exact_law(model):
    events = rh.simulate(model, 30, seed=4)
    result = rh.forecast(model, events, 32, paths=3000, seed=1)
    expected = result.next_survival[::20]
    found = (result.next_time[:, None] > result.times[::20]).mean(axis=0)
    assert (np.abs(found - expected) <= 4 * np.sqrt(expected * (1 - expected) / 3000) + 1e-3).all()


def test_mean_count_matches_the_closed_form():
    events = rh.Events([9.5, 9.8, 9.9], 10)
    surplus = rh.intensity(CLASSICAL, events, 10) - 1.25
    counts = rh.forecast(CLASSICAL, events, 13, paths=6000, seed=1).counts
    assert_mean(counts, 1.25 * 3 + surplus * (1 - np.exp(-0.8 * 3)) / 0.8)


def test_forecasts_of_held_out_data_are_unbiased():
    errors = []
    for seed in range(400):
        whole = rh.simulate(BURSTY, 24, seed=seed)
        past = whole.between(0, 20)
        errors.append(
            len(whole) - len(past) - rh.forecast(BURSTY, past, 24, 20, seed).counts.mean()
        )
    assert_mean(errors, 0)


def test_parameter_uncertainty_adds_the_variance_of_the_rate():
    poisson = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1))
    fit = rh.fit(poisson, rh.Events(np.arange(1.0, 101), 100), fixed=["branching_ratio"])
    counts = rh.forecast(fit.model, fit.events, 400, 2000, 1, uncertainty=fit).counts
    assert counts.var() == pytest.approx(300 + 300**2 / 100, rel=0.4)


def test_exploding_paths_are_reported_and_a_past_horizon_is_refused():
    model, events = rh.Hawkes(rh.Poisson(1), 2, rh.Exponential(1)), rh.Events([1], 2)
    with pytest.warns(UserWarning, match="3 of 3 paths exploded"):
        assert (rh.forecast(model, events, 100, 3, 1).counts == 20_000).all()
    with pytest.raises(rh.InputError, match="after the end"):
        rh.forecast(model, events, 1)


def test_forecast_of_counts_widens_and_sequences_get_a_new_run():
    fit = rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 300, seed=1).binned(1))
    without = rh.forecast(fit.model, fit.events, 1500, 300, 1)
    allowing = rh.forecast(fit.model, fit.events, 1500, 300, 1, uncertainty=fit)
    # Four windows ahead, the estimate's own error makes the variance about five times as large.
    assert allowing.counts.var() > 2.5 * without.counts.var()
    assert "300 paths" in repr(allowing) and "<table" in allowing._repr_html_()
    fit = rh.fit(CLASSICAL, rh.Sequences([rh.simulate(CLASSICAL, 80, seed=s) for s in range(4)]))
    assert rh.forecast(fit.model, rh.Events([1], 2), 9, 20, 1, uncertainty=fit).counts.any()
    assert rh.forecast(fit.model, fit.events, 50, 20, 1, uncertainty=fit).times[0] == pytest.approx(
        0, abs=1e-9
    )


def test_a_session_of_trades_is_forecast_at_the_rate_of_the_others(outside_data):
    """Its wandering rate fits best with a long-run mean of twice the data's."""
    days = rh.read_events(outside_data / "real-data" / "trades_two_days.csv").sessions()
    start = rh.Hawkes(rh.Wandering(0.24, 0.8, 2100), 0.2, rh.Exponential(0.03))
    result = rh.fit(start, days, restarts=False)
    as_given = rh.forecast(result.model, days, days.end, 200, seed=1)
    with pytest.warns(UserWarning, match="keeps it at the data's rate"):
        as_fitted = rh.forecast(result.model, days, days.end, 200, seed=1, uncertainty=result)
    assert as_given.counts.mean() > 1.8 * days.count / 2
    assert as_fitted.counts.mean() == pytest.approx(days.count / 2, rel=0.15)


@pytest.mark.parametrize(("ratio", "count"), [(0.6, "2.1e.09"), (1.2, "1.7e.09")])
def test_a_date_for_a_horizon_is_refused_with_the_expected_count(ratio, count):
    model = rh.Hawkes(rh.Poisson(0.5), ratio, rh.Exponential(1))
    with pytest.raises(rh.InputError, match=f"about {count} events"):
        rh.forecast(model, rh.Events([1, 2], 2), until=1.7e9, paths=2)


def test_a_flickering_rate_is_simulated_over_the_forecast_alone():
    """Over the whole window it would change too often to simulate."""
    model = rh.Hawkes(rh.Wandering(20, 1, 0.001), 0, rh.Exponential(1))
    assert_mean(rh.forecast(model, rh.Events([1], 2000), 2000.5, 300, seed=1).counts, 10)


def test_a_flickering_rate_keeps_the_law_of_its_next_event():
    model = rh.Hawkes(rh.Wandering(0.5, 8, 0.001), 0, rh.Exponential(1))
    future = rh.forecast(model, rh.Events([1], 2), 4, 600, seed=1)
    assert_mean(future.counts, 1)
    assert_mean(future.counts == 0, future.next_survival[-1])
