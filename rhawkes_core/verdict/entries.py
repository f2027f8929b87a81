"""One candidate, fitted and scored: what a row of the comparison holds."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, cast

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.diagnostics.diagnose import LEVEL, run_checks
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import TimeChange, time_change
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.models.catalogue import Candidate
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.verdict.quick_fits import quick_fit, searched_again

CUT_SHORT = (
    "This fit was cut short, so that it would not hold up the comparison. Fitting the model on "
    "its own may find a better one."
)


class Entry(NamedTuple):
    """scored: the fit for ranking, with what searching took, and without a law of the marks.

    Places count by what they gain over one map for all events.
    """

    candidate: Candidate
    fit: Fit
    scored: Fit
    searched: float
    offspring_share: float
    p_values: dict[str, float | None]
    cut_short: bool

    @property
    def label(self) -> str:
        return self.candidate.label

    @property
    def background(self) -> Immigration:
        return self.fit.model.streams[0].immigration

    @property
    def bic(self) -> float:
        return self.scored.bic

    @property
    def failed_tests(self) -> list[str]:
        return [name for name, p in self.p_values.items() if p is not None and p < LEVEL]

    def time_change(self) -> TimeChange:
        return time_change(self.fit.model, self.fit.events)

    def row(self, held_out: float | None) -> dict[str, object]:
        return {
            "model": self.label,
            "parameters": self.scored.degrees_of_freedom,
            "log_likelihood": self.scored.log_likelihood,
            "aic": self.scored.aic,
            "bic": self.bic,
            "branching_ratio": self.fit.model.spectral_radius,
            **self.p_values,
            "offspring_share": self.offspring_share,
            "held_out": held_out,
            "cut_short": self.cut_short,
        }


def enter(data: Data, limit: float, job: tuple[Candidate, Sequence[Model]]) -> Entry | str:
    """The entry, or why there is none. The job is the candidate, and the fits that it builds on."""
    candidate, guides = job
    try:
        with allowance(limit * (2 if candidate.layouts else 1)) as granted:
            if candidate.own:
                method = "em" if candidate.model.smoothed else "mle"
                result, searched = fit(candidate.model, data, method, candidate.fixed), 0.0
            else:
                result, searched = quick_fit(data, candidate, guides)
        was_to_inhibit = not (candidate.own or candidate.model.has_parents)
        if was_to_inhibit and result.model.streams[0].links[0].ratio >= 0:
            return "It finds that no event holds the next back, which leaves a Hawkes model."
        return scored_entry(candidate, result, searched, granted.cut)
    except InputError as error:
        return error.note


def searched_further(entry: Entry, limit: float, to_the_end: bool = False) -> Entry:
    """The entry after a search from every start, or after one that goes on `to_the_end`."""
    try:
        with allowance(math.inf if to_the_end else 2 * limit) as granted:
            result = searched_again(entry.fit, entry.candidate, every_start=not to_the_end)
        gain = result.log_likelihood - entry.fit.log_likelihood
        if gain < 0.05 and not to_the_end:
            return entry
        if gain < 0.05:  # Too little to show in the other scores.
            return entry._replace(
                fit=result, scored=_for_ranking(result, entry.searched), cut_short=False
            )
        return scored_entry(entry.candidate, result, entry.searched, granted.cut)
    except InputError:
        return entry


def scored_entry(
    candidate: Candidate, result: Fit, searched: float = 0.0, cut: bool = False
) -> Entry:
    if cut:
        result = replace(result, warnings=(*result.warnings, CUT_SHORT))
    scored, share = _for_ranking(result, searched), offspring_share(result.model, result.events)
    tests = run_checks(time_change(result.model, result.events), checks=MAIN_CHECKS)
    p_values = {name: outcome.p_value for name, outcome in tests.items()}
    return Entry(candidate, result, scored, searched, share, p_values, cut)


def _for_ranking(result: Fit, searched: float) -> Fit:
    model, data = result.model, result.events
    of_marks = len(model.blocks.get(MARKS, set()) - result.fixed)
    value = result.log_likelihood
    if MARKS in model.blocks:
        value = log_likelihood(model, data, of="times")
    if isinstance(model, SpatialHawkes):  # In time alone, all events fall on one map.
        value -= replace(model, background=None).place_term(cast(Timed, data))
    if not math.isfinite(value):
        raise InputError("The data are all but impossible under this model.")
    freedom = result.degrees_of_freedom + searched + model.search_cost(data) - of_marks
    return replace(result, degrees_of_freedom=freedom, _log_likelihood=value)
