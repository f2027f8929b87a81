import io

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_ui.server.files import File
from rhawkes_ui.server.idle_sessions import (
    MOST_VISITORS,
    Holding,
    most_disconnected,
    size_in_bytes,
    superseded,
    to_drop,
)
from rhawkes_ui.server.limits import OWN

MEGABYTE = 10**6


def test_sizes_count_files_arrays_and_tables_once_each():
    content, numbers = bytes(MEGABYTE), np.arange(MEGABYTE / 8)
    cases = [
        [{"upload": File("a.csv", content)}, io.BytesIO(content)],
        [numbers[:10], (numbers[5:], None)],
        [rh.Events(numbers, numbers[-1])],
        [pd.DataFrame({"text": ["x" * 992] * 1000})],
    ]
    for values in cases:
        assert size_in_bytes(values) == pytest.approx(MEGABYTE, rel=0.02)


def test_the_largest_go_first_and_only_until_the_rest_fit():
    shares = {"small": 0.01, "huge": 0.6, "large": 0.5, "middling": 0.4}
    holdings = {
        name: Holding(int(share * OWN.disconnected_bytes), True) for name, share in shares.items()
    }
    assert to_drop(holdings) == ["huge"]


def test_a_crowd_of_reloads_does_not_push_out_an_upload():
    reloads = {f"reload {k}": Holding(1, False) for k in range(MOST_VISITORS + 1)}
    assert to_drop({"sleeper": Holding(MEGABYTE, True)} | reloads) == ["reload 0", "reload 1"]


def test_only_the_last_session_to_leave_a_desk_is_kept_for_it():
    desks = {"empty then": (False, 1), "other": (True, 2), "first": (True, 1), "last": (True, 1)}
    desks |= {"no files": (False, 3), "still none": (False, 3)}
    holdings = {name: Holding(1, has, desk=desk) for name, (has, desk) in desks.items()}
    assert superseded(holdings) == ["empty then", "first"]


@pytest.mark.parametrize("limit", [256, 1024, 10_240])
@pytest.mark.parametrize("present", [0, 10, 40])
def test_absent_visitors_leave_files_for_those_who_come(limit, present):
    held = 3 * most_disconnected(limit, present) + 4 * present
    assert held < 0.7 * limit and most_disconnected(limit, 0) > 40
