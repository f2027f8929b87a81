"""What the best model says, in sentences: how strong its effect is, and whether it fits."""

from collections.abc import Mapping

import numpy as np

from rhawkes_core.diagnostics.remedies import what_residuals_show
from rhawkes_core.fitting.estimates import ROUGH
from rhawkes_core.fitting.result import Fit, omori_words, quick_table
from rhawkes_core.fitting.typical import main_delay
from rhawkes_core.models.nonlinear import NonlinearHawkes
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.share_range import STRONG


def rests_on_unseen_delays(result: Fit) -> bool:
    """Whether η counts many children that would come long after the data end."""
    delay = main_delay(result)
    return delay is not None and bool(delay.cdf(result.events.end / 4) < 0.9)


def determined_ratio(result: Fit) -> tuple[float, float, float] | None:
    """η with its quadratic interval, if the data determine it."""
    table = quick_table(result)
    if main_delay(result) is None or "branching_ratio" not in table.index:
        return None
    value, error, lower, upper, note = table.loc["branching_ratio"]
    narrow = note in ("", ROUGH) and error <= 0.3 and upper - lower < 0.7
    return (value, lower, upper) if narrow and not rests_on_unseen_delays(result) else None


def strength(best: Entry) -> str:
    """For a "yes"."""
    sentences = []
    if ratio := determined_ratio(best.fit):
        sentences.append(f"By that model, each event has about η = {ratio[0]:.2f} children.")
    elif rests_on_unseen_delays(best.fit):
        sentences.append(
            "The data do not determine the number of children per event, because many of them "
            "would come after the data end."
        )
    if constants := omori_words(best.fit):
        sentences.append(f"In Omori's law, {constants}.")
    return " ".join(sentences)


def adequacy(best: Entry, entries: Mapping[str, Entry]) -> str:
    by_aic = min(entries.values(), key=lambda entry: entry.scored.aic)
    ranking = f"{best.label} fits best by BIC"
    ranking += " and AIC." if by_aic is best else f", and {by_aic.label} by AIC."
    if None in best.p_values.values():
        return f"{ranking} There are not enough events to tell whether it fits."
    if not best.failed_tests:
        passes = f"The residual tests find no fault with {best.label}, which does not make it true."
        return f"{ranking} {passes}"
    shown = what_residuals_show(
        best.time_change(), best.failed_tests, bool(best.fit.events.bin_width)
    )
    passing = sorted(
        (entry for entry in entries.values() if not entry.failed_tests), key=lambda e: e.bic
    )
    if passing:
        *others, last = best.failed_tests
        tests = f"{', '.join(others)} and {last}" if others else last
        return (
            f"{ranking} But it fails {tests}, whereas {passing[0].label} passes every test. {shown}"
        )
    return f"{ranking} But none of them fits: the residual tests reject every one. {shown}"


def cut_short(entries: Mapping[str, Entry]) -> str:
    labels = [entry.label for entry in entries.values() if entry.cut_short]
    return f"These fits were cut short, and might do better: {', '.join(labels)}." if labels else ""


def inhibition(best: Entry, entries: Mapping[str, Entry], answer: str) -> str:
    """Regular gaps are a kind of holding back too, so a renewal model may well be the best."""
    nonlinear = [each for each in entries.values() if not each.fit.model.has_parents]
    chosen = min(nonlinear, key=lambda each: each.bic, default=best)
    model = chosen.fit.model
    if not isinstance(model, NonlinearHawkes) or model.excitation >= 0:
        return ""
    unchecked = [
        each.bic
        for each in entries.values()
        if each.fit.model.has_parents and each.background.takes_counts
    ]
    sure = chosen.bic < min(unchecked, default=-np.inf) - STRONG
    if chosen is not best and not (sure and answer == "no"):
        return ""
    ages = np.geomspace(1e-4 * model.delay.median, model.streams[0].links[-1].delay.reach, 2000)
    shares = model.respond(model.rate + model.effect(ages)) / model.respond(np.array([model.rate]))
    clock, low = best.fit.events.clock, shares.min()
    recovered = ages[shares.argmin() + (shares[shares.argmin() :] > (1 + low) / 2).argmax()]
    text = (
        f"The events {'' if sure else 'may '}hold each other back: by {chosen.label}, the rate "
        f"drops to {low:.0%} of its resting level after each, and is halfway back in "
        f"{clock.duration(recovered)}."
    )
    if shares.max() > 1.05:
        peak = clock.duration(ages[shares.argmax()])
        text += f" It then overshoots to {shares.max():.0%}, after {peak}."
    return f"{text} A recorder that is blind just after an event would look the same."
