"""Dates whose century, week or zone has to be worked out."""

import numpy as np
import pandas as pd
import pytest
from driving import ROOT

import rhawkes_core as rh
from rhawkes_core.reading import Ambiguous

QUIRKS = ROOT / "tests" / "quirks"


def lines(*cells):
    return "\n".join(["time", *cells]).encode()


def times_of(source, **options):
    return rh.read_events(source, **options).to_frame()["time"]


def test_the_file_with_two_digit_years():
    years = times_of(QUIRKS / "two_digit_years.csv").dt.year
    assert (len(years), years.min(), years.max()) == (200, 1955, 1994)


@pytest.mark.parametrize(
    "years",
    [
        range(1995, 2006),
        range(2020, 2026),
        range(1915, 1946),
        range(1890, 2011),
        [2020, 1950, 2010, 1985],
    ],
)
def test_two_digit_years_form_one_stretch_of_the_past(years):
    source = lines(*(f"08/14/{year % 100:02}" for year in years))
    assert times_of(source, date_order="mdy").dt.year.tolist() == sorted(years)


def test_mmwr_weeks_begin_on_sunday_and_keep_week_53():
    data = rh.read_counts(QUIRKS / "mmwr_week_53.csv")
    assert (data.count, len(data), data.clock.origin) == (4093, 27, pd.Timestamp("2025-09-28"))
    early = rh.read_counts({"mmwr_year": [2019] * 3, "mmwr_week": [1, 2, 3], "cases": [4, 1, 2]})
    assert early.clock.origin == pd.Timestamp("2018-12-30")


@pytest.mark.parametrize("first", ["2023-03-01", "2023-10-10"])
@pytest.mark.parametrize(
    ("zone", "hour", "written"),
    [
        ("America/New_York", 0, lambda days: days),
        ("Europe/Berlin", 0, lambda days: days.astype(str)),
        ("Europe/London", 0, lambda days: days.strftime("%Y-%m-%d %H:%M %Z")),
        ("Europe/London", 0, lambda days: days.tz_convert("UTC").astype(str)),
        ("Australia/Sydney", 9, lambda days: days.astype(str)),
    ],
)
def test_daily_counts_keep_their_own_days_across_summer_time(first, zone, hour, written):
    days = pd.date_range(f"{first} {hour}:00", periods=40)
    table = {"date": written(days.tz_localize(zone)), "cases": np.arange(40) % 5}
    assert rh.read_counts(table).to_frame()["time"].tolist() == days.tolist()
    assert len(rh.read_counts(table, start=days[3], end=str(days[30].tz_localize(zone)))) == 28


def test_a_row_for_each_case_is_counted_on_its_own_day_or_in_its_own_month():
    for frequency in ("D", "MS", "YS"):
        days, cases = pd.date_range("2023-03-01", periods=60, freq=frequency), np.arange(60) % 5 + 1
        rows = {"date": days.tz_localize("Europe/Berlin").repeat(cases)}
        found = rh.read_events(rows).binned().to_frame()
        assert (found["time"].tolist(), found["count"].tolist()) == (days.tolist(), cases.tolist())


def test_cst_beside_jst_is_a_question():
    source = lines("2021-01-15 12:00 CST", "2021-01-16 12:00 JST")
    with pytest.raises(Ambiguous) as caught:
        rh.read_events(source)
    assert caught.value.option == "zone"
    assert {"America/Chicago", "Asia/Shanghai"} <= set(caught.value.choices)
    for zone, hours in (("Asia/Shanghai", 23), ("America/Chicago", 9)):
        assert rh.read_events(source, zone=zone, unit="hours").times.tolist() == [0, hours]


@pytest.mark.parametrize(("other", "hours"), [("CDT", 23), ("EST", 23), ("PST", 26)])
def test_cst_among_american_zones_is_central_time(other, hours):
    source = lines("2021-01-15 12:00 CST", f"2021-01-16 12:00 {other}")
    assert rh.read_events(source, unit="hours").times.tolist() == [0, hours]


def test_a_zone_can_be_given_for_dates_without_one():
    cells = ["2023-03-26 01:30", "2023-03-26 03:30"]
    for source in (lines(*cells), {"time": pd.to_datetime(cells)}):
        events = rh.read_events(source, zone="Europe/Berlin", unit="hours")
        assert events.times.tolist() == [0, 1]
        assert events.to_frame()["time"].dt.strftime("%Y-%m-%d %H:%M").tolist() == cells
    with pytest.raises(rh.InputError, match="not a known time zone"):
        rh.read_events(lines(*cells), zone="Atlantis")
