"""The reproduction number of published counts of cases, and the forecast that follows from it."""

import math
import warnings
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from rhawkes_core.data.counts import Counts
from rhawkes_core.data.reporting import Occurred, as_occurred, as_published
from rhawkes_core.distributions.binning import convolve, lag_chances
from rhawkes_core.effects.over_time import (
    BACKGROUND,
    OverTime,
    ratio_over_time,
    step_edges,
    usual_width,
    with_known_delay,
)
from rhawkes_core.errors import InputError, finite_number, positive_number
from rhawkes_core.forecasting.forecast import Forecast, tallied
from rhawkes_core.forecasting.futures import BinsAhead
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.notes import Note, as_warnings
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import altered
from rhawkes_core.progress import Progress
from rhawkes_core.seeds import Seed, generator

_RECENT_STEPS = 10
_LEAST_DRIFT = 0.05
"""Of log η in one step. No epidemic holds still, however steady its past looks."""
_UNSEEN_PARENTS = 0.02
"""A bin is history while cases from before the record make up more of its parents than this."""
_TOO_FEW = (
    "There are too few recent cases to forecast from their reproduction number. Forecast from the "
    "chosen model instead."
)


class Reports(NamedTuple):
    """What is known about how the counts were published. See `reproduction_number`."""

    late_by: float | None = None
    mend: bool = True


def reproduction_number(
    counts: Counts,
    mean: float,
    deviation: float,
    *,
    step: float | None = None,
    background: float | None = 0.0,
    late_by: float | None = None,
    mend: bool = True,
) -> pd.DataFrame:
    """The mean number of cases that one case causes, step by step, for a known serial interval.

    It allows for a record that begins in mid-epidemic, days without reports, backlogs, late
    reports, and counts that scatter more than Poisson's. A warning tells of each fault that it
    finds.

    Parameters
    ----------
    counts : the cases in each bin, as `read_counts` gives them.
    mean, deviation : of the serial interval, in the unit of the counts. It has a gamma law.
    step : the length of a step. By default a week for daily counts.
    background : the rate of cases from outside, or None to have it fitted.
    late_by : the mean delay of reports, or 0 if the last counts are complete. By default it is
        estimated, if the last counts look incomplete.
    mend : whether to look for faults of reporting. If not, the counts are taken as they stand.

    Returns
    -------
    A row for each step: its start and end in the file's terms, and estimate, lower_95 and
    upper_95. Those three are NaN where the number is not known.

    References
    ----------
    Cori et al. (2013) define the number.

    Examples
    --------
    >>> steady = rh.Counts(np.random.default_rng(1).poisson(400, 56))
    >>> table = rh.reproduction_number(steady, mean=5, deviation=2, step=7)
    >>> table["estimate"].round(1).tolist()
    [nan, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    """
    if not isinstance(counts, Counts):
        raise InputError(
            f"Expected Counts, but got {type(counts).__name__}. Use read_counts(file), "
            "Counts(numbers), or events.binned(width)."
        )
    counts.check_single()
    for name, value in {"The background rate": background, "`late_by`": late_by}.items():
        if value is not None and finite_number(value, name) < 0:
            raise InputError(f"{name} must be 0 or more.")
    like = with_known_delay(mean, deviation, background, counts)
    width = usual_width(counts) if step is None else positive_number(step, "The step")
    held = () if background is None else BACKGROUND
    found = over_time_of_cases(counts, like, width, held, Reports(late_by, mend))
    for note in found.notes:
        warnings.warn(note, stacklevel=2)
    return found.in_file_terms()


def over_time_of_cases(
    data: Counts,
    like: Hawkes,
    width: float,
    held: Collection[str],
    reports: Reports,
    progress: Progress = None,
) -> OverTime:
    """The steps end with the last complete bin."""
    occurred = _occurred(data, like, reports)
    counts = _with_history(occurred.counts, like)
    edges = step_edges(occurred.counts, width)
    found = ratio_over_time(counts, like, edges, held, progress, occurred.spread)
    return found._replace(
        notes=as_warnings(_notes(data, occurred)), has_weekdays=bool(np.ptp(occurred.weekdays))
    )


def _occurred(data: Counts, like: Hawkes, reports: Reports) -> Occurred:
    if not reports.mend:
        return as_published(data)
    lags = lag_chances(like.delay, data.width, len(data))[0]
    return as_occurred(data, lags, reports.late_by and reports.late_by / data.width)


def _with_history(data: Counts, like: Hawkes) -> Counts:
    """The first bins only infect, if the record misses a part of their parents that would show.

    The cases before the record are taken to continue the growth of its first two generations.
    """
    lags = lag_chances(like.delay, data.width, max(2 * len(data), 1000))[0]
    cases = data.counts + (0 if data.imported is None else data.imported)
    early = cases[: max(round(2 * like.delay.expectation / data.width), 4)]
    half = max(len(early) // 2, 1)
    first, second = early[:half].mean(), early[-half:].mean()
    growth = max(math.log((second + 0.5) / (first + 0.5)) / half, 0.0)
    before = (
        first / np.exp(growth * np.arange(half)).mean() * np.exp(-growth * np.arange(len(lags)))
    )
    unseen = convolve(np.append(before[:0:-1], np.zeros(len(data))), lags)[len(lags) - 1 :]
    parents = unseen + convolve(cases.astype(float), lags)
    shows = unseen > np.maximum(_UNSEEN_PARENTS * parents, 0.1 * np.sqrt(np.maximum(parents, 1)))
    if not data.scored[(history := int(np.argmin(np.append(shows, False)))) :].any():
        raise InputError(
            "The record is too short for this serial interval: many of its cases were caused by "
            "cases from before it began. Use a record that begins earlier."
        )
    return replace(data, start=max(data.start, data.edges[history]))


def _notes(data: Counts, occurred: Occurred) -> Iterator[str]:
    def named(bins: tuple[int, ...]) -> str:
        more = f" and {len(bins) - 1:,} more" if len(bins) > 1 else ""
        (time,) = data.clock.to_file(data.edges[bins[-1]])
        return (f"{time.day} {time:%b %Y}" if data.clock.dated else f"time {time:g}") + more

    if cut := data.end - occurred.counts.end:
        yield Note(
            f"The counts of the last {data.clock.duration(cut).removeprefix('1 ')} are left out, "
            "because their reports are not all in yet.",
            kind="late reports",
        )
    if occurred.backlogs:
        yield (
            f"The count of {named(occurred.backlogs)} stands far above its neighbours, so it is "
            "taken for a backlog and left out."
        )
    if occurred.silences:
        yield (
            f"Nothing was reported in the stretch from {named(occurred.silences)}. Such a stretch "
            "shares the next report if that is large enough, and is otherwise left out."
        )


def outlook(
    data: Counts, like: Hawkes, until: float, paths: int, seed: Seed, reports: Reports
) -> Forecast:
    """Futures at the last step's ratio, with its error and usual drift, and the counts' scatter.

    They begin after the last complete bin, and are counted from the end of the data.
    """
    occurred = _occurred(data, like, reports)
    past = _with_history(occurred.counts, like)
    edges = step_edges(occurred.counts, usual_width(data))[-_RECENT_STEPS - 1 :]
    if np.diff(past.cumulative(edges[[0, -1]]))[0] < 2 * len(edges):
        raise InputError(_TOO_FEW)
    recent = replace(past, start=max(past.start, edges[0]))
    found = ratio_over_time(recent, like, edges, BACKGROUND, spread=occurred.spread)
    table, scatter = found.table, found.scatter
    if not table["known"].iloc[-1]:
        raise InputError(_TOO_FEW)
    whole, ahead, rng = BinsAhead(past, until), BinsAhead(data, until), generator(seed)
    steps = (until + data.end - 2 * past.end) / (edges[-1] - edges[-2])
    later, counts = whole.later(altered(like, branching_ratio=1.0)), []
    reported = occurred.weekdays[(len(past) + np.arange(whole.bins)) % 7]
    for ratio in _next_ratios(table[table["known"]], steps, paths, rng):
        drawn = later.draw(ahead.cap, rng, ratio)
        means = np.maximum(drawn * reported, 1e-9)
        extra = np.maximum(scatter.factor(means) - 1, 1e-9)
        noisy = np.rint(rng.gamma(means / extra, extra)).astype(np.int64)
        if drawn.sum() > ahead.cap:  # From the bin that the explosion fills, all are full.
            noisy = np.where(np.cumsum(drawn) > ahead.cap, ahead.cap + 1, drawn)
        counts.append(noisy[-ahead.bins :])
    return tallied(ahead, like, [ahead.path(each, ahead.cap) for each in counts], [])


def _next_ratios(table: pd.DataFrame, steps: float, count: int, rng: np.random.Generator) -> Floats:
    values = np.maximum(table["estimate"].to_numpy(), 1e-3)
    errors = (table["upper_95"] - table["lower_95"]).to_numpy() / 3.92
    relative = np.minimum(errors / values, 1.0)
    changes, noise = np.diff(np.log(values)), relative[1:] ** 2 + relative[:-1] ** 2
    sharp = noise < 0.5
    drift = math.sqrt(
        max(np.mean((changes**2 - noise)[sharp]) if sharp.any() else 0.1, _LEAST_DRIFT**2)
    )
    shape = max((values[-1] / errors[-1]) ** 2, 0.5)
    now = rng.gamma(shape, errors[-1] / math.sqrt(shape), count)
    moves = drift * math.sqrt((1 + steps) / 2) * rng.standard_t(max(sharp.sum(), 3), count)
    return np.minimum(now * np.exp(moves), 3 * max(values.max(), 3))
