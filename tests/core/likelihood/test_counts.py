"""Counts in bins."""

import numpy as np
import pandas as pd
import plain
import pytest
from cases import BURSTY, CLASSICAL, EVERY_KIND, LAWS, assert_gradient, assert_mean
from scipy import integrate, special, stats

import rhawkes_core as rh
from rhawkes_core.distributions import binning
from rhawkes_core.likelihood.counts import expected
from rhawkes_core.simulation.resample import resample

WITH_A_FORM = ["classical", "power law", "gamma delay", "histogram", "spline", "weekdays", "trend"]


def plain_chances(model, counts, width, k, n):
    """P(bin k holds n), with each lag's chance by adaptive quadrature."""
    law = plain.scipy_law(model.delay)

    def lag(j):
        def landing(u):
            return law.sf(max(j * width - u, 0)) - law.sf((j + 1) * width - u)

        return integrate.quad(landing, 0, width)[0] / width

    ratio = model.branching_ratio
    theta = model.immigration.rate * width + ratio * sum(lag(k - i) * counts[i] for i in range(k))
    mean = theta + ratio * lag(0) * n
    return theta * mean ** (n - 1.0) * np.exp(-mean) / special.factorial(n)


@pytest.mark.parametrize("delay", LAWS, ids=str)
def test_likelihood_and_residuals_match_the_plain_formula(delay):
    model, counts = rh.Hawkes(rh.Poisson(0.8), 0.7, delay), [2, 0, 5, 1, 0, 9]
    laws = [plain_chances(model, counts, 0.7, k, np.arange(n + 1)) for k, n in enumerate(counts)]
    data = rh.Counts(counts, 0.7)
    assert rh.log_likelihood(model, data) == pytest.approx(
        sum(np.log(p[-1]) for p in laws), abs=1e-6
    )
    draws = np.array([rh.residuals(model, data, seed=seed) for seed in range(60)])
    places = (draws - [p[:-1].sum() for p in laws]) / [p[-1] for p in laws]
    assert stats.kstest(places.ravel(), "uniform").pvalue > 1e-3 and np.ptp(places) < 1.01
    given = rh.Counts(counts, 0.7, start=1.4, missing=[0, 0, 0, 1, 0, 0])
    later = sum(np.log(laws[k][-1]) for k in (2, 4, 5))
    assert rh.log_likelihood(model, given) == pytest.approx(later, abs=1e-6)


@pytest.mark.parametrize("kind", WITH_A_FORM)
def test_gradient_matches_differences(kind):
    counts = rh.simulate(EVERY_KIND[kind], 30, seed=1).binned(0.5).counts
    assert_gradient(EVERY_KIND[kind], rh.Counts(counts, 0.5, start=2, missing=np.arange(60) == 9))


def test_long_convolutions_agree_with_direct_ones():
    a, b = np.random.default_rng(1).random((2, 6000))
    np.testing.assert_allclose(binning.convolve(a, b), np.convolve(a, b)[:6000], atol=1e-9)
    direct = [a[j:] @ b[: 6000 - j] for j in range(5000)]
    np.testing.assert_allclose(binning.correlate(a, b, 5000), direct, atol=1e-9)


def test_measles_match_the_recomputed_fit(outside_data):
    cases = pd.read_csv(outside_data / "real-data" / "tokyo_measles_weekly.csv")["cases"]
    fit = rh.fit(CLASSICAL, rh.Counts(cases))
    np.testing.assert_allclose(fit.table()["estimate"], [0.168, 0.750, 1.215], atol=6e-4)
    assert fit.log_likelihood == pytest.approx(-380.571, abs=1e-3)


@pytest.mark.parametrize(("rate", "ratio", "delay"), [(0.2, 0.6, 0.1), (1.2, 0.6, 1), (8, 0.85, 3)])
def test_binned_events_give_back_their_ratio_and_uniform_residuals(rate, ratio, delay):
    model = rh.Hawkes(rh.Poisson(rate), ratio, rh.Exponential(delay))
    samples = [rh.simulate(model, 1000, seed=seed).binned(1) for seed in range(12)]
    assert_mean([rh.fit(model, data).model.branching_ratio for data in samples], ratio)
    pooled = np.concatenate([rh.residuals(model, data, seed=k) for k, data in enumerate(samples)])
    assert stats.kstest(pooled, "uniform").pvalue > 0.01


def test_simulated_counts_and_forecasts_have_the_means_of_the_events():
    model = rh.Hawkes(rh.Poisson(2), 0.6, rh.Exponential(1.5))
    like = rh.Counts([40, *[0] * 8], start=1)
    by_bins = np.array([resample(model, like, 10**6, seed).counts for seed in range(1500)])
    assert_mean(by_bins[:, 1], np.sum(expected(model, like), axis=0)[1])
    future = rh.forecast(model, rh.Counts([40]), until=9, paths=1500, seed=1)
    assert future.times.tolist() == list(range(1, 10)) and future.cumulative[:, 0].max() == 0
    assert_mean(future.counts - by_bins[:, 1:].sum(axis=1), 0)
    events = rh.Events((np.arange(40) + 0.5) / 40, 1)
    assert future.counts.mean() == pytest.approx(
        rh.forecast(model, events, 9, 1500, seed=1).counts.mean(), rel=0.03
    )


def test_an_explosive_forecast_stops_and_says_so():
    model = rh.Hawkes(rh.Poisson(2), 3, rh.Exponential(0.1))
    with pytest.warns(UserWarning, match="exploded"):
        assert rh.forecast(model, rh.Counts([4, 9]), 50, 10, seed=1).counts.max() == 20_000


def test_every_analysis_takes_counts():
    data = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.6, rh.Exponential(2)), 400, seed=1).binned(1)
    fit = rh.fit(CLASSICAL, data)
    _, lower, upper = rh.profile_intervals(fit, "branching_ratio").iloc[0]
    assert lower < 0.6 < upper and not fit.warnings
    assert rh.bootstrap(fit, 19, seed=1)["p_value"].notna().sum() == 6
    assert rh.fit_windows(CLASSICAL, data, 200)["events"].sum() == 3 * data.count
    comparison = rh.compare(data, ["poisson", "hawkes", "arma"])
    assert comparison.table.index[0] == "hawkes" and "no form" in comparison.skipped["arma"]


def test_scatter_alone_is_not_sold_as_contagion():
    counts = np.random.default_rng(1).negative_binomial(2, 0.2, 300)
    assert any("scatter" in warning for warning in rh.fit(CLASSICAL, rh.Counts(counts)).warnings)


@pytest.mark.parametrize("model", [BURSTY, *map(EVERY_KIND.get, ["bursts", "marks", "streams"])])
def test_a_model_with_no_form_says_so(model):
    for call in (rh.fit, rh.log_likelihood, rh.residuals):
        with pytest.raises(rh.InputError, match="no form for counts"):
            call(model, rh.Counts([1, 4, 0, 2]))


@pytest.mark.parametrize(
    ("counts", "cause"),
    [([], "1 to"), ([1, -2], "negative"), ([0.5], "whole"), ([np.nan], "NaN"), ([[[1]]], "flat")],
)
def test_bad_counts_name_the_cause(counts, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.Counts(counts)


def test_binning_keeps_every_event_of_the_whole_bins():
    assert rh.Events([0, 0.5, 1, 3], 3).binned(1).counts.tolist() == [2, 1, 1]
    assert rh.Events([0, 0.1, 0.3], 0.3, resolution=0.1).binned().counts.tolist() == [1, 1, 0, 1]
    cut = rh.Events([0.2, 2.4], 2.5).binned(1)
    assert cut.counts.tolist() == [1, 0] and "not whole" in cut.notes[-1]
    with pytest.raises(rh.InputError, match="no known grid"):
        rh.Events([0.2], 3).binned()


def test_a_delay_whose_function_has_changed_is_binned_anew():
    data, found = rh.Counts([2, 0, 5, 1]), []

    def shape(t):
        return np.exp(-t / mean)

    for mean in (1.0, 3.0):
        models = [rh.Hawkes(rh.Poisson(1), 0.5, x) for x in (rh.Delay(shape), rh.Exponential(mean))]
        found.append([rh.log_likelihood(model, data) for model in models])
    assert [own for own, _ in found] == pytest.approx([known for _, known in found], abs=1e-3)
