"""What the rate of any data does, in a sentence each, and with no model."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import CYCLES, roughly
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats

_STRETCHES = 12
_LEVEL = 0.005
"""Of each test. Several patterns are looked for."""
_WORTH_SAYING = 1.3
"""The least factor between the highest rate and the lowest."""
_PARTS = {"day": 12, "week": 7, "year": 12}
_NAMES = {"day": "the time of day", "week": "the weekday", "year": "the season"}
_MOST_CELLS = 2_000_000


def trend(data: Data) -> str:
    """A steady rise or fall over the record, or one stretch far above the rest."""
    edges = np.unique(data.nearest_edges(np.linspace(data.start, data.end, _STRETCHES + 1)))
    counts, lengths = np.diff(data.cumulative(edges)), np.diff(data.watched(edges))
    if len(counts) < 6 or data.count < 3 * _STRETCHES or not (lengths > 0).all():
        return ""
    rates, quarter = counts / lengths, len(counts) // 4
    first, last = (counts[x].sum() / lengths[x].sum() for x in (np.s_[:quarter], np.s_[-quarter:]))
    is_steady = np.ptp(rates) and stats.spearmanr(edges[1:], rates).pvalue < _LEVEL
    if is_steady and max(first, last) > _WORTH_SAYING * min(first, last):
        within = " within a sequence" if data.shape == "sequences" else ""
        unit, factor = data.clock.per(max(first, last), data.bin_width)
        change = f"{roughly(first * factor)} to {roughly(last * factor)} per {unit}"
        return f"The rate {'rises' if last > first else 'falls'} from {change}{within}."
    top = int(rates.argmax())
    if rates[top] > 3 / data.mean_gap and counts[top] > 20:
        highest = data.clock.rate(rates[top], finest=data.bin_width)
        return f"The rate peaks around {_moment(data, edges[top : top + 2].mean())}, at {highest}."
    return ""


def _moment(data: Data, time: float) -> str:
    """No more finely than a twelfth of the record deserves."""
    (found,) = data.clock.to_file(time)
    if not data.clock.dated:
        word = data.clock.unit.removesuffix("s") if data.clock.day else "time"
        return f"{word} {round(found, 1 - int(np.floor(np.log10(data.end)))):.12g}"
    days = data.end / (data.clock.day or 1)
    if days < 2:
        return f"{found:%H:%M}"
    return f"{found.day} {found:%b}" if days < 300 else f"{found:%b %Y}"


def cycles(data: Data) -> str:
    found = dict(_cycles(data))
    if len(found) == 1:
        ((name, peak),) = found.items()
        return f"The rate follows {_NAMES[name]}, and is highest {peak}."
    *others, last = [_NAMES[name] for name in found] or [""]
    return f"The rate follows {', '.join(others)} and {last}." if others else ""


def _cycles(data: Data) -> Iterator[tuple[str, str]]:
    """Those of the calendar whose shape is the same in the odd turns as in the even ones."""
    clock = data.clock
    if not (clock.day and isinstance(clock.origin, pd.Timestamp)) or data.shape == "sequences":
        return
    origin, step = clock.origin.tz_localize(None), data.bin_width or shortest_real_delay(data) / 2
    for name, parts in _PARTS.items():
        cell = CYCLES[name] * clock.day / parts
        if step > 1.03 * cell or not 4 * parts <= data.end / cell < _MOST_CELLS:
            continue
        into = origin.day_of_year - 1 if name == "year" else clock.weekday % CYCLES[name]
        begins = (
            -into * clock.day % (parts * cell) - 1e-6 * cell
        )  # A date is its day's first moment.
        turns = int((data.end - begins) / cell / parts)
        counts = np.diff(data.cumulative(begins + cell * np.arange(turns * parts + 1)))
        if turns >= 3 and (peak := _busiest_part(counts, parts)) is not None:
            yield (
                name,
                {
                    "day": f"from {2 * peak:02}:00 to {2 * peak + 2:02}:00",
                    "week": f"on {pd.Timestamp(2024, 1, 1 + peak % 7).day_name()}s",
                    "year": f"in {pd.Timestamp(2024, 1 + peak, 1).month_name()}",
                }[name],
            )


def _busiest_part(counts: Floats, parts: int) -> int | None:
    level = pd.Series(counts).rolling(parts + 1 - parts % 2, center=True).mean().to_numpy()
    seen, due = (np.where(level > 0, each, 0.0).reshape(-1, parts) for each in (counts, level))
    odd, even = (seen[k::2].sum(axis=0) / (due[k::2].sum(axis=0) + 1e-9) for k in (0, 1))
    both = odd + even
    if not (np.ptp(odd) and np.ptp(even)) or both.max() < _WORTH_SAYING * both.min():
        return None
    agree = stats.pearsonr(odd, even, alternative="greater").pvalue < _LEVEL
    return int(both.argmax()) if agree else None
