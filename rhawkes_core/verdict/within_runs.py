"""Do events bunch within their own runs?

Suppose that each run only has a constant rate for as long as it is active. Given its first event,
its last and their number, the others are then uniform in between. That holds whatever the law of
the rates, and however the runs come and go, so it guards against the laws that no rival has.
"""

import numpy as np

from rhawkes_core.data.events import Sequences
from rhawkes_core.numerics.arrays import Floats

_DRAWS = 60


def bunching(data: Sequences, lag: float) -> float:
    """By how many standard deviations events follow others within `lag` more than uniform ones."""
    runs, rng = data.runs, np.random.default_rng(0)
    sizes, firsts = runs.sizes[runs.sizes > 0], runs.firsts
    spans = data.times[firsts + sizes - 1] - data.times[firsts]
    offsets = np.repeat(np.cumsum(spans + 2 * lag) - spans, sizes)  # One run after another.
    usual = np.repeat(sizes * lag / (spans + lag), sizes)

    def score(since_first: Floats) -> float:
        times = offsets + since_first
        return np.log(usual + np.arange(len(times)) - times.searchsorted(times - lag)).sum()

    def uniform() -> Floats:
        sums = np.cumsum(rng.standard_exponential(len(offsets)))
        lengths = np.maximum(sums[firsts + sizes - 1] - sums[firsts], 1e-300)
        return (sums - np.repeat(sums[firsts], sizes)) * np.repeat(spans / lengths, sizes)

    by_chance = [score(uniform()) for _ in range(_DRAWS)]
    excess = score(data.times - np.repeat(data.times[firsts], sizes)) - np.mean(by_chance)
    return float(excess / max(np.std(by_chance), 1e-6))
