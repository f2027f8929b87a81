"""Which models a comparison fits, and in what order."""

import math
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any, cast

from rhawkes_core.data.base import Data, check_data
from rhawkes_core.errors import InputError, names_in, one_of
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.models.catalogue import Candidate, candidates
from rhawkes_core.models.fitted import Fitted
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, each, portion, report
from rhawkes_core.verdict.entries import Entry, enter, searched_further
from rhawkes_core.verdict.in_space import shows_spread, spatial_entries
from rhawkes_core.verdict.share_range import STRONG

Named = Iterable[Model | Fitted | str] | Mapping[str, Model | Fitted | str]
Models = Named | None
Outcomes = dict[str, Entry | str]
_OUT_OF_REACH = 200
"""In BIC."""
_UNLIKE = "It gives all groups one background, but they differ far too much for that."


def entries_in(outcomes: Outcomes) -> dict[str, Entry]:
    return {name: entry for name, entry in outcomes.items() if isinstance(entry, Entry)}


def work_limit(data: Data, models: Models) -> float:
    """For each fit. Models that the user named have none."""
    return usual_allowance(data) if models is None else math.inf


def contest(data: Data, models: Models, progress: Progress, executor: Executor | None) -> Outcomes:
    """Each model's entry, or the reason why it has none."""
    check_data(data)
    outcomes: Outcomes = {}
    limit = work_limit(data, models)

    def fit_all(due: dict[str, Candidate], start: float, stop: float) -> None:
        done = entries_in(outcomes) if models is None else {}
        jobs = [
            (candidate, [done[name].fit.model for name in candidate.builds_on])
            if done.keys() >= set(candidate.builds_on)
            else (candidate, [])
            for candidate in due.values()
        ]
        found = each(partial(enter, data, limit), jobs, portion(progress, start, stop), executor)
        outcomes.update(zip(due, found, strict=True))

    if models is not None:
        fit_all(_named(models), 0.0, 1.0)
        return outcomes
    share = 0.3 if shows_spread(data) else 1.0
    progress, in_space = portion(progress, 0.0, share), portion(progress, share, 1.0)
    usual = {name: x for name, x in candidates().items() if x.suits(data)}
    unasked = {name: candidate for name, candidate in usual.items() if not candidate.follows}
    first = {name: x for name, x in unasked.items() if not x.builds_on}
    if is_grouped := len(data.each_run) > 1:
        fit_all({name: x for name, x in first.items() if not _is_dear(x)}, 0.0, 0.25)
        if _groups_lead(entries_in(outcomes)):
            outcomes |= {name: _UNLIKE for name, x in unasked.items() if _is_dear(x)}
    fit_all({name: x for name, x in first.items() if name not in outcomes}, 0.25 * is_grouped, 0.4)
    fit_all({name: x for name, x in unasked.items() if name not in outcomes}, 0.4, 0.8)
    searched = {"hawkes"}
    _search_the_leaders(outcomes, searched, limit)
    leaders = _leaders(entries_in(outcomes))
    fit_all({name: x for name, x in usual.items() if not leaders.isdisjoint(x.follows)}, 0.85, 0.95)
    _search_the_leaders(outcomes, searched, limit)
    if entries := entries_in(outcomes):
        best = min(entries, key=lambda name: entries[name].bic)
        outcomes[best] = searched_further(entries[best], limit, to_the_end=True)
    outcomes = {name: outcomes[name] for name in usual if name in outcomes}
    outcomes |= spatial_entries(data, entries_in(outcomes), in_space)
    report(in_space, 1.0)
    return outcomes


def _is_dear(candidate: Candidate) -> bool:
    background = candidate.model.streams[0].immigration
    is_plain = background.steady and not candidate.has_offspring
    return background.has_bursts or (isinstance(background, Renewal) and not is_plain)


def _groups_lead(entries: Mapping[str, Entry]) -> bool:
    """Whether differences between the runs explain far more than even triggering does."""
    near = min((x.bic for x in entries.values()), default=0.0) + _OUT_OF_REACH
    return {x.background.needs_groups for x in entries.values() if x.bic < near} == {True}


def _search_the_leaders(outcomes: Outcomes, searched: set[str], limit: float) -> None:
    """The best model on each side gets every start, unless it is too far behind to matter."""
    entries = entries_in(outcomes)
    ranked = sorted(entries, key=lambda name: entries[name].bic)
    for side in (True, False):
        name = next((x for x in ranked if entries[x].candidate.has_offspring == side), None)
        if (
            name
            and name not in searched
            and entries[name].bic < entries[ranked[0]].bic + 2 * STRONG
        ):
            outcomes[name] = searched_further(entries[name], limit)
            searched.add(name)


def _leaders(entries: Mapping[str, Entry]) -> set[str]:
    """The models that call for their followers.

    One that wins without offspring has to be tried with them, or "no" would be unfair. One that
    wins with them has to be tried on a moving background, or "yes" would be.
    """
    scores = {
        name: entry.bic + (STRONG if entry.candidate.has_offspring else 0)
        for name, entry in entries.items()
        if entry.fit.model.has_parents and not entry.candidate.follows
    }
    followed = {name for candidate in candidates().values() for name in candidate.follows}
    moving = {name for name in scores if entries[name].candidate.any_delay}
    leaders = {min(scores.keys() - moving, key=scores.__getitem__, default="")}
    # Another delay and a moving background may each beat the classical model, and be best together.
    classical = scores.get("hawkes", -math.inf)
    better = {name for name, score in scores.items() if score < classical - STRONG}
    bases = {name for x in candidates().values() if x.any_delay for name in x.follows}
    drifting = [scores[x] for x in better & moving if entries[x].candidate.has_offspring]
    if drifting and (base := min(better & bases, key=scores.__getitem__, default="")):
        both_gains = scores[base] + min(drifting) - classical
        leaders.add(base if both_gains < min(scores.values()) + _OUT_OF_REACH else "")
    return (leaders | _shared_curve(entries)) & followed


def _shared_curve(entries: Mapping[str, Entry]) -> set[str]:
    """If the groups differ and also move together, offspring would stand in for one of the two."""
    bics = {name: x.bic for name, x in entries.items() if not x.candidate.has_offspring}
    curves = [name for name in bics if isinstance(entries[name].background, Poisson)]
    if not {"poisson", "own-rates"} <= bics.keys():
        return set()
    best = min(curves, key=bics.__getitem__)
    gains = [bics["poisson"] - bics[name] for name in (best, "own-rates")]
    is_near = bics["poisson"] - sum(gains) < min(bics.values()) + _OUT_OF_REACH
    return {best} if min(gains) > STRONG and is_near else set()


def _by_name(models: object) -> dict[str, Model | Fitted | str]:
    """A model or a fit in a list is named after its families, with a number if that is taken."""
    named: dict[str, Model | Fitted | str] = {}
    is_list = isinstance(models, Iterable) and not isinstance(models, str)
    for given in cast(Iterable[Any], models if is_list else [models]):
        if isinstance(model := given.model if isinstance(given, Fitted) else given, Model):
            number = f" ({len(named) + 1})" if model.caption in named else ""
            named[model.caption + number] = given
        else:
            named |= {name: name for name in names_in([given], "models")}
    return named


def _named(models: Named) -> dict[str, Candidate]:
    if not isinstance(models, Mapping):
        models = _by_name(models)
    if not models:
        raise InputError("There is no model to compare. Name at least one.")
    chosen = {str(name): _candidate(str(name), model) for name, model in models.items()}
    if len({len(candidate.model.streams) for candidate in chosen.values()}) > 1:
        raise InputError(
            "Models with different numbers of streams explain different things, so their "
            "likelihoods cannot be ranked. Compare them apart."
        )
    return chosen


def _candidate(name: str, model: Model | Fitted | str) -> Candidate:
    if isinstance(model, Fitted):
        return Candidate(name, model.model, tuple(model.fixed), own=True)
    if isinstance(model, str):
        return candidates()[one_of(model, candidates(), "A model")]
    check_model(model)
    ratios = [path for path in slots(model) if path.startswith("branching")]
    return Candidate(name, model, tuple(ratios) if model.spectral_radius == 0 else (), own=True)
