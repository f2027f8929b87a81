"""Finds the part of every day, or of every week, in which nothing ever happens."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.numerics.arrays import Floats

STRAYS = 0.005
"""The share of the events that may fall in a closed stretch."""
_MATTERS = 0.3
"""Closing raises η by about half of (events per cycle × closed share). Less is let pass."""
_ROUND_TO = np.array([24 * 60, 60, 30, 15, 5, 1]) / (24 * 60)
"""In days. Opening hours are round, so the edges move out to the roundest time within reach."""
_REACH = 5
"""In events: a stretch that should hold more than this many, but is empty, was not open."""


class Hours(NamedTuple):
    """Open from `opens` for `length`, in every cycle. Both are in days."""

    opens: float
    length: float


def recurring(
    days: Floats, period: float, shortest: float, step: float = 0.0, rounded: bool = True
) -> Hours | None:
    """The open part of a cycle, if a closed stretch of at least `shortest` is beyond chance.

    days: sorted times, in days on the wall clock.
    step: how much of an empty stretch the recording grid alone accounts for.
    """
    if len(days) < 6 or days[-1] - days[0] < period:
        return None
    phases = np.sort(days % period)
    closes, closed = _emptiest(phases, period, 0)
    strays = int(STRAYS * len(days))
    if strays and (tolerant := _emptiest(phases, period, strays))[1] > 1.25 * closed:
        closes, closed = tolerant
    hours = Hours((closes + closed) % period, period - closed)
    per_cycle = len(days) * period / (days[-1] - days[0] + closed)
    # Dates without a clock, written in a zone with summer time, fill one hour of the day.
    if closed - step < shortest or hours.length < period / 20:
        return None
    if per_cycle * closed / period < _MATTERS or not _beyond_chance(days, period, hours):
        return None
    return _rounded(hours, hours.length / len(days)) if rounded else hours


def _emptiest(phases: Floats, period: float, strays: int) -> tuple[float, float]:
    """Where the longest arc with at most so many events begins, and its length."""
    around = np.append(phases, phases[: strays + 1] + period)
    first = int((around[strays + 1 :] - phases).argmax())
    arc = around[first : first + strays + 2]
    # The stray events may belong to the busy hours at either end. Give those back.
    wide = np.flatnonzero(np.diff(arc) >= (arc[-1] - arc[0]) / (10 * (strays + 1)))
    return float(arc[wide[0]]), float(arc[wide[-1] + 1] - arc[wide[0]])


def _beyond_chance(days: Floats, period: float, hours: Hours) -> bool:
    """Both for independent events, and for events as clustered as those in the open hours."""
    closed = period - hours.length
    cycles, into = np.divmod(days - hours.opens + 1e-9, period)
    inside = into <= hours.length + 2e-9
    strays = int((~inside).sum())
    if len(days) * special.bdtr(strays, len(days) - 1, closed / period) > 1e-3:
        return False
    used, rank = np.unique(cycles[inside], return_inverse=True)
    gaps = np.diff(rank * hours.length + into[inside])
    # The chance that a stretch as long is empty: as seen, plus a heavy tail for bursty gaps.
    burstiness = np.clip(gaps.var() / gaps.mean() ** 2 - 1, 0, 1)
    empty = (np.maximum(gaps - closed, 0).sum() + burstiness * min(gaps.max(), closed)) / gaps.sum()
    # Many cycles leave many more places for an arc to be empty by chance.
    level = 1e-2 if len(used) <= 3 else 1e-5
    return bool(period / closed * empty ** (len(used) - 1) < level)


def _rounded(hours: Hours, spacing: float) -> Hours:
    def outward(edge: float) -> float:
        moved = np.ceil(edge / _ROUND_TO - 1e-6) * _ROUND_TO
        near = moved[moved - edge <= _REACH * spacing]
        # With few events even midnight is within reach, but an hour is the likelier edge.
        near = near[near - edge <= max(hours.length / 8, 1 / 24)]
        return float(near[0] if len(near) else moved[-1])

    opens = -outward(-hours.opens)
    return Hours(opens, outward(hours.opens + hours.length) - opens)


def holidays(counts: np.ndarray, weekdays: np.ndarray) -> np.ndarray:
    """Which of the days with these counts were closed, and not merely quiet."""
    closed = np.zeros(len(counts), dtype=bool)
    for weekday in range(7):
        these = weekdays == weekday
        if these.any() and not counts[these].any():
            closed[these] = _chance_of_none(counts[~these & ~closed]) ** these.sum() < 0.05
    empty = (counts == 0) & ~closed
    if _chance_of_none(counts[counts > 0]) * (~closed).sum() < empty.sum() / 4:
        closed |= empty
    return closed


def _chance_of_none(counts: np.ndarray) -> float:
    """By the negative binomial law with their mean and variance."""
    mean, variance = (counts.mean(), counts.var()) if counts.any() else (0.0, 0.0)
    if variance <= mean:
        return math.exp(-mean)
    return float((mean / variance) ** (mean**2 / (variance - mean)))
