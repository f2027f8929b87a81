"""The verdict in a sentence or two that name no model, and then the reason that does."""

import math
from functools import partial
from typing import cast

from rhawkes_core.analysis.in_space import closeness_of
from rhawkes_core.analysis.offspring_range import SLOWEST_DELAY, STRONG
from rhawkes_core.analysis.verdict import SMALL_SHARE, Verdict, lead_needed
from rhawkes_core.data.events import Events
from rhawkes_core.fitting.typical import typical_delay, typical_reach
from rhawkes_core.immigration.renewal import Renewal

_NEARLY_ALL = 0.985
_WIDE = 0.5
"""In a range of shares wider than this, no single figure is quoted."""
_DOUBTS = {
    "one side": "Models with triggering and without it have to be compared to tell.",
    "few": "There are not enough events to tell.",
    "step": "The bunching is no wider than one recording step, so it may be an artefact. "
    "Finer times would settle it.",
    "slow": "A slowly changing background rate would look the same. "
    "Knowing the usual delay would settle it.",
    "reversible": "The bunches look much the same backwards in time, as those of a changing "
    "background rate do. More events might settle it.",
    "rebound": "After each event the rate falls and then overshoots, which may be triggering or "
    "only recovery.",
    "spots": "Events bunch in space and time, but hot spots that come and go, or move, would "
    "look the same.",
    "shocks": "Events bunch in space and time, but shocks from outside, each near one place, "
    "explain that better than triggering does.",
    "ties": "It depends on whether rows with the same time are one event or several.",
}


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
        return f"Unclear: anywhere from {shares} of the events were triggered. {_doubt(verdict)}"
    assert verdict.having
    delay = typical_delay(verdict.having.fit)
    assert delay
    within = f"typically within {data.clock.duration(delay)}"
    if reach := typical_reach(verdict.having.fit):
        within += f" and {cast(Events, data).projection.distance(reach)}"
    if not verdict.having.fit.model.has_parents:
        return f"Yes: each event makes others likelier, {within}."
    share = verdict.having.offspring_share
    if verdict.high - verdict.low > _WIDE:
        return f"Yes: somewhere from {shares} of the events were triggered by an earlier one."
    amount = f"about {share:.0%}" if share < _NEARLY_ALL else "nearly all"
    return f"Yes: {amount} of the events ({shares}) were triggered by an earlier one, {within}."


def _doubt(verdict: Verdict) -> str:
    if verdict.doubt == "shape":
        return "These rows do not look like one run of events, so they have to be read differently."
    if verdict.doubt == "step" and verdict.best.fit.events.bin_width:
        return (
            "Events bunch within single bins, as uneven reporting would make them. Finer times, "
            "or knowing the usual delay, would settle it."
        )
    if verdict.doubt in _DOUBTS:
        return _DOUBTS[verdict.doubt]
    assert verdict.lacking
    immigration = verdict.lacking.fit.model.streams[0].immigration
    rival = "A changing background rate"
    if immigration.has_bursts:
        rival = "Bursts from outside"
    elif isinstance(immigration, Renewal):
        rival = "Uneven gaps between events"
    elif immigration.variant == "poisson":
        rival = "Chance"
    factor = _more_events(verdict)
    remedy = "Knowing the usual delay would help more than further events."
    if factor:
        remedy = (
            f"About {'twice' if factor == 2 else f'{factor} times'} as many events might settle it."
        )
    if (test := closeness_of(verdict.best.fit.events)) and not test.significant:
        remedy = "The places show no sign that events spread to their neighbourhood."
    return f"{rival} would look much the same. {remedy}"


def _more_events(verdict: Verdict) -> int | None:
    """By what factor, if a gain in log-likelihood grows with the events and a range as its root."""
    assert verdict.having and verdict.lacking
    having, lacking = verdict.having.scored, verdict.lacking.scored
    size, delay = having.events.size, typical_delay(having)
    if delay and delay > SLOWEST_DELAY * having.events.mean_gap and verdict.high > 0.5:
        return None
    needed = lead_needed(verdict.having)
    extra = having.degrees_of_freedom - lacking.degrees_of_freedom
    gain = 2 * (having.log_likelihood - lacking.log_likelihood) - extra
    for factor in (2, 3, 5, 10, 20):
        lead = factor * gain + extra * (1 - math.log(factor * size))
        if lead > needed + STRONG or (lead < -STRONG and verdict.high < SMALL_SHARE * factor**0.5):
            return factor
    return None


def reason(verdict: Verdict) -> str:
    if verdict.having is None or verdict.lacking is None:
        side = "with" if verdict.having is None else "without"
        return f"There was no model {side} triggering to compare."
    sides = [(verdict.having.label, "with"), (verdict.lacking.label, "without")]
    (first, one), (second, other) = sides if verdict.lead >= 0 else sides[::-1]
    return (
        f"The best model {one} triggering is {first}. It leads {second}, the best {other} it, "
        f"by {abs(verdict.lead):,.0f} in BIC."
    )


def figures(verdict: Verdict) -> list[tuple[str, str, str]]:
    """The triggered share, the delay and the background rate: each a name, a value and a remark."""
    data, having = verdict.best.fit.events, verdict.having
    clock, rate, shares = data.clock, 1 / data.mean_gap, percentages(verdict.low, verdict.high)
    delay = typical_delay(having.fit) if having else None
    per_time = partial(clock.rates, finest=data.bin_width)
    background = per_time(rate * (1 - verdict.high), rate * (1 - verdict.low))
    sure = verdict.excitation == "yes"
    if verdict.excitation == "no":
        found = (
            (f"at most {shares.split()[-1]}", "of the events"),
            ("none seen", "no triggering"),
            (per_time(rate), "on average"),
        )
    elif sure and having and not having.fit.model.has_parents and delay:
        found = (
            ("not defined", "in this model"),
            (clock.duration(delay), "half come sooner"),
            (per_time(rate), "of all events"),
        )
    elif sure and having and delay and verdict.high - verdict.low <= _WIDE:
        share = having.offspring_share
        found = (
            (f"{share:.0%}" if share < _NEARLY_ALL else "nearly all", shares),
            (clock.duration(delay), "half come sooner"),
            (per_time(rate * (1 - share)) if share < _NEARLY_ALL else "near 0", background),
        )
    else:
        seen = delay and (sure or verdict.doubt not in ("step", "shape", "ties"))
        found = (
            (shares, "of the events"),
            (clock.duration(delay), "by the best model" if sure else "if triggered")
            if delay and seen
            else ("not known", "from these data"),
            (background, "on average"),
        )
    names = "Triggered", "Typical delay", "Background rate"
    return [(name, *pair) for name, pair in zip(names, found, strict=True)]
