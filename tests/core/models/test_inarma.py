import itertools

import numpy as np
import pytest
from cases import assert_mean
from scipy import stats
from statsmodels.tsa.stattools import acf, levinson_durbin

import rhawkes_core as rh
from rhawkes_core.likelihood.inarma import with_gradient
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.theory.binning import matching_inarma

MODEL = rh.Inarma(0.5, (0.3, 0.2), (1.5, 0.7))


def log_likelihood(model, counts):
    return with_gradient(model, counts)[0]


def test_the_gradient_matches_differences():
    counts = MODEL.simulate(40, seed=1)
    value, gradient = with_gradient(MODEL, counts)
    moved = [with_values(MODEL, {path: x.value + 1e-7}) for path, x in slots(MODEL).items()]
    differences = [(log_likelihood(each, counts) - value) / 1e-7 for each in moved]
    slopes = np.concatenate([gradient[name] for name in ("rate", "ar", "ma")])
    np.testing.assert_allclose(slopes, differences, atol=1e-3)


def test_a_growing_series_stays_below_explosion():
    counts = np.random.default_rng(1).poisson(np.exp(np.arange(60) / 12))
    fit = rh.fit_inarma(counts, 2, 0)
    assert 0.99 < sum(fit.model.ar) < 1 and not fit.table().isna().any(axis=None)


def test_acf_and_pacf_match_simulation_and_statsmodels():
    series = [MODEL.simulate(20_000, seed) for seed in range(20)]
    assert_mean(
        [[each.mean(), *acf(each, nlags=5)[1:]] for each in series], [MODEL.mean, *MODEL.acf(5)]
    )
    expected = levinson_durbin(np.append(1, MODEL.acf(6)), 6, isacov=True)[2][1:]
    np.testing.assert_allclose(MODEL.pacf(6), expected)
    np.testing.assert_allclose(rh.Inarma(1, (0.6,)).acf(3), [0.6, 0.36, 0.216])


def test_likelihood_matches_enumeration():
    counts, total = np.array([1, 3, 0, 2, 4]), 0
    for new in itertools.product(*(range(count + 1) for count in counts)):
        means = (np.convolve(new, [0, *MODEL.ma]) + np.convolve(counts, [0, *MODEL.ar]))[:5]
        total += (stats.poisson.pmf(new, 0.5) * stats.poisson.pmf(counts - new, means)).prod()
    assert log_likelihood(MODEL, counts) == pytest.approx(np.log(total))


def test_estimates_are_centred_on_the_truth():
    truth = rh.Inarma(0.5, (0.4,), (1.5,))
    fits = [rh.fit_inarma(truth.simulate(1500, seed), 1, 1) for seed in range(20)]
    assert all(fit.converged for fit in fits)
    assert_mean([[f.model.rate, *f.model.ar, *f.model.ma] for f in fits], [0.5, 0.4, 1.5])


def test_narrow_bins_of_the_point_process_are_the_matching_series():
    model = rh.Hawkes(rh.ShotNoise(0.2, 3, rh.Exponential(2)), 0.4, rh.Exponential(1))
    series, counts = (
        matching_inarma(model, model.immigration, 0.05),
        rh.simulate(model, 50_000, seed=1).binned(0.05).counts,
    )
    assert series.mean == pytest.approx(0.05 * rh.mean_rate(model))
    np.testing.assert_allclose(acf(counts, nlags=40)[2:], series.acf(40)[1:], atol=0.008)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rh.Inarma(1, (0.7, 0.4)), "explode"),
        (lambda: rh.fit_inarma([1.5, 2], 1, 0), "whole numbers"),
        (lambda: rh.fit_inarma([1, 2] * 9, 1, 3), "q = 2"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(rh.InputError, match=cause):
        make()


def test_errors_match_the_closed_form_without_bursts():
    counts = rh.Inarma(1, (0.5,)).simulate(1000, seed=1)
    table = rh.fit_inarma(counts, 1, 0).table()
    design = np.column_stack([np.ones(1000), np.append(0, counts[:-1])])
    information = (design.T * counts / (design @ table["estimate"]) ** 2) @ design
    expected = np.sqrt(np.diag(np.linalg.inv(information)))
    assert table["std_error"].to_numpy() == pytest.approx(expected, rel=1e-3)
    assert (table["lower_95"] < [1, 0.5]).all() and (table["upper_95"] > [1, 0.5]).all()


def test_residuals_are_uniform_only_for_the_right_order():
    counts = rh.Inarma(0.4, (0.3,), (3,)).simulate(2000, seed=2)
    right, wrong = (rh.fit_inarma(counts, 1, q).residuals() for q in (1, 0))
    assert (
        stats.kstest(right, "uniform").pvalue > 0.05 > 1e-3 > stats.kstest(wrong, "uniform").pvalue
    )
    assert abs(np.corrcoef(right[1:], right[:-1])[0, 1]) < 3 / 2000**0.5


@pytest.mark.parametrize("ma", [(), (1.5,), (1.0, 0.7)])
def test_a_forecast_has_the_chances_that_the_likelihood_gives(ma):
    model, past = rh.Inarma(0.5, (0.3, 0.1), ma), np.array([1, 0, 2, 4, 3])
    paths = rh.InarmaFit(model, 0.0, True, _counts=past).forecast(2, 40_000, seed=3)
    for future in ((1, 1), (3, 2), (4, 0)):
        chance = np.exp(
            log_likelihood(model, np.append(past, future)) - log_likelihood(model, past)
        )
        share = (paths == future).all(axis=1).mean()
        assert share == pytest.approx(chance, abs=4 * (chance / 40_000) ** 0.5)
