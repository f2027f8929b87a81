"""The intervals of `Fit.table()`: quadratic where that holds, and otherwise profiles."""

import doctest
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cases import CLASSICAL

import rhawkes_core as rh
from rhawkes_core.checking import windows
from rhawkes_core.fitting import checked_intervals, result
from rhawkes_core.fitting.estimates import ROUGH
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.forecasting import forecast
from rhawkes_core.forecasting.risk import backtest
from rhawkes_core.parameters import with_values

WEAK = rh.Hawkes(rh.Poisson(0.8), 0.2, rh.Exponential(1))
SHAPES = {
    "events": lambda events: events,
    "history": lambda events: rh.Events(events.times, events.end, start=5),
    "sequences": lambda events: rh.Sequences([events, rh.simulate(CLASSICAL, 8, seed=9)]),
    "counts": lambda events: events.binned(0.5),
}


def test_well_determined_intervals_need_no_refit():
    fit = rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 2000, seed=1))
    pd.testing.assert_frame_equal(fit.table(), quick_table(fit), rtol=0.005)
    assert fit.profiled == ()


@pytest.mark.parametrize("shape", SHAPES)
def test_a_profiled_end_loses_1_92_in_a_fresh_fit(shape):
    data = SHAPES[shape](rh.simulate(CLASSICAL, 35, seed=1))
    fit = rh.fit(CLASSICAL, data)
    table = fit.table()
    assert fit.profiled and table["std_error"].equals(quick_table(fit)["std_error"])
    path = fit.profiled[0]
    held = rh.fit(with_values(fit.model, {path: table.loc[path, "upper_95"]}), data, fixed=[path])
    assert fit.log_likelihood - held.log_likelihood == pytest.approx(1.92, abs=0.02)


def test_an_effect_near_zero_reaches_zero_and_leaves_its_delay_unknown():
    poisson = replace(WEAK, branching_ratio=0)
    fits = [rh.fit(WEAK, rh.simulate(poisson, 250, seed=seed)) for seed in range(8)]
    near = [fit for fit in fits if quick_table(fit).loc["branching_ratio", "note"] == ROUGH]
    assert len(near) >= 3
    for fit in near:
        assert fit.table().loc["branching_ratio", "lower_95"] == 0
        assert fit.table().loc["delay.mean", "upper_95"] == np.inf


@pytest.mark.slow
def test_a_weak_delay_is_covered():
    tables = [rh.fit(WEAK, rh.simulate(WEAK, 200, seed=seed)).table() for seed in range(40)]
    rows = pd.concat(tables).loc["delay.mean"]
    covered = (rows["lower_95"] <= 1) & (rows["upper_95"] >= 1)
    assert covered.mean() > 0.95 - 3 * (0.95 * 0.05 / 40) ** 0.5


def test_a_poor_interval_that_is_too_dear_to_profile_says_so(monkeypatch):
    monkeypatch.setattr(checked_intervals, "WORK", 0)
    fit = rh.fit(WEAK, rh.simulate(WEAK, 200, seed=1))
    assert "_checked" not in vars(fit)
    assert fit.table().loc["branching_ratio", "note"] == ROUGH and fit.profiled == ()


def test_the_notebook_table_escapes_text():
    events = rh.simulate(CLASSICAL, 300, seed=1)
    fit = replace(rh.fit(CLASSICAL, events), warnings=("The column <b>x</b> & more",))
    assert "&lt;b&gt;x&lt;/b&gt; &amp; more" in fit._repr_html_()


@pytest.mark.parametrize("module", [result, forecast, windows, backtest])
def test_docstring_examples(module):
    failed, tried = doctest.testmod(module, extraglobs={"rh": rh, "np": np})
    assert tried and not failed
