"""The verdict in a sentence or two that name no model, and then the reason that does."""

import math
from functools import partial
from typing import cast

from rhawkes_core.data.events import Events
from rhawkes_core.fitting.typical import typical_delay, typical_reach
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
    data, shares = verdict.best.fit.events, percentages(verdict.low, verdict.high)
    if verdict.excitation == "no":
        slowest = data.clock.duration(SLOWEST_DELAY * data.time_scale)
        return (
            f"No: at most {shares.split()[-1]} of the events were triggered by an earlier one, "
            f"allowing for delays of up to about {slowest}."
        )
    if verdict.excitation == "unclear":
        return f"Unclear: anywhere from {shares} of the events were triggered. {verdict.doubt}"
    assert verdict.triggering
    delay = typical_delay(verdict.triggering.fit)
    assert delay
    within = f"typically within {data.clock.duration(delay)}"
    if reach := typical_reach(verdict.triggering.fit):
        within += f" and {cast(Events, data).projection.distance(reach)}"
    if not verdict.triggering.fit.model.has_parents:
        return f"Yes: each event makes others likelier, {within}."
    share = verdict.triggering.offspring_share
    if verdict.high - verdict.low > _WIDE:
        return f"Yes: somewhere from {shares} of the events were triggered by an earlier one."
    amount = f"about {share:.0%}" if share < _NEARLY_ALL else "nearly all"
    return f"Yes: {amount} of the events ({shares}) were triggered by an earlier one, {within}."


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


def figures(verdict: Verdict) -> list[tuple[str, str, str]]:
    """The triggered share, the delay and the background rate: each a name, a value and a remark."""
    data, triggering = verdict.best.fit.events, verdict.triggering
    clock, rate, shares = data.clock, 1 / data.mean_gap, percentages(verdict.low, verdict.high)
    delay = typical_delay(triggering.fit) if triggering else None
    per_time = partial(clock.rates, finest=data.bin_width)
    background = per_time(rate * (1 - verdict.high), rate * (1 - verdict.low))
    sure = verdict.excitation == "yes"
    if verdict.excitation == "no":
        found = (
            (f"at most {shares.split()[-1]}", "of the events"),
            ("none seen", "no triggering"),
            (per_time(rate), "on average"),
        )
    elif sure and triggering and not triggering.fit.model.has_parents and delay:
        found = (
            ("not defined", "in this model"),
            (clock.duration(delay), "half come sooner"),
            (per_time(rate), "of all events"),
        )
    elif sure and triggering and delay and verdict.high - verdict.low <= _WIDE:
        share = triggering.offspring_share
        found = (
            (f"{share:.0%}" if share < _NEARLY_ALL else "nearly all", shares),
            (clock.duration(delay), "half come sooner"),
            (per_time(rate * (1 - share)) if share < _NEARLY_ALL else "near 0", background),
        )
    else:
        seen = delay and (sure or not verdict.is_artefact)
        found = (
            (shares, "of the events"),
            (clock.duration(delay), "by the best model" if sure else "if triggered")
            if delay and seen
            else ("not known", "from these data"),
            (background, "on average"),
        )
    names = "Triggered", "Typical delay", "Background rate"
    return [(name, *pair) for name, pair in zip(names, found, strict=True)]
