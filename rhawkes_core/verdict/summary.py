"""The answer as three questions: is there clustering, which process fits, and is it triggered?

The second only describes a fit. The third alone speaks of causes.
"""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.checking.free_form import palm_estimate
from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import roughly
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.durations import round_lengths
from rhawkes_core.data.events import Events
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.diagnostics.patterns import cycles, trend
from rhawkes_core.fitting.result import Fit, quick_table
from rhawkes_core.fitting.typical import main_delay, typical_delay, typical_reach
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.parameters import parts_of
from rhawkes_core.verdict.answer import condition, finding
from rhawkes_core.verdict.best_model import rests_on_unseen_delays
from rhawkes_core.verdict.compare import Comparison, assuming
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.in_space import closeness_of, is_spatial
from rhawkes_core.verdict.rivals import CURVE, GAPS, explanation
from rhawkes_core.verdict.share_range import STRONG
from rhawkes_core.verdict.shares import weakest_that_settles

_SAYS_NOTHING = 0.9
"""A range of shares that is wider than this is not quoted."""


class Reply(NamedTuple):
    """answer: a word or two, in bold with the question. sentence: what follows it."""

    question: str
    answer: str
    sentence: str


class Summary(NamedTuple):
    """entry: the model that the second part describes, and that the pictures draw."""

    clustering: Reply
    process: Reply
    triggering: Reply
    entry: Entry


def summarise(comparison: Comparison) -> Summary:
    make = partial(_summary, comparison)
    return comparison._contests.once("summary", comparison.steady_for, make)


def _summary(comparison: Comparison) -> Summary:
    suggested = None if comparison.steady_for else weakest_that_settles(comparison)
    verdict = (suggested or comparison)._verdict
    entry = verdict.described
    return Summary(
        comparison._contests.once(
            "clustering", 0.0, lambda: _clustering(assuming(comparison, 0.0))
        ),
        process(entry.fit, entry.label, verdict.lead > -STRONG),
        triggering(comparison, suggested),
        entry,
    )


def _clustering(comparison: Comparison) -> Reply:
    """From the comparison with no assumption."""
    entries, question = comparison._contests.entries, "Are the events clustered?"
    best = min((x for x in entries.values() if not is_spatial(x)), key=lambda entry: entry.bic)
    data, has_offspring = best.fit.events, best.candidate.has_offspring and best.offspring_share > 0
    patterns = " ".join(filter(None, [trend(data), cycles(data) or _fitted_cycle(best)]))
    if (near := closeness_of(data)) and near.significant:
        return Reply(question, "Yes, in space and time", f"{near.sentence} {patterns}".strip())
    if "poisson" in entries and entries["poisson"].bic < best.bic + STRONG / 2:
        rate = data.clock.rate(1 / data.mean_gap, finest=data.bin_width)
        return Reply(question, "No", f"They come like a Poisson process, at {rate}.")
    if explanation(best) == GAPS and (spread := data.gaps.std() / data.gaps.mean()) < 1:
        sentence = (
            f"They are more regular than a Poisson process: the gaps are "
            f"{data.clock.duration(data.gaps.mean())} on average, give or take {spread:.0%}."
        )
        return Reply(question, "No", f"{sentence} {patterns}".strip())
    if patterns and explanation(best) == CURVE and not has_offspring:
        return Reply(question, "Only as the rate changes", patterns)
    delay = typical_delay(comparison._verdict.described.fit) or math.inf
    return Reply(question, "Yes", f"{_after_an_event(data, 10 * delay)} {patterns}".strip())


def _fitted_cycle(best: Entry) -> str:
    data = best.fit.events
    periods = [x.period for x in parts_of(best.fit.model, Sinusoid).values()]
    if periods and periods[0] < data.end / 2:
        return f"The rate has a cycle of {data.clock.duration(periods[0])}."
    return ""


def _after_an_event(data: Data, longest: float) -> str:
    """The time after an event in which the excess of further events stands out most."""
    shortest = data.bin_width or float(np.quantile(data.gaps[data.gaps > 0], 0.01))
    lags = round_lengths(data.clock)
    lags = lags[(lags > 0.99 * shortest) & (lags <= max(min(data.end / 10, longest), 3 * shortest))]
    if data.bin_width:
        lags = np.unique(np.rint(np.append(lags, shortest) / shortest)) * shortest
    edges = np.append(0.0, lags)
    ratios = np.cumsum(palm_estimate(data, edges) * np.diff(edges)) / lags * data.mean_gap
    best = int(np.argmax((ratios - 1) * np.sqrt(lags)))
    if ratios[best] < 1.05:
        return _scatter(data)
    more = f"{ratios[best] - 1:.0%} more often than"
    if ratios[best] >= 1.95:
        more = f"{roughly(ratios[best])} times as often as"
    length = data.clock.duration(lags[best]).removeprefix("1 ")
    return f"In the {length} after an event, others come {more} on average."


def _scatter(data: Data) -> str:
    if not isinstance(data, Counts):
        return "But only weakly: an event hardly raises the rate of those after it."
    counts = data.counts[data.scored]
    factor = roughly(counts.var() / counts.mean())
    return f"The counts vary {factor} times as much as those of a Poisson process."


def process(result: Fit, label: str, is_close: bool = True) -> Reply:
    """is_close: for a model without triggering, whether one with it fits nearly as well."""
    question, model = "Which Hawkes process fits?", result.model
    if model.spectral_radius > 0 and model.has_parents and main_delay(result):
        return Reply(question, label, _estimates(result))
    rate = result.events.clock.rate(1 / result.events.mean_gap, finest=result.events.bin_width)
    better = "as well" if is_close else "clearly better"
    if not model.has_parents and model.spectral_radius > 0:
        return Reply(question, label, f"The mean rate is {rate}.")
    sentence = f"A model with no triggering fits {better}: {label}, with a mean rate of {rate}."
    return Reply(question, "None is needed", sentence)


def _estimates(result: Fit) -> str:
    """With the intervals of `Fit.table`, so that Export has the same numbers."""
    data, table = result.events, result.table()[["estimate", "lower_95", "upper_95"]]
    clock, share = data.clock, offspring_share(result.model, data)

    def row(path: str) -> tuple[float, ...]:
        """The estimate, and its interval if that has two ends."""
        value, low, high = table.loc[path]
        return (value, low, high) if low < high < math.inf else (value,)

    ratio = "The data do not determine its η. It has"
    if "branching_ratio" in table.index and not rests_on_unseen_delays(result):
        value, *ends = row("branching_ratio")
        places = 2 if value >= 0.01 else 4
        if ends:
            ratio = f"It has η = {value:.{places}f} ({ends[0]:.{places}f} to {ends[1]:.{places}f}),"
        elif "branching_ratio" in result.fixed:
            ratio = f"It has η = {value:.2f},"
    if (typical_delay(result) or 0.0) < (shortest := shortest_real_delay(data) / 2):
        delay = f"a delay of under {clock.duration(data.bin_width or shortest)}"
    elif result.model.streams[0].links[0].delay.cdf(data.end) < 0.1:
        delay = "a delay that is longer than the record"
    elif "delay.mean" in table.index and not rests_on_unseen_delays(result):
        delay = f"a mean delay of {clock.duration(*row('delay.mean'))}"
    else:
        delay = f"a median delay of {clock.duration(*_median_delay(result))}"
    if reach := typical_reach(result):
        delay += f", a median distance of {cast(Events, data).projection.distance(reach)}"
    rate = f"{clock.rate((1 - share) / data.mean_gap, finest=data.bin_width)} on average"
    if result.model.streams[0].immigration.variant == "poisson":
        rate = clock.rate(*row("immigration.rate"), finest=data.bin_width)
    return f"{ratio} {delay} and a background of {rate}."


def _median_delay(result: Fit) -> tuple[float, ...]:
    """Its interval is the normal one on the log scale."""
    (coordinates, point, spread), median = result._neighbourhood, typical_delay(result) or 0.0

    def moved(step: np.ndarray) -> float:
        there = replace(result, model=coordinates.model(point + 1e-5 * step))
        return math.log((typical_delay(there) or median) / median) / 1e-5

    errors = quick_table(result)["std_error"].filter(like="delay.")
    error = math.hypot(*map(moved, spread.T)) if np.isfinite(errors).all() else math.inf
    return tuple(median * np.exp([0, -1.96 * error, 1.96 * error])) if 0 < error < 1 else (median,)


def triggering(comparison: Comparison, suggested: Comparison | None = None) -> Reply:
    """suggested: the comparison under an assumption that would settle the question."""
    verdict, question = comparison._verdict, "Do the events trigger each other?"
    word, sentence = verdict.excitation.capitalize(), finding(verdict, with_delay=False)
    if suggested:
        word, verdict = "That depends", suggested._verdict
        sentence = finding(verdict, with_delay=False)
    elif verdict.high - verdict.low > _SAYS_NOTHING and not verdict.steady_for:
        sentence = verdict.doubt
    if verdict.is_rejected:
        word = "Do not rely on this"
    if verdict.steady_for:
        sentence = f"{condition(verdict)}, {sentence}"
    return Reply(question, word, sentence[:1].upper() + sentence[1:])
