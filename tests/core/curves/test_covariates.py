import numpy as np
import pandas as pd
import pytest
from cases import DELAY, assert_mean
from scipy import optimize, stats

import rhawkes_core as rh
from rhawkes_core.parameters import stretched

DAYS = pd.DataFrame(
    {
        "date": pd.date_range("2021-03-01", periods=6).strftime("%Y-%m-%d"),
        "cases": [5, 7, 6, 2, 3, 1],
        "heat": [1, 1, 4, 4, 2, 2],
    }
)
COUNTS = rh.read_counts(DAYS, "cases")


def without_offspring(curve, data):
    return rh.fit(rh.Hawkes(rh.Poisson(curve), 0, DELAY), data, fixed=["branching_ratio"])


def test_one_change_gives_the_textbook_rate_ratio():
    counts = rh.Counts([60, 40, 20, 10, 15])
    row = (
        without_offspring(rh.read_covariates(None, counts, changes={"ban": 2}), counts)
        .rate_ratios()
        .loc["ban"]
    )

    def excess(ratio):
        """Given the total of 145, the count in the last three bins is binomial."""
        best, here = stats.binom.logpmf(45, 145, [45 / 145, 3 * ratio / (2 + 3 * ratio)])
        return 2 * (best - here) - stats.chi2.isf(0.05, 1)

    expected = [0.3, optimize.brentq(excess, 0.1, 0.3), optimize.brentq(excess, 0.3, 1)]
    assert row[["rate_ratio", "lower_95", "upper_95"]].tolist() == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("origin", "unit"), [(0, 1), (1e6, 1e4), (273, 1e-3)])
def test_an_effect_is_recovered_in_any_unit(origin, unit):
    x = np.random.default_rng(1).normal(size=100)
    curve = rh.Covariates(
        1, [0.4 / unit], np.column_stack([20 * np.arange(100), origin + unit * x])
    )
    model = rh.Hawkes(rh.Poisson(curve), 0.5, DELAY)
    fit = rh.fit(model.initial_guess(events := rh.simulate(model, 2000, seed=1), 1), events)
    value, error = fit.table().loc["immigration.rate.effects[0]", ["estimate", "std_error"]] * unit
    assert abs(value - 0.4) < 4 * error < 0.2
    assert fit.rate_ratios().loc["x1", "per"] == pytest.approx(unit)


def test_a_column_a_second_table_and_a_date_land_on_the_same_clock():
    own = rh.read_covariates(DAYS, COUNTS, ["heat"])
    by_row = rh.read_covariates(DAYS[["heat"]], COUNTS)
    second = b"day;heat\n2021-03-05;2\n2021-02-20;1\n2021-03-03;4\n2021-03-06;2\n"
    assert own.table == by_row.table == rh.read_covariates(second, COUNTS).table
    assert own.table == ((0, 1), (2, 4), (4, 2), (5, 2))
    both = rh.read_covariates(DAYS, COUNTS, "heat", changes={"ban": "2021-03-04 12:00"})
    assert both.names == ("heat", "ban") and (3.5, 4, 1) in both.table


def test_dates_with_no_zone_are_in_the_datas():
    events = rh.read_events(
        pd.date_range("2021-01-01", periods=9, freq="h", tz="Asia/Tokyo"), unit="hours"
    )
    table = {"time": ["2021-01-01 00:00", "2021-01-01 03:00"], "x": [0, 1]}
    curve = rh.read_covariates(table, events, changes={"y": "2021-01-01 05:00"})
    assert curve.times.tolist() == [0, 3, 5]


@pytest.mark.parametrize(
    ("source", "changes", "cause"),
    [
        (None, None, "no cause"),
        (None, {"ban": "2020-01-01"}, "before the start"),
        (None, {"ban": "2030-01-01"}, "never changes"),
        (None, {"ban": "soon"}, "must be a date"),
        (DAYS[2:][["date", "heat"]], None, "begins at"),
        (DAYS.assign(heat=[1, 2, None, 4, 5, 6]), None, "not a number"),
        (pd.concat([DAYS, DAYS]), None, "repeats a time"),
        ({"time": [0, 3], "x": [0, 1]}, None, "Write both alike"),
        (DAYS, {"heat": "2021-03-03"}, "same name"),
    ],
)
def test_bad_causes_are_named(source, changes, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.read_covariates(source, COUNTS, changes=changes)


def test_a_forecast_holds_the_last_values_or_takes_new_ones():
    model = rh.Hawkes(
        rh.Poisson(rh.Covariates(4, [np.log(0.25)], [(0, 0), (3, 1)], ["ban"])), 0, DELAY
    )
    with pytest.warns(UserWarning, match="held at their last values"):
        assert_mean(rh.forecast(model, COUNTS, 16, 500, seed=1).counts, 10)
    plan = {"date": ["2021-03-07", "2021-03-12"], "ban": [1, 0]}
    future = rh.read_covariates(plan, COUNTS, future=True)
    assert_mean(rh.forecast(model, COUNTS, 16, 500, seed=1, covariates=future).counts, 5 + 20)
    with pytest.raises(rh.InputError, match="lack 'ban'"):
        rh.forecast(model, COUNTS, 16, covariates=rh.read_covariates(DAYS, COUNTS, "heat"))


def test_the_table_follows_a_change_of_unit():
    curve = rh.Covariates(2, [1.0], [(0, 0), (5, 1)])
    np.testing.assert_allclose(24 * stretched(curve, 24)([119, 121]), curve([4, 6]))
