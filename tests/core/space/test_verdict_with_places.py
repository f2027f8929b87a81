"""What a comparison makes of places, on truths that are known and on the Italian catalogue."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rhawkes_core as rh
from benchmarks.space import start
from benchmarks.studies.space import TRUTHS
from rhawkes_core.data.recording import may_repeat_rows
from rhawkes_core.likelihood.decluster import offspring_share


def sample(name):
    return TRUTHS[name](np.random.default_rng(1))


def test_near_repeats_that_times_alone_miss_get_a_yes_with_their_reach():
    events = sample("Near repeats, η 0.15, delay 10")
    found = rh.compare(events)
    low, high = found.offspring_range
    assert found.excitation == "yes" and isinstance(found.fits[found.best].model, rh.SpatialHawkes)
    assert low < np.mean(events.kinds == "offspring") < high < low + 0.15
    assert "units of distance" in found.verdict.splitlines()[0]
    assert rh.compare(replace(events, places=None), ["poisson", "hawkes"]).excitation != "yes"


def test_repeated_addresses_get_no_yes():
    found = rh.compare(sample("Repeated addresses, one wandering rate"))
    assert found.excitation != "yes" and "not clearly closer in time" in found.verdict


def test_a_kernel_that_is_wide_against_the_region_is_named():
    in_time = rh.Hawkes(rh.Poisson(1), 0.7, rh.Exponential(0.1))
    model = rh.SpatialHawkes(in_time, rh.GaussianKernel(3), rh.Rectangle(0, 12, 0, 12))
    events = rh.simulate(model, 150, seed=1)
    inside = ((events.places > 0) & (events.places < 12)).all(axis=1)
    seen = rh.Events(events.times[inside], events.end, places=events.places[inside])
    assert "outside the region" in " ".join(rh.fit(model, seen).warnings)
    assert "outside the region" not in " ".join(rh.fit(model, events).warnings)


def test_the_italian_catalogue_gives_the_recomputed_figures(outside_data):
    events = rh.read_events(
        outside_data / "real-data" / "italy_2005_2013.csv", marks="mag", unit="days"
    )
    model = rh.fit(start(events), events).model
    delay, kernel = model.delay, model.kernel
    found = delay.c, delay.p, model.impact.slope, kernel.scale**2, 1 + kernel.tail, kernel.growth
    assert found == pytest.approx((0.0119, 1.159, 1.557, 1.292, 1.852, 0.916), rel=0.035)
    assert 1 - offspring_share(model, events) == pytest.approx(0.529, abs=0.002)


@pytest.mark.parametrize(("shift", "is_one_event"), [(0, True), (5, False)])
def test_rows_with_one_time_are_one_event_only_if_they_have_one_place(shift, is_one_event):
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.uniform(0, 1000, (300, 3)).round(4), columns=["time", "x", "y"])
    events = rh.read_events(pd.concat([rows, rows[:10].assign(x=rows.x + shift)]))
    assert may_repeat_rows(events) == is_one_event
