"""The verdict in a sentence or two that name no model, and then the reason that does."""

import math
from typing import cast

from rhawkes_core.data.events import Events
from rhawkes_core.fitting.typical import typical_delay, typical_reach
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.rule import Verdict
from rhawkes_core.verdict.share_range import SLOWEST_DELAY

_NEARLY_ALL = 0.985
_WIDE = 0.5
"""In a range of shares wider than this, no single figure is quoted."""


def percentages(low: float, high: float) -> str:
    """Rounded outward, except that only 0 is shown as 0."""
    first = max(math.floor(100 * low + 1e-9), int(low > 0))
    return f"{first} to {max(math.ceil(100 * high - 1e-9), 1)}%"


def headline(verdict: Verdict) -> str:
    """The answer in a word, and then its sentence. Under an assumption, that carries its "if"."""
    sentence = finding(verdict)
    if verdict.steady_for:
        sentence = f"{condition(verdict)}, {sentence}"
    return f"{verdict.excitation.capitalize()}: {sentence}"


def condition(verdict: Verdict) -> str:
    if math.isinf(verdict.steady_for):
        return "if the background is constant"
    length = verdict.best.fit.events.clock.duration(verdict.steady_for)
    return f"if the background is steady over {length}"


def finding(verdict: Verdict, with_delay: bool = True) -> str:
    """It begins in lower case."""
    sentence = _shares(verdict, with_delay)
    if verdict.is_rejected:
        return f"{sentence} But the data reject that assumption: the background moves faster."
    if verdict.steady_for and verdict.excitation == "yes":
        return f"{sentence} Quicker outside changes would look the same."
    return f"{sentence} {verdict.doubt}".strip()


def _shares(verdict: Verdict, with_delay: bool) -> str:
    data, shares = verdict.best.fit.events, percentages(verdict.low, verdict.high)
    if verdict.excitation == "no":
        slowest = data.clock.duration(SLOWEST_DELAY * data.time_scale)
        return (
            f"at most {shares.split()[-1]} of the events were triggered by an earlier one, "
            f"allowing for delays of up to about {slowest}."
        )
    if verdict.excitation == "unclear":
        return f"anywhere from {shares} of the events were triggered."
    result = cast(Entry, verdict.triggering).fit
    within = f", typically within {data.clock.duration(typical_delay(result) or 0.0)}"
    if reach := typical_reach(result):
        within += f" and {cast(Events, data).projection.distance(reach)}"
    if not result.model.has_parents:
        return f"each event makes others likelier{within}."
    if not with_delay:
        return f"{shares} of the events were triggered."
    if verdict.high - verdict.low > _WIDE:
        return f"somewhere from {shares} of the events were triggered by an earlier one."
    share = cast(Entry, verdict.triggering).offspring_share
    amount = f"about {share:.0%}" if share < _NEARLY_ALL else "nearly all"
    return f"{amount} of the events ({shares}) were triggered by an earlier one{within}."


def reason(verdict: Verdict) -> str:
    if verdict.triggering is None or verdict.untriggered is None:
        side = "with" if verdict.triggering is None else "without"
        return f"There was no model {side} triggering to compare."
    sides = [(verdict.triggering.label, "with"), (verdict.untriggered.label, "without")]
    (first, one), (second, other) = sides if verdict.lead >= 0 else sides[::-1]
    return (
        f"The best model {one} triggering is {first}. It leads {second}, the best {other} it, "
        f"by {abs(verdict.lead):,.0f} in BIC."
    )
