import io
import json
import math
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.reading import Ambiguous, limits

TESTS = Path(__file__).parents[2]
SAVED = TESTS / "saved_analyses" / "v1_counts.rhawkes"
SARS = TESTS.parent / "assets" / "data" / "sars.csv"
RECORD = "rhawkes-analysis.json"
TIMES = np.sort(np.random.default_rng(2).uniform(0, 300, 120)).round(5)


def test_magnitudes_are_used_unless_declined():
    table = pd.DataFrame({"time": TIMES, "mag": np.linspace(3, 5, 120)})
    assert rh.analyse(table).data.marks == pytest.approx(table["mag"])
    assert rh.analyse(table, marks=False).data.marks is None


def test_repeated_rows_are_merged_unless_declined():
    table = pd.DataFrame({"time": [*TIMES, *TIMES[::3]]})
    assert len(rh.analyse(table).data) == 120
    assert len(rh.analyse(table, ties="spread").data) == 160


def test_coarse_times_are_binned_unless_declined():
    days = np.sort(np.random.default_rng(1).integers(0, 60, 400))
    table = pd.DataFrame({"date": pd.Timestamp("2024-01-01") + pd.to_timedelta(days, "D")})
    assert rh.analyse(table).data.counts.tolist() == np.bincount(days).tolist()
    assert rh.analyse(table, shape="events").data.shape == "events"


def test_rows_before_the_window_are_history():
    assert len(rh.analyse(TIMES, start=100).data.times) == 120
    assert len(rh.analyse(TIMES, start=100, history=False).data.times) == (TIMES > 100).sum()


def test_it_asks_where_the_app_asks():
    dates = b"date\n03/04/2020\n05/04/2020\n07/06/2020\n01/02/2021\n"
    with pytest.raises(Ambiguous):
        rh.analyse(dates)
    assert len(rh.analyse(dates, date_order="dmy").data) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tme": "day"}, "Did you mean 'time'"),
        ({"shape": "events", "by": "day"}, "take no option 'by'"),
        ({"marks": "cases", "counts": "cases"}, "take no option 'marks'"),
        ({"steady_for": -1}, "must be a length"),
        ({"serial_interval": 5}, "a mean and a standard deviation"),
    ],
)
def test_a_wrong_option_is_named(options, message):
    with pytest.raises(rh.InputError, match=message):
        rh.analyse(SARS, **options)


def test_saving_keeps_the_reading_and_the_assumption(tmp_path):
    table = pd.DataFrame({"time": pd.Timestamp("2024-01-01") + pd.to_timedelta(TIMES, "D")})
    before = rh.analyse(table, end=pd.Timestamp("2024-08-01"), steady_for=math.inf)
    before.save(tmp_path / "a.rhawkes")
    after = rh.load_analysis(tmp_path / "a.rhawkes")
    assert after.content == before.content and after.data.end == before.data.end
    assert after.data.times.tolist() == before.data.times.tolist()
    assert after.comparison.steady_for == math.inf


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_first_format_still_opens():
    found = rh.load_analysis(SAVED)
    counts = rh.read_counts(SARS, "cases", "day", unit="days", end=100)
    assert found.data.counts.tolist() == counts.counts.tolist()
    assert (found.name, found.steady_for) == ("sars.csv", 30)
    assert found.choices == {"causes": {"change": "40"}}
    assert found.attached == {"table of causes": b"day,masks\n0,0\n55,1\n"}
    assert found.fit.model.delay.shape == 4 and found.fit.model.branching_ratio != 0.8
    pd.testing.assert_frame_equal(found.over_time, rh.reproduction_number(counts, 8.4, 3.8))


def altered(original=None, method=zipfile.ZIP_DEFLATED, **changes):
    with zipfile.ZipFile(SAVED) as old, zipfile.ZipFile(made := io.BytesIO(), "w", method) as new:
        new.writestr(RECORD, json.dumps(json.loads(old.read(RECORD)) | changes))
        new.writestr("original", original or old.read("original"))
    return made.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"time\n1\n", "not a saved analysis"),
        (SAVED.read_bytes()[:-40], "damaged"),
        (SAVED.read_bytes()[:90] + bytes(20) + SAVED.read_bytes()[110:], "damaged"),
        (altered(version=2), "version 2.*Upgrade"),
        (altered(version="one"), "damaged"),
        (altered(method=zipfile.ZIP_BZIP2), "damaged"),
        (altered(options=[1]), "damaged"),
        (altered(choices={"causes": 3}), "damaged"),
        (altered(name=None), "damaged"),
        (altered(known_delay={"mean": 1}), "damaged"),
        (altered(steady_for="nan"), "must be a length"),
        (altered(model={"format": "rhawkes-model", "version": 4, "model": {"class": "X"}}), "kind"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_message(content, message):
    with pytest.raises(rh.InputError, match=message):
        rh.load_analysis(content)


def test_no_more_than_the_limit_is_unpacked(monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    with pytest.raises(rh.InputError, match="larger than the limit of 1 MB"):
        rh.load_analysis(altered(b"1\n" * 2**20))
