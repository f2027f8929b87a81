"""Counts of several streams: their law, their fit, and the figures of R's hhh4."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import plain
import pytest
from cases import assert_gradient
from scipy import integrate, stats

import rhawkes_core as rh
from benchmarks.studies.regions import measles, scores
from rhawkes_core.likelihood import count_law
from rhawkes_core.likelihood.counts import expected
from rhawkes_core.models.saving import from_json, to_json
from rhawkes_core.parameters import slots

RATIOS = [[0.5, 0.1, 0.2], [0.3, 0.4, 0.05], [0.02, 0.25, 0.6]]
RATES = [rh.Poisson(0.8), rh.Poisson(rh.ExponentialTrend(2, -0.1)), rh.Poisson(0.3)]
LAWS = [rh.Exponential(1), rh.Gamma(2, 0.4), rh.Weibull(1.5, 2)]
CHAIN = rh.SharedRatios(0.5, 0.2, [[0, 1, 0], [1, 0, 0.5], [0, 2, 7]])
MODELS = {
    "a delay each": rh.MultiHawkes(RATES, RATIOS, LAWS),
    "a delay a pair": rh.MultiHawkes(RATES, RATIOS, [LAWS, LAWS[::-1], LAWS[0]], scatter=0.4),
    "shared": rh.MultiHawkes(RATES[1], CHAIN, LAWS[1], shares=[5, 2, 1], scatter=1.5),
}
TABLE = np.array([[2, 0, 1], [0, 4, 0], [5, 1, 0], [1, 0, 3], [0, 27, 2], [9, 3, 0]])
PAIR = rh.MultiHawkes(
    [rh.Poisson(3), rh.Poisson(1)], [[0.5, 0], [0.4, 0.3]], rh.Exponential(1.2), scatter=0.2
)


def plain_law(top, theta, within, scatter):
    """P(0) to P(top): the seeds' law, times the chance that their families have that size."""

    def born(n, mean):
        if not scatter:
            return stats.poisson.pmf(n, mean)
        return stats.nbinom.pmf(n, mean / (scatter * theta), 1 / (1 + scatter * theta))

    seeds = born(np.arange(top + 1), theta)
    sizes = [np.arange(1, n + 1) for n in range(1, top + 1)]
    later = [seeds[s] @ (s / len(s) * born(len(s) - s, within * len(s))) for s in sizes]  # Dwass.
    return np.array([seeds[0], *later])


def plain_laws(model, width):
    """By bin and stream, up to the count in TABLE."""

    def lag(link, j):
        law = plain.scipy_law(link.delay)

        def landing(u):
            return law.sf(max(j * width - u, 0)) - law.sf((j + 1) * width - u)

        return link.ratio * integrate.fixed_quad(np.vectorize(landing), 0, width, n=12)[0] / width

    laws = {}
    for m, stream in enumerate(model.streams):
        lags = [[lag(link, j) for j in range(len(TABLE))] for link in stream.links]
        for t in range(len(TABLE)):
            theta = integrate.quad(stream.immigration.curve, t * width, (t + 1) * width)[0]
            theta += sum(lags[k][t - s] * TABLE[s, k] for k in range(3) for s in range(t))
            laws[t, m] = plain_law(TABLE[t, m], theta, lags[m][0], model.scatter)
    return laws


@pytest.mark.parametrize("name", MODELS)
def test_likelihood_and_residuals_match_a_plain_sum(name):
    model, laws = MODELS[name], plain_laws(MODELS[name], 0.7)
    data = rh.Counts(TABLE, 0.7, start=0.7, missing=TABLE == 4)
    scored = [law for (t, m), law in laws.items() if t and TABLE[t, m] != 4]
    total = sum(math.log(law[-1]) for law in scored)
    assert rh.log_likelihood(model, data) == pytest.approx(total, abs=1e-4)
    places = (rh.residuals(model, data) - [x[:-1].sum() for x in scored]) / [x[-1] for x in scored]
    assert (np.abs(places - 0.5) < 0.51).all()
    assert rh.residuals(model, data, stream=2).tolist() == rh.residuals(model, data)[-5:].tolist()


@pytest.mark.parametrize("name", MODELS)
def test_the_gradient_matches_differences(name):
    table = np.vstack([TABLE, TABLE[::-1]])
    assert_gradient(MODELS[name], rh.Counts(table, 0.7, start=0.7, missing=table == 4))


@pytest.mark.parametrize("law", [(40, 0.3, 0.5), (150, 0.0, 2.0), (90, 0.5, 1e-9), (0.1, 0.2, 30)])
def test_large_counts_follow_the_plain_law(law):
    theta, within, scatter = map(float, law)
    sums = plain_law(260, theta, within or 1e-12, scatter * (scatter > 1e-6)).cumsum()
    found = [count_law.up_to(top, theta, within, scatter) for top in (0, 30, 130, 260)]
    assert found == pytest.approx(sums[[0, 30, 130, 260]], abs=2e-6)


def test_streams_that_do_not_meet_are_single_streams():
    apart = rh.MultiHawkes(RATES, np.diag([0.5, 0.4, 0.6]), LAWS)
    data = rh.Counts(pd.DataFrame(TABLE, columns=list("abc")))
    singles = map(rh.Hawkes, RATES, [0.5, 0.4, 0.6], LAWS)
    total = sum(
        rh.log_likelihood(x, data.only(name)) for x, name in zip(singles, "abc", strict=True)
    )
    assert rh.log_likelihood(apart, data) == pytest.approx(total)


def test_a_fit_recovers_the_truth_from_simulated_counts():
    data = rh.simulate_counts(PAIR, 3000, seed=1)
    assert stats.kstest(rh.residuals(PAIR, data), "uniform").pvalue > 0.01
    assert stats.kstest(rh.residuals(replace(PAIR, scatter=0), data), "uniform").pvalue < 1e-6
    start = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.1] * 2] * 2, rh.Exponential(3))
    table = rh.fit(start, data).table()
    for path, (truth, _) in slots(PAIR).items():
        row = table.loc[path]
        assert abs(row["estimate"] - truth) < min(3.5 * row["std_error"], 0.2 * truth + 0.05)


def test_many_streams_reach_the_peak_that_the_other_search_finds():
    ratios = 0.4 * np.eye(4) + 0.3 * np.eye(4, k=-1)
    truth = rh.MultiHawkes(rh.Poisson(8), ratios, rh.Exponential(1), scatter=0.1)
    data = rh.simulate_counts(truth, 300, seed=2)
    found = rh.fit(truth, data)
    other = rh.fit(
        truth,
        data,
        fixed=[x for x, y in slots(found.model).items() if y.value == 0],
        restarts=False,
    )
    assert found.converged and found.degrees_of_freedom == 22
    assert found.log_likelihood >= max(other.log_likelihood, rh.log_likelihood(truth, data)) - 1e-3
    assert np.abs(found.model.branching_matrix - ratios).max() < 0.2


def test_the_forecast_of_each_stream_has_the_mean_that_the_likelihood_expects():
    data = rh.simulate_counts(PAIR, 41, seed=3)
    future = rh.forecast(PAIR, data.between(0, 40), 41, paths=4000, seed=1)
    counts, mean = future.counts_by_type, sum(expected(PAIR, data))[-1]
    assert (np.abs(counts.mean(axis=0) - mean) < 4 * counts.std(axis=0) / math.sqrt(4000)).all()
    assert (counts.sum(axis=1) == future.counts).all()
    quiet = rh.Counts([[0, 0]] * 3)
    future = rh.forecast(PAIR, quiet, 4, paths=4000, seed=1)
    assert (future.counts == 0).mean() == pytest.approx(future.next_survival[1], abs=0.012)


@pytest.mark.parametrize(
    ("scatter", "own", "expected_scores"),
    [(None, 0.63447, (0.62111, 0.36262)), (0, 0.84283, (0.71346, 0.37862))],
)
def test_the_german_states_give_the_figures_of_hhh4(scatter, own, expected_scores):
    """From surveillance 1.20.3, by hhh4, oneStepAhead(type = "first") and scores."""
    model, counts, held = measles("states")
    held += ["scatter"] * (scatter == 0)
    fitted = rh.fit(replace(model, scatter=scatter), counts.between(0, 104), fixed=held).model
    assert fitted.branching.own == pytest.approx(own, abs=1e-4)
    assert scores(fitted, counts, 104) == pytest.approx(expected_scores, abs=1e-4)


def test_the_districts_give_the_figures_of_hhh4():
    model, counts, held = measles("districts")
    found = rh.fit(model, counts, fixed=held)
    ours = found.model.branching.own, found.model.branching.neighbour, found.model.scatter
    assert ours == pytest.approx((0.645403, 0.015805, 2.013839), rel=1e-4)
    assert (found.log_likelihood, found.degrees_of_freedom) == pytest.approx((-971.7209, 7))
    assert from_json(to_json(found.model)).model == found.model


def test_bad_input_names_the_stream_or_the_remedy():
    data = rh.Counts([[3, 0], [1, 0], [4, 0]] * 9, type_names=["north", "south"])
    one = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    calls = {
        "“south” has no events": lambda: rh.fit(PAIR, data),
        "2 streams, but the counts have 1": lambda: rh.fit(PAIR, data.only("north")),
        "3 streams, but the counts have 2": lambda: rh.log_likelihood(MODELS["shared"], data),
        "2 streams, but this takes one": lambda: rh.fit(one, data),
        "Fit a MultiHawkes": lambda: rh.compare(data),
        "choose one stream": lambda: rh.reproduction_number(data, mean=2, deviation=1),
        "position 1 of stream 0": lambda: rh.Counts([[1, 2], [-1, 0]]),
        "Only a fit to counts can share": lambda: rh.fit(PAIR, rh.simulate(PAIR, 50, seed=1)),
    }
    for message, call in calls.items():
        with pytest.raises(rh.InputError, match=message):
            call()
