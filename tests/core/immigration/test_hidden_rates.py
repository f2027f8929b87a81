"""Switching and Wandering, against matrix exponentials, enumeration and their own simulations."""

import itertools

import numpy as np
import plain
import pytest
from cases import assert_gradient, assert_mean
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, special, stats

import rhawkes_core as rh
from rhawkes_core.likelihood.background import hidden_background
from rhawkes_core.likelihood.count_law import up_to
from rhawkes_core.simulation.resample import resample
from rhawkes_core.simulation.simulate import METHODS, run
from rhawkes_core.simulation.truth import true_intensities

SWITCHING, WANDERING = rh.Switching((0.3, 1.8), (15, 6)), rh.Wandering(1, 0.8, 5)
MODELS = [rh.Hawkes(each, 0.4, rh.Exponential(0.3)) for each in (SWITCHING, WANDERING)]
each_model = pytest.mark.parametrize("model", MODELS, ids=["switching", "wandering"])


def chain(immigration):
    """The rates, the generator and its stationary law, from the definitions."""
    if isinstance(immigration, rh.Switching):
        rates, stays = np.array(immigration.rates), np.array(immigration.stays)
        return rates, np.array([[-1, 1], [1, -1]]) / stays[:, None], stays / stays.sum()
    heads, law = np.arange(9), stats.binom(8, 0.5)
    rates = np.exp(immigration.spread * (heads - law.mean()) / law.std())
    moves = (np.diag(8 - heads[:-1], 1) + np.diag(heads[1:], -1)) / 2 / immigration.memory
    chances = law.pmf(heads)
    return rates * immigration.level / (rates @ chances), moves - np.diag(moves.sum(1)), chances


def by_matrix_exponentials(model, events):
    (rates, moves, chances), times = chain(model.immigration), events.times
    phi, total = plain.excitation(model.branching_ratio, model.delay, times, times, events.end)
    value = -total
    for gap, extra in itertools.zip_longest(np.diff([0, *times, events.end]), phi):
        chances = chances @ linalg.expm((moves - np.diag(rates)) * gap)
        chances *= 1 if extra is None else rates + extra
        value, chances = value + np.log(chances.sum()), chances / chances.sum()
    return value


scales = st.floats(-1.5, 2).map(lambda power: 10**power)
immigrations = st.builds(rh.Wandering, scales, st.floats(0.01, 1.5), scales) | st.builds(
    rh.Switching, st.tuples(scales, scales), st.tuples(scales, scales)
)


@given(immigrations, st.integers(0, 99))
def test_the_likelihood_is_a_product_of_matrix_exponentials(immigration, seed):
    model = rh.Hawkes(immigration, 0.4, rh.Gamma(2, 0.2))
    events = rh.simulate(model, 15 / immigration.mean_rate, seed=seed)
    assert rh.log_likelihood(model, events) == pytest.approx(
        by_matrix_exponentials(model, events), abs=1e-7
    )


@each_model
def test_the_gradient_for_every_shape(model):
    events = rh.simulate(model, 60, seed=1)
    runs = rh.Sequences([events, rh.Events([], 3), rh.simulate(model, 20, seed=2)])
    counts = events.binned(2).counts
    gappy = rh.Counts(counts, 2, start=10, missing=np.arange(30) % 7 == 3)
    for data in (events, rh.Events(events.times, 60, start=20), runs, rh.Counts(counts, 2), gappy):
        assert_gradient(model, data)


def test_counts_and_labels_by_enumeration():
    model, (rates, moves, chances) = rh.Hawkes(SWITCHING, 0, rh.Exponential(1)), chain(SWITCHING)
    counts, step = [0, 4, 3, 0, 1, 7], linalg.expm(2 * moves)
    total = sum(
        chances[path[0]]
        * step[path[:-1], path[1:]].prod()
        * stats.poisson.pmf(counts, 2 * rates[list(path)]).prod()
        for path in itertools.product((0, 1), repeat=len(counts))
    )
    assert rh.log_likelihood(model, rh.Counts(counts, 2)) == pytest.approx(np.log(total))

    times, model = np.array([0.5, 0.7, 0.8, 4.0, 4.2]), MODELS[0]
    phi, _ = plain.excitation(0.4, model.delay, times, times, 5)
    labels, weights = np.array(list(itertools.product((0, 1), repeat=5))), []
    for immigrant in labels:
        state = chances
        for gap, flag, extra in zip(np.diff(times, prepend=0), immigrant, phi, strict=True):
            state = state @ linalg.expm((moves - np.diag(rates)) * gap) * (rates if flag else extra)
        weights.append((state @ linalg.expm((moves - np.diag(rates)) * 0.8)).sum())
    found = rh.decluster(model, rh.Events(times, 5)).immigrant_probability
    np.testing.assert_allclose(found, weights @ labels / sum(weights))


@each_model
@pytest.mark.parametrize("method", METHODS)
def test_each_simulator_gives_uniform_residuals(model, method):
    events = rh.simulate(model, 3000, method, seed=1)
    assert stats.kstest(rh.residuals(model, events), "uniform").pvalue > 1e-3
    flat = rh.Hawkes(rh.Poisson(model.immigration.mean_rate), 0.4, model.delay)
    assert stats.kstest(rh.residuals(flat, events), "uniform").pvalue < 1e-3


@each_model
def test_counts_simulated_in_bins_have_uniform_residuals(model):
    counts = resample(model, rh.Counts(np.zeros(3000), 2), 10**6, 1)
    assert stats.kstest(rh.residuals(model, counts), "uniform").pvalue > 1e-3


@each_model
def test_the_mean_and_the_variance_of_the_count(model):
    alone = rh.Hawkes(model.immigration, 0, model.delay)
    runs = resample(alone, rh.Sequences([rh.Events([], 400)] * 600), 10**7, 1)
    deviations = runs.runs.sizes - 400 * model.immigration.mean_rate
    assert_mean(deviations, 0)
    assert_mean(deviations**2 / 400, model.immigration.variance_rate)


@each_model
def test_a_forecast_starts_from_the_state_that_the_past_suggests(model):
    for times in (np.linspace(10, 19, 30), np.array([1.0, 2.0])):
        events = rh.Events(times, 20)
        silence = np.exp(-np.diff(rh.compensator(model, events, [20, 21]))[0])
        assert_mean(rh.forecast(model, events, 21, paths=1500, seed=1).counts == 0, silence)


@each_model
def test_a_fit_recovers_the_truth_and_its_band_holds_the_hidden_rate(model):
    sample, at = run(model, 2500, seed=3), np.linspace(0, 2500, 2000)
    found = rh.fit(model.initial_guess(sample.events, 1.0), sample.events)
    truth = rh.fit(model, sample.events, fixed=list(found.table().index)).table()["estimate"]
    assert ((found.table()["estimate"] - truth).abs() < 4 * found.table()["std_error"]).all()
    (mean, low, high), rate = (
        hidden_background(model, sample.events, at),
        true_intensities(sample, at)[0],
    )
    assert ((low <= rate * 1.001) & (rate <= high * 1.001)).mean() > 0.93
    assert np.corrcoef(mean, rate)[0, 1] > 0.6


def test_em_climbs_to_the_same_peak():
    events = rh.simulate(MODELS[0], 300, seed=1)
    direct, by_em = (rh.fit(MODELS[0], events, method) for method in ("mle", "em"))
    assert by_em.log_likelihood == pytest.approx(direct.log_likelihood, abs=0.01)


@pytest.mark.parametrize(
    ("theta", "within"),
    [(3, 0.2), (90, 0), (400, 0.5), (3e5, 0), (3000, 0.99), (2, 0.97), (40, 1.1), (150, 0.9)],
)
def test_the_distribution_function_of_large_counts_is_the_sum_of_their_chances(theta, within):
    n = np.arange(800_000)
    mean = theta + within * n
    sums = np.exp(np.log(theta) + (n - 1) * np.log(mean) - mean - special.gammaln(n + 1)).cumsum()
    for top in [0, 799_999, *np.searchsorted(sums, sums[-1] * np.array([0.001, 0.3, 0.9, 0.9999]))]:
        assert up_to(int(top), float(theta), float(within), 0.0) == pytest.approx(
            sums[top], abs=2e-6
        )
