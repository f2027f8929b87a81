"""Parameters drawn from a fit's likelihood."""

import numpy as np
import pytest
from cases import CLASSICAL, assert_mean
from scipy import integrate

import rhawkes_core as rh
from rhawkes_core.fitting.draws import draw_models


def test_the_draws_follow_a_skewed_likelihood():
    poisson = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1))
    fit = rh.fit(poisson, rh.Events([1, 2], 2), fixed=["branching_ratio"])
    x = np.linspace(-12, 5, 2000)
    density = np.exp(2 * x - 2 * np.exp(x) - x**2 / (2 * 1.5**2))
    expected = [integrate.trapezoid(x**k * density) / integrate.trapezoid(density) for k in (1, 2)]
    moments = []
    for seed in range(12):
        models, _ = draw_models(fit, 100, np.random.default_rng(seed))
        logs = np.log([model.immigration.rate for model in models])
        moments.append([logs.mean(), (logs**2).mean()])
    assert_mean(moments, expected)  # The normal approximation has a mean of 0, and fails.


def test_with_much_data_the_draws_have_the_standard_errors():
    fit = rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 4000, seed=1))
    models, notes = draw_models(fit, 800, np.random.default_rng(1))
    spread = np.std([model.branching_ratio for model in models])
    error = fit.table().loc["branching_ratio", "std_error"]
    assert not notes and spread == pytest.approx(error, rel=4 / 800**0.5)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("seed", range(4))
def test_marked_draws_are_legal_and_run_away_only_with_a_note(seed):
    law = rh.ParetoMarks(0.3, 1, 0.3)
    model = rh.MarkedHawkes(rh.Poisson(0.5), 0.5, rh.Exponential(1), rh.AffineImpact(0.5), law)
    fit = rh.fit(model, rh.simulate(model, 100, seed=seed))
    future = rh.forecast(fit.model, fit.events, 130, 100, seed, uncertainty=fit)
    noted = any("run away" in note for note in future.notes)
    assert noted or future.counts.mean() < 1.5 * np.median(future.counts)


def test_explosion_is_noted_where_the_data_allow_it():
    critical = rh.Hawkes(rh.Poisson(0.5), 1, rh.Exponential(1))
    fit = rh.fit(critical, rh.simulate(critical, 30, seed=2))
    assert rh.profile_intervals(fit, ["branching_ratio"])["upper_95"].item() > 1
    with pytest.warns(UserWarning, match="allow explosion"):
        rh.forecast(fit.model, fit.events, 31, 50, 1, uncertainty=fit)


def test_a_fit_off_the_peak_draws_from_its_normal_law_and_says_so():
    fit = rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 100, seed=1), method="em-published")
    models, notes = draw_models(fit, 50, np.random.default_rng(1))
    assert len(set(models)) == 50 and "normal approximation" in notes[0]


def test_a_fit_with_nothing_free_has_one_draw():
    fixed = ["rate", "branching_ratio", "delay"]
    fit = rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 50, seed=1), fixed=fixed)
    assert draw_models(fit, 10, np.random.default_rng(1)) == ([CLASSICAL], [])
