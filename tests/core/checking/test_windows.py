"""One model fitted window by window."""

import numpy as np
import pytest
from cases import BURSTY, CLASSICAL

import rhawkes_core as rh


@pytest.mark.slow
def test_hourly_audusd_quartiles(outside_data):
    events = rh.read_events(outside_data / "real-data" / "audusd_one_day.csv", start=0, end=86400)
    table = rh.fit_windows(BURSTY, events, 3600, history=False)  # as the reference was made
    ratios = table.loc[table["parameter"] == "branching_ratio", "estimate"]
    np.testing.assert_allclose(ratios.quantile([0.25, 0.5, 0.75]), [0.515, 0.619, 0.685], atol=2e-3)


def test_an_empty_window_has_a_note_and_no_numbers():
    table = rh.fit_windows(
        CLASSICAL, rh.Events(rh.simulate(CLASSICAL, 100, seed=1).times, 200), 100
    )
    assert table["estimate"].notna().tolist() == [True] * 3 + [False] * 3
    assert "not enough events" in table["note"].iloc[-1]
