import io

import pandas as pd
import pytest

from rhawkes_core.reading import Ambiguous, interpret, load_table, read_events

MOMENTS = pd.to_datetime(["2021-03-04 00:05:06", "2021-03-25 12:30:00", "2021-11-02 23:59:59"])


def times_of(text, **options):
    return read_events(io.StringIO(text), **options).to_frame()["time"].tolist()


def written(header, pattern):
    return "\n".join([header, *MOMENTS.strftime(pattern)])


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("when", "%Y-%m-%dT%H:%M:%S"),
        ("when", "%Y/%m/%d %H:%M:%S.000"),
        ("when", "%Y-%m-%d %H:%M:%S,000"),
        ("when", "%d.%m.%Y %H:%M:%S Uhr"),
        ("when", "%d/%m/%y %H.%M.%S"),
        ("when", "%m/%d/%Y %I:%M:%S %p"),
        ("when", "%B %d, %Y at %I:%M:%S %p"),
        ("when", "%d-%b-%y %H:%M:%S"),
        ("when", "%a %b %d %H:%M:%S %Y"),
        ("when", "%H:%M:%S %d %b %Y"),
        ("when", "[%d/%b/%Y:%H:%M:%S]"),
        ("when", "%Y%m%dT%H%M%S"),
        ("when", "%Y%m%d%H%M%S"),
        ("when", "%Y年%m月%d日 %H:%M:%S"),
        ("updated,origin", "2022-01-%d 10:00,%Y-%m-%d %H:%M:%S"),
        ("Date,Time", "%d/%m/%Y,%H:%M:%S"),
        ("Time,Date", "%I:%M:%S %p,%Y%m%d"),
        ("date,time", "%Y%m%d,%H%M%S"),
        ("Day,Month,Year,Time", "%d,%b,%Y,%H:%M:%S"),
        ("yr,mo,dy,hr,mn,sec", "%Y,%m,%d,%H,%M,%S.0"),
        ("time mag", "%Y-%m-%d %H:%M:%S 3.5"),
        ("", "%Y-%m-%d %H:%M:%S 3.5"),
        ("", "%Y %m %d %H %M %S 3.5"),
    ],
)
def test_spellings_give_the_same_moments(header, pattern):
    assert times_of(written(header, pattern)) == MOMENTS.tolist()


def test_a_split_date_can_be_given_by_position():
    text = written("a,b,c,d", "%d,%m,%Y,%H:%M:%S")
    assert times_of(text, time=[2, 1, 0, "d"]) == MOMENTS.tolist()


def test_mixed_offsets_become_utc():
    cells = ["01:30+01:00", "03:30 +0200", "02:30Z", "23:30 EDT", "09:00 GMT+5:30"]
    text = "\n".join(f"2021-03-28 {cell}" for cell in cells)
    found = [f"{moment:%d %H:%M%z}" for moment in times_of(text)]
    assert found == [*(f"28 0{hour}:30+0000" for hour in range(4)), "29 03:30+0000"]


def test_a_doubtful_order_is_asked_about():
    text = "date\n03/04/2020\n05/04/2020\n"
    with pytest.raises(Ambiguous, match="03/04/2020") as raised:
        times_of(text)
    assert (raised.value.option, set(raised.value.choices)) == ("date_order", {"dmy", "mdy"})
    assert times_of(text, date_order="dmy")[0] == pd.Timestamp(2020, 4, 3)
    assert times_of(text, date_order="mdy")[0] == pd.Timestamp(2020, 3, 4)


def test_mixed_orders_are_asked_about():
    with pytest.raises(Ambiguous, match="mix two orders"):
        times_of("date\n13/04/2020\n14/04/2020\n04/15/2020\n")


def test_impossible_dates_are_dropped():
    text = b"date\n1500-01-01\n2021-02-29\n2021-03-01 25:00\n2021-03-02\n"
    reading = interpret(load_table(text))
    assert reading.dropped["line"].tolist() == [3, 4]
    assert reading.first == pd.Timestamp("1500-01-01")


@pytest.mark.parametrize(
    ("first", "second", "nanoseconds"),
    [
        ("1700000000", "1700000003", 3 * 10**9),
        ("1700000000.000000000", "1700000000.000000003", 3),
        ("1700000000000", "1700000000003", 3 * 10**6),
        ("1700000000000000", "1700000000000003", 3000),
        ("1700000000000000000", "1700000000000000003", 3),
    ],
)
def test_epochs_keep_every_digit(first, second, nanoseconds):
    events = read_events(f"900,buy,{first}\n901,sell,{second}\n".encode(), unit="nanoseconds")
    origin = pd.Timestamp("2023-11-14 22:13:20")
    assert events.to_frame()["time"].tolist() == [origin, origin + pd.Timedelta(nanoseconds)]
    assert events.times[1] == pytest.approx(nanoseconds, rel=1e-14)


def test_epochs_can_stay_numbers():
    assert times_of("t\n1700000000\n1700000003\n", unit="plain") == [1700000000, 1700000003]
    assert not read_events([1.7e9, 1.7e9 + 3]).clock.dated


def test_decimal_years_stay_numbers():
    events = read_events(b'"","date"\n"1",1901.25\n"2",1903.5\n')
    assert (events.clock.origin, events.clock.unit, events.end) == (1901.25, "years", 2.25)


def test_clock_times_run_past_midnight():
    text = "time\n23:58:00\n23:59:30\n00:00:30\n00:02:00\n"
    events = read_events(text.encode(), unit="minutes", start="23:57")
    assert events.times == pytest.approx([1, 2.5, 3.5, 5])


def test_a_window_of_dates():
    text = written("time", "%Y-%m-%dT%H:%M:%SZ").encode()
    events = read_events(text, start="2021-03-25", end=pd.Timestamp("2021-04-04"), unit="hours")
    assert (events.times.tolist(), events.end) == ([12.5], 240)
    assert "Left out 2 events outside the window." in events.notes
