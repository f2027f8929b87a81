"""The cycles that two streams both show, of any period and at any lag."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import pulse

_FEWEST_BINS, _MOST_BINS = 256, 2**15
_FINER = 4
"""Periods are tried this many times more finely than the data can tell them apart."""
_STANDS_OUT, _OVERTONE = 9.0, 4.0
"""Times the usual power, for the first wave and for later ones. Triggering often reaches 4."""
_MOST_WAVES = 40


class Cycles(NamedTuple):
    """counts: for each stream, the events that its cycles would bring up to each of the edges."""

    edges: Floats
    counts: Floats


def shared_cycles(first: Floats, second: Floats, reach: float) -> Cycles | None:
    """Sine waves are taken out of both streams in turn, while one stands out in both (Högbom 1974).

    Triggering links two streams at all frequencies alike, and a cycle of any shape at only a few.
    Cycles much shorter than `reach` are passed over.
    """
    start, stop = min(first[0], second[0]), max(first[-1], second[-1])
    bins = fft.next_fast_len(int(np.clip(4 * (stop - start) / reach, _FEWEST_BINS, _MOST_BINS)))
    edges = np.linspace(start, stop, bins + 1)
    counts = np.array([np.histogram(times, edges)[0] for times in (first, second)], dtype=float)
    rest, found = counts - counts.mean(axis=1, keepdims=True), 0
    while found < _MOST_WAVES:
        pulse()
        power = np.abs(fft.rfft(rest, _FINER * bins)[:, 1:]) ** 2
        usual = np.median(power, axis=1) / np.log(2)  # The mean, but for the peaks.
        shared = power.prod(axis=0)
        if shared.max() <= (_OVERTONE if found else _STANDS_OUT) ** 2 * usual.prod():
            break
        angles = 2 * np.pi * (1 + shared.argmax()) / (_FINER * bins) * np.arange(bins)
        wave = np.column_stack([np.ones(bins), np.cos(angles), np.sin(angles)])
        rest -= (wave @ np.linalg.lstsq(wave, rest.T, rcond=None)[0]).T
        found += 1
    totals = np.cumsum(np.pad(counts - rest, ((0, 0), (1, 0))), axis=1)
    return Cycles(edges, totals) if found else None
