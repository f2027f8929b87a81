"""Which of several columns of times is the event's own, judged by what they hold."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.cells.kinds import sample_rows
from rhawkes_core.reading.cells.numerals import numbers_among
from rhawkes_core.reading.messages import Ambiguous, listed
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.times.order import leap
from rhawkes_core.reading.times.reading import read_times

_DAY = 86400.0
_CLOSE_SCORES = 10


class _Times(NamedTuple):
    """values: in the sampled rows, NaN where there is none. Dates are in seconds."""

    names: list[str]
    values: Floats
    dated: bool
    zoned: bool

    @property
    def known(self) -> Floats:
        return self.values[~np.isnan(self.values)]

    @property
    def variety(self) -> int:
        return len(np.unique(self.known))

    @property
    def whole_days(self) -> bool:
        return not (self.known % _DAY).any()


def by_content(
    table: Table,
    chosen: list[str],
    others: list[list[str]],
    scores: dict[str, int],
    date_order: str | None,
    notes: list[str],
) -> list[str]:
    """The columns `chosen` by name, unless others are much fuller, or come first in each row."""
    best = _read(table, chosen, date_order) if others else None
    if best is None:
        return chosen
    found = (_read(table, names, date_order) for names in others)
    rivals = [each for each in found if each and each.dated >= best.dated and each.variety > 1]
    named = best
    for rival in rivals:
        first = _comes_first(rival, best) and not _is_carried_along(rival, best)
        if len(best.known) < 0.6 * len(rival.known) or first:
            best = rival
        elif _comes_first(best, rival) and _is_carried_along(best, rival):
            choices = {tuple(each.names): listed(each.names) for each in (rival, best)}
            cause = f"The rows follow {listed(rival.names)}, but {listed(best.names)} comes first."
            raise Ambiguous(f"{cause} Either could say when each event happened.", "time", choices)
    doubtful = [
        rival
        for rival in rivals
        if rival is not best
        and abs(scores[rival.names[0]] - scores[best.names[0]]) <= _CLOSE_SCORES
        and _is_unrelated(rival, best)
        and not _is_carried_along(rival, best)
    ]
    if best is not named:
        notes.append(f"{listed(named.names)} was passed over, as it is later or mostly empty.")
    if doubtful:
        notes.append(
            warning(
                f"the times could also be those in {listed(doubtful[0].names)}. Check that "
                f"{listed(best.names)} says when each event happened."
            )
        )
    return best.names


def end_of_spells(table: Table) -> list[str]:
    """Where each row starts as the one before stopped, run after run, the stops are the events."""
    head = table.rows(table.numeric_columns()[:30], np.arange(min(len(table), 1000)))
    numbers = {name: numbers_among(head.text(name).tolist()) for name in head.columns}
    for (_, starts), (name, stops) in pairwise(numbers.items()):
        if len(starts) == len(stops) and (stops >= starts).all() and (np.diff(starts) < 0).any():
            goes_on = np.diff(starts) > 0
            if (
                len(set(stops)) > 5
                and goes_on.sum() > 3
                and (starts[1:] == stops[:-1])[goes_on].all()
            ):
                return [name]
    return []


def _is_carried_along(early: _Times, late: _Times) -> bool:
    """As the time at which an order was placed is, on the rows of all that befalls it later."""
    earlier = np.mean(early.values > late.values) < 0.05 and late.variety >= 0.9 * early.variety
    return bool(earlier) and leap(late.known) < 0.1 < 0.5 < leap(early.known)


def _read(table: Table, names: list[str], date_order: str | None) -> _Times | None:
    try:
        line = read_times(
            table.rows(names, sample_rows(len(table), 3000)), names, None, date_order, []
        )
    except InputError:
        return None
    values = np.where(line.valid, line.ticks / (line.per_second or 1), np.nan)
    return _Times(names, values, line.dated, line.zone is not None)


def _lags(first: _Times, second: _Times) -> tuple[Floats, float]:
    """How much later the second is in each row, and by how much two copies of one time differ."""
    lags = second.values - first.values
    rough = first.whole_days or second.whole_days or first.zoned != second.zoned
    return lags[~np.isnan(lags)], _DAY if rough else 0.0


def _are_copies(lags: Floats, slack: float) -> bool:
    """The same moments, rounded or in another zone, with or without summer time."""
    in_zones = np.abs(lags).max() <= _DAY and np.abs((lags + 450) % 900 - 450).max() < 60
    return bool(np.abs(lags).max() < max(slack, 1.0) or (in_zones and np.ptp(lags) < 3700))


def _comes_first(rival: _Times, best: _Times) -> bool:
    """A date of birth or of joining comes first too, but by longer than the events last."""
    lags, slack = _lags(rival, best)
    if not best.dated or len(lags) < 3 or _are_copies(lags, slack):
        return False
    if len(rival.known) < 0.9 * len(best.known) or rival.variety < 0.7 * best.variety:
        return False
    reach = max(np.ptp(best.known), np.ptp(rival.known) * (best.variety < 0.7 * rival.variety))
    return bool((lags >= -slack).mean() > 0.95 and 0 < np.median(lags) < reach)


def _is_unrelated(rival: _Times, best: _Times) -> bool:
    """Whether nothing in the two columns says which is the event's own."""
    lags, slack = _lags(best, rival)
    if not best.dated or len(lags) < max(3, 0.9 * len(best.known)) or _are_copies(lags, slack):
        return False
    return bool((lags >= -slack).mean() <= 0.95 and rival.variety >= 0.7 * best.variety)
