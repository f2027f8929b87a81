"""Fit the usual models to one data set, rank them, and say what follows."""

import math
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from html import escape
from numbers import Real
from typing import Any

import pandas as pd

from rhawkes_core.data.base import Data, check_data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.diagnostics.completeness import completeness_warnings
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.likelihood_ratio import likelihood_ratio
from rhawkes_core.fitting.result import Fit
from rhawkes_core.progress import Progress, each, portion, pulsing, report
from rhawkes_core.verdict.answer import headline, reason
from rhawkes_core.verdict.assumption import allowed_by
from rhawkes_core.verdict.best_model import adequacy, cut_short, inhibition, strength
from rhawkes_core.verdict.contest import Models, work_limit
from rhawkes_core.verdict.contests import Contests, contests_as_read, hold_contests
from rhawkes_core.verdict.entries import CUT_SHORT, Entry, searched_further
from rhawkes_core.verdict.held_out_scores import held_out_score
from rhawkes_core.verdict.in_space import about_places, is_spatial
from rhawkes_core.verdict.rule import Verdict, decide, with_ties_either_way
from rhawkes_core.verdict.share_range import STRONG

Scores = list[float | None]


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
    steady_for : what was assumed about the background, or 0 if nothing was.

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
    steady_for: float = field(kw_only=True, default=0.0)
    _verdict: Verdict = field(kw_only=True)
    _support: str = field(kw_only=True)
    _warnings: tuple[str, ...] = field(kw_only=True)
    _contests: Contests = field(kw_only=True)

    def __repr__(self) -> str:
        return f"{self.table.to_string(float_format='{:.3f}'.format)}\n{self.verdict}"

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{escape(text)}</p>" for text in self.verdict.splitlines())
        return paragraphs + self.table.to_html(float_format="{:.3f}".format)


def compare(
    events: Data | Fit | Sequence[Fit] | Mapping[str, Fit],
    models: Models = None,
    *,
    steady_for: float | None = None,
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
    steady_for : what you know about the background: it takes at least this long to change, apart
        from the time of day, the weekday and the season. `math.inf` is a constant one. Quicker
        backgrounds are then left out, and the answer holds only if you are right.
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

    steady_for = _checked(steady_for)
    with _pulsing(progress) as noted:
        contests = hold_contests(data, models, portion(noted, 0.0, 0.85), executor)
        held_out = partial(held_out_score, work_limit(data, models) / 3)
        scoring = portion(noted, 0.85, 1.0)
        result = _comparison(contests, steady_for, lambda x: each(held_out, x, scoring, executor))
    report(progress, 1.0)
    return result


def _checked(steady_for: float | None) -> float:
    if steady_for is None or (isinstance(steady_for, Real) and steady_for >= 0):
        return float(steady_for or 0)
    raise InputError(
        f"steady_for must be a length of time in the unit of the data, or math.inf for a constant "
        f"background, but it is {steady_for!r:.40}."
    )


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


def compare_in_full(data: Data, progress: Progress = None) -> Comparison:
    """`compare` with its defaults, but without the held-out scores, which change no answer."""
    check_data(data)
    with _pulsing(progress) as noted:
        return _under(hold_contests(data, None, noted, None), 0.0)


def compare_as_read(
    events: Data, unmerged: Data | None, progress: Progress, executor: Executor | None = None
) -> Comparison:
    """The same for the app, which has binned or merged the data already."""
    with _pulsing(progress) as noted:
        return _under(contests_as_read(events, unmerged, portion(noted, 0.0, 0.9), executor), 0.0)


def assuming(comparison: Comparison, steady_for: float) -> Comparison:
    """The same comparison under another assumption. Only a few models are fitted again."""
    return _under(comparison._contests, steady_for)


def _pulsing(progress: Progress) -> AbstractContextManager[Progress]:
    return pulsing(progress) if progress else nullcontext()


def _under(contests: Contests, steady_for: float) -> Comparison:
    return contests.once("comparison", steady_for, lambda: _comparison(contests, steady_for))


def _comparison(
    contests: Contests, steady_for: float, score: Callable[[list[Entry]], Scores] | None = None
) -> Comparison:
    given = contests.entries
    winner = min(given, key=lambda name: given[name].bic)
    if not (entries := allowed_by(given, steady_for)):
        raise InputError("No model here has so steady a background. Add one, such as “hawkes”.")
    decisive = allowed_by(contests.recast, steady_for) if contests.recast else entries
    found = decide(decisive.values(), steady_for)
    if contests.with_ties:
        tied = decide(allowed_by(contests.with_ties, steady_for).values(), steady_for)
        found = with_ties_either_way(tied, found)
    for name, entry in entries.items():  # The app goes on with this fit, so it must be at its peak.
        if entry is found.described and entry is not given[winner] and _is_usual(entry):
            finish = partial(searched_further, entry, math.inf, to_the_end=True)
            entries[name] = contests.once(name, 0 if entry is given[name] else steady_for, finish)
            found = found.with_entry(entry, entries[name])
    loss = _least_bic(decisive) - _least_bic(contests.recast or given)
    found = found._replace(steady_for=steady_for, is_rejected=loss > STRONG)
    best = min(entries, key=lambda name: entries[name].bic)
    support, cautions = _in_words(found, contests.remark, entries[best], entries)
    return Comparison(
        _table(entries, score(list(entries.values())) if score else [None] * len(entries)),
        {name: entry.fit for name, entry in entries.items()},
        _ratio_tests(entries),
        "\n".join([headline(found), support, *cautions]),
        {name: why for name, why in contests.as_given.items() if isinstance(why, str)},
        excitation=found.excitation,
        best=best,
        offspring_range=(found.low, found.high),
        steady_for=steady_for,
        _verdict=found,
        _support=support,
        _warnings=cautions,
        _contests=contests,
    )


def _is_usual(entry: Entry) -> bool:
    """Such a fit stops just short of its peak, which is close enough only for ranking."""
    return not entry.candidate.own and not is_spatial(entry)


def _least_bic(entries: Mapping[str, Entry]) -> float:
    return min(entry.bic for entry in entries.values())


def _in_words(
    found: Verdict, remark: str, best: Entry, entries: Mapping[str, Entry]
) -> tuple[str, tuple[str, ...]]:
    """What supports the answer, and the warnings that bear on it."""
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
    kept = (x for x in dict.fromkeys(cautions) if x and x != CUT_SHORT and not found.answers(x))
    return " ".join(filter(None, support)), tuple(kept)


def _table(entries: Mapping[str, Entry], held_out: Scores) -> pd.DataFrame:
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
