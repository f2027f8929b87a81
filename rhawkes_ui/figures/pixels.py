"""Reducing long series to what a screen can show."""

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.seeds import generator

COLUMNS = 600
Span = tuple[float, float]


def within(times: Floats, span: Span) -> slice:
    return slice(np.searchsorted(times, span[0]), np.searchsorted(times, span[1], side="right"))


def _column_starts(times: Floats, span: Span, columns: int) -> Ints:
    starts = np.unique(np.searchsorted(times, np.linspace(*span, columns, endpoint=False)))
    return starts[starts < len(times)]


def visible(times: Floats, span: Span, columns: int = 2 * COLUMNS) -> Ints:
    """The places of the sorted times in the span; if there are many, the last in each column.

    That shows where events are, but not what they are like: for that, take a `fair_sample`.
    """
    part = within(times, span)
    if part.stop - part.start <= columns:
        return np.arange(part.start, part.stop)
    starts = part.start + _column_starts(times[part], span, columns)
    return np.append(starts[1:], part.stop) - 1


def fair_sample(count: int, most: int) -> Ints:
    """Up to `most` of so many places, in order. Each has the same chance, whatever came before."""
    if count <= most:
        return np.arange(count)
    return np.sort(generator(0).choice(count, most, replace=False))


def peaks_kept(times: Floats, values: Floats, span: Span, columns: int = COLUMNS) -> Ints:
    """The places of the lowest and the highest value in each column."""
    if len(times) <= 2 * columns:
        return np.arange(len(times))
    starts = _column_starts(times, span, columns)
    column = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(times)))
    kept = [np.array([0, len(times) - 1])]
    for extreme in (np.minimum, np.maximum):
        hits = np.flatnonzero(values == extreme.reduceat(values, starts)[column])
        kept.append(hits[np.unique(column[hits], return_index=True)[1]])
    return np.unique(np.concatenate(kept))


def curve_points(times: Floats, span: Span, spiky: bool = False, columns: int = COLUMNS) -> Floats:
    """Where to evaluate an intensity: evenly, and on both sides of the jumps.

    A `spiky` one is infinite just after an event, so it is read a column later.
    """
    jumps = times[visible(times, span, 20_000)]
    nudge = (span[1] - span[0]) * (1 / columns if spiky else 1e-7)
    even = np.linspace(span[0] + nudge, span[1], columns)
    return np.unique(np.concatenate([even, jumps[jumps > span[0]], jumps + nudge]))


def spread_ranks(count: int, most: int = 150) -> Ints:
    """Ranks from 1 to `count`: all of them, or evenly spread ones and more in both tails."""
    if count <= most:
        return np.arange(1, count + 1)
    tail = np.geomspace(1, count / 20, most // 5)
    ranks = np.concatenate([tail, np.linspace(1, count, 3 * most // 5), count + 1 - tail])
    return np.unique(np.rint(ranks).astype(np.int64))
