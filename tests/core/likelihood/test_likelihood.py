import math

import numpy as np
import plain
import pytest
from cases import BURSTY, CLASSICAL, LAWS, MODELS, name, reference
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate

import rhawkes_core as rh
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.parameters import stretched


@pytest.mark.parametrize("case", reference(), ids=lambda case: case[0])
def test_log_likelihood_matches_the_reference(case):
    _, model, events, expected = case
    assert rh.log_likelihood(model, events) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("case", reference("residuals"), ids=lambda case: case[0])
def test_residuals_match_the_reference(case):
    _, model, events, expected = case
    np.testing.assert_allclose(rh.residuals(model, events), expected, rtol=1e-8)


def test_three_events_by_hand():
    model = rh.Hawkes(rh.Poisson(2), 0.5, rh.Exponential(1))
    events, e = rh.Events([0, 1, 2], 3), math.exp
    rates = [2 + 0.5 * e(-1), 2 + 0.5 * (e(-1) + e(-2))]
    total = 6 + 0.5 * (3 - e(-1) - e(-2) - e(-3))
    np.testing.assert_allclose(rh.intensity(model, events, [2, 1]), rates[::-1])
    assert rh.compensator(model, events, 3) == pytest.approx(total)
    assert rh.log_likelihood(model, events) == pytest.approx(np.log(rates).sum() - total)
    assert len(rh.residuals(model, events)) == 2


@given(st.sampled_from(LAWS), st.sampled_from(LAWS), st.floats(0, 0.9), st.integers(0, 99))
def test_pruned_recursion_matches_the_full_one(gap, delay, ratio, seed):
    model = rh.Hawkes(rh.Renewal(gap), ratio, delay)
    events = rh.simulate(model, 40, seed=seed)
    expected = plain.log_likelihood(model, events)
    assert rh.log_likelihood(model, events) == pytest.approx(expected, rel=1e-10, abs=1e-9)


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_gradient_matches_finite_differences(model):
    times = rh.simulate(model, 60, seed=3).times
    objective = objective_for(model, rh.Events(times - times[0], 60), frozenset())
    point = objective.coordinates.point(model) + 0.03
    steps = 1e-5 * np.eye(len(point))
    expected = [(objective.cost(point + h) - objective.cost(point - h)) / 2e-5 for h in steps]
    np.testing.assert_allclose(objective(point)[1], expected, rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_intensity_and_compensator_give_the_likelihood(model):
    events = rh.simulate(model, 30, seed=5)
    total = rh.compensator(model, events, events.end)
    found = np.log(rh.intensity(model, events, events.times)).sum() - total
    assert found == pytest.approx(rh.log_likelihood(model, events), rel=1e-9)
    widest = np.diff(events.times).argmax()
    start, stop = np.quantile(events.times[widest : widest + 2], [0.1, 0.9])
    area, _ = integrate.quad(lambda t: rh.intensity(model, events, t), start, stop)
    assert np.diff(rh.compensator(model, events, [start, stop]))[0] == pytest.approx(area)


def test_exponential_gaps_are_poisson_immigration():
    events = rh.simulate(CLASSICAL, 3000, seed=1)
    renewal = rh.Hawkes(rh.Renewal(rh.Exponential(2)), 0.6, CLASSICAL.delay)
    np.testing.assert_allclose(
        rh.residuals(renewal, events), rh.residuals(CLASSICAL, events), atol=1e-11
    )


@given(st.floats(-9, 9))
def test_residuals_do_not_depend_on_the_unit(decade):
    events, factor = rh.simulate(BURSTY, 50, seed=2), 10**decade
    scaled = rh.Events(events.times * factor, events.end * factor)
    found = rh.residuals(stretched(BURSTY, factor), scaled)
    np.testing.assert_allclose(found, rh.residuals(BURSTY, events), atol=1e-9)


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_no_events_is_the_chance_of_no_immigrant(model):
    events = rh.Events([], 1.2)
    expected = np.log(plain.gap_law(model.immigration).sf(1.2))
    assert rh.log_likelihood(model, events) == pytest.approx(expected)
    assert len(rh.residuals(model, events)) == 0


def test_quadratic_work_is_refused_with_a_remedy():
    events = rh.Events(np.arange(1.0, 60_000), 60_000)
    with pytest.raises(rh.InputError, match="Shorten the delay"):
        rh.log_likelihood(rh.Hawkes(rh.Poisson(1), 0.5, rh.Weibull(0.3, 1e4)), events)
    rare = rh.Hawkes(rh.Renewal(rh.PowerLaw(0.1, 1e9)), 0.9, rh.Exponential(5))
    with pytest.raises(rh.InputError, match="candidates for the last immigrant"):
        rh.log_likelihood(rare, events)
