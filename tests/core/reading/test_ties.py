import numpy as np
import pandas as pd
import pytest

from rhawkes_core.reading import interpret, load_table, read_events


def rounded(step, count=400):
    times = np.random.default_rng(1).exponential(4 * step, count).cumsum()
    return np.round(times / step) * step


@pytest.mark.parametrize("step", [0.1, 0.37 / 5, 1 / 1440, 60])
@pytest.mark.parametrize("offset", [0, 12345.678])
def test_the_grid_is_found(step, offset):
    times = np.round(rounded(step) + offset, 9)
    assert interpret(load_table(times)).resolution == pytest.approx(step, rel=1e-6)


def test_a_grid_far_finer_than_the_shortest_gap_is_found():
    minutes = np.random.default_rng(2).integers(50_000_000, size=100)
    reading = interpret(load_table(np.round(minutes / 1440, 10)))
    assert reading.resolution == pytest.approx(1 / 1440)


def test_a_few_finer_rows_do_not_hide_the_grid():
    times = rounded(60.0)
    times[[50, 200]] += [7, 31]
    assert interpret(load_table(times)).resolution == pytest.approx(60)


def test_continuous_times_have_no_grid_and_a_repeat_gets_the_shortest_gap():
    times = np.sort(np.random.default_rng(3).random(50))
    reading = interpret(load_table(np.append(times, times[9])))
    assert reading.resolution is None
    assert 0.37 < np.diff(reading.events.times)[9] / np.diff(times).min() < 0.63


def test_only_the_later_events_of_a_tie_move():
    frame = pd.DataFrame({"time": [5, 1, 1, 3, 1, 2, 5], "row": range(7)})
    events = read_events(frame, marks="row", start=0)
    assert events.marks.tolist() == [1, 2, 4, 5, 3, 0, 6]
    assert events.times[[0, 3, 4, 6]].tolist() == [1, 2, 3, 5]
    assert events.times[[1, 2, 5]] == pytest.approx([4 / 3, 5 / 3, 4.5], abs=0.17)
    assert events.to_frame()["time"].tolist() == events.times.tolist()
    assert any(note.startswith("Warning:") for note in events.notes)


def test_ties_at_both_ends_share_the_room():
    events = read_events([0, 0, 0, 1, 1, 1])
    assert events.times[[0, -1]].tolist() == [0, 1]
    assert np.diff(events.times).min() > 0.08


@pytest.mark.parametrize(("factor", "offset"), [(3600, 0), (1 / 3600, 0), (1, 1.7e9), (1, 0)])
def test_unit_offset_and_row_order_do_not_matter(factor, offset):
    times = rounded(0.37 / 5)
    changed = np.random.default_rng(4).permutation(times * factor + offset)
    assert read_events(changed).times / factor == pytest.approx(read_events(times).times, abs=1e-6)


def test_the_seed_decides_the_spread():
    first, again, other = (read_events([1, 1, 1, 2], seed=seed).times[1] for seed in (1, 1, 2))
    assert first == again != other


def test_merging_keeps_the_first_row():
    events = read_events({"time": [1, 1, 2], "size": [7, 8, 9]}, ties="merge", marks="size")
    assert events.marks.tolist() == [7, 9]


def test_nanoseconds_apart_after_years_stay_distinct():
    late = 1_700_000_000_000_000_000
    events = read_events(f"t\n{late - 10**17}\n{late}\n{late + 1}\n{late + 1}\n".encode())
    assert len(events) == 4
