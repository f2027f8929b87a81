"""Fit the usual models to one data set, rank them, and say what follows."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import partial
from html import escape
from typing import Any, cast

import pandas as pd

from rhawkes_core.data.base import Data, check_data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events
from rhawkes_core.data.recording import is_coarse, may_repeat_rows, merged
from rhawkes_core.data.sequences import Sequences
from rhawkes_core.diagnostics.completeness import completeness_warnings
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.likelihood_ratio import likelihood_ratio
from rhawkes_core.fitting.result import Fit
from rhawkes_core.progress import Progress, each, portion, pulsing, report
from rhawkes_core.verdict.answer import headline, reason
from rhawkes_core.verdict.best_model import adequacy, cut_short, inhibition, strength
from rhawkes_core.verdict.contest import Models, contest, entries_in, work_limit
from rhawkes_core.verdict.entries import CUT_SHORT, Entry
from rhawkes_core.verdict.held_out_scores import held_out_score
from rhawkes_core.verdict.in_space import about_places, shows_spread
from rhawkes_core.verdict.rule import Verdict, decide, with_ties_either_way

_NAMED = "That holds only among the models that were named."
_BOTH_WAYS = "Rows with the same time were tried as separate events and as one. This is for one."


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """The result of `compare`. Models are named as in the index of `table`.

    Attributes
    ----------
    excitation : "yes", "no" or "unclear": whether the events trigger each other.
    offspring_range : (low, high), the share of triggered events that the data allow. It starts
        above 0 only with a "yes".
    verdict : that answer and its reasons in words, with every warning that bears on it.
    best : the name of the model with the lowest BIC, which the verdict describes.
    table : a row per model, sorted by AIC. Its parameters, AIC and BIC include the cost of a search
        for a period or for breaks, and leave out any law of the marks. `held_out` is the
        log-likelihood of the last fifth of the data, or of every fifth sequence, after a fit to
        the rest. `branching_ratio` is as fitted, determined or not; `offspring_share` always is.
    fits : each model's Fit.
    ratio_tests : a row for each pair of which one model is a special case of the other.
    skipped : the models that could not be fitted, and why.

    References
    ----------
    Kass and Raftery (1995), for the scale of BIC.

    Examples
    --------
    >>> events = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.6, rh.Exponential(0.1)), 200, seed=1)
    >>> rh.compare(events, ["poisson", "hawkes"]).best
    'hawkes'
    """

    table: pd.DataFrame
    fits: dict[str, Fit]
    ratio_tests: pd.DataFrame
    verdict: str
    skipped: dict[str, str]
    excitation: str = field(kw_only=True)
    best: str = field(kw_only=True)
    offspring_range: tuple[float, float] = field(kw_only=True, default=(0.0, 1.0))
    _verdict: Verdict | None = field(kw_only=True, default=None)

    def __repr__(self) -> str:
        return f"{self.table.to_string(float_format='{:.3f}'.format)}\n{self.verdict}"

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in self.verdict.splitlines())
        return paragraphs + self.table.to_html(float_format="{:.3f}".format)


def compare(
    events: Data | Fit | Sequence[Fit] | Mapping[str, Fit],
    models: Models = None,
    *,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Comparison:
    """Fit and rank models with offspring and without, and say whether events trigger each other.

    Parameters
    ----------
    events : Events, Sequences or Counts. Marks and places are used if there are any. Or a list or
        a dictionary of fits to the same data, which then stand for the models too.
    models : a list of your own models, of fits, or of names of the usual models; or a dictionary
        from names of your choice to those. A fit holds what it held before, and a model whose
        branching ratio is 0 keeps it at 0. By default all the usual ones that suit the data,
        whose number may grow. Each of those has a limit on its work, and the verdict names any
        that reached it. Named models have none.
    progress : called with the share of the work done, from 0 to 1.
    executor : runs the fits side by side. The result does not depend on it.

    Returns
    -------
    Comparison

    References
    ----------
    Wheatley, Filimonov and Sornette (2016) show how a changing rate passes for self-excitation.

    Examples
    --------
    >>> truth = rh.Hawkes(rh.Poisson(1), 0.6, rh.Exponential(0.1))
    >>> own = {"mine": truth, "flat": "poisson"}
    >>> rh.compare(rh.simulate(truth, 200, seed=1), own).excitation
    'yes'
    """
    data, models = _data_and_models(events, models)

    def settled(found: Verdict, noted: Progress) -> tuple[Verdict, str]:
        if to_bin:
            return _on_counts(cast(Events, data), found, noted, executor)
        if once := _verdict_on(merged(data), noted, executor):
            return with_ties_either_way(found, once), _BOTH_WAYS
        return found, ""

    to_bin = is_coarse(data) and not shows_spread(data)  # Counts would lose the places.
    recast = models is None and (to_bin or may_repeat_rows(data))
    return _compared(data, models, settled if recast else None, progress, executor, held_out=True)


def _data_and_models(given: Any, models: Models) -> tuple[Data, Models]:
    values = list(given.values()) if isinstance(given, Mapping) else given
    fits = values if isinstance(values, list | tuple) and values else [given]
    if not all(isinstance(fit, Fit) for fit in fits):
        check_data(given)
        return given, models
    if models is not None:
        raise InputError("The fits are the models to compare. To add others, give the data first.")
    data = fits[0].events
    if not all(_are_same(data, fit.events) for fit in fits):
        raise InputError(
            "These fits are to different data, so their likelihoods cannot be ranked. "
            "Fit each model to the same data."
        )
    return data, given


def _are_same(one: Events | Sequences | Counts, other: Events | Sequences | Counts) -> bool:
    return one is other or (
        (one.start, one.exposure) == (other.start, other.exposure)
        and one.to_frame().equals(other.to_frame())
    )


def compare_as_read(events: Data, unmerged: Data | None, progress: Progress) -> Comparison:
    """For the app, which has binned or merged the data already, unless the visitor declined.

    The held-out scores are left blank. They cannot change the answer, and take time.
    """

    def settled(found: Verdict, noted: Progress) -> tuple[Verdict, str]:
        kept = _verdict_on(cast(Data, unmerged), noted, None)
        return (with_ties_either_way(kept, found), _BOTH_WAYS) if kept else (found, "")

    return _compared(events, None, None if unmerged is None else settled, progress, None)


def _compared(
    events: Data,
    models: Models,
    settled: Callable[[Verdict, Progress], tuple[Verdict, str]] | None,
    progress: Progress,
    executor: Executor | None,
    held_out: bool = False,
) -> Comparison:
    """settled: the verdict once the recording can no longer mislead it, and what that took."""
    with pulsing(progress) if progress else nullcontext() as noted:
        weighed = 0.85 if held_out else 0.95
        share = 0.5 if settled else weighed
        outcomes = contest(events, models, portion(noted, 0.0, share), executor)
        if not (entries := entries_in(outcomes)):
            raise InputError(str(next(iter(outcomes.values()))))
        found, remark = decide(entries.values()), "" if models is None else _NAMED
        if settled:
            found, remark = settled(found, portion(noted, share, weighed))
        scores: list[float | None] = [None] * len(entries)
        if held_out:
            score = partial(held_out_score, work_limit(events, models) / 3)
            scores = each(score, list(entries.values()), portion(noted, weighed, 1.0), executor)
        best = min(entries, key=lambda name: entries[name].bic)
        lines = _in_words(found, remark, entries[best], entries)
    report(progress, 1.0)
    return Comparison(
        _table(entries, scores),
        {name: entry.fit for name, entry in entries.items()},
        _ratio_tests(entries),
        "\n".join(lines),
        {name: why for name, why in outcomes.items() if isinstance(why, str)},
        excitation=found.excitation,
        best=best,
        offspring_range=(found.low, found.high),
        _verdict=found,
    )


def _verdict_on(data: Data, progress: Progress, executor: Executor | None) -> Verdict | None:
    entries = entries_in(contest(data, None, progress, executor))
    return decide(entries.values()) if entries else None


def _on_counts(
    events: Events, as_given: Verdict, progress: Progress, executor: Executor | None
) -> tuple[Verdict, str]:
    with suppress(InputError):  # There may be too many bins.
        if found := _verdict_on(events.binned(), progress, executor):
            return found, "The times are coarse, so this rests on the counts in each step."
    return as_given, ""


def _in_words(found: Verdict, remark: str, best: Entry, entries: Mapping[str, Entry]) -> list[str]:
    data, triggering = best.fit.events, found.triggering
    support = [
        remark,
        about_places(data),
        reason(found),
        strength(triggering) if triggering and found.low > 0 else "",
        inhibition(best, entries, found.excitation),
        adequacy(best, entries),
    ]
    cautions = [
        *data.warnings,
        *completeness_warnings(data),
        *best.fit.warnings,
        cut_short(entries),
    ]
    lines = [headline(found), " ".join(filter(None, support)), *cautions]
    return [line for line in dict.fromkeys(lines) if line and line != CUT_SHORT]


def _table(entries: Mapping[str, Entry], held_out: list[float | None]) -> pd.DataFrame:
    rows = {name: entries[name].row(x) for name, x in zip(entries, held_out, strict=True)}
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
    table = table.astype(dict.fromkeys([*MAIN_CHECKS, "held_out"], "Float64"))
    return table.sort_values("aic", kind="stable")


def _ratio_tests(entries: Mapping[str, Entry]) -> pd.DataFrame:
    tests = [
        (smaller, larger, *likelihood_ratio(entries[smaller].fit, entry.fit))
        for larger, entry in entries.items()
        for smaller in entry.candidate.contains
        if smaller in entries and not entries[smaller].candidate.own
    ]
    return pd.DataFrame(tests, columns=["smaller", "larger", "statistic", "p_value", "reference"])
