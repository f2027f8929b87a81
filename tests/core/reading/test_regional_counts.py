"""Long and wide tables of counts by stream."""

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh

DATES = pd.date_range("2024-01-01", periods=6, freq="7D").strftime("%Y-%m-%d")
WIDE = pd.DataFrame({"week": DATES, "north": [3, 0, 5, 1, 2, 0], "south": [1, 4, 0, 0, 7, 2]})
LONG = WIDE.melt("week", var_name="region", value_name="cases")
BOTH = WIDE[["north", "south"]].to_numpy().tolist()


def test_every_layout_gives_the_same_counts():
    by_date = WIDE.set_index("week").T.rename_axis("region").to_csv().encode()
    for data in (
        rh.read_counts(LONG.sample(frac=1, random_state=1), types="region"),
        rh.read_counts(LONG[["region", "cases"]], types="region"),
        rh.read_counts(WIDE, ["north", "south"]),
        rh.read_counts(by_date, types="region"),
        rh.read_counts(rh.read_counts(LONG, types="region").to_frame(), types="type"),
    ):
        assert (data.counts.tolist(), data.type_names) == (BOTH, ("north", "south"))
        assert not data.warnings and data.missing is None


def test_a_wide_table_keeps_the_order_of_its_columns():
    assert rh.read_counts(WIDE, ["south", "north"]).counts[0].tolist() == [1, 3]


def test_totals_and_corrections_are_taken_stream_by_stream():
    totals = LONG.assign(cases=LONG.groupby("region")["cases"].cumsum())
    assert rh.read_counts(totals, types="region", cumulative=True).counts[1:].tolist() == BOTH[1:]
    corrected = LONG.assign(cases=LONG["cases"].mask(LONG.index == 8, -2))
    found = rh.read_counts(corrected, types="region", negative="earlier")
    assert found.counts.T.tolist() == [[3, 0, 5, 1, 2, 0], [1, 2, 0, 0, 7, 2]]


def test_a_shorter_record_is_not_taken_for_zeros():
    late = rh.read_counts(LONG.drop([6, 7]), types="region", missing="zero")
    assert np.argwhere(late.missing).tolist() == [[0, 1], [1, 1]] and "south" in late.notes[-1]
    assert late.parents[:, 1].tolist() == [2, 2, 0, 0, 7, 2]
    with pytest.raises(rh.InputError, match="Of 12 bins, 3 are missing"):
        rh.read_counts(LONG[LONG["cases"] > 0], types="region")
    sparse = rh.read_counts(LONG[LONG["cases"] > 0], types="region", missing="zero")
    assert sparse.counts.tolist() == BOTH and sparse.missing is None


def test_too_few_or_too_many_streams_are_named():
    many = pd.DataFrame({"day": np.arange(9000) // 3000, "shop": np.arange(9000) % 3000, "n": 1})
    blank = LONG.assign(cases=LONG["cases"].where(LONG["region"] == "north"))
    for table, column, message in (
        (LONG[:6], "region", "only one stream, .north"),
        (many, "shop", "shop. names 3,000 streams"),
        (blank, "region", "south. has no counts"),
    ):
        with pytest.raises(rh.InputError, match=message):
            rh.read_counts(table, types=column)


def test_the_two_cities_of_dengue(outside_data):
    data = rh.read_counts(outside_data / "imports/hard/dengue.csv", types="city", missing="skip")
    assert (data.type_names, data.count, data.width) == (("iq", "sj"), 35_927, 1)
