import bz2
import contextlib
import datetime
import gzip
import io
import json
import lzma
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
from hypothesis import given, seed
from hypothesis import strategies as st

from rhawkes_core.errors import InputError
from rhawkes_core.reading import Ambiguous, interpret, limits, load_table, read_events

MOMENTS = pd.to_datetime(
    ["2021-03-04 00:05:06.25", "2021-03-25 12:30:00.5", "2021-11-02 23:59:59.0"]
)
FRAME = pd.DataFrame({"mag": [1.125, 2.375, 3.625], "side": ["a", "b", "a"], "time": MOMENTS})
CSV = FRAME.to_csv(index=False).encode()
RECORDS = FRAME.to_json(orient="records", date_format="iso")


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return packed.getvalue()


def as_json(frame, orient, **options):
    return frame.to_json(orient=orient, date_format="iso", **options).encode()


FILES = {
    "gzip": gzip.compress(CSV),
    "bzip2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"a/events.csv": CSV, "README.txt": "hello", "__MACOSX/._events.csv": "x"}),
    "gzip in zip": zipped({"events.csv.gz": gzip.compress(CSV)}),
    "parquet": FRAME.to_parquet(),
    "parquet with an index": FRAME.astype({"side": "category"}).set_index("time").to_parquet(),
    "parquet with lists": FRAME.assign(tags=[[1], [], [2, 3]]).to_parquet(),
    "lines": as_json(FRAME, "records", lines=True),
    "lines under a comment": b"// exported\n" + as_json(FRAME, "records", lines=True),
    "gzip of lines": gzip.compress(as_json(FRAME, "records", lines=True)),
    "time as the key": as_json(FRAME.set_index("time"), "columns"),
    "wrapped": f'{{"status": "ok", "result": {{"events": {RECORDS}}}}}'.encode(),
    "lists": json.dumps(FRAME.astype({"time": "str"}).to_dict("list"), indent=1).encode(),
    **{way: as_json(FRAME, way) for way in ("records", "columns", "index", "split", "table")},
}


@pytest.mark.parametrize("name", FILES)
def test_formats_give_the_same_events(name):
    events = read_events(FILES[name], marks="mag", types="side")
    assert events.to_frame()["time"].tolist() == MOMENTS.tolist()
    assert (events.marks.tolist(), events.type_names) == (FRAME["mag"].tolist(), ("a", "b"))


def test_usgs_geojson_from_before_1970():
    features = [
        {
            "type": "Feature",
            "properties": {"mag": 6.5, "time": time, "updated": 1700000000000},
            "geometry": {"type": "Point", "coordinates": [142.3, 38.2, depth]},
        }
        for time, depth in [(86_400_250, 29), (-86_400_000, 10.5)]
    ]
    data = json.dumps({"type": "FeatureCollection", "features": features, "bbox": [1, 2]})
    frame = read_events(data.encode(), marks="depth").to_frame()
    days = [pd.Timestamp("1969-12-31", tz="UTC"), pd.Timestamp("1970-01-02 00:00:00.25Z")]
    assert (frame["time"].tolist(), frame["mark"].tolist()) == (days, [10.5, 29])


def test_json_lines_keep_nanoseconds_and_report_bad_lines():
    text = '{"a": {"ts": 1700000000000000001}}\n{"a"\n\n{}\n{"a": {"ts": 1700000000000000004}}'
    reading = interpret(load_table(text.encode()), unit="nanoseconds")
    assert reading.events.times == pytest.approx([0, 3])
    assert reading.dropped.to_numpy().tolist() == [
        [2, "the JSON is broken"],
        [4, "the time is missing"],
    ]


def test_an_archive_of_several_files_is_asked_about():
    data = zipped({"a.csv": "time\n1\n2\n", "b.csv": CSV})
    with pytest.raises(Ambiguous) as raised:
        read_events(data)
    assert (raised.value.option, list(raised.value.choices)) == ("sheet", ["a.csv", "b.csv"])
    table = load_table(data, sheet="b.csv")
    assert (len(table), table.sheets, table.sheet) == (3, ("a.csv", "b.csv"), "b.csv")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (FILES["gzip"][:-12], "damaged"),
        (FILES["parquet"][:-12], "Parquet file is damaged"),
        (gzip.compress(gzip.compress(gzip.compress(CSV))), "archives within archives"),
        (zipped({"README.md": "hello"}), "no table"),
        (zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2), "method of compression"),
        (b'[{"time": 1},\n{"time" 2}]', "broken on line 2"),
        (b'{"error": "not found"}', "no table"),
        (b'{"time": [1, 2], "b": [1]}', "differ in length"),
        (b'{"a":' * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_files_name_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_events(data)


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: zipped({"a.csv": data})])
def test_unpacking_stops_at_the_limit(monkeypatch, pack):
    data = pack(b"1\n" * 10**7)
    monkeypatch.setattr(limits, "MOST_BYTES", 10**5)
    tracemalloc.start()
    with pytest.raises(InputError, match="Unpacked"):
        read_events(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * 10**6


def test_repeated_parquet_text_counts_in_full(monkeypatch):
    table = pa.table({"time": range(1000), "note": ["x" * 1000] * 1000})
    pyarrow.parquet.write_table(table, saved := io.BytesIO())
    monkeypatch.setattr(limits, "MOST_BYTES", 10**5)
    with pytest.raises(InputError, match="Unpacked"):
        read_events(saved)


def test_the_row_limit_counts_after_the_filter(monkeypatch):
    monkeypatch.setattr(limits, "MOST_ROWS", 2)
    assert len(read_events(CSV, where=[("side", "==", "a")])) == 2
    with pytest.raises(InputError, match="filter"):
        read_events(CSV)
    monkeypatch.setattr(limits, "MOST_UNFILTERED_ROWS", 2)
    with pytest.raises(InputError, match="too many to filter"):
        read_events(CSV, where=[("side", "==", "a")])


def clock_workbook(with_date):
    book = openpyxl.Workbook()
    book.active.append(["time", "date"] if with_date else ["time"])
    for row, hours in enumerate([23, 23.5, 24, 24.5, 26], start=2):
        book.active.append([hours / 24, datetime.date(2021, 3, 4) if with_date else None])
        book.active.cell(row, 1).number_format = "h:mm:ss"
    book.save(saved := io.BytesIO())
    return saved


@pytest.mark.parametrize("with_date", [False, True])
def test_workbook_clocks_run_past_midnight(with_date):
    events = read_events(clock_workbook(with_date), unit="hours")
    assert events.times == pytest.approx([0, 0.5, 1, 1.5, 3])


keys = st.sampled_from(["time", "data", "columns", "index", "features", "properties", "type", "1"])
documents = st.recursive(
    st.sampled_from([None, True, 1, 2.5, "Feature", "2020-01-02", "\ud800"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
    max_leaves=12,
)


@seed(1)
@given(documents)
def test_any_json_gives_events_or_an_input_error(document):
    with contextlib.suppress(InputError):
        assert len(read_events(json.dumps(document).encode())) > 0
