"""Counts as they occurred, from counts as they were published.

Weekends have fewer reports, some days have none, a backlog comes out in one lump, and the last days
wait for late reports. Each would pass for a sudden change in the process.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from rhawkes_core.data.counts import Counts
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.numerics.deferred import stats

_COMPLETE = 0.85
"""A bin with a smaller share of its reports is left out. The others are scaled up."""
_NEAR = 7
"""The bins on each side that give the usual level. For daily counts they hold every weekday."""
_LEAST_LEVEL = 3.0
"""Per bin. Among smaller counts, silences and lumps are what clusters look like."""
_UNLIKELY_SILENCE, _UNLIKELY_LUMP = 1e-3, 1e-5
"""Chances. The second is smaller because every bin is tried."""
_WORTH = 10.0
"""The deviance, over the scatter, that late reports or a sudden change must save."""
_LEAST_WEEKDAY = 0.05
"""A weekday with a smaller factor has no reports to speak of."""
_RECENT = 28
"""The bins in which late reports are looked for."""
_SPREADS = np.array([0.3, 1e4, 0.6])
"""Of log η: its usual drift over those bins, its level, and the usual size of a sudden change."""
_USUAL_TAIL = 5.0
"""Before the counts are seen, so many bins are expected to lack some reports."""
_DELAY_SHAPES = (1.2, 1.6, 2.0, 2.5, 3.2, 4.5)
_CHANGES = (0, *range(3, _RECENT - 7))
"""How many bins ago η may have changed. A drop in the last two is taken for late reports."""


class Occurred(NamedTuple):
    """counts: without the incomplete bins at the end. Bins that say nothing are `missing`.

    spread: the bins whose counts are known only as a total.
    weekdays: the factor by which bin k is reported, at place k % 7. The counts are divided by it.
    silences, backlogs: the first bin of each that was found.
    """

    counts: Counts
    spread: Bools
    weekdays: Floats
    silences: tuple[int, ...] = ()
    backlogs: tuple[int, ...] = ()


def _is_daily(data: Counts) -> bool:
    return abs(data.width / (data.clock.day or np.inf) - 1) < 0.01


def as_published(data: Counts) -> Occurred:
    return Occurred(data, np.zeros(len(data), dtype=bool), np.ones(7))


def as_occurred(data: Counts, lags: Floats, late_by: float | None = None) -> Occurred:
    """lags: the chance that an event comes 0, 1, 2, ... bins after its parent.

    late_by: the mean delay of reports, in bins. By default the last counts must show it.
    """
    if len(data) < 2 * _NEAR:
        return as_published(data)
    values, missing, spread, silences = _without_silences(data)
    bins = np.arange(len(values))
    weekdays = _weekdays(values) if _is_daily(data) else np.ones(7)
    open_days = weekdays[bins % 7] > _LEAST_WEEKDAY
    values[:] = np.interp(bins, bins[open_days], (values / weekdays[bins % 7])[open_days])
    usual, lumps = _backlogs(values, spread | missing | ~open_days)
    values, missing = np.where(lumps, usual, values), missing | lumps | ~open_days
    shares = _reported_shares(values, ~missing, len(data) - 0.5 - bins.astype(float), lags, late_by)
    kept = len(shares)
    if not (data.scored[:kept] & ~missing[:kept]).any():
        return as_published(data)
    counts = replace(
        data.between(0.0, data.edges[kept]),
        counts=np.diff(np.rint(np.cumsum(values[:kept] / shares)), prepend=0),
        missing=missing[:kept],
    )
    return Occurred(counts, spread[:kept], weekdays, silences, tuple(np.flatnonzero(lumps[:kept])))


def incomplete_bins(data: Counts) -> int:
    """How many of the last bins still wait for reports, where the delay of children is unknown."""
    if not data.scored[(first := max(len(data) - 2 * _RECENT, 0)) :].any():
        return 0
    recent = data.between(data.edges[first], data.end)
    lags = stats.poisson.pmf(np.arange(14), 5)  # Any smooth law will do for the level.
    return len(recent) - len(as_occurred(recent, lags).counts)


def _without_silences(data: Counts) -> tuple[Floats, Bools, Bools, tuple[int, ...]]:
    """The values, which are missing, which are spread, and where the silences begin.

    A silence that ends in a lump shares that lump. One that does not is missing, unless it comes
    every week. One at the end is cut off.
    """
    published = np.where(data.seen, data.counts, 0).astype(float)
    blank = published == 0
    scatter = _scatter(published, blank | np.roll(blank, 1))
    values, missing, spread = (
        data.parents.astype(float),
        ~data.seen,
        np.zeros(len(data), dtype=bool),
    )
    found: list[int] = []
    for first, stop in np.flatnonzero(np.diff(blank, prepend=False, append=False)).reshape(-1, 2):
        before, after = published[max(first - _NEAR, 0) : first], published[stop + 1 :][:_NEAR]
        sides = [side.mean() for side in (before, after) if len(side)]
        if first == 0 or min(sides) < _LEAST_LEVEL:
            continue
        chance = _tail(0, min(sides) * (stop - first), scatter[first], above=False)
        if data.seen[first:stop].all() and chance > _UNLIKELY_SILENCE:
            continue
        if stop == len(data):
            return values[:first], missing[:first], spread[:first], tuple(found)
        middles = [first - (len(before) + 1) / 2, stop + (len(after) + 1) / 2][: len(sides)]
        usual = np.exp(np.interp(np.arange(first, stop + 1), middles, np.log(sides)))
        if np.sqrt(usual[-1] * usual.sum()) < published[stop] < 3 * usual.sum():
            values[first : stop + 1] = published[stop] * usual / usual.sum()
            missing[first:stop], spread[first : stop + 1] = False, True
        elif _is_daily(data) and blank[first % 7 :: 7].mean() > 0.5:
            continue
        else:
            values[first:stop], missing[first:stop] = usual[:-1], True
        found.append(int(first))
    return values, missing, spread, tuple(found)


def _scatter(values: Floats, unusable: Bools) -> Floats:
    """The variance over the mean around each bin, from second differences and their median."""
    roots = pd.Series(2 * np.sqrt(values)).mask(unusable)
    squares = roots.diff().diff().shift(-1) ** 2 / (6 * stats.chi2.median(1))
    local = squares.rolling(8 * _NEAR, center=True, min_periods=3).median()
    return np.fmax(local.to_numpy(), 1.0)


def _tail(count: Floats | float, mean: Floats | float, scatter: Floats, above: bool) -> Floats:
    """By the negative binomial law. The scatter is itself rough, so it is taken to be larger."""
    factor = 1.5 * scatter
    size = mean / (factor - 1)
    if above:
        return stats.nbinom.sf(np.ceil(count) - 1, size, 1 / factor)
    return stats.nbinom.cdf(count, size, 1 / factor)


def _weekdays(values: Floats) -> Floats:
    """The factor by which day k is reported, at place k % 7, or ones if no pattern is clear."""
    factors, days = np.ones(7), np.arange(len(values)) % 7
    if len(values) < 21 or values.mean() < _LEAST_LEVEL:
        return factors
    for _ in range(3):  # In a trend, the mean of the week around a day has the pattern too.
        around = pd.DataFrame({"seen": values, "due": factors[days]}).rolling(7, center=True).sum()
        level = (around["seen"] / around["due"]).where(lambda each: each >= _LEAST_LEVEL)
        ratios = [(values / level)[days == day].dropna() for day in range(7)]
        if min(map(len, ratios)) < 2 or np.ptp(np.concatenate(ratios)) == 0:
            return np.ones(7)
        factors = np.array([each.median() for each in ratios]) + 1e-6
    return factors / factors.mean() if stats.kruskal(*ratios).pvalue < 0.02 else np.ones(7)


def _backlogs(values: Floats, unusable: Bools) -> tuple[Floats, Bools]:
    """Each bin's usual count, and which bins stand alone far above theirs."""
    logs = np.log1p(values)
    padded = np.concatenate([_continued(logs[::-1])[::-1], logs, _continued(logs)])
    around = np.expm1(np.lib.stride_tricks.sliding_window_view(padded, 7))
    usual = np.median(around, axis=1)
    alone = values > 1.5 * np.maximum(around[:, 2], around[:, 4])
    lumps = alone & (values > 2 * usual) & (usual >= _LEAST_LEVEL)
    chances = _tail(values[lumps], usual[lumps], _scatter(values, unusable)[lumps], above=True)
    lumps[lumps] = chances < _UNLIKELY_LUMP
    return usual, lumps


def _continued(logs: Floats) -> Floats:
    """Three more values, on the line of those before the last."""
    recent = logs[-_NEAR - 1 : -1]
    if len(recent) < 3:
        return np.full(3, logs[-1])
    slope, level, *_ = stats.theilslopes(recent, method="joint")
    return level + slope * (len(recent) + np.arange(1, 4))


def _reported_shares(
    values: Floats, usable: Bools, ages: Floats, lags: Floats, late_by: float | None
) -> Floats:
    """The share of each bin's events that has been reported, as far as that is known.

    Each of the last counts is what its parents bring at a slowly moving η. It may be cut by a gamma
    law of delays, and η may have changed suddenly. Each of the two has to earn its place.
    """
    first = max(len(values) - _RECENT, int(np.searchsorted(np.cumsum(lags), 0.9 * lags.sum())), 1)
    used = first + np.flatnonzero(usable[first:])
    if late_by == 0 or len(used) < 10 or not values[used].any():
        return np.ones(len(values))
    delays = [1e-9, *np.geomspace(0.25, _RECENT / 4, 24)] if late_by is None else [late_by]
    shapes, means = (each.reshape(-1, 1) for each in np.meshgrid(_DELAY_SHAPES, delays))
    earlier = np.arange(max(first - len(lags), 0), len(values))
    shares = np.maximum(special.gammainc(shapes, ages[earlier] * shapes / means), 1e-4)
    chances = np.append(lags, np.zeros(len(earlier)))[np.maximum(used - earlier[:, None], 0)]
    parents = (values[earlier] / shares) @ (chances * (used > earlier[:, None])) + 0.1
    line = np.vander(ages[used] / _RECENT, 2)
    designs = np.array([np.column_stack([line, ages[used] < since]) for since in _CHANGES])
    offsets = np.log(parents * shares[:, used - earlier[0]])
    misfits = _deviances(values[used], designs[None], offsets[:, None])
    misfits /= max(misfits.min() / (len(used) - 5), 1.0)
    misfits[:, 1:] += _WORTH
    misfits = misfits.min(axis=1) + _WORTH * (shares[:, -1] < 1)
    if shares[misfits.argmin(), -1] == 1:
        return np.ones(len(values))
    # The delay's tail is hard to tell from a slow fall, so each law counts by how well it fits.
    weights = special.softmax(-misfits / 2 - (shares < 0.97).sum(axis=1) / _USUAL_TAIL)
    shares = special.gammainc(shapes, ages[-2 * _RECENT :] * shapes / means)
    share = weights @ shares
    doubt = np.sqrt(weights @ (shares - share) ** 2)
    noise = max(0.025, 0.38 / np.sqrt(np.median(values[used]) + 1))  # About that of a week's total.
    known = np.logical_and.accumulate((share >= _COMPLETE) & (doubt <= noise))
    return np.append(np.ones(len(values) - len(share)), share[known])


def _deviances(counts: Floats, designs: Floats, offsets: Floats) -> Floats:
    """Of Poisson regressions with a log link, all at once, with a cost for large effects."""
    means, ridge = counts + 0.5 + 0 * offsets, np.diag(_SPREADS**-2)
    for _ in range(5):
        weighted = np.swapaxes(designs * means[..., None], -1, -2)
        working = np.log(means) - offsets + counts / means - 1
        effects = np.linalg.solve(weighted @ designs + ridge, weighted @ working[..., None])
        means = np.exp(np.clip((designs @ effects)[..., 0] + offsets, -20, 40))
    return 2 * special.kl_div(counts, means).sum(axis=-1) + effects[..., 0] ** 2 @ _SPREADS**-2
