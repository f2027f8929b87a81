"""The explanations of clusters other than triggering. A yes needs every one to be ruled out.

Each is a function from the evidence to a finding, or to None where it does not arise.
"""

import math
from collections.abc import Callable

from rhawkes_core.data.clock import CYCLES
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.diagnostics.recurrence import recurs
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.immigration.own_rates import OwnRates
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.notes import of_kind
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.evidence import (
    QUICKER,
    Evidence,
    Finding,
    best_of,
    excites,
    family_life,
    is_slow,
    lacks_triggering,
)
from rhawkes_core.verdict.flickering import flickering_bic
from rhawkes_core.verdict.reversal import runs_forwards
from rhawkes_core.verdict.share_range import CLEAR
from rhawkes_core.verdict.within_runs import bunching

Rival = Callable[[Evidence], Finding | None]
_AS_GOOD = 2.0
"""In BIC: a difference that is not worth a mention (Kass and Raftery 1995)."""
CHANCE, CURVE, DRIFT = "Chance", "A trend or a cycle", "A rate that drifts at random"
SHAPE, RECORDING, STORMS = "Another shape of data", "The recording", "Outside bursts that build up"
GAPS, BURSTS = "Uneven gaps between events", "Bursts from outside"
GROUPS = "Differences between the groups"
_BUNCHED = 3.0
"""In standard deviations."""
IN_ONE_STEP = (
    "The bunching is no wider than one recording step, so it may be an artefact. Finer times would "
    "settle it."
)
_IN_ONE_BIN = (
    "Events bunch within single bins, as uneven reporting would make them. Finer times, or knowing "
    "the usual delay, would settle it."
)


def another_shape(evidence: Evidence) -> Finding | None:
    """Closed hours do no harm if the best model's background has a rate for them."""
    data, name = evidence.data, SHAPE
    shapes = {note.kind for note in of_kind(data.notes, "counts", "sequences", "sessions")}
    if not shapes:
        return None
    background = evidence.ranked[0].background
    by_the_clock = data.shape == "sequences" or math.isinf(background.time_to_change(data))
    if shapes == {"sessions"} and by_the_clock and not background.steady:
        return Finding(name, False, "The best model has a rate of its own for the closed hours.")
    sentence = "These rows do not look like one run of events, so they have to be read differently."
    return Finding(name, True, sentence)


def the_recording(evidence: Evidence) -> Finding | None:
    if not evidence.delay or evidence.lead <= 0:
        return None
    if evidence.delay >= shortest_real_delay(evidence.data):
        return Finding(RECORDING, False, "The delay is longer than the steps of the record.")
    return Finding(RECORDING, True, _IN_ONE_BIN if evidence.data.bin_width else IN_ONE_STEP)


def explanation(entry: Entry) -> str:
    """What a model without triggering puts the clusters down to."""
    background = entry.background
    if background.has_bursts:
        return BURSTS
    if isinstance(background, Renewal) or not entry.fit.model.has_parents:
        return GAPS
    if isinstance(background, Modulated):
        return DRIFT
    if background.needs_groups:
        return GROUPS
    return CHANCE if background.steady else CURVE


def _by_its_models(name: str) -> Rival:
    def rival(evidence: Evidence) -> Finding | None:
        best = best_of(evidence.ranked, lambda x: lacks_triggering(x) and explanation(x) == name)
        if best is None:
            return None
        lead, needed = evidence.lead_over(best), evidence.lead_needed
        sentence = f"{best.label} trails triggering by {lead:,.0f} in BIC"
        if lead >= needed:
            return Finding(name, False, f"{sentence}.")
        if lead < 0:
            return Finding(name, True, f"{best.label} leads triggering by {-lead:,.0f} in BIC.")
        return Finding(name, True, f"{sentence}, and ruling it out takes {needed}.")

    return rival


chance, a_trend_or_cycle, a_drifting_rate, uneven_gaps, outside_bursts, unlike_groups = map(
    _by_its_models, (CHANCE, CURVE, DRIFT, GAPS, BURSTS, GROUPS)
)


def groups_of_any_law(evidence: Evidence) -> Finding | None:
    data, name = evidence.data, "Groups with rates of any other law, or that come and go"
    if not (isinstance(data, Sequences) and GROUPS in map(explanation, evidence.ranked)):
        return None
    if bunching(data, 2 * evidence.delay) > _BUNCHED:
        return Finding(name, False, "Events bunch between each group's own first and last.")
    sentence = (
        "Between a group's first event and its last there is no clear bunching, so groups that "
        "only differ in their rates, or come and go, would look the same."
    )
    return Finding(name, True, sentence)


def a_slow_change(evidence: Evidence) -> Finding | None:
    if not is_slow(evidence.triggering):
        return None
    name = "A slow change in the rate"
    if evidence.shares.needs_quick:
        return Finding(name, False, "Even a rate that drifts needs quicker triggering beside it.")
    sentence = "A slowly changing background rate would look the same."
    return Finding(name, True, sentence)


def no_share_at_all(evidence: Evidence) -> Finding | None:
    if evidence.shares.low > 0 or not evidence.triggering.fit.model.has_parents:
        return None
    sentence = "A model that fits about as well as the best one allows a triggered share of 0."
    return Finding("Another mix of causes", True, sentence, looks_the_same(evidence))


def a_rate_of_any_law(evidence: Evidence) -> Finding | None:
    """It is tried on the best model whose background is itself the same in both directions."""
    plain = [entry for entry in evidence.ranked if _has_no_direction(entry)]
    best = best_of(plain, excites)
    if not (best and evidence.resembles_a_rate and _has_random_rates(evidence)):
        return None
    name = "A random rate of any other law"
    if runs_forwards(best, evidence.lead):
        return Finding(name, False, "Triggering fits the events better than their mirror image.")
    sentence = (
        "The bunches look much the same backwards in time, as those of a changing background rate "
        "do. More events might settle it."
    )
    return Finding(name, True, sentence)


def a_finer_cycle(evidence: Evidence) -> Finding | None:
    """Under a timetable, events are as close to those of other weeks as to those of their own."""
    data, name = evidence.data, "A timetable"
    if not (isinstance(data, Events) and data.clock.day):
        return None
    for word, days in CYCLES.items():
        if recurs(data, 2 * evidence.delay, days * data.clock.day):
            sentence = f"The events bunch at the same moments of every {word}, as on a timetable."
            return Finding(name, True, sentence)
    return Finding(name, False, "The bunches do not come back a day, a week or a year later.")


def storms(evidence: Evidence) -> Finding | None:
    """Offspring mop up the difference when outside bursts have a shape that no model has.

    Large bursts then show as a random rate, and small ones as bursty gaps. No such background has a
    trend or a cycle, so it is held against the others that have none.
    """
    steady = [entry for entry in evidence.ranked if excites(entry) and entry.fit.model.steady]
    ratios = [
        entry.background.time_to_change(evidence.data) / life
        for entry in steady
        if entry.bic <= steady[0].bic + _AS_GOOD and not entry.candidate.needs_marks
        if (life := family_life(entry))
    ]
    if math.isinf(ratio := min(ratios, default=math.inf)):
        return None
    if ratio >= QUICKER:
        return Finding(STORMS, False, f"The background is {ratio:,.0f} times as slow as a family.")
    sentence = (
        "The triggering is no quicker than the changes of the background, so outside bursts such "
        "as storms would look the same."
    )
    return Finding(STORMS, True, sentence)


def a_flickering_rate(evidence: Evidence) -> Finding | None:
    if not _has_random_rates(evidence) or evidence.steady_for > QUICKER * evidence.delay:
        return None
    name = "A rate that flickers"
    lead = flickering_bic(evidence.data, evidence.delay) - evidence.triggering.bic
    if lead >= CLEAR:
        return Finding(name, False, f"A rate that is often 0 trails by {lead:,.0f} in BIC.")
    return Finding(name, True, "A background rate that flickers on and off would look the same.")


def quicker_changes(evidence: Evidence) -> Finding | None:
    if not evidence.is_settled:
        return None
    return Finding("Quicker changes from outside", False, "You have assumed that there are none.")


RIVALS: tuple[Rival, ...] = (
    quicker_changes,
    another_shape,
    the_recording,
    chance,
    a_trend_or_cycle,
    a_drifting_rate,
    uneven_gaps,
    outside_bursts,
    unlike_groups,
)
FURTHER_RIVALS: tuple[Rival, ...] = (
    groups_of_any_law,
    a_slow_change,
    no_share_at_all,
    a_rate_of_any_law,
    a_finer_cycle,
    storms,
    a_flickering_rate,
)
"""No model stands for these. They are tried in turn, and only while a yes is still at stake."""
EVEN_IF_STEADY: tuple[Rival, ...] = (groups_of_any_law, no_share_at_all, a_finer_cycle)
"""Those of them that an assumption about the background leaves open."""


def looks_the_same(evidence: Evidence) -> str:
    """The doubt that the best model without triggering raises."""
    name = explanation(evidence.untriggered)
    rival = "A changing background rate" if name in (CURVE, DRIFT) else name
    return f"{rival} would look much the same."


def _has_random_rates(evidence: Evidence) -> bool:
    """If not, the user has named the rivals, and left those out."""
    return any(explanation(entry) == DRIFT for entry in evidence.ranked)


def _has_no_direction(entry: Entry) -> bool:
    is_plain = isinstance(entry.fit.model, Hawkes) and entry.fit.model.steady
    return is_plain and isinstance(entry.background, Poisson | Modulated | OwnRates)
