"""Rows of compiled work, shared among the cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.progress import pulse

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
    threads = ThreadPoolExecutor(THREADS)
    try:
        for each in [threads.submit(work, int(a), int(b)) for a, b in pairwise(edges)]:
            each.result()
            pulse()
    finally:
        threads.shutdown(cancel_futures=True)
