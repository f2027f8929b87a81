import math

import numpy as np
import pytest
from cases import CLASSICAL, assert_mean
from driving import ROOT
from scipy import integrate, stats

import rhawkes_core as rh
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.simulation.simulate import METHODS
from rhawkes_core.theory.moments import mean_curves

CURVES = {
    "sinusoid": rh.Sinusoid(2, 1.9, 13, 0.7),
    "trend": rh.ExponentialTrend(4, -0.02),
    "steps": rh.Steps((20, 45), (0.5, 4, 1)),
    "smooth": rh.Smooth((1, 0.1, 6, 0.2, 2), 80),
    "periodic": rh.Smooth((1, 0.1, 6, 0.2, 2), 17, periodic=True),
    "function": rh.Baseline(lambda t, a, b: a + b * (t % 30 < 9), (0.5, 3)),
}
curves = pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)


def with_rate(rate, delay=CLASSICAL.delay):
    return rh.Hawkes(rh.Poisson(rate), 0.4, delay)


@curves
def test_integral_matches_quadrature(curve):
    breaks = [9, 20, 30, 39, 45, 60, 69, 80, 90, 99]
    expected, _ = integrate.quad(curve, 0, 100, points=breaks, limit=500, epsabs=1e-10)
    assert curve.integral(np.array([0.0, 100])) == pytest.approx([0, expected], rel=1e-8)


@curves
def test_gradient_matches_finite_differences(curve):
    model = with_rate(curve)
    objective = objective_for(model, rh.simulate(model, 100, seed=1), frozenset())
    point = objective.coordinates.point(model) - 0.01
    steps = 1e-6 * np.eye(len(point))
    moves = [objective.coordinates.descriptions[k].fitted for k in objective.coordinates.free]
    expected = [
        (objective.cost(point + h) - objective.cost(point - h)) / 2e-6 for h in steps[moves]
    ]
    np.testing.assert_allclose(objective(point)[1][moves], expected, rtol=1e-5, atol=1e-4)


@curves
@pytest.mark.parametrize("method", METHODS)
def test_simulators_follow_the_curve(curve, method):
    model = with_rate(curve)
    runs = [rh.simulate(model, 100, method, seed) for seed in range(60)]
    pooled = np.concatenate([rh.residuals(model, events) for events in runs])
    assert stats.kstest(pooled, "uniform").pvalue > 1e-3
    mean = mean_curves(model, 100)
    assert_mean(
        [np.searchsorted(run.times, mean.times[400::400]) for run in runs], mean.count[400::400]
    )


@curves
def test_fit_and_forecast(curve):
    model = with_rate(curve)
    events = rh.simulate(model, 100, seed=2)
    fit = rh.fit(model, events)
    gain = fit.log_likelihood - rh.log_likelihood(model, events)
    assert fit.converged and 0 <= 2 * gain < stats.chi2.isf(1e-3, fit.degrees_of_freedom)
    plain = rh.Hawkes(model.immigration, 0, model.delay)
    expected = np.diff(curve.integral(np.array([100.0, 125])))[0]
    assert_mean(rh.forecast(plain, events, 125, 500, 1).counts, expected)


def test_sinusoid_is_found_from_a_wrong_period():
    events = rh.simulate(with_rate(CURVES["sinusoid"]), 600, seed=1)
    found = rh.fit(with_rate(rh.Sinusoid(1, 0.1, 100, 0)), events).model.immigration.rate
    assert found.period == pytest.approx(13, abs=0.05)


def test_a_plain_function_is_a_baseline():
    events = rh.simulate(with_rate(CURVES["sinusoid"]), 50, seed=1)
    scalar = with_rate(lambda t: 2 + 1.9 * math.cos(2 * math.pi * t / 13 + 0.7))
    expected = rh.log_likelihood(with_rate(CURVES["sinusoid"]), events)
    assert rh.log_likelihood(scalar, events) == pytest.approx(expected, rel=1e-10)
    assert rh.fit(scalar, events).degrees_of_freedom == 2


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rh.Sinusoid(1, 2, 1, 0), "negative"),
        (lambda: rh.Steps((1,), (1,)), "one rate for each step"),
        (lambda: rh.simulate(with_rate(np.sin), 10), "gives -"),
        (lambda: rh.save_model(with_rate(np.exp), "unused"), "cannot be saved"),
        (lambda: rh.Renewal(rh.Histogram(1)), "not a gap"),
        (lambda: rh.adjust_diurnal(rh.Events([1], 2)), "Give the period"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(rh.InputError, match=cause):
        make()


def test_diurnal_adjustment_removes_the_false_excitation():
    model = rh.Hawkes(rh.Poisson(rh.Sinusoid(10, 9, 24, 0)), 0, rh.Exponential(1))
    events = rh.simulate(model, 480, seed=1)
    adjusted = rh.adjust_diurnal(events, 24)
    assert rh.fit(CLASSICAL, events).model.branching_ratio > 0.7
    assert rh.fit(CLASSICAL, adjusted).model.branching_ratio < 0.15
    np.testing.assert_array_equal(adjusted.times // 24, events.times // 24)


def test_a_changing_baseline_beats_the_classical_fit_on_the_coal_data():
    table = rh.compare(rh.read_events(ROOT / "assets" / "data" / "coal.csv", start=1851)).table
    assert table.loc["hawkes", "branching_ratio"] == pytest.approx(0.74, abs=0.01)
    assert table["aic"].iloc[0] < table.loc["hawkes", "aic"] - 4
    assert table["branching_ratio"].iloc[0] < 0.3


def test_a_cycle_found_by_chance_is_charged_in_the_ranking_and_warned_of():
    events = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.3, rh.Exponential(1)), 400, seed=1)
    comparison = rh.compare(events, ["hawkes-sinusoid"])
    fit = comparison.fits["hawkes-sinusoid"]
    assert fit.aic == pytest.approx(12 - 2 * fit.log_likelihood)
    assert comparison.table["aic"].iloc[0] > fit.aic + 8 and "may be chance" in str(fit)
    assert "may be chance" not in str(rh.fit(fit.model, events, fixed=["period"]))
    cyclic = rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 0.8, 50, 0)), 0.3, rh.Exponential(1))
    assert "may be chance" not in str(rh.fit(cyclic, rh.simulate(cyclic, 400, seed=1)))
