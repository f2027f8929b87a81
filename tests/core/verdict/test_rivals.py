"""Each rival explanation, on data that it alone keeps from a wrong yes."""

import math
from dataclasses import replace

import numpy as np
import pytest
from driving import ROOT

import rhawkes_core as rh
from benchmarks.studies import space
from benchmarks.studies.verdict import sample
from rhawkes_core.verdict import rivals
from rhawkes_core.verdict.compare import assuming

QUIRKS = ROOT / "tests" / "quirks"
RANDOM = ["hawkes", "switching", "wandering", "hawkes-wandering"]


def still_possible(comparison):
    return [x.rival for x in comparison._verdict.findings if x.is_possible]


def placed(name, seed=1):
    return space.TRUTHS[name](np.random.default_rng(seed))


@pytest.mark.parametrize(
    ("truth", "seed", "models", "rival"),
    [
        ("Gaussian rate, cut at 0", 7034, None, "A random rate of any other law"),
        ("Rate 0 half the time, memory 1", 19, RANDOM, "A rate that flickers"),
        ("Storms of 8 events", 1, [*RANDOM, "arma"], rivals.STORMS),
        ("Storms of 3 events", 50035, None, rivals.STORMS),
        ("Long storms of 20 events", 0, None, rivals.STORMS),
    ],
)
def test_a_truth_without_triggering_leaves_its_own_rival_possible(truth, seed, models, rival):
    found = rh.compare(sample(truth, seed), models)
    assert found.excitation != "yes" and still_possible(found) == [rival]


def test_the_stormy_file_gets_no_yes_and_true_bursts_with_offspring_do():
    assert "such as storms" in rh.compare(rh.read_events(QUIRKS / "storm_bursts.csv")).verdict
    found = rh.compare(sample("ARMA, delays 2 and 0.1", 1), [*RANDOM, "arma"])
    assert found.excitation == "yes" and len(found._verdict.findings) >= 4


def test_a_few_evening_rows_do_not_undo_a_yes():
    found = rh.compare(rh.read_events(QUIRKS / "office_with_late_evenings.csv").sessions())
    assert found.excitation == "yes" and found.offspring_range == pytest.approx(
        (0.45, 0.55), abs=0.02
    )
    assert "passes for clustering" not in found.verdict
    assert assuming(found, math.inf).offspring_range == pytest.approx((0.45, 0.55), abs=0.02)


def test_near_repeats_on_daily_dates_get_a_yes():
    found = rh.compare(rh.read_events(QUIRKS / "near_repeats.csv"))
    low, high = found.offspring_range
    assert found.excitation == "yes" and 0.3 < low < 0.4 < high < 0.55


def test_a_timetable_that_is_finer_than_any_curve_gets_no_yes():
    found = rh.compare(replace(placed("Places with their own weekdays"), places=None))
    assert found.excitation == "unclear" and still_possible(found) == ["A timetable"]


def with_copies(seed, count, wait):
    """Independent events on dates, of which so many come again at the same place after a wait."""
    rng = np.random.default_rng(seed)
    rows = rng.uniform(0, [900, 1e4, 1e4], (400, 3))
    again = rows[:count] + np.c_[wait(rng), rng.normal(0, 20, (count, 2))]
    days, x, y = np.r_[rows, again[again[:, 0] < 900]].T
    dates = np.datetime64("2020-01-01") + days.astype("timedelta64[D]")
    return rh.read_events({"date": dates, "x": x, "y": y})


@pytest.mark.parametrize(
    ("events", "rival"),
    [
        (lambda: rh.read_events(QUIRKS / "local_seasons_sparse.csv"), "A season or a weekday"),
        (lambda: placed("Places with their own weekdays"), "A season or a weekday"),
        (lambda: placed("Hot spots with own rates, memory 20"), "Hot spots that come and go"),
        (lambda: with_copies(1, 150, lambda rng: rng.exponential(90, 150)), "One map for all"),
        (lambda: with_copies(1, 150, lambda rng: rng.choice([0] * 9 + [4], 150)), "The recording"),
        (lambda: placed("A hot spot that circles"), "A hot spot that moves"),
        (lambda: placed("Local shocks from outside"), "Local shocks from outside"),
    ],
)
def test_places_without_triggering_leave_their_own_rival_possible(events, rival):
    found = rh.compare(events())
    assert found.excitation == "unclear" and still_possible(found)[0].startswith(rival)
