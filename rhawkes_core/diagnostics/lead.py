"""Does one stream come before another? A rate that both share makes neither come first."""

import numpy as np
from scipy import special

from rhawkes_core.data.base import Timed
from rhawkes_core.diagnostics.cycles import shared_cycles
from rhawkes_core.distributions.sums import Sources, count_before
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats

_FEWEST_BLOCKS, _MOST_BLOCKS = 5, 100
_REACHES_A_BLOCK = 10
"""Blocks this long are nearly independent."""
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


def _p_value(first: Floats, second: Floats, reach: float, explained: Floats | float) -> float:
    times = np.concatenate([first, second])
    leads = np.append(_surplus(first, second, reach), -_surplus(second, first, reach)) - explained
    start = min(first[0], second[0])
    span = max(first[-1], second[-1]) - start
    blocks = int(min(max(span / reach / _REACHES_A_BLOCK, _FEWEST_BLOCKS), _MOST_BLOCKS))
    places = np.minimum(((times - start) * (blocks / span)).astype(int), blocks - 1)
    sums = np.bincount(places, leads, blocks)
    error = sums.std(ddof=1) / np.sqrt(blocks)
    # Counts are whole, so blocks that happen to agree do not show that there is no noise.
    return float(special.stdtr(blocks - 1, -sums.mean() / max(error, 1 / blocks)))


def _surplus(times: Floats, others: Floats, reach: float) -> Floats:
    """For each time: the others within reach after it, less those within reach before it."""
    before, now, after = (count_before(Sources(others), times + x) for x in (-reach, 0, reach))
    return (after - 2 * now + before).astype(float)
