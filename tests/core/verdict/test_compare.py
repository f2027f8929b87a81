"""Ranking the usual models."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.models.catalogue import candidates
from rhawkes_core.verdict.entries import enter

TRUTH = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.1))


@pytest.mark.slow
def test_compare_finds_the_true_family_and_its_branching_ratio():
    model = rh.Hawkes(rh.Renewal(rh.Weibull(0.4, 1)), 0.3, rh.Exponential(0.1))
    result = rh.compare(rh.simulate(model, 4000, seed=1))
    assert result.table.index[0] == "hawkes-weibull" and result.table["aic"].is_monotonic_increasing
    assert "no fault" in result.verdict and result.excitation == "yes"
    assert float(re.search(r"η = (\S+) children", result.verdict)[1]) == pytest.approx(
        0.3, abs=0.06
    )
    assert result.offspring_range[0] < 0.3 < result.offspring_range[1]
    assert (result.ratio_tests["p_value"] < 1e-6).sum() >= 8


def test_compare_admits_that_nothing_fits():
    events = rh.read_events(
        np.cumsum(np.tile([1.0, 3.0], 100) + np.random.default_rng(0).random(200))
    )
    assert "none of them fits" in rh.compare(events).verdict
    assert "not enough events" in rh.compare(rh.read_events([0, 1, 2.5])).verdict


def test_own_models_keep_their_names_and_a_ratio_of_0_stays_0():
    flat = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1))
    result = rh.compare(rh.simulate(TRUTH, 300, seed=1), {"mine": TRUTH, "<b>flat": flat})
    assert result.best == "mine" and result.fits["<b>flat"].model.branching_ratio == 0
    assert "only among the models that were named" in result.verdict
    assert "<b>" not in result._repr_html_()


def test_the_held_out_score_of_poisson_has_its_closed_form():
    events = rh.simulate(TRUTH, 300, seed=1)
    early = (events.times <= 240).sum()
    rate = early / 240
    expected = (len(events) - early) * np.log(rate) - rate * 60
    table = rh.compare(events, ["poisson", "hawkes"]).table
    assert table.loc["poisson", "held_out"] == pytest.approx(expected, abs=0.01)
    assert table.loc["hawkes", "held_out"] > expected + 10


def test_an_executor_changes_nothing():
    events = rh.simulate(TRUTH, 80, seed=2)
    with ThreadPoolExecutor(2) as pool:
        side_by_side = rh.compare(events, executor=pool)
    in_turn = rh.compare(events)
    pd.testing.assert_frame_equal(side_by_side.table, in_turn.table)
    assert side_by_side.verdict == in_turn.verdict


def test_a_fit_that_runs_out_of_work_is_marked():
    events, candidate = rh.simulate(TRUTH, 300, seed=1), candidates()["hawkes-weibull"]
    short, whole = (enter(events, limit, (candidate, [])) for limit in (1, np.inf))
    assert short.cut_short and not whole.cut_short
    assert short.fit.log_likelihood <= whole.fit.log_likelihood


def test_the_winner_is_never_left_cut_short(monkeypatch):
    monkeypatch.setattr("rhawkes_core.verdict.contest.usual_allowance", lambda _: 1)
    events = rh.simulate(TRUTH, 300, seed=1)
    result = rh.compare(events)
    best = result.fits[result.best]
    assert result.table["cut_short"].any() and not result.table.loc[result.best, "cut_short"]
    again = rh.fit(best.model, events, fixed=best.fixed, restarts=False)
    assert best.log_likelihood == pytest.approx(again.log_likelihood, abs=0.05)
