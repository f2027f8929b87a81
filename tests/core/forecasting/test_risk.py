"""Value at risk and its backtest."""

import numpy as np
import pandas as pd
import pytest
from cases import assert_mean
from driving import ROOT
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.forecasting.risk.backtest import risk_measures
from rhawkes_core.forecasting.risk.historical import baseline_risks
from rhawkes_core.forecasting.risk.losses import daily_losses

LAW = rh.ParetoMarks(0.1, 1, 0.2)
RISKS = ["value_at_risk", "expected_shortfall"]


def simulated_prices(days, seed):
    """Each day's first event is its large loss. The other days are calm."""
    model = rh.MarkedHawkes(
        rh.Renewal(rh.Weibull(0.8, 18)), 0.5, rh.Exponential(10), rh.AffineImpact(0.5), LAW
    )
    events, rng = rh.simulate(model, days, seed=seed), np.random.default_rng(seed)
    losses = rng.uniform(-1.55, 1, days)
    losses[events.times.astype(int)[::-1]] = 1 + events.marks[::-1]
    return 100 * np.exp(-np.cumsum(np.append(0, losses)) / 100)


@pytest.mark.slow
@pytest.mark.parametrize("level", [0.95, 0.99])
def test_exceptions_occur_at_their_nominal_rate(level):
    rates, misses = [], []
    for seed in range(10):
        days = (
            rh.backtest_risk(simulated_prices(6000, seed), level, 0.92, 0.6)
            .outlooks["weibull"]
            .days
        )
        beyond = days[days["loss"] > days["value_at_risk"]]
        rates.append(len(beyond) / len(days))
        misses.append((beyond["loss"] - beyond["expected_shortfall"]).mean())
    assert_mean(rates, 1 - level, errors=3)
    assert_mean(misses, 0, errors=3)


def test_later_prices_leave_earlier_forecasts_unchanged():
    prices = simulated_prices(1000, 1)
    changed = prices * np.where(
        np.arange(len(prices)) > 850, np.cumprod(np.full(len(prices), 0.97)), 1
    )
    for name, forecast in rh.backtest_risk(prices).outlooks.items():
        risks = ["value_at_risk", "expected_shortfall"]
        before, after = forecast.days[risks], rh.backtest_risk(changed).outlooks[name].days[risks]
        np.testing.assert_allclose(before.loc[:850], after.loc[:850], rtol=1e-12)
        assert name == "static" or not np.allclose(before.loc[852], after.loc[852])


def test_static_risk_is_the_textbook_formula():
    model = rh.MarkedHawkes(
        rh.Poisson(0.1), 0, rh.Exponential(1), rh.AffineImpact(0), rh.ParetoMarks(0.2, 0.5)
    )
    _, at_risk, shortfall = risk_measures(
        model, daily_losses(simulated_prices(200, 1)), 1, 100, 0.99
    ).iloc[0]
    law = stats.genpareto(0.2, loc=1, scale=0.5)
    assert at_risk == pytest.approx(law.isf(0.1))
    assert shortfall == pytest.approx(law.expect(lb=at_risk, conditional=True))


@pytest.mark.slow
def test_refits_and_baselines_use_no_later_day():
    prices = simulated_prices(600, 1)
    changed = prices * np.cumprod(np.where(np.arange(len(prices)) > 520, 0.9, 1))
    results = [rh.backtest_risk(each, refit=100, window=300) for each in (prices, changed)]
    before, after = (
        {name: outlook.days for name, outlook in result.outlooks.items()} | result.baselines
        for result in results
    )
    # Day 520 is the first changed loss, and the first day of the second fit.
    for name, days in before.items():
        assert days.index.tolist() == list(range(420, 600))
        np.testing.assert_array_equal(days["loss"], daily_losses(prices)[420:])
        np.testing.assert_allclose(days.loc[:520, RISKS], after[name].loc[:520, RISKS], rtol=1e-12)
        assert name == "static" or not np.allclose(days[RISKS], after[name][RISKS])
    assert before["static"]["value_at_risk"].round(9).nunique() == 2


def test_baselines_match_pandas():
    losses = pd.Series(daily_losses(simulated_prices(900, 2)))
    found = baseline_risks(losses.to_numpy(), 700, 200, 0.95)
    plain = losses.rolling(200).quantile(0.95).shift()
    np.testing.assert_allclose(found["historical"]["value_at_risk"], plain[700:])
    volatility = (losses**2).ewm(alpha=0.06, adjust=False).mean().shift() ** 0.5
    filtered = (losses / volatility).rolling(200).quantile(0.95).shift() * volatility
    np.testing.assert_allclose(found["filtered"]["value_at_risk"], filtered[700:])


def test_a_spell_at_one_price_leaves_the_baselines_finite():
    losses = np.append(np.zeros(300), np.random.default_rng(1).standard_normal(300))
    for days in baseline_risks(losses, 400, 400, 0.99).values():
        assert np.isfinite(days.to_numpy()).all()


@pytest.mark.slow
def test_refitting_mends_the_euro_sample():
    prices = pd.read_csv(ROOT / "assets" / "data" / "euro_rates.csv")["USD"]
    once, rolling = rh.backtest_risk(prices), rh.backtest_risk(prices, refit=500)
    assert list(once.table) == ["aic", "exceptions", "expected", "p_value"]
    assert once.table["exceptions"].tolist() == [7, 8, 7, 3]
    assert once.baseline_table["exceptions"].tolist() == [20, 25]
    assert (rolling.table["p_value"] > 0.05).all()
    assert "refitted every 500 days" in repr(rolling) and "filtered" in rolling._repr_html_()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"refit": 0}, "whole number"),
        ({"refit": 2.5}, "whole number"),
        ({"refit": 1}, "larger `refit`"),
        ({"window": 5000}, "training days"),
        ({"refit": 500, "window": 50}, "not enough events"),
    ],
)
def test_bad_refits_get_a_message(options, message):
    with pytest.raises(rh.InputError, match=message):
        rh.backtest_risk(simulated_prices(4000, 1), **options)
