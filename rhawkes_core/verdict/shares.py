"""How the triggered share depends on how quickly the background may change."""

import math

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.durations import round_length
from rhawkes_core.progress import Progress, each, portion
from rhawkes_core.verdict.compare import Comparison, assuming, compare_in_full
from rhawkes_core.verdict.evidence import QUICKER, family_life

_MOST_ROWS, _LEAST_FACTOR = 6, 2.5
_QUICKEST, _SLOWEST = 4, 1 / 3
"""In mean gaps, and in lengths of the record."""
_NARROW, _GAIN = 0.35, 0.1
"""Widths of a range: one that is narrow enough, and what a stronger assumption must take off."""


def triggered_shares(data: Data | Comparison, *, progress: Progress = None) -> pd.DataFrame:
    """The share of triggered events, for each time that the background may take to change.

    The times of events seldom say by themselves whether clusters were triggered or came from
    outside. This shows what follows from each thing that you might know about the outside.

    Parameters
    ----------
    data : Events, Sequences or Counts, or their Comparison.
    progress : called with the share of the work done, from 0 to 1.

    Returns
    -------
    A row for each assumption, from a constant background (`steady_for` is infinite) down to none
    (it is 0). `estimate` is the share in the best Hawkes process, or 0 if none is needed.
    `low`, `high` and `excitation` are what
    `compare` gives with that `steady_for`. `rejected` says that the data contradict the assumption.

    References
    ----------
    Wheatley, Filimonov and Sornette (2016) show how η depends on the model of the background.

    Examples
    --------
    >>> events = rh.simulate(rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(1.5)), 600, seed=1)
    >>> shares = rh.triggered_shares(events)
    >>> shares["excitation"].iloc[[0, -1]].tolist()
    ['yes', 'unclear']
    """
    whole = (
        data if isinstance(data, Comparison) else compare_in_full(data, portion(progress, 0, 0.5))
    )
    return as_table(under_each(whole, portion(progress, 0.5, 1.0)))


def time_scales(data: Data) -> list[float]:
    """Round lengths, from a constant background down to no assumption."""
    slowest, quickest = _SLOWEST * (data.end - data.start), _QUICKEST * data.time_scale
    count = min(int(math.log(max(slowest / quickest, 0.1), _LEAST_FACTOR) + 1), _MOST_ROWS)
    lengths = np.geomspace(slowest, quickest, max(count, 0))
    return [math.inf, *dict.fromkeys(round_length(data.clock, x) for x in lengths), 0.0]


def under_each(comparison: Comparison, progress: Progress = None) -> list[Comparison]:
    scales = time_scales(comparison._verdict.best.fit.events)
    return each(lambda steady_for: assuming(comparison, steady_for), scales, progress)


def as_table(comparisons: list[Comparison]) -> pd.DataFrame:
    rows = [
        {
            "steady_for": found.steady_for,
            "estimate": float(
                np.clip(found._verdict.described.offspring_share, *found.offspring_range)
            ),
            **dict(zip(("low", "high"), found.offspring_range, strict=True)),
            "excitation": found.excitation,
            "rejected": found._verdict.is_rejected,
        }
        for found in comparisons
    ]
    table = pd.DataFrame(rows)
    table.attrs["clock"] = comparisons[0]._verdict.best.fit.events.clock
    return table


def weakest_that_settles(comparison: Comparison) -> Comparison | None:
    """For an unclear answer: the least that one would have to assume for a useful one."""
    verdict = comparison._verdict
    if verdict.excitation != "unclear" or verdict.is_artefact or not verdict.triggering:
        return None
    # Only a background that is slower than the families can help, and they may be fitted too slow.
    least = min(QUICKER * family_life(verdict.triggering), 16 * verdict.best.fit.events.time_scale)
    useful, narrowest = None, math.inf
    for steady_for in reversed(time_scales(verdict.best.fit.events)[:-1]):
        if steady_for < least:
            continue
        found = assuming(comparison, steady_for)
        if found._verdict.is_rejected:  # Then so is every stronger assumption.
            break
        width = np.ptp(found.offspring_range)
        if found.excitation != "unclear" and width < narrowest - _GAIN:
            useful, narrowest = found, width
        if narrowest <= _NARROW:
            break
    return useful
