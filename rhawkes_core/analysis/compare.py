"""Fit the usual models to one data set, rank them, and say what follows."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from rhawkes_core.data.base import Data, check_data
from rhawkes_core.diagnostics.diagnose import LEVEL, tabulate
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.errors import InputError, names_in, one_of
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.likelihood_ratio import likelihood_ratio
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.catalogue import Candidate, candidates
from rhawkes_core.progress import Progress, each, portion

CLOSE = 2
"""Models within this much AIC of the best are as good."""


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Models are named as in `table`, which is sorted by AIC.

    table: its parameters, AIC and BIC include the cost of a search for a period; `fits` do not.
    ratio_tests: a row for each pair of which one model is a special case of the other.
    skipped: the models that could not be fitted, and why.
    """

    table: pd.DataFrame
    fits: dict[str, Fit]
    ratio_tests: pd.DataFrame
    verdict: str
    skipped: dict[str, str]

    def __repr__(self) -> str:
        return f"{self.table.to_string(float_format='{:.3f}'.format)}\n{self.verdict}"


def _attempt(events: Data, progress: Progress, candidate: Candidate) -> Fit | str:
    try:
        return fit(candidate.start(events), events, fixed=candidate.fixed, progress=progress)
    except InputError as error:
        return str(error)


def compare(
    events: Data,
    models: Iterable[str] | None = None,
    *,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Comparison:
    """Fit and rank `models`, by default all that are on offer. Their number may grow."""
    check_data(events)
    suited = [name for name, candidate in candidates().items() if candidate.suits(events)]
    names = suited if models is None else names_in(models, "models")
    if not names:
        raise InputError("There is no model to compare. Name at least one.")
    chosen = [candidates()[one_of(name, candidates(), "A model")] for name in names]
    if executor:
        outcomes = each(partial(_attempt, events, None), chosen, progress, executor)
    else:  # One fit of large data is long enough to need reports from within.
        parts = [portion(progress, k / len(names), (k + 1) / len(names)) for k in range(len(names))]
        outcomes = [_attempt(events, *pair) for pair in zip(parts, chosen, strict=True)]
    found = dict(zip(names, outcomes, strict=True))
    fits = {name: outcome for name, outcome in found.items() if isinstance(outcome, Fit)}
    skipped = {name: outcome for name, outcome in found.items() if isinstance(outcome, str)}
    if not fits:
        raise InputError(next(iter(skipped.values())))

    table = pd.DataFrame.from_dict({name: _row(name, fits[name]) for name in fits}, orient="index")
    table = table.sort_values("aic", kind="stable").rename_axis("name")
    table = table.astype(dict.fromkeys(MAIN_CHECKS, "Float64"))
    tests = [
        (smaller, larger, *likelihood_ratio(fits[smaller], fits[larger]))
        for larger in fits
        for smaller in candidates()[larger].contains
        if smaller in fits
    ]
    verdict = " ".join([*events.warnings, _verdict(table)])
    columns = ["smaller", "larger", "statistic", "p_value", "reference"]
    return Comparison(table, fits, pd.DataFrame(tests, columns=columns), verdict, skipped)


def _row(name: str, result: Fit) -> dict[str, object]:
    tests = tabulate(time_change(result.model, result.events), checks=MAIN_CHECKS)
    freedom = result.degrees_of_freedom + result.model.search_cost(result.events)
    result = replace(result, degrees_of_freedom=freedom)
    return {
        "model": candidates()[name].label,
        "parameters": result.degrees_of_freedom,
        "log_likelihood": result.log_likelihood,
        "aic": result.aic,
        "bic": result.bic,
        "branching_ratio": result.model.spectral_radius,
        **tests["p_value"].to_dict(),
    }


def _verdict(table: pd.DataFrame) -> str:
    """Which fits best, whether any fits at all, and how much η depends on the choice."""
    best, by_bic = table.iloc[0], table.loc[table["bic"].idxmin(), "model"]
    rivals = table["model"][table["aic"] < best["aic"] + CLOSE].iloc[1:]
    ranking = f"{best['model']} fits best by AIC"
    ranking += " and BIC." if by_bic == best["model"] else f", and {by_bic} by BIC."
    if len(rivals):
        ranking += f" About as good: {', '.join(rivals)}."

    name = best["model"]
    p_values = table[list(MAIN_CHECKS)]
    rejections = (p_values < LEVEL).fillna(False)
    passing = table["model"][~rejections.any(axis="columns")]
    if p_values.isna().any(axis=None):
        adequacy = "There are not enough events to tell whether any of them fits."
    elif not rejections.iloc[0].any():
        adequacy = f"The residual tests find no fault with {name}, which does not make it true."
    elif len(passing):
        failed = " and ".join(rejections.columns[rejections.iloc[0]])
        adequacy = f"But {name} fails {failed}, whereas {passing.iloc[0]} passes every test."
    else:
        adequacy = "But none of them fits: the residual tests reject every one."

    ratios = table["branching_ratio"][[not candidates()[key].fixed for key in table.index]]
    ratio = f"The best by AIC puts η at {best['branching_ratio']:.2f}."
    if len(ratios) > 1:
        depends = (
            "so it depends on the model" if ratios.max() - ratios.min() > 0.1 else "so it is stable"
        )
        ratio += f" Models with offspring give {ratios.min():.2f} to {ratios.max():.2f}, {depends}."
    return f"{ranking} {adequacy} {ratio}"
