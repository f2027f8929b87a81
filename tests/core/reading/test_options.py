import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

from rhawkes_core.errors import InputError
from rhawkes_core.reading import Ambiguous, limits, load_table, read_events

TRADES = b"time,side,size,day\n1,buy,5,2020-01-01\n2,sell,10,2020-01-02\n4,buy,2,2020-01-03\n"
DAYS = ["2020-01-01", "2020-01-03"]


@pytest.mark.parametrize(
    "source",
    [
        [3, 5],
        np.array([[3.0], [5.0]]),
        pd.Series([5, 3], dtype="Int64"),
        ["3", "5"],
        DAYS,
        np.array(DAYS, dtype="datetime64[D]"),
        pd.to_datetime(DAYS).tz_localize("Asia/Tokyo"),
        [datetime.date(2020, 1, 1), datetime.date(2020, 1, 3)],
        pd.to_timedelta([3, 5], unit="D"),
        pd.Series([7.5, 7.1], index=pd.to_datetime(DAYS)),
        pd.DataFrame({"id": [1, 2], "created": pd.to_datetime(DAYS)}),
        pd.DataFrame({"year": 2020, "month": 1, "day": [1.0, 3.0]}),
    ],
)
def test_sources_in_memory(source):
    assert read_events(source, unit="days").times.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ([("size", ">=", 5)], [1, 2]),
        ([("size", ">=", "5"), ("side", "==", "buy")], [1]),
        ([("side", "not in", ["buy"])], [2]),
        ([(2, "in", (2, 10))], [2, 4]),
        ([("day", ">", "2020-01-01")], [2, 4]),
    ],
)
def test_filters(where, kept):
    assert read_events(TRADES, "time", where=where, start=0).times.tolist() == kept


def test_types_are_sorted_labels():
    events = read_events(TRADES, "time", types="side")
    assert (events.type_names, events.types.tolist()) == (("buy", "sell"), [0, 1, 0])
    assert read_events(TRADES, "time", types="size").type_names == ("2", "5", "10")


def test_gaps_are_added_up_from_zero():
    text = b"waiting\n3\n1\n2\n"
    assert read_events(text, gaps=True).times.tolist() == [3, 4, 6]
    with pytest.raises(Ambiguous, match="gaps=True"):
        read_events(text)


def test_one_event_needs_a_window():
    assert read_events([3.0], start=1, end=5).times.tolist() == [2]


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ([1, np.nan, 3], {}, "position 1 is NaN"),
        ([1, np.inf], {}, "position 1"),
        ([], {}, "empty"),
        ([2, 2], {"start": 0, "end": 5}, "times are equal"),
        ([1, 2], {"start": 3}, "before the end"),
        ([1, 2], {"start": 3, "end": 4}, "No event lies"),
        ([1, 2], {"end": "2020-01-01"}, "finite number"),
        ([1, 2], {"ties": "drop"}, "spread"),
        (DAYS, {"end": 5}, "must be a date"),
        (DAYS, {"unit": "moons"}, "days"),
        (DAYS, {"gaps": True}, "cannot be gaps"),
        (TRADES, {"time": "clock"}, "no column"),
        (TRADES, {"time": "side"}, "No times could be read"),
        (TRADES, {"marks": "side"}, "not a number"),
        (TRADES, {"where": "size > 3"}, "list of conditions"),
        (TRADES, {"where": [("size", ">", 99)]}, "No event is left"),
        (TRADES, {"encoding": "morse"}, "unknown"),
    ],
)
def test_bad_options_name_the_cause(source, options, cause):
    with pytest.raises(InputError, match=cause):
        read_events(source, **options)


@pytest.fixture
def workbook():
    book = openpyxl.Workbook()
    book.active.append(["About these data"])
    sheet = book.create_sheet("Events")
    for row in (["Log"], [], ["when", "size"], [datetime.datetime(2020, 1, 1), 1.125]):
        sheet.append(row)
    sheet.append([datetime.datetime(2020, 1, 1, 6), 2])
    book.save(saved := io.BytesIO())
    return saved


def test_a_workbook_with_a_cover_sheet(workbook):
    table = load_table(workbook)
    assert (table.sheets, table.sheet) == (("Sheet", "Events"), "Events")
    assert table.lines.tolist() == [4, 5]
    events = read_events(workbook, unit="hours", marks="size", sheet=1)
    assert (events.times.tolist(), events.marks.tolist()) == ([0, 6], [1.125, 2])
    with pytest.raises(InputError, match="no sheet"):
        read_events(workbook, sheet="Data")


def test_a_workbook_that_unpacks_to_too_much(workbook, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", len(workbook.getvalue()))
    with pytest.raises(InputError, match="Unpacked"):
        read_events(workbook)
