import numpy as np
import pytest
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.checking.lineup import running_totals
from rhawkes_core.experiments.beliefs import Bell, Question
from rhawkes_core.experiments.guessing import RATIOS, ratio_curve, with_ratio

MODEL = with_ratio(0.6)
EVENTS = rh.simulate(MODEL, 40, seed=2)
QUESTION = Question(MODEL, EVENTS, 1.0, fixed=("immigration.rate", "delay.mean"))


@pytest.mark.parametrize(
    ("prior", "is_reweighted"), [(Bell(0.4, 0.2, 1.0), True), (Bell(0.0, 0.08, 1.0), False)]
)
def test_the_curves_agree_with_the_prior_times_the_exact_likelihood(prior, is_reweighted):
    likelihood = np.exp((logs := ratio_curve(EVENTS)) - logs.max())
    alone = QUESTION.by_the_data_alone()
    assert alone.heights(RATIOS, 1.0) == pytest.approx(likelihood, abs=0.13)

    after = QUESTION.updated(prior, alone)
    assert (after.found is alone.found) == is_reweighted
    exact = likelihood * stats.norm.pdf(RATIOS, prior.centre, prior.width)
    mean = np.average(RATIOS, weights=exact)
    spread = np.average((RATIOS - mean) ** 2, weights=exact) ** 0.5
    ends = np.interp([0.025, 0.975], (np.cumsum(exact) - exact / 2) / exact.sum(), RATIOS)
    assert after.interval == pytest.approx(ends, abs=0.4 * spread)
    assert after.heights(RATIOS, 1.0) == pytest.approx(exact / exact.max(), abs=0.16)
    assert abs(after.ratios[after.kept].mean() - mean) < 3 * spread / len(after.kept) ** 0.5


def test_the_priors_interval_allows_for_its_cut():
    assert Bell(0.0, 0.2, 9.0).interval == pytest.approx(stats.halfnorm(0, 0.2).interval(0.95))


@pytest.mark.parametrize(
    "data",
    [EVENTS, EVENTS.binned(2), EVENTS.between(10, 40, 50), rh.Sequences([EVENTS, EVENTS])],
    ids=["events", "counts", "history", "sequences"],
)
def test_running_totals_end_at_the_count_and_samples_follow_their_model(data):
    grid, totals = running_totals([rh.Hawkes(rh.Poisson(1), 0, MODEL.delay)] * 40, data, 0)
    assert (totals[0, 0], totals[0, -1], grid[-1]) == (0, data.count, data.end)
    for place, share in ((100, 0.5), (200, 1.0)):
        mean = share * data.exposure
        assert abs(totals[1:, place].mean() - mean) < 3 * (mean / 40) ** 0.5
