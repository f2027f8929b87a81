import io

import numpy as np
import pytest

from rhawkes_core.errors import InputError
from rhawkes_core.reading import Ambiguous, interpret, limits, load_table, read_events
from rhawkes_core.reading.bytes import delimited

TIMES = [0.5, 12.25, 1300.75]
PLAIN = "time,mag\n0.5,3.1\n12.25,4\n1300.75,2.5\n"


def times_of(source, **options):
    source = io.StringIO(source) if isinstance(source, str) else source
    return read_events(source, **options).to_frame()["time"].tolist()


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        *(PLAIN.replace(",", separator) for separator in (";", "\t", " | ", "   ", ", ")),
        *(PLAIN.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",\n", "\n,\n")),
        *(PLAIN.replace(",", separator).replace(".", ",") for separator in ";\t "),
        "Survey of 2020, northern part\nEvents,3\n\n" + PLAIN,
        "sep=;\n" + PLAIN.replace(",", ";"),
        "# made by hand\n# " + PLAIN,
        PLAIN.replace("mag\n", "mag\ns,Mw\n"),
        PLAIN.replace("mag\n", "mag\n-----,---\n"),
        PLAIN + "Total,9.6\n",
        PLAIN.partition("\n")[2],
        'time,mag\n"0,5","3,1"\n"12,25",4\n"1.300,75","2,5"\n',
        'time,mag\n0.5,3\n12.25,4\n"1,300.75",2\n',
        "time;mag\n0,5;3\n12,25;4\n1\u00a0300,75;2\n",
        "time\n0,5\n12,25\n1300,75\n",
        "My events\nonset time (s)\n5e-1\n+12.25\n1.30075E3\n",
        '"time" "mag"\n"1" 0.5 3\n"2" 12.25 4\n"3" 1300.75 2\n',
        ",0\n0,0.5\n1,12.25\n2,1300.75\n",
        "id,x\n7,0.5\n8,12.25\n9,1300.75\n",
        "time place\n0.5 Upper Lake, north\n12.25 Town\n1300.75 Old Mill\n",
        'place,time\n"two\nlines, ""quoted""",0.5\n5" pipe,12.25\n"a,b",1300.75\n',
        PLAIN.replace("12.25", "１２．２５"),
        "open_time,close_time\n0.5,1\n12.25,13\n1300.75,1301\n",
        "time;note\n0.5;a, 1, 2, 3\n12.25;b, 4, 5, 6\n1300.75;c, 7, 8, 9\n",
        "t;rate;flag\nUnit;USD;\n0,5;.;closed\n12,25;1,5;\n1300,75;1,25;\n",
        "0.5, 12.25, 1300.75",
        "[0.5 12.25 1300.75]\n",
    ],
)
def test_layouts_give_the_same_times(text):
    assert times_of(text) == TIMES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_are_detected(encoding):
    data = "time,place\n1,Zürich\n2,Genève\n".encode(encoding)
    assert read_events(data, types="place").type_names == ("Genève", "Zürich")


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [
        ("cp1250", "Białystok Częstochowa Gdańsk Kraków Łódź"),
        ("cp1254", "Ağrı Diyarbakır Eskişehir Muğla Şanlıurfa İstanbul"),
        ("cp1251", "Казань Москва Самара"),
    ],
)
def test_labels_in_other_code_pages(encoding, towns):
    rows = (f"{at},{town}" for at, town in enumerate(towns.split() * 4))
    data = "\n".join(["time,town", *rows]).encode(encoding)
    assert read_events(data, types="town").type_names == tuple(sorted(towns.split()))


def test_a_quoted_cell_may_run_over_the_edge_of_a_block(monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK", 2)
    table = load_table(b't,x\n1,a\n2,"b\n\n# c\n9,d"\n3\n4,"e, f"\n')
    assert table.frame.to_numpy().tolist() == [
        ["1", "a"],
        ["2", "b  # c 9,d"],
        ["3", ""],
        ["4", "e, f"],
    ]
    assert table.lines.tolist() == [2, 3, 7, 8]


def test_a_stated_encoding_is_used():
    data = "time,place\n1,Łódź\n2,Łódź\n".encode("cp1250")
    assert read_events(data, types=1, encoding="cp1250").type_names == ("Łódź",)


def test_paths_and_file_objects_can_be_read_again(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text(PLAIN)
    upload = io.BytesIO(PLAIN.encode())
    assert times_of(path) == times_of(upload) == times_of(upload) == TIMES
    assert len(read_events(str(path))) == 3


def test_bad_rows_are_reported_with_their_lines():
    text = '# note\ntime,mag\noops,1\n1,2\n\n,3\n2,"a\nb"\n3,4,5\n4,5\n5,6\n6,"open\n7,8\n'
    reading = interpret(load_table(text.encode()), marks="mag")
    assert reading.events.to_frame()["time"].tolist() == [1, 4, 5, 7]
    assert dict(reading.dropped.to_numpy().tolist()) == {
        3: "the time cannot be read",
        6: "the time is missing",
        7: '"mag" is not a number',
        9: "there are more cells than the table's 2",
        12: "a quotation mark is never closed",
    }
    assert "Dropped 1 row where the time is missing: line 6." in reading.events.notes


@pytest.mark.parametrize(
    ("text", "with_comma", "with_point"),
    [
        ("time\n1,234\n2,500\n", [1.234, 2.5], [1234, 2500]),
        ("1,5\n2,25\n", [1.5, 2.25], [1, 2]),
        ("time;x\n998;a\n1.250;b\n", [998, 1250], [1.25, 998]),
    ],
)
def test_a_doubtful_decimal_mark_is_asked_about(text, with_comma, with_point):
    with pytest.raises(Ambiguous, match="decimal=") as raised:
        times_of(text)
    assert (raised.value.option, set(raised.value.choices)) == ("decimal", {".", ","})
    assert times_of(text, time=0, decimal=",") == with_comma
    assert times_of(text, time=0, decimal=".") == with_point


def test_another_column_settles_the_decimal_mark():
    assert times_of("time;mag\n1,234;2,5\n2,500;3,1\n") == [1.234, 2.5]


def test_prices_line_up_with_events_under_several_headers():
    text = (
        "Field,Close,Side\nSymbol,X,X\nDate,,\n2021-05-04,.,a\n2021-05-03,7.5,b\n2021-05-05,8,a\n"
    )
    table = load_table(text.encode())
    assert table.columns == ("Field", "Close", "Side")
    assert (table.numeric_columns(), table.label_columns()) == (["Close"], ["Side"])
    assert table.lines.tolist() == [4, 5, 6]
    np.testing.assert_equal(table.numbers("Close")[interpret(table).rows], [7.5, np.nan, 8])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"", "empty"),
        (b"\n# nothing\n", "empty"),
        (b"time,mag\n", "empty"),
        (b"name,colour\nAda,red\nBo,blue\n", "No time column"),
        (b"name,price\nAda,3\nBo,5\n", "No time column"),
        (b"time\n5\n", "only one event"),
        (b"time\n5\n5\n5\n", "times are equal"),
        (b"time,mag\n1,5,2,5\n2,5,3,5\n", "header has 2 names"),
        (b"3.5,9.1\n1.5,2.2\n2.5,7.3\n", "may have no times"),
        (b"<?xml version='1.0'?><events/>", "XML"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("no/such/file.csv", "Cannot open"),
        ("https://example.invalid/events.csv", "not fetched"),
        (3.5, "Give a path"),
    ],
)
def test_unusable_input_names_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        read_events(source)


@pytest.mark.parametrize(("limit", "cause"), [("MOST_BYTES", "MB"), ("MOST_ROWS", "more rows")])
def test_limits(monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=cause):
        times_of(PLAIN)
