"""Do the events trigger each other? The range of their share decides: yes, no or unclear."""

import math
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from rhawkes_core.advice import Advice, hinted_shapes
from rhawkes_core.analysis.entries import Entry
from rhawkes_core.analysis.in_space import (
    contradicts_the_times,
    crowding,
    is_spatial,
    shares_in_space,
    shocks_fit_better,
    shows_spread,
)
from rhawkes_core.analysis.offspring_range import CLEAR, SLOWEST_DELAY, STRONG, allowed_shares
from rhawkes_core.analysis.reversal import runs_forwards
from rhawkes_core.data.base import Data
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.diagnostics.knox import LONGEST_LAG
from rhawkes_core.fitting.typical import typical_delay
from rhawkes_core.fitting.warnings import FEW_EVENTS
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.marked import MarkedHawkes

SMALL_SHARE = 1 / 3
"""The most that a "no" may leave room for."""
_CROWDED = 0.05
"""Hot spots that come and go need several events each to show, so their crowding is higher."""
_STRANGERS = 0.55
"""Background events in a delay, while events are coming. The mean gap hides them if the rate is
often 0. Quick triggering gave 0.16 to 0.5, and such rates mostly over 0.6."""

Doubt = Literal[
    "", "one side", "shape", "few", "step", "slow", "rebound", "rival", "room", "ties", "spots",
    "shocks", "reversible",
]  # fmt: skip


class Verdict(NamedTuple):
    """doubt: why it is unclear. best, having, lacking: of all, and with offspring and without."""

    excitation: str
    low: float
    high: float
    doubt: Doubt
    best: Entry
    having: Entry | None
    lacking: Entry | None

    @property
    def lead(self) -> float:
        """Of the best model with offspring over the best without, in BIC."""
        return self.lacking.bic - self.having.bic if self.having and self.lacking else 0.0

    def doubted(self, doubt: Doubt) -> "Verdict":
        """If most events may be slow offspring, then all may be: η changes in an epidemic."""
        quick = self.having and not (self.having.fit.events.bin_width or _is_slow(self.having))
        high = 1.0 if not quick and self.high > 1 - SMALL_SHARE else self.high
        return self._replace(excitation="unclear", low=0.0, high=high, doubt=doubt)


def lead_needed(having: Entry) -> float:
    """In BIC, for a yes."""
    return 20 if _is_like_a_rate(having) else CLEAR


def _is_like_a_rate(having: Entry) -> bool:
    """Whether a random rate could lead the rivals as this model does.

    Where a delay spans other families' events, the intensity is nearly a random rate with a gamma
    law (Jaisson and Rosenbaum 2015), and no rival has that law. But a rate cannot know the marks.
    """
    data, delay = having.fit.events, typical_delay(having.fit) or 0.0
    usual_gap = np.median(data.gaps) if len(data.gaps) else math.inf
    strangers = (1 - having.offspring_share) * delay / usual_gap
    longest = data.mean_gap / (2 if having.offspring_share < 0.7 else 3)
    is_quick = delay <= longest and strangers <= _STRANGERS
    return not is_quick and not isinstance(having.fit.model, MarkedHawkes)


def _may_be_reversed(ranked: list[Entry], lead: float) -> bool:
    """It is tried on the best model whose background is itself the same in both directions."""
    plain = [x for x in ranked if _has_no_direction(x.fit.model)]
    if not any(isinstance(x.fit.model.streams[0].immigration, Modulated) for x in plain):
        return False  # The user named the rivals, and no random rate is among them.
    best = next(filter(_excites, plain), None)
    return best is not None and not runs_forwards(best, lead)


def _has_no_direction(model: Model) -> bool:
    is_plain = isinstance(model, Hawkes) and model.steady
    return is_plain and isinstance(model.streams[0].immigration, Poisson | Modulated)


def _is_slow(having: Entry) -> bool:
    slowest = SLOWEST_DELAY * math.log(2) * having.fit.events.mean_gap  # As a median.
    return (typical_delay(having.fit) or 0.0) > slowest


def weigh(entries: Mapping[str, Entry], data: Data) -> Verdict:
    placed = sorted(filter(is_spatial, entries.values()), key=lambda entry: entry.bic)
    if len(placed) == len(entries):
        return Verdict("unclear", 0.0, 1.0, "one side", placed[0], placed[0], None)
    found = _in_time({name: x for name, x in entries.items() if not is_spatial(x)}, data)
    return _with_places(found, placed, data) if placed and found.doubt != "shape" else found


def _with_places(in_time: Verdict, placed: list[Entry], data: Data) -> Verdict:
    """A yes from the places needs the Knox test, and a clear lead over each model in time alone."""
    if not shows_spread(data):  # Then they were fitted only because the user named them.
        return in_time if in_time.having else in_time._replace(having=placed[0]).doubted("rival")
    best, (low, high) = placed[0], shares_in_space(placed)
    lead, delay = in_time.best.bic - best.bic, typical_delay(best.fit)
    found = in_time._replace(best=best, having=best) if lead > 0 else in_time
    doubt: Doubt = "spots"
    if delay and low > 0 and lead >= STRONG and delay < LONGEST_LAG * data.end:
        doubt = _doubt_of_places(in_time, best, delay)
        if not doubt:
            if (
                in_time.excitation == "yes"
                and best.fit.model.streams[0].immigration.variant != "poisson"
            ):
                high = max(high, in_time.high)  # Its background may move with triggering from afar.
            return found._replace(excitation="yes", low=low, high=high, doubt="")
    if in_time.excitation == "yes":
        return in_time
    return found._replace(high=max(high, in_time.high)).doubted(doubt)


def _doubt_of_places(in_time: Verdict, best: Entry, delay: float) -> Doubt:
    if delay < shortest_real_delay(best.fit.events):
        return "step"
    if in_time.excitation == "yes":
        return ""
    if crowding(best.fit, delay) >= _CROWDED:
        return "spots"
    if in_time.lacking and contradicts_the_times(best.fit, in_time.lacking):
        return "spots"
    return "shocks" if shocks_fit_better(best, delay) else ""


def _in_time(entries: Mapping[str, Entry], data: Data) -> Verdict:
    ranked = sorted(entries.values(), key=lambda entry: entry.bic)
    sided = [entry for entry in ranked if not _rebounds(entry)]
    having = next((entry for entry in sided if _excites(entry)), None)
    lacking = next((entry for entry in sided if not _excites(entry)), None)
    low, high, quick = allowed_shares(entries)
    found = Verdict("yes", low, high, "", ranked[0], having, lacking)
    if having is None or lacking is None:
        return found.doubted("one side")
    if hinted_shapes(note for note in data.notes if not Advice.BIN.is_in([note])):
        return found.doubted("shape")._replace(high=1.0)
    delay = typical_delay(having.fit)
    if delay and found.lead > 0 and delay < shortest_real_delay(data):
        return found.doubted("step")
    if delay and found.lead >= lead_needed(having):
        if _is_slow(having) and not quick:
            return found.doubted("slow")
        if low > 0 and _is_like_a_rate(having) and _may_be_reversed(ranked, found.lead):
            return found.doubted("reversible")
        if low > 0 or not having.fit.model.has_parents:
            return found
    if data.size < FEW_EVENTS:
        return found.doubted("few")._replace(high=1.0)
    if found.lead > -STRONG:
        return found.doubted("rival")
    if _rebounds(found.best) and found.best.bic < lacking.bic - STRONG:
        return found.doubted("rebound")
    return found.doubted("room") if high > SMALL_SHARE else found._replace(excitation="no", low=0.0)


def with_ties_either_way(kept: Verdict, merged: Verdict) -> Verdict:
    """Ties that are kept look like offspring with no delay, so only merged ones can show any."""
    agree = merged.excitation == ("yes" if kept.doubt == "step" else kept.excitation)
    both = merged._replace(high=max(kept.high, merged.high))
    if merged.excitation == "unclear" or not agree:
        is_of_places = kept.doubt in ("spots", "shocks")
        return both.doubted(merged.doubt or (kept.doubt if is_of_places else "ties"))
    return both


def _excites(entry: Entry) -> bool:
    model = entry.fit.model
    return entry.candidate.has_offspring if model.has_parents else model.spectral_radius > 0


def _rebounds(entry: Entry) -> bool:
    """Such a model is on neither side: its positive part need not be offspring."""
    links = entry.fit.model.streams[0].links
    return not entry.fit.model.has_parents and links[0].ratio < 0 and len(links) > 1
