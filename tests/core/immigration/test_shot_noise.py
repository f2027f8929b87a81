import itertools
import math
from dataclasses import replace

import numpy as np
import plain
import pytest
from cases import CLASSICAL, assert_mean
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.checking.bootstrap import NullModel, repeat_tests
from rhawkes_core.experiments import comparisons
from rhawkes_core.experiments.size_and_power import rejection_rates
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.immigration import burst_filter
from rhawkes_core.parameters import slots
from rhawkes_core.simulation.simulate import METHODS


def arma(rate=0.1, size=5, burst_delay=None, ratio=0.5, delay=None, **options):
    shots = rh.ShotNoise(rate, size, burst_delay or rh.Exponential(2), **options)
    return rh.Hawkes(shots, ratio, delay or rh.Exponential(0.1))


EXACT = {
    "plain": arma(),
    "marked": arma(marked=True),
    "neyman-scott": arma(ratio=0),
    "curve": arma(rh.Sinusoid(0.2, 0.15, 70, 1), 3, delay=rh.PowerLaw(2, 0.2)),
}
exact = pytest.mark.parametrize("model", EXACT.values(), ids=EXACT)


def enumerated(model, events):
    """Sum over every parent of every event: none (-1), a burst's immigrant, or offspring (-2)."""
    shots, times, end = model.immigration, events.times, events.end
    phi, total = plain.excitation(model.branching_ratio, model.delay, times, times, end)
    law, likelihood, kinds = plain.scipy_law(shots.delay), 0, np.zeros((2, len(times)))
    pulls, masses = (
        shots.burst_size * law.pdf(times[:, None] - times),
        shots.burst_size * law.cdf(end - times),
    )
    for causes in itertools.product(*(range(-2, i) for i in range(len(times)))):
        if any(c >= 0 and causes[c] != -1 for c in causes) or (times[0] == 0 and causes[0] != -1):
            continue
        weight = 1.0
        for i, cause in enumerate(causes):
            weight *= phi[i] if cause == -2 else pulls[i, cause] if cause >= 0 else 1
            if cause == -1:
                size = causes.count(i)
                weight *= shots.rate if times[i] else 1
                marked = math.factorial(size) / (1 + masses[i]) ** (size + 1)
                weight *= marked if shots.marked else math.exp(-masses[i])
        likelihood += weight
        kinds += weight * np.array([np.equal(causes, -1), np.greater(causes, -1)])
    return math.log(likelihood) - shots.rate * end - total, kinds / likelihood


@pytest.mark.parametrize("first", [0, 0.3])
@pytest.mark.parametrize("marked", [False, True])
def test_filter_matches_enumeration(marked, first):
    model = arma(0.4, 3, rh.Exponential(1.5), 0.4, rh.Weibull(0.8, 0.3), marked=marked)
    events = rh.Events([first, 0.5, 0.6, 1.9, 2, 4.5, 4.7], 6)
    value, kinds = enumerated(model, events)
    found = rh.decluster(model, events)
    assert rh.log_likelihood(model, events) == pytest.approx(value, rel=1e-12)
    np.testing.assert_allclose(
        [found.immigrant_probability, found.burst_probability], kinds, atol=1e-12
    )
    np.testing.assert_allclose(sum(found.by_kind().values()), 1)


def test_no_bursts_is_the_hawkes_process():
    events, model = (
        rh.simulate(CLASSICAL, 200, seed=1),
        arma(0.5, 0, ratio=0.6, delay=CLASSICAL.delay),
    )
    assert rh.log_likelihood(model, events) == pytest.approx(
        rh.log_likelihood(CLASSICAL, events), rel=1e-13
    )
    np.testing.assert_allclose(
        rh.residuals(model, events), rh.residuals(CLASSICAL, events), atol=1e-12
    )


def test_a_burst_far_larger_than_expected_is_not_cut_off():
    """With so low a rate, the opening immigrant's burst must explain all 80 events."""
    model, times = arma(1e-40, 1, rh.Exponential(1), 0), np.linspace(0, 1, 81)
    expected = -times.sum() - (1 - math.exp(-3))
    assert rh.log_likelihood(model, rh.Events(times, 3)) == pytest.approx(expected, rel=1e-10)


@exact
def test_gradient_intensity_and_blocks_agree_with_the_likelihood(model, monkeypatch):
    times = rh.simulate(model, 150, seed=1).times
    events = rh.Events(times - times[0], 150)
    value = rh.log_likelihood(model, events)
    monkeypatch.setattr(burst_filter, "_BLOCK_CELLS", 3000)
    logs = np.log(rh.intensity(model, events, events.times[1:])).sum()
    assert logs - rh.compensator(model, events, [75, 150])[1] == pytest.approx(value, rel=1e-10)
    objective = objective_for(model, events, frozenset())
    point = objective.coordinates.point(objective.coordinates.template) + 0.02
    steps = 1e-5 * np.eye(len(point))
    expected = [(objective.cost(point + h) - objective.cost(point - h)) / 2e-5 for h in steps]
    np.testing.assert_allclose(objective(point)[1], expected, rtol=1e-5, atol=1e-6)


@exact
@pytest.mark.parametrize("method", METHODS)
def test_simulators_give_uniform_residuals_and_the_right_bursts(model, method):
    events = rh.simulate(model, 4000, method, 2)
    assert (rh.diagnose(model, events)["p_value"] > 1e-4).all()
    events = rh.simulate(model, 40_000, method, 2)  # The squares of burst sizes are very skewed.
    kinds, shots = events.kinds, model.immigration
    assert (kinds[events.parents[kinds == "burst"]] == "immigrant").all()
    sizes = np.bincount(events.parents[kinds == "burst"], minlength=len(events))[
        kinds == "immigrant"
    ]
    variance = shots.burst_size + shots.marked * shots.burst_size**2
    assert_mean(
        np.column_stack([sizes, (sizes - shots.burst_size) ** 2]), [shots.burst_size, variance]
    )


@pytest.mark.slow
def test_residual_tests_keep_their_level():
    rates = rejection_rates(
        repeat_tests(EXACT["plain"], NullModel(EXACT["plain"]), rh.Events([], 800), 1000, 1)
    )
    assert (np.abs(rates - 0.05) < 3.5 * (0.05 * 0.95 / 1000) ** 0.5).all(), rates


@exact
def test_fit_and_forecast(model):
    events = rh.simulate(model, 500, seed=3)
    fit = rh.fit(model.initial_guess(events, 20.0), events)
    gain = fit.log_likelihood - rh.log_likelihood(model, events)
    assert fit.converged and 0 <= 2 * gain < stats.chi2.isf(1e-3, fit.degrees_of_freedom)
    past = rh.Events(events.times[:40], events.times[39] + 0.1)
    future = rh.forecast(model, past, past.end + 3, 2000, 1)
    assert_mean(future.next_time[:, None] > future.times[10:50:10], future.next_survival[10:50:10])


@pytest.mark.parametrize("name", ["plain", "marked"])
def test_em_and_mcem_agree_with_the_exact_estimate(name):
    model = EXACT[name]
    events = rh.simulate(model, 400, seed=1)
    best, start = (
        rh.fit(model, events),
        arma(0.3, 2, rh.Exponential(1), 0.3, marked=name == "marked"),
    )
    history = rh.fit(start, events, "em").history["log_likelihood"]
    assert history.diff().min() > -1e-9 and best.log_likelihood - history.iloc[-1] < 0.01
    sampled = rh.fit(start, events, "mcem")
    table, batches = (
        best.table(),
        sampled.history.iloc[-120:].to_numpy().reshape(6, 20, -1).mean(axis=1),
    )
    assert_mean(batches, table["estimate"].to_numpy(), errors=5)
    assert (
        (sampled.table()["estimate"] - table["estimate"]).abs() < 0.25 * table["std_error"]
    ).all()


@pytest.mark.parametrize(
    "model",
    [arma(hidden=True), arma(hidden=True, marked=True), arma(burst_delay=rh.Gamma(4, 0.5))],
    ids=["hidden", "hidden and marked", "gamma"],
)
@pytest.mark.slow
def test_mcem_recovers_the_truth_where_there_is_no_likelihood(model):
    events = rh.simulate(model, 1000, seed=1)
    with pytest.raises(rh.InputError, match="mcem"):
        rh.fit(model, events)
    start = replace(
        model, immigration=replace(model.immigration, rate=0.25, burst_size=2), branching_ratio=0.3
    )
    fit = rh.fit(start, events, "mcem")
    table, truth = fit.table(), np.array([slot.value for slot in slots(model).values()])
    assert (np.abs(table["estimate"] - truth) < 3.5 * table["std_error"]).all(), table
    assert (table["std_error"] < 0.35 * truth).all() and "Fit to" in repr(fit)
    with pytest.raises(rh.InputError, match="no exact likelihood"):
        _ = fit.aic


@pytest.mark.parametrize("options", [{}, {"marked": True}, {"hidden": True}])
def test_theory_matches_simulation(options):
    model = arma(0.3, 3, delay=rh.Exponential(0.5), **options)
    sample = comparisons.settled(comparisons.Experiment(model, 300, 600, 1), 2400)
    mean = comparisons.means(comparisons.Experiment(model, 20, 2000, 2))[1]
    for x, theory, (places, values, errors) in (
        comparisons.palm_intensity(sample),
        comparisons.spectrum(sample),
        mean,
    ):
        assert np.abs((values - np.interp(places, x, theory)) / errors).max() < 4.5


def test_a_burst_size_of_100_works_and_the_limit_is_stated():
    model = arma(0.02, 100, ratio=0.2)
    events = rh.simulate(model, 800, seed=1)
    assert stats.kstest(rh.residuals(model, events), "uniform").pvalue > 1e-3
    with pytest.raises(rh.InputError, match="limit is 300"):
        arma(size=1000)
