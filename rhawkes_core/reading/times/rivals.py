"""Which of several columns of times is the event's own, judged by what they hold."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.cells.kinds import sample_rows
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
    known: Floats
    variety: int
    dated: bool
    zoned: bool


def by_content(
    table: Table, columns: list[list[str]], scores: dict[str, int], order: str | None, notes: list
) -> list[str]:
    """The first of the `columns`, unless others are much fuller, or come first in each row."""
    best = _read(table, columns[0], order) if len(columns) > 1 else None
    if best is None:
        return columns[0]
    found = (_read(table, names, order) for names in columns[1:])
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
    if best is not named:
        notes.append(f"{listed(named.names)} was passed over, as it is later or mostly empty.")
    for rival in rivals:
        close = abs(scores[rival.names[0]] - scores[best.names[0]]) <= _CLOSE_SCORES
        if close and _is_unrelated(rival, best) and not _is_carried_along(rival, best):
            check = f"Check that {listed(best.names)} says when each event happened."
            doubt = f"the times could also be those in {listed(rival.names)}."
            notes.append(warning(f"{doubt} {check}"))
            break
    return best.names


def end_of_spells(table: Table) -> list[str]:
    """Where each row starts as the one before stopped, run after run, the stops are the events."""
    numbers = {name: table.first_numbers(name) for name in table.numeric_columns()[:30]}
    for (_, starts), (name, stops) in pairwise(numbers.items()):
        if len(starts) == len(stops) and len(set(stops)) > 5 and (stops >= starts).all():
            rises, joins = np.diff(starts) > 0, starts[1:] == stops[:-1]
            if 3 < rises.sum() < len(rises) and joins[rises].all() and (np.diff(starts) < 0).any():
                return [name]
    return []


def _is_carried_along(early: _Times, late: _Times) -> bool:
    """As the time at which an order was placed is, on the rows of all that befalls it later."""
    earlier = np.mean(early.values > late.values) < 0.05 and late.variety >= 0.9 * early.variety
    return bool(earlier) and leap(late.known) < 0.1 < 0.5 < leap(early.known)


def _read(table: Table, names: list[str], date_order: str | None) -> _Times | None:
    sample = table.rows(names, sample_rows(len(table), 3000))
    try:
        line = read_times(sample, names, None, date_order, [])
    except InputError:
        return None
    values = np.where(line.valid, line.ticks / (line.per_second or 1), np.nan)
    known = values[line.valid]
    return _Times(names, values, known, len(set(known)), line.dated, line.zone is not None)


def _lags(first: _Times, second: _Times) -> tuple[Floats, float]:
    """How much later the second is in each row, and by how much two copies of one time differ."""
    lags = second.values - first.values
    rough = first.zoned != second.zoned or not all((x.known % _DAY).any() for x in (first, second))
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
