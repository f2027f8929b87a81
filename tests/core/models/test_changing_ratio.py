"""A branching ratio that is a curve, against integrals and sums written out plainly."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import rhawkes_core as rh
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.parameters import slots, stretched

CURVES = {
    "steps": rh.Steps((6.0, 13.0), (1.3, 0.2, 0.7)),
    "spline": rh.Smooth((1.2, 0.3, 0.9, 0.1, 0.6), 20),
    "cycle": rh.Sinusoid(0.6, 0.4, 7, 0.3),
    "causes": rh.Covariates(1.1, [-1.2], [(0, 0), (9, 1)]),
}
DELAYS = [rh.Exponential(0.05), rh.Gamma(3, 0.4), rh.ExponentialMixture((0.7, 0.3), (0.2, 3))]
EVENTS = rh.simulate(rh.Hawkes(rh.Poisson(0.8), 0.5, rh.Exponential(0.3)), 20, seed=1)
each_curve = pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)


@each_curve
@pytest.mark.parametrize("delay", DELAYS, ids=lambda delay: delay.slug)
def test_the_likelihood_is_that_of_the_plain_formula(curve, delay):
    def intensity(t):
        return 0.7 + curve(t) * delay.density(t - EVENTS.times[EVENTS.times < t]).sum()

    edges = np.union1d(EVENTS.times, [0, 6, 9, 13, 20])
    area = sum(integrate.quad(intensity, *pair)[0] for pair in pairwise(edges))
    plain = np.log([intensity(t) for t in EVENTS.times]).sum() - area
    model, within = rh.Hawkes(rh.Poisson(0.7), curve, delay), 1e-7 if curve.stepwise else 0.01
    assert rh.log_likelihood(model, EVENTS) == pytest.approx(plain, abs=within)
    assert rh.compensator(model, EVENTS, [20])[0] == pytest.approx(area, abs=within)


def shapes():
    marked = rh.Events(EVENTS.times, 20, marks=np.arange(len(EVENTS)) % 3 + 1.0, start=3.0)
    counts = EVENTS.binned(0.5)
    return {
        "history and marks": marked,
        "sequences": rh.Sequences([EVENTS, rh.Events([], 8), rh.Events([0, 1, 1.2, 7], 10)]),
        "counts": rh.Counts(counts.counts, 0.5, imported=np.arange(40) % 3),
    }


@each_curve
@pytest.mark.parametrize("delay", DELAYS[1:], ids=lambda delay: delay.slug)
@pytest.mark.parametrize("shape", shapes())
def test_the_gradient_matches_differences(curve, delay, shape):
    data, parts = shapes()[shape], (rh.Wandering(0.7, 0.5, 4), curve, delay)
    model = (
        rh.MarkedHawkes(*parts, rh.ExponentialImpact(0.4))
        if "marks" in shape
        else rh.Hawkes(*parts)
    )
    objective = objective_for(model, data, fixed_paths(model, ()))
    point = objective.coordinates.point(model)
    steps = 1e-5 * np.eye(len(point))
    plain = [(objective.cost(point + step) - objective.cost(point - step)) / 2e-5 for step in steps]
    # A cycle's landmarks move with its period, which the gradient leaves out.
    within = 0.01 if curve.slug == "sinusoid" else 1e-5
    np.testing.assert_allclose(objective(point)[1], plain, rtol=within, atol=within)


def test_a_flat_curve_is_the_number_and_has_no_unit():
    flat = rh.Hawkes(rh.Poisson(0.7), rh.Steps((5.0,), (0.6, 0.6)), DELAYS[1])
    plain = rh.Hawkes(rh.Poisson(0.7), 0.6, DELAYS[1])
    for data in (EVENTS, *list(shapes().values())[1:]):
        assert rh.log_likelihood(flat, data) == pytest.approx(rh.log_likelihood(plain, data))
    assert stretched(flat, 24).branching_ratio == rh.Steps((120.0,), (0.6, 0.6))


def test_imported_cases_excite_and_are_not_explained():
    model = rh.Hawkes(rh.Poisson(0.5), 0.8, rh.Exponential(1))
    first = np.exp(-1)  # The chance that a child stays in its parent's bin.
    theta, within = 0.5 + 0.8 * first * 3, 0.8 * first
    plain = np.log(theta * (theta + 2 * within) / 2) - theta - 2 * within
    assert rh.log_likelihood(model, rh.Counts([2], imported=[3])) == pytest.approx(plain)


@pytest.mark.parametrize("method", ["cluster", "thinning", "inverse"])
@pytest.mark.parametrize("delay", [rh.Exponential(1), rh.Weibull(0.6, 0.7)], ids=["plain", "spiky"])
def test_each_simulator_gives_uniform_residuals_and_true_parents(method, delay):
    model = rh.Hawkes(rh.Poisson(1), rh.Steps((10.0, 16.0), (0.2, 1.4, 0.5)), delay)
    runs = [rh.simulate(model, 30, method, seed=seed) for seed in range(150)]
    assert stats.kstest(rh.residuals(model, rh.Sequences(runs)), "uniform").pvalue > 0.005
    count = sum(len(run) for run in runs)
    assert abs(count - sum(rh.compensator(model, run, [30])[0] for run in runs)) < 3.5 * count**0.5
    found = [(run.parents, rh.decluster(model, run)) for run in runs]
    right = sum((parents == each.likeliest_parent).sum() for parents, each in found)
    assert abs(right - sum(each.parent_probability.sum() for _, each in found)) < 2 * count**0.5


@pytest.mark.parametrize("binned", [False, True])
def test_a_fit_recovers_an_intervention_and_a_forecast_follows_the_curve(binned):
    truth = rh.Hawkes(rh.Poisson(2), rh.Steps((40.0,), (1.3, 0.6)), rh.Gamma(4, 1))
    events = rh.simulate(truth, 90, seed=2)
    data = events.binned(1) if binned else events
    table = quick_table(rh.fit(truth, data, restarts=False))
    for path, (value, _) in slots(truth).items():
        assert abs(table.loc[path, "estimate"] - value) <= 3 * table.loc[path, "std_error"]
    past = rh.Events(events.times[events.times < 36], 36)
    future = rh.forecast(truth, past.binned(1) if binned else past, 50, paths=400, seed=1)
    # The mean solves the renewal equation, which small steps follow.
    grid, born = np.arange(36.01, 50, 0.02), []
    for t in grid:
        pull = truth.delay.density(t - past.times).sum()
        pull += truth.delay.density(t - grid[: len(born)]) @ born if born else 0.0
        born.append(0.02 * (2 + truth.branching_ratio(t) * pull))
    assert future.counts.mean() == pytest.approx(sum(born), rel=0.02)


def test_what_needs_a_constant_ratio_says_so():
    model = rh.Hawkes(rh.Poisson(1), lambda t: 0.5 + 0 * t, rh.Exponential(1))
    with pytest.raises(rh.InputError, match="constant branching ratio"):
        rh.mean_rate(model)
    with pytest.raises(rh.InputError, match="no M step"):
        rh.fit(model, EVENTS, "em")
