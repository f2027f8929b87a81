from dataclasses import replace

import numpy as np
import pandas as pd
import plain
import pytest
from cases import assert_mean
from driving import ROOT
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.simulation.simulate import METHODS

PARTS = rh.Renewal(rh.Gamma(2, 0.5)), 0.5, rh.Exponential(1)
LAW = rh.ParetoMarks(0.1, 1, 0.2)
MODEL = rh.MarkedHawkes(*PARTS, rh.AffineImpact(0.8), LAW)
EVENTS = rh.simulate(MODEL, 40, seed=1)
VARIANTS = [MODEL, replace(MODEL, marks=None), rh.MarkedHawkes(*PARTS, rh.ExponentialImpact(0.4))]


def test_no_impact_gives_the_unmarked_time_likelihood():
    flat = replace(MODEL, impact=rh.AffineImpact(0))
    assert rh.log_likelihood(flat, EVENTS, of="times") == pytest.approx(
        rh.log_likelihood(rh.Hawkes(*PARTS), EVENTS), rel=1e-14
    )


def test_likelihood_matches_enumeration_and_scipy():
    times, marks = EVENTS.times[:8], EVENTS.marks[:8]
    events, mean = rh.Events(times, times[-1] + 1, marks=marks), 1 / 0.7
    phi, total = plain.excitation(
        0.5, PARTS[2], times, times, events.end, (1 + 0.8 * marks) / (1 + 0.8 * mean)
    )
    expected = (
        np.log(sum(weight for _, weight in plain.labellings(PARTS[0], times, phi, events.end)))
        - total
    )
    law = stats.genpareto(0.1, scale=1 + 0.2 * np.append(mean, marks[:-1]))
    assert rh.log_likelihood(MODEL, events) == pytest.approx(
        expected + law.logpdf(marks).sum(), rel=1e-12
    )
    np.testing.assert_allclose(rh.residuals(MODEL, events, of="marks"), law.cdf(marks))


@pytest.mark.parametrize("model", [*VARIANTS, replace(MODEL, marks=rh.ParetoMarks(-0.02, 2, 0.1))])
def test_gradient_matches_finite_differences(model):
    objective = objective_for(model, EVENTS, frozenset())
    point = objective.coordinates.point(model) + 0.02
    expected = [
        (objective.cost(point + h) - objective.cost(point - h)) / 2e-5
        for h in 1e-5 * np.eye(len(point))
    ]
    np.testing.assert_allclose(objective(point)[1], expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_simulated_marks_weight_the_children(method):
    events = rh.simulate(MODEL, 3000, method, 1)
    for of in ("times", "marks"):
        assert (rh.diagnose(MODEL, events, of=of)["p_value"] > 1e-4).all()
    litters = np.bincount(events.parents[events.parents >= 0], minlength=len(events))
    surplus = litters - 0.5 * (1 + 0.8 * events.marks) / (1 + 0.8 * LAW.mean)
    assert_mean(np.column_stack([surplus, surplus * events.marks]), 0)


def test_fit_recovers_the_truth_and_forecasts_follow_the_last_mark():
    events = rh.simulate(MODEL, 800, seed=2)
    fit = rh.fit(MODEL.initial_guess(events, 10), events)
    assert (
        0 <= 2 * (fit.log_likelihood - rh.log_likelihood(MODEL, events)) < stats.chi2.isf(1e-3, 8)
    )
    for model in VARIANTS:
        future = rh.forecast(model, EVENTS, 42, 1500, 1)
        assert_mean(
            future.next_time[:, None] > future.times[10:60:10], future.next_survival[10:60:10]
        )


def test_magnitudes_matter_at_ridgecrest():
    aftershocks = pd.read_csv(ROOT / "assets" / "data" / "ridgecrest.csv").query("magnitude < 7")
    events = rh.read_events(aftershocks, marks="magnitude")
    parts = rh.Poisson(1), 0.5, rh.Exponential(1)
    marked = rh.fit(rh.MarkedHawkes(*parts, rh.ExponentialImpact(1)), events)
    gain = marked.log_likelihood - rh.fit(rh.Hawkes(*parts), events).log_likelihood
    assert gain == pytest.approx(16.4, abs=0.05)
