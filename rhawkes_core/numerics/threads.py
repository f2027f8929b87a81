"""Rows of compiled work, shared among the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.progress import Item, Progress, Result, each, pulse

THREADS = min(os.cpu_count() or 1, 4)
_SMALL, _LARGE = 100_000, 5_000_000
"""Pairs in one piece: enough to repay a thread, and few enough that Stop is prompt."""


def over_rows(work: Callable[[int, int], None], pairs: Ints) -> None:
    """Calls `work(first, stop)` on runs of rows, which have so many pairs each."""
    totals = np.cumsum(pairs)
    total = int(totals[-1]) if len(totals) else 0
    if total < 2 * _SMALL:
        return work(0, len(pairs))
    pieces = max(min(total // _SMALL, 4 * THREADS), total // _LARGE)
    edges = [0, *np.searchsorted(totals, np.arange(1, pieces) * total / pieces), len(pairs)]
    on_every_core(lambda run: work(int(run[0]), int(run[1])), list(pairwise(edges)))


def on_every_core(
    work: Callable[[Item], Result], items: Sequence[Item], progress: Progress = None
) -> list[Result]:
    """For work that spends its time in compiled code. Stop takes effect between the items."""
    with ThreadPoolExecutor(THREADS) as threads:
        return each(work, items, progress or (lambda _: pulse()), threads)
