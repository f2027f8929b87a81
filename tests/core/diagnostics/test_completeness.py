from dataclasses import replace

import numpy as np
import pytest
from cases import EVERY_KIND
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.diagnostics.completeness import (
    LEVEL,
    completeness_magnitude,
    completeness_warnings,
    shortfalls,
)
from rhawkes_core.simulation.resample import resample

ETAS = EVERY_KIND["etas"]


def keeping(events, kept):
    return rh.Events(events.times[kept], events.end, marks=events.marks[kept])


@pytest.mark.parametrize("step", [0, 0.1])
def test_complete_catalogues_rarely_get_a_warning(step):
    model = replace(ETAS, marks=replace(ETAS.marks, step=step))
    alarms = sum(bool(completeness_warnings(rh.simulate(model, 500, seed=k))) for k in range(200))
    assert alarms <= stats.binom.isf(0.01, 200, 2 * LEVEL)


def test_a_network_that_misses_small_events_is_found_out():
    events = rh.simulate(ETAS, 4000, seed=1)
    chances = stats.norm(3.5, 0.15).cdf(events.marks)
    seen = keeping(events, np.random.default_rng(0).random(len(events)) < chances)
    assert completeness_magnitude(events.marks) == 3
    assert 3.7 <= completeness_magnitude(seen.marks) <= 4
    assert "complete only from" in completeness_warnings(seen)[0]


def test_events_hidden_by_a_main_shock_are_found_out():
    events = resample(ETAS, rh.Events([0], 300, marks=[9.0]), 10_000, 1)
    seen = keeping(events, (events.times > 1) | (events.marks > 3.55))
    assert shortfalls(events) == []
    (found,) = shortfalls(seen)
    assert found.magnitude == 9 and 0.1 < found.until < 10


@pytest.mark.parametrize(
    "law",
    [
        stats.norm(5, 0.5),
        stats.uniform(0, 5),
        stats.lognorm(1, scale=100),
        stats.lognorm(1),
        stats.poisson(2),
        stats.randint(1, 2),
        stats.beta(2, 5),
        stats.t(3),
    ],
)
def test_other_marks_get_no_warning(law):
    for seed in range(20):
        marks = law.rvs(500, random_state=seed)
        assert completeness_warnings(rh.Events(np.arange(500.0), 500, marks=marks)) == []
    with pytest.raises(rh.InputError, match="do not look like"):
        completeness_magnitude(marks)


def test_data_without_marks_get_no_warning():
    assert completeness_warnings(rh.Events([], 1)) == completeness_warnings(rh.Counts([1, 2])) == []
