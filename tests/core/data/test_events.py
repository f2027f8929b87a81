"""Events."""

import numpy as np

import rhawkes_core as rh


def test_events_do_not_follow_later_changes_to_the_given_array():
    given = np.array([1.0, 2.0])
    view = given[:]
    view.flags.writeable = False  # As pandas hands out its columns.
    samples = rh.Events(given, 5), rh.Events(view, 5)
    given[0] = 3
    assert [events.times[0] for events in samples] == [1, 1]
