"""Are events that are close in space also close in time? The test of Knox (1964).

Dealing the times to the places at random keeps every hot spot and every rush in time. It breaks
only the link between the two, which is what contagion makes.
"""

from typing import NamedTuple

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.deferred import spatial
from rhawkes_core.progress import pulse
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.space.places import is_known, located, remembered, usual_spacing

LEVEL = 0.01
_SHUFFLES = 199
_NEIGHBOURS = np.array([1, 4, 16, 64])
"""The radii that are tried give an event about so many neighbours."""
_MOST_PAIRS, _MOST_TURNS = 200_000, 5000
LONGEST_LAG = 1 / 30
"""Of the window."""


class Knox(NamedTuple):
    """pairs: the close ones, as rows of two events. shuffled: their number in each shuffle."""

    pairs: Ints
    shuffled: Ints

    @property
    def observed(self) -> int:
        return len(self.pairs)

    @property
    def expected(self) -> float:
        return float(self.shuffled.mean())

    @property
    def p_value(self) -> float:
        return float(1 + (self.shuffled >= self.observed).sum()) / (1 + len(self.shuffled))


def knox(
    events: Events, lag: float, radius: float, shuffles: int = _SHUFFLES, seed: Seed = 0
) -> Knox:
    rows, tree = _placed(events)
    times, near = events.times[rows], tree.query_pairs(radius, output_type="ndarray")
    rng = generator(seed)

    def are_close(dealt: Floats) -> np.ndarray:
        pulse()
        return np.abs(dealt[near[:, 0]] - dealt[near[:, 1]]) <= lag

    counts = [are_close(rng.permutation(times)).sum() for _ in range(shuffles)]
    return Knox(rows[near[are_close(times)]], np.array(counts))


class Closeness(NamedTuple):
    """The lag and radius that stand out most, with a p-value that allows for that choice."""

    lag: float
    radius: float
    observed: int
    expected: float
    p_value: float
    sentence: str

    @property
    def significant(self) -> bool:
        return self.p_value <= LEVEL


def closeness(events: Events) -> Closeness:
    """Pairs within two recording steps are left out, as they may be one event in two rows."""
    return remembered(events, "closeness", None, lambda: _closeness(events))


def _closeness(events: Events) -> Closeness:
    (rows, tree), rng = _placed(events), generator(0)
    times, radii, lags = events.times[rows], _radii(events, tree), _lags(events)
    first, second = tree.query_pairs(radii[-1], output_type="ndarray").T
    rings = np.searchsorted(radii[:-1], np.hypot(*(tree.data[first] - tree.data[second]).T))

    def table(dealt: Floats) -> Ints:
        pulse()
        gaps = np.abs(dealt[first] - dealt[second])
        soon = (gaps > lags[0]) & (gaps <= lags[-1])
        cells = (np.searchsorted(lags, gaps[soon]) - 1) * len(radii) + rings[soon]
        counts = np.bincount(cells, minlength=(len(lags) - 1) * len(radii))
        return counts.reshape(-1, len(radii)).cumsum(axis=0).cumsum(axis=1).ravel()

    counts = np.array([table(times), *(table(rng.permutation(times)) for _ in range(_SHUFFLES))])
    # The root of a count has about one spread whatever its mean, and 1/2 if it is Poisson.
    roots = np.sqrt(counts + 3 / 8)
    scores = (roots - roots.mean(axis=0)) / np.maximum(roots.std(axis=0), 0.5)
    p_value = float((scores.max(axis=1) >= scores[0].max()).mean())
    best = int(np.argmax((roots[0] - roots[1:].mean(axis=0)) / np.maximum(roots[1:].std(0), 0.5)))
    lag, radius = float(lags[1 + best // len(radii)]), float(radii[best % len(radii)])
    observed, expected = int(counts[0, best]), float(counts[1:, best].mean())
    sentence = "Events that are close in space are not clearly closer in time than chance allows."
    if p_value <= LEVEL:
        sentence = (
            f"{observed:,} pairs of events lie within {events.clock.duration(lag)} and "
            f"{events.projection.distance(radius)} of each other, "
            f"against {expected:,.0f} by chance."
        )
    return Closeness(lag, radius, observed, expected, p_value, sentence)


def recurring_share(events: Events, period: float) -> float:
    """How much of the excess of close pairs is also found a whole number of periods apart.

    That is the excess that would be left if whole periods were shuffled, and not single events.
    """
    found, (rows, tree), rng = closeness(events), _placed(events), generator(0)
    if not found.lag / 2 < period < (events.end - events.start) / 1.5:
        return 0.0
    times, shortest = events.times[rows], _lags(events)[0]
    first, second = tree.query_pairs(found.radius, output_type="ndarray").T
    # Offspring may still be coming in the first few periods, and a few thousand are enough.
    turns = np.arange(np.ceil(2 * found.lag / period), min(events.end / period, _MOST_TURNS))
    edges = period * turns[:, None] + [-found.lag, -shortest, shortest, found.lag]

    def count(dealt: Floats) -> float:
        below = np.searchsorted(np.sort(np.abs(dealt[first] - dealt[second])), edges)
        return float((below @ [-1, 1, -1, 1]).sum())

    expected = np.mean([count(rng.permutation(times)) for _ in range(9)])
    excess = count(times) - expected - 2 * np.sqrt(expected)  # Less what chance could give.
    return float(excess / max(expected, 1) / (found.observed / max(found.expected, 0.1) - 1))


def _placed(events: Events) -> tuple[Ints, "spatial.KDTree"]:
    places = located(events)
    rows = np.flatnonzero(is_known(places))
    return rows, spatial.KDTree(places[rows])


def _radii(events: Events, tree: "spatial.KDTree") -> Floats:
    wanted = np.minimum(_NEIGHBOURS * tree.n / 2, min(_MOST_PAIRS, tree.n**2 / 16))
    trials = usual_spacing(events) * 2 ** np.arange(-10, 4, 0.5)
    pairs = (tree.count_neighbors(tree, trials) - tree.n) / 2
    return np.unique(trials[np.maximum(np.searchsorted(pairs, wanted, side="right") - 1, 0)])


def _lags(events: Events) -> Floats:
    """The first is the lag up to which pairs do not count."""
    shortest = shortest_real_delay(events)
    lags = max(LONGEST_LAG * events.end, 2 * shortest) / 4.0 ** np.arange(9, -1, -1)
    return np.append(shortest, lags[lags >= min(max(2 * shortest, events.mean_gap / 50), lags[-1])])
