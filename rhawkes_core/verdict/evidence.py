"""What the fitted models say about triggering, gathered once for every rival explanation to use."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.fitting.typical import typical_delay
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.share_range import CLEAR, SLOWEST_DELAY, Allowed, allowed_shares

QUICKER = 3.0
"""How many times a family must be quicker than the background. Storms without triggering gave up
to 2.7, and true triggering on a background that changes gave 8 or more."""
SLOW_LEAD = 20
"""In BIC, for triggering that resembles a rate. Such rates of other laws led by up to this much."""
_QUICK_DELAY, _QUICK_DELAY_IF_MOST, _MOST = 1 / 2, 1 / 3, 0.7
"""The longest median delay that is quick, in mean gaps. Larger families overlap sooner."""
_OTHERS_IN_A_DELAY = 0.55
"""Background events in one delay, while events are coming. The mean gap hides them if the rate is
often 0. Quick triggering gave 0.16 to 0.5, and such rates mostly over 0.6."""


class Finding(NamedTuple):
    """What became of one rival explanation.

    sentence: why it is ruled out, or why it is still possible.
    doubt: for one that is still possible, what the answer says about it, if not that sentence.
    """

    rival: str
    is_possible: bool
    sentence: str
    doubt: str = ""


class Evidence(NamedTuple):
    """From the models in time alone.

    ranked: best first. triggering, untriggered: the best with offspring, and the best without.
    delay: the typical delay of the best with offspring.
    steady_for: the user knows that the background takes at least this long to change.
    """

    data: Data
    ranked: tuple[Entry, ...]
    triggering: Entry
    untriggered: Entry
    shares: Allowed
    delay: float
    steady_for: float

    @property
    def is_settled(self) -> bool:
        return is_quicker(self.triggering, self.steady_for)

    def lead_over(self, entry: Entry) -> float:
        """Of the best model with triggering, in BIC."""
        return entry.bic - self.triggering.bic

    @property
    def lead(self) -> float:
        return self.lead_over(self.untriggered)

    @property
    def lead_needed(self) -> float:
        return SLOW_LEAD if self.resembles_a_rate and not self.is_settled else CLEAR

    @property
    def resembles_a_rate(self) -> bool:
        """Whether a random rate could lead the rivals as this triggering does.

        Where a delay spans other families' events, the intensity is nearly a random rate with a
        gamma law (Jaisson and Rosenbaum 2015), and no rival has that law. But a rate cannot know
        the marks.
        """
        data, share = self.data, self.triggering.offspring_share
        usual_gap = np.median(data.gaps) if len(data.gaps) else math.inf
        longest = data.mean_gap * (_QUICK_DELAY if share < _MOST else _QUICK_DELAY_IF_MOST)
        is_quick = self.delay <= min(longest, _OTHERS_IN_A_DELAY * usual_gap / max(1 - share, 1e-9))
        return not is_quick and not isinstance(self.triggering.fit.model, MarkedHawkes)


def gather(ranked: Iterable[Entry], steady_for: float) -> Evidence | None:
    """None unless there are models on both sides."""
    ranked = tuple(ranked)
    triggering, untriggered = best_of(ranked, excites), best_of(ranked, lacks_triggering)
    if triggering is None or untriggered is None:
        return None
    delay, data = typical_delay(triggering.fit) or 0.0, triggering.fit.events
    shares = allowed_shares(ranked, steady_for)
    return Evidence(data, ranked, triggering, untriggered, shares, delay, steady_for)


def best_of(ranked: Iterable[Entry], wanted: Callable[[Entry], bool]) -> Entry | None:
    return next(filter(wanted, ranked), None)


def excites(entry: Entry) -> bool:
    model = entry.fit.model
    has_effect = entry.candidate.has_offspring if model.has_parents else model.spectral_radius > 0
    return has_effect and not rebounds(entry)


def lacks_triggering(entry: Entry) -> bool:
    return not excites(entry) and not rebounds(entry)


def rebounds(entry: Entry) -> bool:
    """Such a model is on neither side: its positive part need not be offspring."""
    model = entry.fit.model
    falls = not model.has_parents and model.streams[0].links[0].ratio < 0
    return falls and model.spectral_radius > 0  # A fitted rebound may never outweigh the fall.


def is_slow(entry: Entry) -> bool:
    slowest = SLOWEST_DELAY * math.log(2) * entry.fit.events.mean_gap  # As a median.
    return (typical_delay(entry.fit) or 0.0) > slowest


def family_life(entry: Entry) -> float:
    """About how long an event and its descendants go on: the mean delay over 1 − η."""
    return (typical_delay(entry.fit) or 0.0) / math.log(2) / max(1 - entry.offspring_share, 0.01)


def is_quicker(entry: Entry, steady_for: float) -> bool:
    """Whether no background that is steady for so long could imitate this triggering."""
    return QUICKER * family_life(entry) < steady_for
