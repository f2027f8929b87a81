"""The last immigrant's probabilities, against enumeration."""

import numpy as np
import plain
import pytest
from cases import BURSTY, CLASSICAL

import rhawkes_core as rh


@pytest.mark.parametrize("model", [BURSTY, CLASSICAL])
@pytest.mark.parametrize("first", [0.0, 0.3])
def test_it_matches_enumeration(model, first):
    events = rh.Events([first, 0.9, 1.0, 1.7, 2.6, 2.7], end=4)
    times = events.times[events.times > 0]
    phi, _ = plain.excitation(model.branching_ratio, model.delay, events.times, times, events.end)
    expected = np.zeros(len(events))
    for labels, weight in plain.labellings(model.immigration, times, phi, events.end):
        expected[np.searchsorted(events.times, times[labels].max(initial=0.0))] += weight
    assert rh.last_immigrant(model, events) == pytest.approx(expected / expected.sum(), abs=1e-12)
