import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.reading import interpret, load_table

SHIPPED = Path(__file__).parents[3] / "assets" / "data"


def test_shipped_data_sets_read_as_listed():
    listing = tomllib.loads((SHIPPED / "datasets.toml").read_text(encoding="utf-8"))
    counts = {}
    for key, entry in listing.items():
        assert set(entry) - {"shape", "delay"} == {"title", "file", "shows", "credit", "read"}
        reader = getattr(rh, f"read_{entry.get('shape', 'events')}")
        events = reader(SHIPPED / entry["file"], **entry["read"])
        assert events.clock.unit and not events.warnings
        counts[key] = events.summary
    assert counts == {
        "ridgecrest": "828 events, after 2 earlier ones",
        "meningococcal": "636 events",
        "coal": "191 events",
        "old_faithful": "299 events",
        "grasshopper": "929 events",
        "sars": "1,467 events in 107 bins",
        "infections": "76 events in 128 sequences",
    }
    assert load_table(SHIPPED / "euro_rates.csv").numeric_columns() == ["USD", "JPY", "GBP", "CHF"]


def test_exported_files_read_unaided(outside_data):
    folder = outside_data / "imports"
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        table = load_table(folder / name)
        reading = interpret(table, types=expected.get("type_column"))
        frame = reading.events.to_frame()
        ends = [expected["first"], expected["last"]]
        ends = [pd.Timestamp(end) if isinstance(end, str) else end for end in ends]
        assert reading.time_columns == tuple(map(table.name, expected["time_columns"])), name
        assert (len(frame), reading.tied) == (expected["n_events"], expected["n_ties"]), name
        assert frame["time"].iloc[[0, -1]].tolist() == [reading.first, reading.last] == ends, name
        assert reading.dropped.empty, name
        if "types" in expected:
            assert frame["type"].value_counts().to_dict() == expected["types"], name
        if "n_prices" in expected:
            prices = table.numbers(expected["price_column"])[reading.rows]
            assert np.isfinite(prices).sum() == expected["n_prices"], name


def test_more_exported_files_give_their_times(outside_data):
    folder = outside_data / "imports" / "more"
    for name, expected in json.loads((folder / "expected.json").read_text("utf-8")).items():
        if "shape" in expected:
            continue
        reading = interpret(load_table(folder / name), **expected.get("options", {}))
        ends = [expected["first"], expected["last"]]
        ends = [pd.Timestamp(end) if isinstance(end, str) else end for end in ends]
        assert [reading.first, reading.last] == ends, name
        assert len(reading.events) == expected["n_events"], name
        assert not any("belongs to the time" in note for note in reading.events.notes), name


def test_days_recorded_to_the_minute(outside_data):
    reading = interpret(load_table(outside_data / "real-data" / "japan_1885_1980.csv"))
    assert reading.resolution == pytest.approx(1 / 1440)
    assert np.diff(reading.events.times).min() * 1440 == pytest.approx(0.5)
