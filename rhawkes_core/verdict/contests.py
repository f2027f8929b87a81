"""The contests that a verdict rests on. There are two, if the way of recording could mislead it."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events
from rhawkes_core.data.recording import is_coarse, may_repeat_rows, merged
from rhawkes_core.errors import InputError
from rhawkes_core.progress import Progress, portion
from rhawkes_core.verdict.contest import Models, Outcomes, contest, entries_in
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.in_space import shows_spread

T = TypeVar("T")
_IN_STEPS = "The times are coarse, so this rests on the counts in each step."
_NAMED = "That holds only among the models that were named."
_BOTH_WAYS = "Rows with the same time were tried as separate events and as one. This is for one."


@dataclass(frozen=True, eq=False)
class Contests:
    """as_given: each model's entry for the data as they are, or the reason why it has none.

    recast: the entries that the verdict rests on, if the data had to be binned or merged.
    with_ties: the entries for the rows with their ties, where the verdict rests on merged ones.
    """

    as_given: Outcomes
    recast: Mapping[str, Entry] | None = None
    with_ties: Mapping[str, Entry] | None = None
    remark: str = ""
    _made: dict[tuple[str, float], Any] = field(default_factory=dict)

    @property
    def entries(self) -> dict[str, Entry]:
        return entries_in(self.as_given)

    def once(self, what: str, steady_for: float, make: Callable[[], T]) -> T:
        """What follows under each assumption is kept, so that a slider can go back and forth."""
        if (what, steady_for) not in self._made:
            self._made.setdefault((what, steady_for), make())
        return cast(T, self._made[what, steady_for])


def _outcomes(data: Data, models: Models, progress: Progress, pool: Executor | None) -> Outcomes:
    outcomes = contest(data, models, progress, pool)
    if not entries_in(outcomes):
        raise InputError(next(x for x in outcomes.values() if isinstance(x, str)))
    return outcomes


def _entries(data: Data, progress: Progress, pool: Executor | None) -> dict[str, Entry]:
    return entries_in(contest(data, None, progress, pool))


def hold_contests(
    data: Data, models: Models, progress: Progress, pool: Executor | None
) -> Contests:
    to_bin = is_coarse(data) and not shows_spread(data)  # Counts would lose the places.
    if models is not None or not (to_bin or may_repeat_rows(data)):
        remark = "" if models is None else _NAMED
        return Contests(_outcomes(data, models, progress, pool), remark=remark)
    given, later = _outcomes(data, None, portion(progress, 0, 0.5), pool), portion(progress, 0.5, 1)
    with suppress(InputError):  # There may be too many bins.
        if to_bin and (binned := _entries(cast(Events, data).binned(), later, pool)):
            return Contests(given, binned, remark=_IN_STEPS)
    if not to_bin and (once := _entries(merged(data), later, pool)):
        return Contests(given, once, entries_in(given), _BOTH_WAYS)
    return Contests(given)


def contests_as_read(
    data: Data, unmerged: Data | None, progress: Progress, pool: Executor | None
) -> Contests:
    """For the app, which has binned or merged the data already, unless the visitor declined."""
    share = 1.0 if unmerged is None else 0.5
    given = _outcomes(data, None, portion(progress, 0.0, share), pool)
    if unmerged and (tied := _entries(unmerged, portion(progress, share, 1.0), pool)):
        return Contests(given, with_ties=tied, remark=_BOTH_WAYS)
    return Contests(given)
