import contextlib
import datetime

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from rhawkes_core.errors import InputError
from rhawkes_core.reading import read_events

separators = st.sampled_from(",;\t|")
numbers = st.floats(-1e8, 1e8, allow_subnormal=False)
moments = st.datetimes(datetime.datetime(1700, 1, 1), datetime.datetime(2200, 1, 1))
PIECES = [*',;\t "\n\n\n#-.:', "1", "25", "0.5", "time", "é", "2020-01-02", "03/04/20", "10:30"]


@given(st.lists(numbers, min_size=2, max_size=20, unique=True), separators, st.sampled_from(".,"))
def test_numbers_come_back_exactly(times, separator, decimal):
    frame = pd.DataFrame({"label": "a, b", "time": times})
    text = frame.to_csv(sep=separator, decimal=decimal, index=False)
    events = read_events(text.encode(), decimal=decimal)
    assert events.to_frame()["time"].tolist() == sorted(times)


@given(
    st.lists(moments, min_size=2, max_size=20, unique=True),
    separators,
    st.sampled_from(["%Y-%m-%dT%H:%M:%S.%f", "%d.%m.%Y %H:%M:%S,%f", "%b %d, %Y %I:%M:%S.%f %p"]),
    st.sampled_from(["utf-8-sig", "utf-16", "cp1252"]),
)
def test_dates_come_back_exactly(times, separator, pattern, encoding):
    text = pd.DataFrame({"é": times}).to_csv(sep=separator, date_format=pattern)
    events = read_events(text.encode(encoding), date_order="dmy")
    assert events.to_frame()["time"].tolist() == sorted(times)


@given(st.lists(st.integers(0, 12), min_size=2, max_size=40).filter(lambda t: len(set(t)) > 1))
def test_spreading_keeps_every_recorded_time(times):
    events = read_events(times)
    assert len(events) == len(times)
    assert set(times) <= set(events.to_frame()["time"])


@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_text_gives_events_or_an_input_error(text):
    with contextlib.suppress(InputError):
        read_events(text.encode())
