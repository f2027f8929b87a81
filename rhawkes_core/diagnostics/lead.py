"""Does one stream come before another? A rate that both share makes neither come first."""

import numpy as np
import pandas as pd
from scipy import special

from rhawkes_core.data.base import Timed
from rhawkes_core.data.counts import Counts
from rhawkes_core.diagnostics.cycles import shared_cycles
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.deferred import stats

_FEWEST_BLOCKS, _MOST_BLOCKS = 5, 100
_REACHES_A_BLOCK, _DELAYS_A_BLOCK = 10, 8
"""Blocks this long are nearly independent."""
_HARMONICS, _FINER = (1, 2, 3, 4), 64
"""Of a cycle in counts; and how much finer than Fourier's the grid of its periods is."""
_WORTH_A_SEARCH = 0.1
"""A larger p-value shows no lead, and cycles could only raise it."""


def on_one_line(data: Timed, streams: int) -> list[Floats]:
    """Each stream's times, with the runs one after another and a run's length between them."""
    ends = data.runs.ends
    times = data.times + data.runs.per_event(2 * (np.cumsum(ends) - ends))
    return [times[data.types == stream] for stream in range(streams)]


def lead_p_value(first: Floats, second: Floats, reach: float) -> float:
    """Whether, of the pairs within `reach`, more have the event of `first` before the other.

    The pairs are not independent, so this is a one-sided t-test on blocks of time. Each pair counts
    in the blocks of both its events, which cancels the slope of a shared rate within a block.
    """
    if len(first) == 0 or len(second) == 0:
        return 1.0
    return _p_value(first, second, reach, 0.0)


def lead_beyond_cycles(first: Floats, second: Floats, reach: float) -> float:
    """The same p-value, or if it is larger, that of the lead which cycles leave unexplained.

    A stream that is busy at 11:00 comes before one that is busy at 14:00, and yet triggers nothing.
    """
    plain = lead_p_value(first, second, reach)
    if plain > _WORTH_A_SEARCH or not (cycles := shared_cycles(first, second, reach)):
        return plain

    def expected(times: Floats, counts: Floats) -> Floats:
        before, now, after = (
            np.interp(times + step, cycles.edges, counts) for step in (-reach, 0, reach)
        )
        return after - 2 * now + before

    explained = np.append(expected(first, cycles.counts[1]), -expected(second, cycles.counts[0]))
    return max(plain, _p_value(first, second, reach, explained))


def lead_q_values(pairs: list[tuple[Floats, Floats, float]]) -> Floats:
    """Of `lead_beyond_cycles`. Where the plain q-value shows no lead, no cycles are looked for."""
    found = np.array([lead_p_value(*pair) for pair in pairs])
    for k in np.flatnonzero(stats.false_discovery_control(found) <= _WORTH_A_SEARCH):
        found[k] = lead_beyond_cycles(*pairs[k])
    return stats.false_discovery_control(found)


def lead_in_bins(data: Counts, first: int, second: int, delay: float) -> float:
    """Whether the first stream's surprises foretell the second's, and more than the reverse.

    No step here shifts a series in time, so what both share gives no lead, whatever their sizes.
    """
    lag, own = max(delay / data.width, 1.0), [first, second]
    both = np.flatnonzero(data.seen[:, own].all(axis=1))
    blocks = min(int(len(both) / (_DELAYS_A_BLOCK * lag)), _MOST_BLOCKS)
    if blocks < _FEWEST_BLOCKS or not np.ptp(data.counts[both][:, own], axis=0).all():
        return 1.0
    roots = _without_cycle(both - both[0], np.sqrt(data.counts[both][:, own] + 3 / 8))
    waves = np.fft.rfft(roots, axis=0)
    power = pd.DataFrame(np.abs(waves) ** 2).rolling(5, 1, center=True).mean()
    white = pd.DataFrame(np.fft.irfft(waves / np.sqrt(power + 1e-12), len(roots), axis=0))
    recent = white.ewm(halflife=1.4 * lag, adjust=False).mean().shift(fill_value=0.0)
    places = np.arange(len(roots)) * blocks // len(roots)
    before, after = (np.bincount(places, len(roots) * recent[k] * white[1 - k]) for k in (0, 1))
    return max(_t_test(before), _t_test(before - after))


def _without_cycle(bins: Ints, series: Floats) -> Floats:
    """Less a trend and the strongest cycle of both columns, which may peak sooner in one.

    The result has a row for every bin up to the last, with 0 where there was none.
    """
    whole, size = np.zeros((bins[-1] + 1, 2)), min(_FINER * (bins[-1] + 1), 2**22)
    whole[bins] = series - series.mean(axis=0)
    heights = np.abs(np.fft.rfft(whole, size, axis=0)).prod(axis=1)
    slowest = int(1.5 * size / len(whole))
    angles = np.outer(bins, _HARMONICS) * 2 * np.pi * (slowest + heights[slowest:].argmax()) / size
    waves = np.column_stack([np.ones(len(bins)), np.sin(angles), np.cos(angles)])
    basis = np.column_stack(
        [waves, waves[:, [0, 1, -len(_HARMONICS)]] * bins[:, None] / len(whole)]
    )
    whole[bins] = series - basis @ np.linalg.lstsq(basis, series, rcond=1e-8)[0]
    return whole


def _p_value(first: Floats, second: Floats, reach: float, explained: Floats | float) -> float:
    times = np.concatenate([first, second])
    leads = np.append(_surplus(first, second, reach), -_surplus(second, first, reach)) - explained
    start = min(first[0], second[0])
    span = max(first[-1], second[-1]) - start
    blocks = int(min(max(span / reach / _REACHES_A_BLOCK, _FEWEST_BLOCKS), _MOST_BLOCKS))
    places = np.minimum(((times - start) * (blocks / span)).astype(int), blocks - 1)
    return _t_test(np.bincount(places, leads, blocks))


def _t_test(sums: np.ndarray) -> float:
    blocks = len(sums)
    error = sums.std(ddof=1) / np.sqrt(blocks)
    # Counts are whole, so blocks that happen to agree do not show that there is no noise.
    return float(special.stdtr(blocks - 1, -sums.mean() / max(error, 1 / blocks)))


def _surplus(times: Floats, others: Floats, reach: float) -> Floats:
    """For each time: the others within reach after it, less those within reach before it."""
    before, now, after = (count_before(Sources(others), times + x) for x in (-reach, 0, reach))
    return (after - 2 * now + before).astype(float)
