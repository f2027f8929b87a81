"""Which of several columns of times is the event's own, judged by what they hold."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.messages import listed
from rhawkes_core.reading.table.table import Table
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
        if len(best.known) < 0.6 * len(rival.known) or _comes_first(rival, best):
            best = rival
    doubtful = [
        rival
        for rival in rivals
        if rival is not best
        and abs(scores[rival.names[0]] - scores[best.names[0]]) <= _CLOSE_SCORES
        and _is_unrelated(rival, best)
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


def _read(table: Table, names: list[str], date_order: str | None) -> _Times | None:
    try:
        line = read_times(table.sampled(names), names, None, date_order, [])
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
