"""The parts of the rule that are no rival of their own, each on evidence that it alone decides."""

import numpy as np
import pytest

import rhawkes_core as rh
from benchmarks.studies.verdict import sample
from rhawkes_core.verdict.evidence import SLOW_LEAD, gather
from rhawkes_core.verdict.rule import with_ties_either_way

TWO = ["hawkes", "poisson"]


def evidence_of(events, models=TWO):
    entries = rh.compare(events, models)._contests.entries.values()
    return gather(sorted(entries, key=lambda entry: entry.bic), 0.0)


@pytest.mark.parametrize(
    ("share", "delay", "is_slow"),
    [(0.6, 0.45, False), (0.6, 0.55, True), (0.8, 0.3, False), (0.8, 0.4, True), (0.1, 0.45, True)],
)
def test_triggering_is_slow_by_its_delay_its_share_and_the_events_in_between(share, delay, is_slow):
    """The gaps of a Poisson process have a mean of 1 and a median of 0.69."""
    found = evidence_of(sample("Poisson", 1))
    entry = found.triggering._replace(offspring_share=share)
    needed = found._replace(triggering=entry, delay=delay * found.data.mean_gap).lead_needed
    assert (needed == SLOW_LEAD) == is_slow


def test_marks_need_no_larger_lead():
    law, impact = rh.GutenbergRichter(1, 3, 7), rh.ExponentialImpact(1.5)
    model = rh.MarkedHawkes(rh.Poisson(0.4), 0.6, rh.Exponential(2), impact, law)
    events = rh.simulate(model, 600, seed=1)
    assert evidence_of(events).resembles_a_rate
    assert not evidence_of(events, ["hawkes-marked", "poisson"]).resembles_a_rate


def test_an_unclear_range_reaches_100_percent_only_for_slow_delays_and_counts():
    quick, slow = sample("Hawkes 0.6, delay 0.1", 1), sample("One hump", 1)
    for data, high in ((quick, 0.7), (slow, 1.0), (quick.binned(0.2), 1.0)):
        verdict = rh.compare(data, TWO)._verdict._replace(high=0.7)
        assert verdict.unclear("").high == high
        assert verdict._replace(high=0.6).unclear("").high == 0.6


def test_merged_and_kept_ties_must_agree():
    yes, no = (rh.compare(sample(x, 1), TWO)._verdict for x in ("Hawkes 0.6, delay 0.1", "Poisson"))
    assert (yes.excitation, no.excitation) == ("yes", "no")
    assert "rows with the same time" in with_ties_either_way(yes, no).doubt
    assert with_ties_either_way(yes, yes).excitation == "yes"
    artefact = yes.unclear("")._replace(is_artefact=True)
    assert with_ties_either_way(artefact, yes).excitation == "yes"


def test_a_rebound_is_no_no():
    model = rh.NonlinearHawkes(
        1, -1.5, rh.Exponential(0.3), rebound=1.2, rebound_delay=rh.Exponential(1)
    )
    found = rh.compare(
        rh.simulate(model, 1500, "thinning", seed=1), [*TWO, "inhibition", "rebound"]
    )
    assert found.best == "rebound" and found.excitation == "unclear"
    assert "falls and then overshoots" in found.verdict


def test_a_no_needs_enough_events_and_a_narrow_range():
    def answer(count):
        return rh.compare(rh.Events(np.arange(1, count + 1.0), count + 1), TWO)

    assert "not enough events" in answer(49).verdict and answer(200).excitation == "no"
    found = rh.compare(sample("Wandering, memory 1", 1), ["hawkes-wandering", "wandering"])
    assert found._verdict.lead < -6 and found.offspring_range[1] > 1 / 3
    assert found.excitation == "unclear"
