"""What the events say without any model."""

import math

import numpy as np
from scipy import special

from rhawkes_core.data.durations import round_bins
from rhawkes_core.data.events import Events
from rhawkes_core.numerics.arrays import Floats

POISSON_B_INDEX = (1 + math.log(4)) / 4 / (1 - 0.75 * (1 + math.log(4 / 3)))


def b_index(events: Events) -> float | None:
    """The mean of the longest quarter of the gaps over that of the shortest (Stindl 2019, §3.2).

    It is 17.4 for a Poisson process, and more for a burstier one. None with under four gaps.
    """
    gaps = np.sort(np.diff(events.times))
    quarter = len(gaps) // 4
    return float(gaps[-quarter:].sum() / gaps[:quarter].sum()) if quarter else None


def _counts(events: Events, bins: int) -> Floats:
    edges = np.linspace(0, events.end, bins + 1)
    return np.diff(np.searchsorted(events.times, edges[1:], side="right"), prepend=0.0)


def rate_over_time(events: Events) -> tuple[Floats, Floats]:
    """Bin edges, and the rate of events in each bin."""
    count = np.clip(1.5 * math.sqrt(len(events)), 2, 200)
    edges = round_bins(events, (0.0, events.end), count).edges
    return edges, np.histogram(events.times, edges)[0] / np.diff(edges)


def gap_shares(events: Events, bins: int = 30) -> tuple[Floats, Floats, Floats]:
    """Log-spaced edges, the share of the gaps in each bin, and a Poisson process's share."""
    gaps = np.diff(events.times)
    edges = np.geomspace(max(gaps.min(), 1e-9 * gaps.mean()) / 1.5, 1.5 * gaps.max(), bins + 1)
    counts = np.histogram(np.maximum(gaps, edges[0]), edges)[0]
    return edges, counts / len(gaps), -np.diff(np.exp(-edges / gaps.mean()))


def dispersion(events: Events) -> tuple[Floats, Floats, Floats]:
    """Bin widths, variance over mean of the counts, and its 95% range for a Poisson process."""
    bins = np.unique(np.geomspace(5, min(10 * len(events) + 10, 200_000), 24).astype(int))
    counts = (_counts(events, count) for count in bins)
    ratios = np.array([each.var(ddof=1) / each.mean() for each in counts])
    return events.end / bins, ratios, special.chdtri(bins - 1, [[0.975], [0.025]]) / (bins - 1)
