from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, special, stats

import rhawkes_core as rh
from benchmarks.studies.groups import customers
from rhawkes_core.likelihood.terms import observed_by_stream, with_gradient
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.verdict.compare import compare_in_full
from rhawkes_core.verdict.within_runs import bunching

DELAY = rh.Exponential(0.5)
LAWS = [
    rh.OwnRates(1.2, 0.8),
    rh.Leaving(1.2, 1.3, 3, 0.4, 2),
    rh.OwnMultiples(rh.Smooth((1, 3, 0.2, 1), 8), 0.9),
]
RUNS = rh.Sequences(
    [rh.Events([0.0, 0.3, 0.4, 2.5], 6), rh.Events([], 2), rh.Events([0.5, 1.0, 1.1], 4, start=0.7)]
)


@pytest.mark.parametrize("spread", [0.05, 0.8, 2.5])
@pytest.mark.parametrize("count", [0, 3, 20_000])
def test_without_offspring_the_count_is_negative_binomial(count, spread):
    end, shape = max(count, 5) / 1.5, spread**-2
    events = rh.Events(np.linspace(0, end, count + 2)[1:-1], end)
    expected = stats.nbinom.logpmf(count, shape, shape / (shape + end))
    expected += special.gammaln(count + 1) - count * np.log(end)
    model = rh.Hawkes(rh.OwnRates(1, spread), 0, DELAY)
    assert rh.log_likelihood(model, events) == pytest.approx(expected, abs=2e-3)


def test_leaving_against_an_integral_over_the_rate_and_the_stay():
    law, times, end = LAWS[1], np.array([0.3, 0.4, 2.5]), 6.0
    lags = times[:, None] - times
    pushes = 0.4 * (stats.expon.pdf(lags, scale=0.5) * (lags > 0)).sum(axis=1)

    def given(rate, factor):
        hazard = factor * (rate / law.level) ** law.haste / law.stay
        edges, total = np.append(0, times), rate + hazard
        left = -np.diff(np.exp(-total * np.append(edges, end))) * hazard / total
        left[-1] += np.exp(-total * end)
        chances = [np.prod(pushes + rate * (times <= edge)) for edge in edges]
        return left @ chances * stats.gamma.pdf(rate, 1.3**-2, scale=1.2 * 1.3**2)

    total = np.mean([integrate.quad(given, 0, 60, (factor,))[0] for factor in (0.5, 2)])
    expected = np.log(total) - 0.4 * stats.expon.cdf(end - times, scale=0.5).sum()
    found = rh.log_likelihood(rh.Hawkes(law, 0.4, DELAY), rh.Events(times, end))
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.slug)
def test_the_gradient_against_finite_differences(law):
    model = rh.Hawkes(law, 0.4, DELAY)
    slopes = with_gradient(model, RUNS, [0])[1]
    expected = [
        np.diff([rh.log_likelihood(with_values(model, {path: x + h}), RUNS) for h in (-1e-5, 1e-5)])
        for path, (x, _) in slots(model).items()
    ]
    found = np.concatenate([slopes[x] for x in ("immigration", "branching_ratio", "delay")])
    fitted = [slot.description.fitted for slot in slots(model).values()]
    assert found[fitted] == pytest.approx(np.ravel(expected)[fitted] / 2e-5, abs=1e-4)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.slug)
def test_simulated_runs_have_uniform_residuals_and_the_mean_count(law, tmp_path):
    model, rng = rh.Hawkes(law, 0.4, DELAY), np.random.default_rng(1)
    runs = rh.Sequences([rh.simulate(model, 8, seed=rng) for _ in range(500)])
    assert stats.kstest(rh.residuals(model, runs), "uniform").pvalue > 0.01
    immigrants = [(run.parents < 0).sum() for run in runs]
    assert abs(np.mean(immigrants) - law.mean_count(np.array([8.0]))[0]) < 3 * stats.sem(immigrants)
    rh.save_model(model, tmp_path / "model.json")
    assert rh.load_model(tmp_path / "model.json") == model


def test_the_future_of_one_run_follows_that_run_and_not_the_others():
    model, events = rh.Hawkes(LAWS[0], 0, DELAY), rh.Events(np.arange(1, 50) / 5, 10)
    rng, (seen,) = np.random.default_rng(0), observed_by_stream(model, events)
    rates = [each.law.rates[0] for each in LAWS[0].arrivals(20, 400, rng, seen)]
    shape = 0.8**-2
    assert abs(np.mean(rates) - (shape + 49) / (shape / 1.2 + 10)) < 3 * stats.sem(rates)


def test_customers_who_trigger_themselves_get_a_yes_unasked():
    analysis = rh.analyse(Path(__file__).parents[2] / "quirks" / "customers.csv")
    assert analysis.data.shape == "sequences" and analysis.comparison.excitation == "yes"
    for path, truth in (("branching_ratio", 0.5), ("delay.mean", 3)):
        _, error, *_ = row = analysis.fit.table().loc[path]
        assert abs(row["estimate"] - truth) < 2.5 * error


@pytest.mark.parametrize("stays", ["leave after a purchase", "leave on a fixed day"])
def test_customers_who_only_differ_and_leave_get_no_yes(stays):
    data = customers(np.random.default_rng(0), "gamma", stays, 0.0, 150, 8)
    found = compare_in_full(data)
    assert found.excitation != "yes" and found.best == "leaving"


def test_customers_who_differ_and_share_a_rush_get_no_yes():
    data = customers(np.random.default_rng(0), "lognormal", "share a rush", 0.0, 100, 8)
    found = compare_in_full(data)
    assert found.excitation == "no" and found.best.endswith("own-multiples")


def test_bunching_is_a_standard_score_unless_events_trigger_each_other():
    def score(seed, ratio):
        rng = np.random.default_rng(seed)
        return bunching(customers(rng, "Pareto", "leave at any time", ratio, 60, 10), 2.0)

    scores = [score(seed, 0.0) for seed in range(30)]
    assert abs(np.mean(scores)) < 3 / 30**0.5 and 0.6 < np.std(scores) < 1.4
    assert score(0, 0.4) > 4


@pytest.mark.slow
def test_five_thousand_customers_who_leave_get_a_no(outside_data):
    found = rh.analyse(outside_data / "imports" / "hard" / "transactions.csv").comparison
    assert (found.excitation, found.best) == ("no", "leaving")
