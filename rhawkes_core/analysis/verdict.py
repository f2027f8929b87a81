"""Do the events trigger each other? Yes, no or unclear, and the sentences that say why."""

import math
from collections.abc import Mapping
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from rhawkes_core.analysis.entries import CUT_SHORT, Entry
from rhawkes_core.curves.layouts import best_steps, growing_splines
from rhawkes_core.data.base import Data, Timed, hinted_shapes
from rhawkes_core.data.counts import Counts
from rhawkes_core.diagnostics.completeness import completeness_warnings
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.diagnostics.remedies import what_residuals_show
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.fitting.result import ROUGH, Fit, omori_words, quick_table
from rhawkes_core.fitting.warnings import FEW_EVENTS

STRONG = 6
"""A lead in BIC that counts as strong evidence (Kass and Raftery 1995)."""
PLAUSIBLE = 10
"""A model this far behind in BIC is out of the running."""
COMPANY, CROWD = 2, 5
"""Events in a half-life of the delay from which excitation may, or must, act like a slow rate."""


class Verdict(NamedTuple):
    """best: the name of the model to go on with. paragraphs: the answer first, then its support."""

    excitation: str
    best: str
    paragraphs: tuple[str, ...]


def judge(entries: Mapping[str, Entry], data: Data, complete: bool) -> Verdict:
    """`complete` says that all the usual rivals were among the entries."""
    ranked = sorted(entries, key=lambda name: entries[name].bic)
    having = next((name for name in ranked if entries[name].candidate.has_offspring), None)
    lacking = next((name for name in ranked if not entries[name].candidate.has_offspring), None)
    if having is None or lacking is None:
        side = "with" if having is None else "without"
        answer, why = "unclear", f"no model {side} offspring was fitted, so there is no contest."
    else:
        answer, why = _answer(entries[having], entries[lacking], entries, data)
    if not complete and answer != "unclear":
        why += " That holds only among the models that were named."
    best = entries[ranked[0]]
    support = [_strength(best, entries, answer), _adequacy(best, entries)]
    cautions = [
        *data.warnings,
        *completeness_warnings(data),
        *(w for w in best.fit.warnings if w != CUT_SHORT),
        _cut(entries),
    ]
    paragraphs = [f"{answer.capitalize()}: {why}", " ".join(filter(None, support)), *cautions]
    return Verdict(answer, ranked[0], tuple(dict.fromkeys(filter(None, paragraphs))))


def _answer(
    having: Entry, lacking: Entry, entries: Mapping[str, Entry], data: Data
) -> tuple[str, str]:
    lead = lacking.bic - having.bic
    ours, rival = having.label, lacking.label
    # Coarse times blur only the short delays, so they can hide nothing that a longer one shows.
    shapes = hinted_shapes(
        data.notes if lead >= 0 else [n for n in data.notes if "binned(" not in n]
    )
    if shapes:
        return "unclear", f"the data look like {shapes[0]}, and have to be read as such first."
    if lead >= STRONG:
        if doubt := _doubt(having, entries, data):
            return "unclear", f"{ours} leads {rival}, the best model without offspring, but {doubt}"
        return "yes", (
            f"the events trigger each other, as {ours} leads {rival}, the best model without "
            f"offspring, by {lead:,.0f} in BIC."
        )
    if data.size < FEW_EVENTS:
        return "unclear", f"there are not enough events to tell {ours} from {rival}."
    if lead > -STRONG:
        return "unclear", (
            f"{rival}, in which no event triggers another, explains the data about as well as "
            f"{ours}."
        )
    if _could_be_slow_contagion(lacking, entries, data):
        return "unclear", (
            f"{rival} explains the data best, by a changing rate alone, but slow contagion would "
            "make the rate change in much the same way."
        )
    return "no", (
        f"there is no sign that the events trigger each other, as {rival} needs no offspring and "
        f"leads {ours}, the best model with them, by {-lead:,.0f} in BIC."
    )


def _main_delay(result: Fit) -> Distribution | None:
    links = [link for stream in result.model.streams for link in stream.active_links]
    return max(links, key=lambda link: link.ratio).delay if links else None


def _doubt(having: Entry, entries: Mapping[str, Entry], data: Data) -> str:
    """Why a lead of the model with offspring need not mean that there are any."""
    delay = _main_delay(having.fit)
    if delay is None:
        return "only by its immigration: it finds no offspring."
    life = half_life(delay)
    if data.bin_width and delay.median < data.bin_width / 4:
        return "only by how widely the counts scatter, which can have many causes."
    if isinstance(data, Timed) and life > data.exposure / len(data.runs.ends) / 5:
        cause = "sequences that differ in their rate" if data.runs.several else "a trend"
        return f"its delays last for much of the window, so {cause} would look the same."
    crowd = _crowd(data, life)
    if crowd > CROWD:
        return "its delays are so slow that a rate which wanders by itself would look the same."
    finest = min(
        (
            each.lowest_aic
            for each in entries.values()
            if each.candidate.layouts in (growing_splines, best_steps)
            and not each.candidate.has_offspring
        ),
        default=math.inf,
    )
    if crowd >= COMPANY and finest < having.scored.aic:
        return "a changing rate with no offspring does better still by AIC."
    tied = any('ties="merge"' in warning for warning in data.warnings)
    if tied and life < 0.05 * data.mean_gap:
        return "the tied times alone could account for that."
    return ""


def half_life(delay: Distribution) -> float:
    """When the density has fallen to half its peak. Unlike the median, it ignores a long tail."""
    if delay.unbounded:
        return delay.median
    ages = delay.mode + delay.median * np.geomspace(1e-8, 10, 200)
    densities = delay.density(ages)
    return float(ages[(densities > densities.max() / 2).sum().clip(max=len(ages) - 1)])


def _crowd(data: Data, span: float) -> float:
    """How many events come within this time before a typical one."""
    if not isinstance(data, Timed):
        counts = cast(Counts, data).counts.astype(float)
        return float((counts * (counts - 1)).sum() / max(counts.sum(), 1) * span / data.bin_width)
    sources = Sources(data.times, bounds=data.runs.bounds, targets=data.runs.bounds)
    return float(np.median(np.arange(len(data.times)) - count_before(sources, data.times - span)))


def _could_be_slow_contagion(lacking: Entry, entries: Mapping[str, Entry], data: Data) -> bool:
    """A cycle comes from outside. A rise or a fall need not, if a steady model can mimic it."""
    immigration = lacking.fit.model.streams[0].immigration
    if immigration.variant not in ("poisson-trend", "poisson-steps", "poisson-smooth"):
        return False
    mimics = [
        entry.bic
        for entry in entries.values()
        if entry.fit.model.steady and entry.offspring_share > 0.3
    ]
    return bool(data.bin_width) or min(mimics, default=math.inf) < lacking.bic + 3 * PLAUSIBLE


def determined_ratio(result: Fit, quick: bool = False) -> tuple[float, float, float] | None:
    """η with its interval, if the data determine it, and it does not rest on unseen delays.

    quick: by the quadratic interval, which takes no refitting.
    """
    table, delay = quick_table(result), _main_delay(result)
    if delay is None or "branching_ratio" not in table.index:
        return None
    if delay.cdf(result.events.end / 4) < 0.9 or table.loc["branching_ratio", "std_error"] > 0.3:
        return None
    value, _, lower, upper, note = (table if quick else result.table()).loc["branching_ratio"]
    return (value, lower, upper) if note in ("", ROUGH) and upper - lower < 0.7 else None


def _strength(best: Entry, entries: Mapping[str, Entry], answer: str) -> str:
    delay = _main_delay(best.fit)
    if delay is None or (answer != "yes" and _failed(best)):
        return ""
    subject = "By that model" if answer == "yes" else f"If {best.label} is right"
    text = f"{subject}, {best.offspring_share:.0%} of the events are offspring"
    if answer == "yes" and (ratio := determined_ratio(best.fit)):
        unit = best.fit.events.clock.unit or "units of time"
        text = (
            f"{subject}, each event has η = {ratio[0]:.2f} children on average (95% interval "
            f"{ratio[1]:.2f} to {ratio[2]:.2f}), half of them within "
            f"{_rounded(delay.median)} {unit}."
        )
    else:
        text += ". The data do not determine η itself."
    if constants := best.fit.model.omori_constants():
        text += f" In Omori's law, {omori_words(constants)}."
    shares = [
        entry.offspring_share
        for entry in entries.values()
        if entry.candidate.has_offspring and entry.bic < best.bic + PLAUSIBLE
    ]
    if max(shares) - min(shares) > 0.1:
        text += (
            f" The strength depends on the model: those that fit nearly as well make "
            f"{min(shares):.0%} to {max(shares):.0%} of the events offspring."
        )
    return text


def _rounded(value: float) -> str:
    return (
        f"{value:,.0f}" if 100 <= value < 1e9 else f"{value:.2g}" if value < 10 else f"{value:.3g}"
    )


def _failed(entry: Entry) -> list[str]:
    return [name for name, p in entry.p_values.items() if not pd.isna(p) and p < LEVEL]


def _adequacy(best: Entry, entries: Mapping[str, Entry]) -> str:
    by_aic = min(entries.values(), key=lambda entry: entry.scored.aic)
    ranking = f"{best.label} fits best by BIC"
    ranking += " and AIC." if by_aic is best else f", and {by_aic.label} by AIC."
    if any(pd.isna(p) for p in best.p_values.values()):
        return f"{ranking} There are not enough events to tell whether it fits."
    if not _failed(best):
        passes = f"The residual tests find no fault with {best.label}, which does not make it true."
        return f"{ranking} {passes}"
    shown = what_residuals_show(best.time_change(), counts=bool(best.fit.events.bin_width))
    passing = sorted(
        (entry for entry in entries.values() if not _failed(entry)), key=lambda e: e.bic
    )
    if passing:
        tests = " and ".join(_failed(best))
        return (
            f"{ranking} But it fails {tests}, whereas {passing[0].label} passes every test. {shown}"
        )
    return f"{ranking} But none of them fits: the residual tests reject every one. {shown}"


def _cut(entries: Mapping[str, Entry]) -> str:
    labels = [entry.label for entry in entries.values() if entry.cut_short]
    return f"These fits were cut short, and might do better: {', '.join(labels)}." if labels else ""
