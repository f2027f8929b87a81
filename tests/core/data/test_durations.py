"""Lengths of time in words, and bins that are round on the clock."""

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.durations import round_bins
from rhawkes_core.effects.over_time import round_width, step_edges, usual_width

BERLIN = Clock(pd.Timestamp("2024-03-13 10:17", tz="Europe/Berlin"), "hours")


def steady(end, clock=BERLIN):
    return rh.Events((np.arange(6000) + 0.5) * end / 6000, end, clock=clock)


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        (720, "30 days"),
        (2400, "100 days"),
        (504, "3 weeks"),
        (2.5, "2.5 hours"),
        (2.25, "135 minutes"),
        (730.5, "1 month"),
        (721.3, "4.3 weeks"),
    ],
)
def test_a_length_that_someone_could_type_is_not_rounded(hours, words):
    assert BERLIN.duration(hours) == words


@pytest.mark.parametrize(
    ("hours", "words", "pattern", "marks"),
    [
        (11, "1 hour", "%M", {"00"}),
        (250, "1 day", "%H:%M", {"00:00"}),
        (1500, "1 week", "%a %H:%M", {"Mon 00:00"}),  # Summer time begins in these.
        (21_000, "3 months", "%m-%d %H", {"01-01 00", "04-01 00", "07-01 00", "10-01 00"}),
        (2e6, "20 years", "%m-%d", {"01-01"}),
    ],
)
def test_bins_are_round_on_the_wall_clock_and_a_part_of_one_is_no_dip(hours, words, pattern, marks):
    events = steady(hours)
    width, edges, factors = round_bins(events, (0.0, hours), 10)
    assert BERLIN.duration(width) == words and (edges[0], edges[-1]) == (0, hours)
    assert set(BERLIN.to_file(edges[1:-1]).strftime(pattern)) == marks
    heights = np.histogram(events.times, edges)[0] * factors
    assert heights == pytest.approx(6000 * width / hours, abs=2)


def test_bins_of_numbers_are_round_in_the_files_own():
    events = steady(111, Clock(1851.2, "years"))
    assert 1851.2 + round_bins(events, (0.0, 111.0), 6).edges[1:-1] == pytest.approx(
        [1880, 1900, 1920, 1940]
    )


@pytest.mark.parametrize("first", ["2024-01-04", "2024-01-04 12:00", "2024-01-07"])
@pytest.mark.parametrize(("count", "weeks"), [(500, 1), (50, 2), (25, 4)])
def test_bins_of_counts_hold_whole_recorded_bins(first, count, weeks):
    counts = rh.Counts([3] * 100, 7.0, clock=Clock(pd.Timestamp(first), "days"))
    width, edges, factors = round_bins(counts, (0.0, 700.0), count)
    assert np.isin(edges, counts.edges).all()
    assert width == pytest.approx(7 * weeks) and set(np.diff(edges)[1:-1]) == {7 * weeks}
    assert np.diff(counts.cumulative(edges)) * factors == pytest.approx(3 * weeks)


def test_the_steps_over_time_are_round_and_at_least_two():
    events = steady(500)
    edges = step_edges(events, usual_width(events))
    assert set(BERLIN.to_file(edges[1:-1]).strftime("%H:%M")) == {"00:00"}
    for end in np.geomspace(1, 1e5, 60):
        events = steady(end)
        assert len(step_edges(events, round_width(events, 2))) >= 3
