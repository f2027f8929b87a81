import numpy as np
import pytest
from cases import BURSTY, CLASSICAL, japan, name
from scipy import optimize, stats

import rhawkes_core as rh
from rhawkes_core.experiments import truncations
from rhawkes_core.experiments.sampling import fitting, sample_fits, sampling_summary
from rhawkes_core.simulation.simulate import METHODS

REGULAR = rh.Hawkes(rh.Renewal(rh.Weibull(3, 1)), 0.5, rh.Exponential(0.5))
MODELS = [
    CLASSICAL,
    BURSTY,
    REGULAR,
    rh.Hawkes(rh.Renewal(rh.Gamma(3, 0.5)), 0.5, rh.Weibull(0.7, 0.2)),
    rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 0.8, 50, 0)), 0.5, rh.PowerLaw(1.5, 0.2)),
]
HISTOGRAM = rh.Histogram((0.2, 0.5, 1, 3), (0.4, 0.05, 0.45, 0.1))


@pytest.mark.parametrize("method", ["em", "em-semi"])
@pytest.mark.parametrize("model", MODELS, ids=name)
def test_exact_em_never_descends_and_ends_at_the_mle(model, method):
    events = rh.simulate(model, 150, seed=3)
    fit = rh.fit(model.initial_guess(events, 1.0), events, method)
    assert len(fit.history) > 5 and fit.history["log_likelihood"].diff().min() > -1e-9
    best = rh.fit(model, events).log_likelihood
    assert fit.history["log_likelihood"].iloc[-1] == pytest.approx(best, abs=0.01)


def test_em_finds_the_higher_peak_of_japan(outside_data):
    start = rh.Hawkes(rh.Renewal(rh.Weibull(1, 150)), 0.5, rh.Exponential(1))
    assert rh.fit(start, japan(outside_data), "em").log_likelihood == pytest.approx(
        -2252.42, abs=0.01
    )


@pytest.mark.slow
def test_published_em_has_the_bias_of_table_3_6_2():
    published = fitting(REGULAR, method="em-published")
    summary = sampling_summary(REGULAR, sample_fits(REGULAR, 400, 12, 1, by=published))
    error = summary["spread"] * (1 / 12 + 1 / 100) ** 0.5
    assert (np.abs(summary["bias"] - [-1.063, -0.165, -0.127, -0.221]) < 4 * error).all(), summary
    assert "biased" in rh.fit(REGULAR, rh.simulate(REGULAR, 50, seed=1), "em-published").warnings[0]


@pytest.mark.parametrize("optimizer", ["newton", "nelder-mead"])
def test_other_optimisers_reach_the_same_peak(optimizer):
    events = rh.simulate(BURSTY, 200, seed=1)
    found = rh.fit(BURSTY, events, optimizer=optimizer)
    assert found.log_likelihood == pytest.approx(rh.fit(BURSTY, events).log_likelihood, abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_histogram_delays_simulate(method):
    model = rh.Hawkes(rh.Poisson(1), 0.6, HISTOGRAM)
    events = rh.simulate(model, 2000, method, 1)
    delays = (events.times - events.times[events.parents])[events.parents >= 0]
    counts = np.histogram(delays, [0, *HISTOGRAM.edges])[0]
    assert stats.chisquare(counts, len(delays) * np.array(HISTOGRAM.weights)).pvalue > 1e-3
    assert stats.kstest(rh.residuals(model, events), "uniform").pvalue > 1e-3


def test_histogram_em_recovers_the_bins_and_counts_them():
    events = rh.simulate(rh.Hawkes(rh.Poisson(0.5), 0.6, HISTOGRAM), 3000, seed=1)
    start = rh.Hawkes(rh.Poisson(1), 0.3, rh.Histogram(HISTOGRAM.edges))
    fit = rh.fit(start, events, "em")
    rows = fit.table().filter(like="weights", axis=0)
    assert (np.abs(rows["estimate"] - np.array(HISTOGRAM.weights)) < 4 * rows["std_error"]).all()
    assert fit.degrees_of_freedom == 5 and fit.history["log_likelihood"].diff().min() > -1e-9
    assert np.allclose(np.diff(np.log2(rh.Histogram(8).edges)), 1)


def test_kernel_baseline_is_the_reflected_estimate_with_honest_freedom():
    model = rh.Hawkes(rh.Poisson(rh.ExponentialTrend(8, -0.01)), 0, rh.Exponential(1))
    events = rh.simulate(model, 200, seed=1)
    start = rh.Hawkes(rh.Poisson(rh.KernelSmoothed(10, 200)), 0, model.delay)
    fit, at = rh.fit(start, events, "em", ["branching_ratio"]), np.linspace(0, 200, 21)
    mirrored = np.concatenate([events.times, -events.times, 400 - events.times])
    expected = stats.norm.pdf(at[:, None], mirrored, 10).sum(axis=1)
    np.testing.assert_allclose(fit.model.immigration.rate(at), expected, rtol=0.01)
    assert fit.degrees_of_freedom == pytest.approx(200 * stats.norm.pdf(0, 0, 10) + 0.5, abs=0.05)


def test_kernel_baseline_removes_the_false_excitation():
    truth = rh.Hawkes(rh.Poisson(rh.Sinusoid(3, 2.5, 500, 0)), 0.3, rh.Exponential(0.1))
    start = rh.Hawkes(rh.Poisson(rh.KernelSmoothed(20, 500)), 0.5, rh.Exponential(0.3))
    fit = rh.fit(start, rh.simulate(truth, 500, seed=1), "em")
    assert fit.converged and fit.model.branching_ratio == pytest.approx(0.3, abs=0.08)


def test_profile_interval_of_a_poisson_rate_is_the_closed_form():
    model = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1))
    fit = rh.fit(model, rh.Events(np.arange(1.0, 9), 10), fixed=["branching_ratio"])

    def excess(rate):
        return 2 * (8 * np.log(0.8 / rate) - 8 + 10 * rate) - stats.chi2.isf(0.05, 1)

    expected = [optimize.brentq(excess, *ends) for ends in ((0.01, 0.8), (0.8, 9))]
    np.testing.assert_allclose(rh.profile_intervals(fit).iloc[0, 1:], expected, rtol=1e-3)


def test_profile_ends_lose_the_right_likelihood_even_at_the_boundary():
    events = rh.simulate(BURSTY, 300, seed=1)
    fit = rh.fit(BURSTY, events)
    for ratio in rh.profile_intervals(fit, ["branching_ratio"]).iloc[0, 1:]:
        held = rh.fit(
            rh.Hawkes(BURSTY.immigration, ratio, BURSTY.delay), events, fixed="branching_ratio"
        )
        assert fit.log_likelihood - held.log_likelihood == pytest.approx(1.92, abs=0.01)
    regular = rh.fit(CLASSICAL, rh.Events(np.arange(1.0, 100), 100), fixed=["delay"])
    _, lower, upper = rh.profile_intervals(regular).loc["branching_ratio"]
    assert lower == 0 < upper < 0.1


def test_truncations_approach_the_exact_likelihood():
    events, gap = rh.simulate(BURSTY, 300, seed=1), BURSTY.immigration.gap
    exact = rh.log_likelihood(BURSTY, events)
    by_count = [truncations.truncated(BURSTY, gap, events, most) for most in (2, 10, 1000)]
    by_share = [truncations.truncated(BURSTY, gap, events, tolerance=t) for t in (0.1, 1e-4, 1e-13)]
    for series in (by_count, by_share):
        errors = [abs(each.log_likelihood - exact) for each in series]
        assert errors[0] > errors[1] > 1e-8 > errors[2]
    chances = truncations.last_immigrant_chances(BURSTY, gap, events, 50)
    ages = events.times[50] - np.append(events.times[49::-1], 0)[: len(chances)]
    offspring = 0.5 * np.exp(-ages[ages < events.times[50]]).sum()
    found = (chances * gap.hazard(ages)).sum() + offspring
    assert found == pytest.approx(rh.intensity(BURSTY, events, events.times[50]), rel=1e-6)
