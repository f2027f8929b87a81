import datetime
import io
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from rhawkes_core.errors import InputError
from rhawkes_core.reading import Ambiguous, interpret, load_table, read_events

QUIRKS = Path(__file__).parents[2] / "quirks"
MOMENTS = pd.to_datetime(["2021-03-04 00:05:06", "2021-03-25 12:30:41", "2021-11-02 23:59:59"])


def read(text, **options):
    return read_events(io.StringIO(text), **options)


def times_of(text, **options):
    return read(text, **options).to_frame()["time"].tolist()


def written(header, pattern):
    return "\n".join([header, *MOMENTS.strftime(pattern)])


def warnings_of(events):
    return [note for note in events.notes if note.startswith("Warning:")]


@pytest.mark.parametrize(
    ("name", "options", "count", "first", "last"),
    [
        ("chat.txt", {}, 6, "2023-02-14 08:05", "2023-02-17 21:31"),
        ("comma_millis.log", {}, 6, "2022-08-09 10:00:01.12", "2022-08-09 10:02:15.981"),
        ("ctime_days.log", {}, 6, "2022-03-01 09:15:02", "2022-03-04 23:10:45"),
        ("git_dates.csv", {}, 5, "2023-05-08 08:15Z", "2023-05-16 06:01:59Z"),
        ("id_like_date.csv", {}, 10, "2019-03-02", "2019-06-22"),
        ("irish_zones.csv", {}, 4, "2022-03-25 10:00Z", "2022-04-02 11:00Z"),
        (
            "minute_60.csv",
            {"start": "1985-02-03"},
            4,
            "1985-02-03 08:01:02.5",
            "1985-02-07 1:02:03",
        ),
        ("spanish_columns.csv", {}, 4, "2015-04-02 13:05:41", "2015-05-20 09:14:55"),
        (
            "spanish_columns.csv",
            {"time": range(6)},
            4,
            "2015-04-02 13:05:41",
            "2015-05-20 09:14:55",
        ),
        ("year_first_month_name.csv", {"date_order": "ymd"}, 5, "2021-01-14", "2021-11-17"),
        ("yymmdd_hhmmss.csv", {"date_order": "ymd"}, 6, "2009-03-14 08:15:02", "2009-03-16 09:00"),
        ("zmap_decimal_year.txt", {}, 12, "2009-03-31 03:39:16.38", "2009-04-08 08:57:45.04"),
        ("zmap_whole_year.txt", {}, 12, "2009-03-31 03:39:16.38", "2009-04-08 08:57:45.04"),
    ],
)
def test_quirks(name, options, count, first, last):
    reading = interpret(load_table(QUIRKS / name), **options)
    times = reading.events.to_frame()["time"]
    assert (len(times), len(reading.dropped)) == (count, 0)
    assert (times.iloc[0], reading.last) == (pd.Timestamp(first), pd.Timestamp(last))


@pytest.mark.parametrize("name", ["year_first_month_name.csv", "yymmdd_hhmmss.csv"])
def test_a_short_year_that_may_come_first_is_asked_about(name):
    with pytest.raises(Ambiguous) as raised:
        read_events(QUIRKS / name)
    assert "ymd" in raised.value.choices


def test_spreadsheet_dates_are_dates():
    source = QUIRKS / "serial_dates.csv"
    assert read_events(source).clock.origin == pd.Timestamp("2023-01-13 08:29:46")
    assert read_events(source, start=44939).clock.origin == pd.Timestamp("2023-01-13")
    assert read_events(source, unit="plain").clock.origin == 44939.354
    mixed = read_events(QUIRKS / "serials_among_dates.csv").binned()
    assert (mixed.count, mixed.clock.origin, len(mixed)) == (500, pd.Timestamp("2023-01-04"), 363)
    assert read("date\n58000\n58003\n58011\n").clock.unit == "days"


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("", '10.0.0.1 - - [%d/%b/%Y:%H:%M:%S] "GET / HTTP/1.1" 200 512'),
        ("", "[%d.%m.%y, %H:%M:%S] Ada: well, 3 or 4"),
        ("", '\u200e[%m/%d/%y, %I:%M:%S\u202f%p] Bo: it is 5" long'),
        ("", "%b %d, %Y %I:%M:%S %p org.example.Main start"),
        ("", "%Y-%m-%d %I:%M:%S %p 3.5"),
        ("", "INFO %A, %d %B %Y %H:%M:%S; ready"),
        ("", "%Y%m%d-%H:%M:%S:000|Step|3|done"),
        ("", "level=info ts=%Y-%m-%dT%H:%M:%S status 200"),
        ("", "rec_%Y-%m-%d_%H:%M:%S.wav"),
        ("", "[%Y-%m-%d %H.%M.%S] INFO x"),
        ("", "%d/%m/%Y à %I:%M:%S %p - A: x"),
        ("year,doy,hour,min,sec", "%Y,%j,%H,%M,%S"),
        ("", "\x1b[32m%Y-%m-%d %H:%M:%S\x1b[0m INFO x"),
        ("Our chat,", "%d/%m/%y, %H:%M:%S - Ada: hello"),
        ("año, mes, dia, hora, min, seg", "%Y, %m, %d, %H, %M, %S"),
        ("id,note", "7,seen at %Y-%m-%d %H:%M:%S by Ada"),
        ("date,time,half", "%Y-%m-%d,%I:%M:%S,%p"),
        ("date time half mag", "%Y-%m-%d %I:%M:%S %p 3.5"),
        ("rok,miesiąc,dzień,godz,min,sek", "%Y,%m,%d,%H,%M,%S"),
        ("vuosi,kk,pv,t,m,s,mag", "%Y,%m,%d,%H,%M,%S,3.5"),
        ("päivä,kk,vuosi,tunti,minuutti,sekunti", "%d,%m,%Y,%H,%M,%S"),
        ("fecha,hora,minuto,segundo", "%Y-%m-%d,%H,%M,%S"),
        ("", "%Y.0 %m.0 %d.0 %H.0 %M.0 %S.0"),
    ],
)
def test_the_whole_timestamp_is_found(header, pattern):
    events = read(written(header, pattern))
    assert events.to_frame()["time"].tolist() == MOMENTS.tolist()
    assert not warnings_of(events)


words = st.text("abxy ,;\"'[]é", max_size=12)


@pytest.mark.slow
@seed(1)
@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(
            st.datetimes(datetime.datetime(1971, 1, 1), datetime.datetime(2060, 1, 1)), words
        ),
        min_size=3,
        max_size=8,
        unique_by=lambda row: row[0],
    ),
    st.sampled_from(["", "[", "WARN ", "host app: "]),
    st.sampled_from(["%Y-%m-%d %H:%M:%S,%f", "%a %b %d %H:%M:%S.%f %Y", "%d %B %Y, %H:%M:%S.%f"]),
)
def test_no_message_changes_the_timestamp(rows, opening, pattern):
    text = "\n".join(f"{opening}{moment:{pattern}} - m{message}" for moment, message in rows)
    assert times_of(text) == sorted(moment for moment, _ in rows)


def test_a_log_keeps_its_words_and_reports_other_lines():
    text = "[Tue Mar 01 09:15:02 2022] ERROR failed\n  as on Mar 1 08:00:00 2020\n" + "".join(
        f"[Tue Mar 01 1{hour}:00:00 2022] INFO fine\n" for hour in range(5)
    )
    reading = interpret(load_table(text.encode()), types="word 1")
    assert reading.events.type_names == ("ERROR", "INFO")
    assert reading.dropped.to_numpy().tolist() == [[2, "there is no timestamp"]]


def test_titles_with_timestamps_do_not_make_a_log():
    text = "From Mar 1 2022 10:00\nTo Mar 2 2022 10:00\ntime,mag\n1.5,3\n2.5,4\n4,5\n"
    assert times_of(text) == [1.5, 2.5, 4]


def test_a_log_without_years_runs_over_new_year():
    events = read("Dec 31 23:00:00 host a\nJan  1 01:00:00 host b\nJan  3 01:00:00 x", unit="hours")
    assert events.times.tolist() == [0, 2, 50]
    assert "no year" in warnings_of(events)[0]


def test_columns_are_taken_in_the_order_named():
    text = written("s,min,h,c,b,a", "%S,%M,%H,%d,%m,%Y")
    assert times_of(text, time=["a", "b", "c", "h", "min", "s"]) == MOMENTS.tolist()


def test_hours_minutes_and_seconds_make_a_clock():
    assert times_of("hour,min,sec\n1,0,50\n2,30,5\n") == [3650, 9005]


def test_counts_after_a_date_are_not_a_clock():
    rows = [f"2021,3,{day},{day % 3},{day % 7},{day % 5 * 9}" for day in range(1, 30)]
    found = times_of("\n".join(["year,month,day,deaths,injured,arrests", *rows]))
    assert found == pd.date_range("2021-03-01", periods=29).tolist()


def test_months_written_as_numbers_are_months():
    found = times_of("date\n201911\n201912\n202001\n")
    assert found == pd.date_range("2019-11-01", periods=3, freq="MS").tolist()


def test_a_year_beside_small_numbers_is_not_a_date():
    assert times_of("year,region,cases\n1990,1,5\n1991,2,17\n1993,3,20\n") == [1990, 1991, 1993]


@pytest.mark.parametrize(
    ("header", "pattern", "column"),
    [
        ("time,ms", "%Y-%m-%d %H:%M:%S,250", "ms"),
        ("", "%Y-%m-%d %H:%M:%S,0%S,INFO", "column 2"),
        ("time,sec", "%Y-%m-%d %H:%M,%S", "sec"),
        ("date,what", "%Y-%m-%d,%H:%M meeting", "what"),
        ("", "%m-%d %H:%M:%S.000 I start", "column 1"),
        ("", "%Y %m %d 3.5 %H %M", "column 5"),
        ("", "%Y-%m-%d 3.5 %H:%M:%S", "column 3"),
        ("", "%Y %m %d %H%M %S.1", "column 4"),
        ("", "I%m%d %H:%M:%S.123 12 main.go", "column 1"),
        ("year,month,day,hour,min,x", "%Y,%m,%d,%H,%M,%S", "x"),
        ("time,usec", "17000000%S,250", "usec"),
    ],
)
def test_more_of_the_time_beside_it_is_pointed_out(header, pattern, column):
    assert f'column "{column}"' in warnings_of(read(written(header, pattern)))[0]


def test_what_was_pointed_out_can_be_chosen():
    text = written("time,ms", "%Y-%m-%d %H:%M:%S,25")
    assert times_of(text, time=[0, 1]) == (MOMENTS + pd.Timedelta("25ms")).tolist()
    assert times_of(written("time,sec", "%Y-%m-%d %H:%M,%S"), time=[0, 1]) == MOMENTS.tolist()
    events = read("time,usec\n1700000000,5\n1700000001,20\n", time=[0, 1], unit="microseconds")
    assert events.end == pytest.approx(1_000_015, abs=1e-3)


def test_minutes_are_not_taken_for_hours():
    with pytest.raises(InputError, match="No column gives the hour"):
        read_events(QUIRKS / "match_goals.csv", time=["match_date", "minute"])


@pytest.mark.parametrize(
    ("winter", "summer", "hours"),
    [
        ("ACDT", "ACST", [10.5, 9.5]),
        ("AST", "ADT", [-4, -3]),
        ("AKST", "AKDT", [-9, -8]),
        ("MSK", "MSD", [3, 4]),
        ("IST", "IDT", [2, 3]),
        ("Europe/Moscow", "Europe/Moscow", [3, 4]),
        ("America/Halifax", "+02:00[Europe/Paris]", [-4, 2]),
    ],
)
def test_zones_by_name(winter, summer, hours):
    found = times_of(f"time\n2009-01-15 12:00:00 {winter}\n2009-07-15 12:00:00 {summer}\n")
    assert [12 - time.hour - time.minute / 60 for time in found] == hours


@pytest.mark.parametrize("zone", ["IST", "XYZT"])
def test_a_doubtful_zone_is_named(zone):
    with pytest.raises(InputError, match=zone):
        read(f"time\n2009-01-15 12:00 EST\n2009-07-15 12:00 {zone}\n")


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["2020Q1", "2020Q3"], ["2020-01-01", "2020-07-01"]),
        (["2020-W05-3", "2021-W01-1"], ["2020-01-29", "2021-01-04"]),
        (["2020 01 02 10h", "2020 03 04 11h"], ["2020-01-02 10:00", "2020-03-04 11:00"]),
    ],
)
def test_pandas_reads_what_is_left(cells, days):
    events = read_events(pd.DataFrame({"when": cells}))
    assert events.to_frame()["time"].tolist() == list(map(pd.Timestamp, days))
    assert "unusual form" in warnings_of(events)[0]


def test_pandas_does_not_guess_the_order():
    with pytest.raises(Ambiguous, match="two orders"):
        read_events(["03 04 2020 10h", "05 04 2020 10h"])
