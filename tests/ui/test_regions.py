"""Counts by region on the page Streams."""

import numpy as np
import pandas as pd
import pytest
from apps import open_page, press, upload, validate_figures, words

import rhawkes_core as rh
from benchmarks.studies.regions import TRUTHS, WEEKS

NAMES = ["north", "east", "south", "west"]


def wide(counts):
    weeks = pd.date_range("2015-01-05", periods=len(counts), freq="7D").strftime("%Y-%m-%d")
    return pd.DataFrame(
        counts, pd.Index(weeks, name="week"), NAMES[: counts.shape[1]]
    ).reset_index()


def long(counts):
    return wide(counts).melt("week", var_name="region", value_name="cases")


def with_table(table):
    return upload(open_page("streams", view="data"), table.to_csv(index=False).encode())


def test_spread_is_found_in_a_wide_table_and_each_region_gets_a_forecast():
    truth = rh.MultiHawkes(rh.Poisson(6), [[0.4, 0], [0.7, 0.2]], rh.Exponential(1.5), scatter=0.1)
    counts = np.column_stack(
        [rh.simulate_counts(truth, WEEKS, seed=1).counts, np.zeros(WEEKS, int)]
    )
    app = with_table(wide(counts).assign(total=counts.sum(axis=1)))
    assert "Yes.** The strongest effect is that “north” triggers “east”" in words(app)
    assert 'having no events: "south"' in words(app) and "In the next week" in words(app)
    assert app.table[0].value.index.tolist() == ["north", "east"]
    validate_figures(app)


@pytest.mark.parametrize(
    "truth",
    ["A season that all share", pytest.param("Only the sizes differ", marks=pytest.mark.slow)],
)
def test_regions_that_do_not_infect_each_other_are_not_said_to(truth):
    text = words(with_table(long(TRUTHS[truth](np.random.default_rng(0)))))
    assert "trigger another?" in text and "another? Yes" not in text and "** excites" not in text


def test_a_lone_region_and_thousands_of_them_are_named():
    counts = np.random.default_rng(0).poisson(3, (30, 1))
    shops = pd.DataFrame({"day": np.arange(24_000) // 3000, "shop": np.arange(24_000) % 3000})
    for table, message in (
        (long(counts), 'only one stream, "north"'),
        (long(counts * [1, 0]), 'no events in "east"'),
        (shops.assign(cases=shops["shop"] % 7), '"shop" names 3,000 streams'),
    ):
        app = with_table(table)
        assert app.error and message in words(app)


def test_dengue_shows_its_two_cities_after_one_answer(outside_data):
    content = (outside_data / "imports/hard/dengue.csv").read_bytes()
    app = press(upload(open_page("streams", view="data"), content), "they were not observed")
    assert "of 2 streams" in words(app) and "No sign of it" in words(app)
    assert 'no forecast for "sj"' in words(app)


@pytest.mark.slow
def test_the_measles_of_the_districts_are_forecast_with_shared_ratios():
    app = open_page("streams", view="data", data="districts")
    assert "two shared ratios" in words(app) and len(app.table[0].value) == 15
    validate_figures(app)
