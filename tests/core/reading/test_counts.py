"""Files of counts per bin."""

import numpy as np
import pandas as pd
import pytest
from driving import ROOT

import rhawkes_core as rh
from rhawkes_core.reading import Ambiguous

CASES = [2, 0, 0, 7, 12, 5, 1, 0, 3, 4, 9, 1]


def table(frequency="D", values=CASES, name="cases", **more):
    stamps = pd.date_range("2021-03-10", periods=len(values), freq=frequency, **more)
    return pd.DataFrame({"date": stamps, name: values})


@pytest.mark.parametrize(
    ("source", "width", "unit"),
    [
        (table(), 1, "days"),
        (table()[::-1].to_csv(index=False).encode(), 1, "days"),
        (table(tz="America/New_York"), 1, "days"),
        (table("7D"), 1, "weeks"),
        (table("15min"), 15, "minutes"),
        (table("MS"), 30.4375, "days"),
        (table("ME"), 30.4375, "days"),
        (table("YS"), 1, "years"),
        ({"month": [*range(202003, 202013), 202101, 202102], "n": CASES}, 30.4375, "days"),
        ({"period": [*range(202003, 202013), 202101, 202102], "n": CASES}, 30.4375, "days"),
        ({"year": range(1990, 2002), "deaths": CASES}, 1, "years"),
        ({"t": np.arange(12) / 10, "y": CASES}, 0.1, ""),
        ({"cases": CASES}, 1, ""),
        (CASES, 1, ""),
    ],
)
def test_bins_of_every_kind(source, width, unit):
    data = rh.read_counts(source)
    assert data.counts.tolist() == CASES and data.clock.unit == unit and not data.warnings
    assert data.width == pytest.approx(width)


@pytest.mark.parametrize("source", [table(), table("MS"), table(name="y"), {"cases": CASES}])
def test_reading_counts_as_events_warns(source):
    try:
        advice = rh.read_events(source).warnings[0]
    except rh.InputError as error:
        advice = str(error)
    assert "read_counts(" in advice


def question(source, **options):
    with pytest.raises(Ambiguous) as caught:
        rh.read_counts(source, **options)
    return caught.value.option


def test_missing_bins_are_asked_about():
    for holes in (
        table().drop([4, 8]),
        table(values=[*CASES[:4], None, *CASES[5:8], None, 4, 9, 1]),
    ):
        assert question(holes) == "missing"
        assert rh.read_counts(holes, missing="zero").counts[[4, 8]].tolist() == [0, 0]
        skipping = rh.read_counts(holes, missing="skip")
        assert (skipping.exposure, skipping.count) == (10, sum(CASES) - 15)


def test_running_totals_are_asked_about():
    totals = table(values=100 + np.cumsum(CASES))
    assert question(totals) == "cumulative"
    data = rh.read_counts(totals, cumulative=True)
    assert data.counts[data.scored].tolist() == CASES[1:]
    assert rh.read_counts(totals.rename(columns={"cases": "cum_cases"})).count == data.count
    holed = rh.read_counts(totals.drop(4), cumulative=True, missing="skip")
    assert holed.counts[holed.scored].tolist() == CASES[1:4] + CASES[6:]


def test_corrections_are_asked_about():
    corrected = table(values=[4, 1, 2, -3, 5, 0])
    assert question(corrected) == "negative"
    assert rh.read_counts(corrected, negative="earlier").counts.tolist() == [4, 0, 0, 0, 5, 0]
    assert rh.read_counts(corrected, negative="zero").counts.tolist() == [4, 1, 2, 0, 5, 0]


def test_regions_are_added_up_or_filtered():
    both = pd.concat([table().assign(region=region) for region in "ab"])
    assert "read_counts(" in rh.read_events(both).warnings[0]
    assert "added up" in rh.read_counts(both).warnings[0]
    assert rh.read_counts(both, where=[("region", "==", "a")]).counts.tolist() == CASES


def test_a_window_with_and_without_its_history():
    window = {"start": "2021-03-13", "end": "2021-03-15"}
    assert rh.read_counts(table(), **window).counts.tolist() == [7, 12, 5]
    data = rh.read_counts(table(), history=True, **window)
    assert (data.counts.tolist(), data.start, data.count) == (CASES[:6], 3, 24)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (table(values=[1, 2.5, 0]), "not a whole number at position 1"),
        ({"time": [0, 1, 2, 3.4, 5], "n": [1, 0, 2, 4, 1]}, "not equally wide"),
        (table(name="price", values=[1.5, 2.5]), "No column of whole numbers"),
        ({"x": CASES, "y": CASES}, "Several columns"),
    ],
)
def test_what_is_no_series_of_counts_names_the_cause(source, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.read_counts(source)


def test_real_files_read_unaided(outside_data):
    assert rh.read_counts(ROOT / "tests" / "quirks" / "daily_counts.csv").count == 30
    for name, count in (
        ("imports/more/nyc_covid_daily", 726118),
        ("real-data/tokyo_measles_weekly", 264),
    ):
        assert rh.read_counts(outside_data / f"{name}.csv").count == count
        assert "read_counts(" in rh.read_events(outside_data / f"{name}.csv").warnings[0]


@pytest.mark.parametrize("missing", ["zero", "next", "skip"])
def test_no_answer_about_blanks_invents_cases(missing):
    source = ROOT / "tests" / "quirks" / "monday_blank_weekends.csv"
    with pytest.raises(Ambiguous, match="added to the next report"):
        rh.read_counts(source)
    data = rh.read_counts(source, missing=missing)
    assert data.count == data.counts.sum() == data.to_frame()["count"].sum() == 3144
    assert data.summary.startswith("3,144 events")
    assert data.exposure == (41 if missing == "skip" else 57)


def test_blanks_that_no_report_follows_are_not_observed():
    data = rh.read_counts(table(values=[4, None, 9, 5, None, None]), missing="next")
    assert data.counts[data.scored].tolist() == [4, 0, 9, 5]


def test_unobserved_bins_still_have_children():
    model = rh.Hawkes(rh.Poisson(1), 0.6, rh.Exponential(2))
    skipping = rh.read_counts(table(values=[4, None, 10, 5]), missing="skip")
    filled = rh.Counts([4, 7, 10, 5], missing=[False, True, False, False])
    assert rh.log_likelihood(model, skipping) == rh.log_likelihood(model, filled)
