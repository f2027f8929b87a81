"""Each part of the rule, on a hand-made record that it alone decides."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from driving import ROOT

import rhawkes_core as rh
from benchmarks.studies.verdict import sample
from rhawkes_core.data.clock import Clock
from rhawkes_core.models.catalogue import candidates
from rhawkes_core.notes import Note
from rhawkes_core.parameters import altered
from rhawkes_core.verdict import rivals
from rhawkes_core.verdict.contest import contest, entries_in
from rhawkes_core.verdict.evidence import SLOW_LEAD, gather
from rhawkes_core.verdict.rule import _in_time, _with_places, decide, with_ties_either_way
from rhawkes_core.verdict.share_range import Allowed, allowed_shares

QUICK = "Hawkes 0.6, delay 0.1"


@cache
def fitted(name, truth=QUICK):
    return contest(sample(truth, 1), [name], None, None)[name]


def scoring(entry, bic):
    value = entry.scored.log_likelihood + (entry.bic - bic) / 2
    return entry._replace(scored=replace(entry.scored, _log_likelihood=value))


def with_model(entry, model):
    return entry._replace(fit=replace(entry.fit, model=model))


def changed(entry, **parts):
    return with_model(entry, altered(entry.fit.model, **parts))


def trailing(name, behind, **parts):
    """So far behind the classical model in BIC, which has a share of 0.6 and a delay of 0.1."""
    return scoring(changed(fitted(name), **parts), fitted("hawkes").bic + behind)


@cache
def plain():
    return gather([fitted("hawkes"), fitted("poisson")], 0.0)


def record(*others, **changes):
    """With no changes, it gets a yes."""
    ranked = sorted([fitted("hawkes"), trailing("poisson", 100), *others], key=lambda x: x.bic)
    untriggered = next(x for x in ranked if not x.candidate.has_offspring)
    return plain()._replace(ranked=tuple(ranked), untriggered=untriggered)._replace(**changes)


def possible(evidence):
    verdict = _in_time(evidence)
    names = [x.rival for x in verdict.findings if x.is_possible]
    assert (verdict.excitation == "yes") == (not names)
    return names


@pytest.mark.parametrize(
    ("name", "rival"),
    [
        ("poisson", rivals.CHANCE),
        ("trend", rivals.CURVE),
        ("switching", rivals.DRIFT),
        ("renewal-weibull", rivals.GAPS),
        ("neyman-scott", rivals.BURSTS),
    ],
)
def test_triggering_must_lead_each_kind_of_model_by_4(name, rival):
    assert possible(record(trailing(name, 3.9))) == [rival]
    assert possible(record(trailing(name, 4.1))) == []


@pytest.mark.parametrize(
    ("share", "delay", "is_slow"),
    [(0.6, 0.45, False), (0.6, 0.55, True), (0.8, 0.3, False), (0.8, 0.4, True), (0.1, 0.45, True)],
)
def test_triggering_is_slow_by_its_delay_its_share_and_the_events_in_between(share, delay, is_slow):
    """The gaps of a Poisson process have a mean of 1 and a median of 0.69."""
    data, entry = sample("Poisson", 1), fitted("hawkes")._replace(offspring_share=share)
    found = record(data=data, triggering=entry, delay=delay * data.mean_gap)
    assert (found.lead_needed == SLOW_LEAD) == is_slow
    assert found._replace(steady_for=math.inf).lead_needed == 4


def test_marks_need_no_larger_lead():
    model = rh.MarkedHawkes(rh.Poisson(1), 0.6, rh.Exponential(2), rh.ExponentialImpact(1.5))
    marked = with_model(fitted("hawkes"), model)
    assert record(delay=2).resembles_a_rate
    assert not record(delay=2, triggering=marked).resembles_a_rate


def test_the_recording_and_the_shape_make_artefacts():
    data = fitted("hawkes").fit.events
    coarse = record(data=replace(data, resolution=0.05))
    misread = record(data=replace(data, notes=(Note("Counts?", kind="counts"),)))
    assert possible(coarse) == ["The recording"] and possible(misread) == [rivals.SHAPE]
    assert _in_time(coarse).is_artefact and _in_time(misread).is_artefact
    assert _in_time(coarse).high < _in_time(misread).high == 1


def test_the_recording_casts_no_doubt_on_a_no():
    data = replace(fitted("hawkes").fit.events, resolution=0.05)
    found = record(trailing("poisson", -10), data=data, shares=Allowed(0.0, 0.1, False))
    assert _in_time(found).excitation == "no"


def test_other_random_rates_are_tried_unless_the_user_left_them_out_or_knows_better():
    drifting = trailing("wandering", 100)
    for rival in (rivals.a_rate_of_any_law, rivals.a_flickering_rate):
        assert rival(record(drifting, delay=1.0)) and not rival(record(delay=1.0))
    assert not rivals.a_flickering_rate(record(drifting, delay=1.0, steady_for=3.1))


def test_a_slow_delay_counts_only_if_a_drifting_rate_needs_a_quick_one_too():
    slow = record(triggering=changed(fitted("hawkes"), delay=rh.Exponential(10)))
    assert possible(slow) == ["A slow change in the rate"]
    assert _in_time(slow).doubt.startswith("A slowly changing")
    assert possible(slow._replace(shares=Allowed(0.5, 0.7, True))) == []
    steady = slow._replace(steady_for=math.inf)
    assert possible(steady) == [] and "You have assumed" in _in_time(steady).findings[0].sentence


@pytest.mark.parametrize("steady_for", [0.0, math.inf])
def test_a_range_from_0_is_no_yes_unless_the_model_has_no_shares(steady_for):
    found = record(shares=Allowed(0.0, 0.7, True), steady_for=steady_for)
    assert possible(found) == ["Another mix of causes"]
    model = rh.NonlinearHawkes(1, 0.5, rh.Exponential(0.1))
    assert possible(found._replace(triggering=with_model(found.triggering, model))) == []


@pytest.mark.parametrize("steady_for", [0.0, math.inf])
def test_a_timetable_is_no_yes(steady_for):
    days = np.add.outer(np.arange(60), [0.3, 0.31, 0.32, 0.7]).ravel()
    data = rh.Events(days, 60, clock=Clock(0.0, "days"))
    assert possible(record(data=data, delay=0.03, steady_for=steady_for)) == ["A timetable"]


@pytest.mark.parametrize(
    ("background", "behind", "is_possible"),
    [
        (rh.Renewal(rh.Weibull(0.8, 1)), 1.9, True),
        (rh.Renewal(rh.Weibull(0.8, 1)), 2.1, False),
        (rh.Renewal(rh.Weibull(1.2, 1)), 1.9, False),
        (rh.Wandering(1, 1, 1.2), 1.9, True),
        (rh.Wandering(1, 1, 2), 1.9, False),
        (rh.ShotNoise(0.2, 2, rh.Exponential(1.2)), 1.9, True),
    ],
)
def test_a_background_that_fits_as_well_must_be_three_times_as_slow(
    background, behind, is_possible
):
    """A family lasts 0.5, and bursty gaps change with each event, about once in a unit of time."""
    entry = trailing("hawkes", behind, immigration=background, delay=rh.Exponential(0.2))
    assert possible(record(entry)) == [rivals.STORMS] * is_possible


def test_a_trend_hides_no_storms_but_marks_rule_them_out():
    entry = trailing("hawkes", 0, immigration=rh.Wandering(1, 1, 0.1))
    assert possible(record(entry, trailing("hawkes-trend", -10))) == [rivals.STORMS]
    with_marks = entry._replace(candidate=candidates()["etas"])
    assert possible(record(with_marks)) == []


def test_a_no_needs_a_lead_of_6_a_narrow_range_and_50_events():
    def answer(behind=-6.1, high=0.3, **changes):
        entry = trailing("poisson", behind)
        return _in_time(record(entry, shares=Allowed(0.0, high, False), **changes))

    assert answer().excitation == "no"
    assert answer(behind=-5.9).excitation == answer(high=0.35).excitation == "unclear"
    few = answer(data=rh.Events(np.arange(1, 50.0), 50))
    assert "not enough events" in few.doubt and few.high == 1


def test_an_unclear_range_reaches_100_percent_only_for_slow_delays_and_counts():
    quick = fitted("hawkes")
    slow = changed(quick, delay=rh.Exponential(10))
    counts = contest(quick.fit.events.binned(0.2), ["hawkes"], None, None)["hawkes"]
    for entry, high in ((quick, 0.7), (slow, 1.0), (counts, 1.0)):
        verdict = _in_time(record())._replace(triggering=entry, high=0.7)
        assert verdict.unclear("").high == high
        assert verdict._replace(high=0.6).unclear("").high == 0.6


def test_the_range_starts_with_models_within_4_and_ends_with_those_within_6():
    def shares(behind, share):
        other = trailing("hawkes", behind)._replace(offspring_share=share)
        return allowed_shares([fitted("hawkes"), other])

    assert shares(3.9, 0.2).low < 0.2 and shares(4.1, 0.2).low > 0.5
    assert shares(5.9, 0.9).high > 0.9 and shares(6.1, 0.9).high < 0.75


def test_a_best_model_without_offspring_still_leaves_room_for_some():
    assert 0.05 < allowed_shares([fitted("poisson", "Poisson")]).high < 1 / 3


def test_a_drifting_background_widens_the_range_if_it_is_near_or_the_best_model_fails():
    """It is the truth here, and the classical model takes its drift for offspring."""
    names = "hawkes", "hawkes-wandering", "wandering"
    classical, both, alone = (fitted(name, "Hawkes 0.4, delay 0.1, wandering") for name in names)
    passing = classical._replace(p_values={})
    near, far = (scoring(passing, both.bic - lead) for lead in (5, 30))
    as_likely = far._replace(scored=replace(both.scored, degrees_of_freedom=0))
    failing = far._replace(p_values={"Ljung–Box": 0.0})
    simple = near._replace(scored=replace(near.scored, degrees_of_freedom=20))
    alone_low = allowed_shares([far, both, alone]).low
    for best in (scoring(simple, near.bic), as_likely, failing):
        assert allowed_shares([best, both, alone]).low < alone_low - 0.05
    free, steady = (allowed_shares([failing, both, alone], x) for x in (0.0, 0.5))
    assert free.needs_quick and steady.low < free.low - 0.005
    # Under an assumption every slow background counts, and this one has no gain to show.
    other = changed(scoring(both, both.bic + 1), immigration=rh.Switching((0.3, 1), (5, 5)))
    free, steady = (allowed_shares([failing, both, other, alone], x) for x in (0.0, 0.5))
    assert free.low > steady.low == 0


def test_merged_and_kept_ties_must_agree():
    yes = _in_time(record())
    no = yes._replace(excitation="no", low=0.0, high=0.2)
    both = with_ties_either_way(yes, no)
    assert "rows with the same time" in both.doubt and both.high == yes.high
    assert with_ties_either_way(yes, yes).excitation == "yes"
    assert with_ties_either_way(yes, yes.unclear("Its own.")).doubt == "Its own."
    close = _in_time(record(trailing("switching", 1)))
    assert with_ties_either_way(close, yes).excitation == "unclear"


def test_kept_ties_that_pass_for_an_artefact_or_for_storms_take_no_yes_away():
    """In an order book, one trade is written as several rows, which look like a sudden burst."""
    yes = _in_time(record())
    stormy = _in_time(record(trailing("hawkes", 0, immigration=rh.Wandering(1, 1, 0.1))))
    for kept in (yes.unclear("")._replace(is_artefact=True), stormy):
        assert kept.excitation == "unclear" and with_ties_either_way(kept, yes).excitation == "yes"


def test_a_rebound_is_no_no():
    model = rh.NonlinearHawkes(
        1, -1.5, rh.Exponential(0.3), rebound=1.2, rebound_delay=rh.Exponential(1)
    )
    best = with_model(trailing("hawkes", -20), model)
    assert gather([best, *record().ranked], 0.0).triggering is fitted("hawkes")
    found = record(trailing("poisson", -10), shares=Allowed(0.0, 0.1, False))
    verdict = _in_time(found._replace(ranked=(best, *found.ranked)))
    assert _in_time(found).excitation == "no" and "falls and then overshoots" in verdict.doubt


@cache
def near_repeats():
    events = rh.read_events(ROOT / "tests" / "quirks" / "near_repeats.csv")
    in_space = rh.SpatialHawkes(
        rh.Hawkes(rh.Poisson(1), 0.4, rh.Exponential(2)), rh.GaussianKernel(100)
    )
    models = {"space": in_space, "hawkes": "hawkes", "poisson": "poisson"}
    return list(entries_in(contest(events, models, None, None)).values())


def test_places_face_quick_rivals_only_if_the_times_and_the_user_leave_them_open():
    placed, *in_time = near_repeats()
    unclear = decide(in_time, 0.0)
    for before, steady_for, count in (
        (unclear, 0.0, 6),
        (unclear, math.inf, 3),
        (unclear._replace(excitation="yes", findings=()), 0.0, 3),
    ):
        found = _with_places(before, [placed], steady_for)
        assert found.excitation == "yes" and len(found.findings) == count
        assert found.best is found.triggering is placed


def test_places_neither_take_away_a_yes_nor_lower_its_top_by_a_moving_background():
    placed, *in_time = near_repeats()
    yes = decide(in_time, 0.0)._replace(excitation="yes", low=0.1, high=0.9)
    assert _with_places(yes, [scoring(placed, yes.best.bic)], 0.0) == yes
    moving = changed(placed, immigration=rh.Wandering(1.2, 0.1, 20))
    assert _with_places(yes, [placed], 0.0).high < _with_places(yes, [moving], 0.0).high == 0.9


def test_places_give_no_yes_without_close_pairs_or_in_misread_rows():
    placed, *in_time = near_repeats()
    data = placed.fit.events

    def on(entry, **changes):
        return entry._replace(fit=replace(entry.fit, events=replace(data, **changes)))

    shuffled = on(placed, places=np.random.default_rng(0).permutation(data.places))
    assert decide([shuffled, *in_time], 0.0).best is not shuffled
    notes = (Note("Counts?", kind="counts"),)
    assert decide([on(x, notes=notes) for x in near_repeats()], 0.0).excitation == "unclear"


def test_a_doubt_of_the_places_is_not_put_down_to_ties():
    yes = _in_time(record())
    kept = yes._replace(best=near_repeats()[0]).unclear("Hot spots.")
    assert with_ties_either_way(kept, yes).doubt == "Hot spots."
