"""Do the events trigger each other? Yes, if no rival explanation is left."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeVar, cast

from rhawkes_core.data.events import Events
from rhawkes_core.fitting.typical import typical_delay
from rhawkes_core.fitting.warnings import FEW_EVENTS
from rhawkes_core.notes import of_kind
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.evidence import (
    Evidence,
    Finding,
    best_of,
    excites,
    gather,
    is_quicker,
    is_slow,
    lacks_triggering,
    rebounds,
)
from rhawkes_core.verdict.in_space import closeness_of, is_spatial, shares_in_space, shows_spread
from rhawkes_core.verdict.rivals import (
    EVEN_IF_STEADY,
    FURTHER_RIVALS,
    RECORDING,
    RIVALS,
    SHAPE,
    STORMS,
    looks_the_same,
)
from rhawkes_core.verdict.rivals_in_space import (
    QUICK_CHANGES,
    RIVALS_IN_SPACE,
    PlacedEvidence,
)
from rhawkes_core.verdict.share_range import SLOWEST_DELAY, STRONG, allowed_shares

SMALL_SHARE = 1 / 3
"""The most that a "no" may leave room for."""
_TRIFLING_SHARE = 0.01
"""Chance brings a few very close pairs. A model that explains only those does not stop a "no"."""
_ONE_SIDE = "Models with triggering and without it have to be compared to tell."
_FEW = "There are not enough events to tell."
_REBOUND = (
    "After each event the rate falls and then overshoots, which may be triggering or only recovery."
)
_APART = "The places show no sign that events spread to their neighbourhood."
_TIES = "It depends on whether rows with the same time are one event or several."
Facts = TypeVar("Facts")


class Verdict(NamedTuple):
    """best, triggering, untriggered: the best model of all, with offspring, and without.

    findings: what became of each rival explanation that was tried.
    doubt: if it is unclear, why.
    is_artefact: whether the way of recording or reading may have made the clusters.
    steady_for: the assumption about the background. is_rejected: whether the data contradict it.
    """

    excitation: str
    low: float
    high: float
    best: Entry
    triggering: Entry | None
    untriggered: Entry | None
    findings: tuple[Finding, ...] = ()
    doubt: str = ""
    is_artefact: bool = False
    steady_for: float = 0.0
    is_rejected: bool = False

    @property
    def lead(self) -> float:
        """Of the best model with offspring over the best without, in BIC."""
        if self.triggering is None or self.untriggered is None:
            return 0.0
        return self.untriggered.bic - self.triggering.bic

    @property
    def described(self) -> Entry:
        """The best model with triggering, unless one without it fits clearly better."""
        entry = self.triggering
        return entry if entry and self.lead > -STRONG and typical_delay(entry.fit) else self.best

    def with_entry(self, old: Entry, new: Entry) -> "Verdict":
        best, triggering = (new if each is old else each for each in (self.best, self.triggering))
        return self._replace(best=cast(Entry, best), triggering=triggering)

    def leaves(self, rival: str) -> bool:
        return any(x.rival == rival and x.is_possible for x in self.findings)

    def answers(self, warning: str) -> bool:
        """Whether this warning is of closed hours, and the best model has allowed for them."""
        allowed = any(x.rival == SHAPE and not x.is_possible for x in self.findings)
        return allowed and bool(of_kind([warning], "sessions"))

    def unclear(self, doubt: str, high: float = 0.0) -> "Verdict":
        """If most events may be slow offspring, then all may be: η changes in an epidemic."""
        entry, high = self.triggering, max(high, self.high)
        if high > 1 - SMALL_SHARE and (not entry or entry.fit.events.bin_width or is_slow(entry)):
            high = 1.0
        return self._replace(excitation="unclear", low=0.0, high=high, doubt=doubt)


def decide(entries: Iterable[Entry], steady_for: float) -> Verdict:
    ranked = sorted(entries, key=lambda entry: entry.bic)
    placed, in_time = [x for x in ranked if is_spatial(x)], [x for x in ranked if not is_spatial(x)]
    if not in_time:
        return Verdict("unclear", 0.0, 1.0, placed[0], placed[0], None, doubt=_ONE_SIDE)
    if (evidence := gather(in_time, steady_for)) is None:
        sides = best_of(in_time, excites), best_of(in_time, lacks_triggering)
        found = Verdict("", 0.0, allowed_shares(in_time).high, in_time[0], *sides)
        return _with_places(found.unclear(_ONE_SIDE), placed, steady_for)
    found = _in_time(evidence)
    return found if found.leaves(SHAPE) else _with_places(found, placed, steady_for)


def _in_time(evidence: Evidence) -> Verdict:
    findings = tuple(filter(None, (rival(evidence) for rival in RIVALS)))
    further = EVEN_IF_STEADY if evidence.is_settled else FURTHER_RIVALS
    findings += () if _doubt(findings) else _until_one_holds(further, evidence)
    low, high, _ = evidence.shares
    best, untriggered = evidence.ranked[0], evidence.untriggered
    found = Verdict("yes", low, high, best, evidence.triggering, untriggered, findings)
    few_pairs = evidence.triggering.offspring_share < _TRIFLING_SHARE
    if not _doubt(findings):
        verdict = found
    elif found.leaves(SHAPE):
        verdict = found.unclear(_doubt(findings), high=1.0)._replace(is_artefact=True)
    elif found.leaves(RECORDING):
        verdict = found.unclear(_doubt(findings))._replace(is_artefact=True)
    elif evidence.data.size < FEW_EVENTS:
        verdict = found.unclear(_FEW, high=1.0)
    elif evidence.lead >= evidence.lead_needed:
        verdict = found.unclear(_doubt(findings))
    elif evidence.lead <= -STRONG and rebounds(best) and best.bic < untriggered.bic - STRONG:
        verdict = found.unclear(_REBOUND)
    elif evidence.lead > (0 if few_pairs else -STRONG) or high > SMALL_SHARE:
        verdict = found.unclear(f"{looks_the_same(evidence)} {_remedy(evidence)}".strip())
    else:
        verdict = found._replace(excitation="no", low=0.0)
    return verdict


def _with_places(in_time: Verdict, placed: list[Entry], steady_for: float) -> Verdict:
    """The places can give a yes of their own. They never take away one that the times gave."""
    if not placed:
        return in_time
    best, data = placed[0], cast(Events, placed[0].fit.events)
    if not shows_spread(data):  # Then they were fitted only because the user named them.
        return in_time if in_time.triggering else in_time._replace(triggering=best).unclear(_APART)
    (low, high), was_yes = shares_in_space(placed), in_time.excitation == "yes"
    delay = typical_delay(best.fit) or 0.0
    evidence = PlacedEvidence(data, best, delay, low, in_time.best, in_time.untriggered)
    no_quick_changes = was_yes or is_quicker(best, steady_for)
    rivals = [x for x in RIVALS_IN_SPACE if not (no_quick_changes and x in QUICK_CHANGES)]
    findings = _until_one_holds(rivals, evidence)
    found = in_time._replace(findings=(in_time.findings if was_yes else ()) + findings)
    if best.bic < in_time.best.bic:
        found = found._replace(best=best, triggering=best, is_artefact=False)
    if doubt := _doubt(findings):
        return in_time if was_yes else found.unclear(doubt, high)
    if was_yes and best.background.variant != "poisson":  # It may move with triggering from afar.
        high = max(high, in_time.high)
    return found._replace(excitation="yes", low=low, high=high, doubt="")


def with_ties_either_way(kept: Verdict, merged: Verdict) -> Verdict:
    """Ties that are kept look like offspring with no delay, so only merged ones can show any.

    They also look like bursts of no length, so they say nothing of how quick the background is.
    """
    both = merged._replace(high=max(kept.high, merged.high))
    if merged.excitation == "unclear":
        return both.unclear(merged.doubt)
    if merged.excitation == ("yes" if kept.is_artefact or kept.leaves(STORMS) else kept.excitation):
        return both
    if is_spatial(kept.best) and kept.doubt:
        return both._replace(findings=kept.findings).unclear(kept.doubt)
    findings = (*merged.findings, Finding("Repeated rows", True, _TIES))
    return both._replace(findings=findings, is_artefact=True).unclear(_TIES)


def _until_one_holds(
    rivals: Iterable[Callable[[Facts], Finding | None]], evidence: Facts
) -> tuple[Finding, ...]:
    findings: list[Finding] = []
    for finding in filter(None, (rival(evidence) for rival in rivals)):
        findings.append(finding)
        if finding.is_possible:
            break
    return tuple(findings)


def _doubt(findings: Iterable[Finding]) -> str:
    return next((x.doubt or x.sentence for x in findings if x.is_possible), "")


def _remedy(evidence: Evidence) -> str:
    if (test := closeness_of(evidence.data)) and not test.significant:
        return _APART
    if factor := _more_events(evidence):
        times = "twice" if factor == 2 else f"{factor} times"
        return f"About {times} as many events might settle it."
    return ""


def _more_events(evidence: Evidence) -> int | None:
    """By what factor, if a gain in log-likelihood grows with the events and a range as its root."""
    ours, theirs = evidence.triggering.scored, evidence.untriggered.scored
    data, high = evidence.data, evidence.shares.high
    if evidence.delay > SLOWEST_DELAY * data.mean_gap and high > 0.5:
        return None
    extra = ours.degrees_of_freedom - theirs.degrees_of_freedom
    gain = 2 * (ours.log_likelihood - theirs.log_likelihood) - extra
    for factor in (2, 3, 5, 10, 20):
        lead = factor * gain + extra * (1 - math.log(factor * data.size))
        gives_no = lead < -STRONG and high < SMALL_SHARE * factor**0.5
        if gives_no or lead > evidence.lead_needed + STRONG:
            return factor
    return None
