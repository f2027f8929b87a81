"""The likelihood of counts in bins.

Bin k gets Poisson(θₖ) seeds: immigrants, and children of earlier bins. Each event has Poisson(ξ)
children within its own bin, so the bin's count has the generalised Poisson law (Consul 1989):

    P(n) = θ (θ + ξn)ⁿ⁻¹ exp(−θ − ξn) / n!

It takes parents to be uniform in their bins, which becomes exact for delays far below or far
above a bin. Where bins differ in length, as months do, the immigrants fill each bin's true length,
and the children of earlier bins follow those bins' rates and not their counts. So a steady process
has the same mean per day in every bin.
"""

import math
import zlib
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.data.counts import Counts
from rhawkes_core.distributions.binning import convolve, correlate, lag_chances
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.binned import Binned, Weighed
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.seeds import Seed, spawn

_SUMMED = 100
"""The chances of counts up to this are added one by one."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class Seeds(NamedTuple):
    """For each bin, the immigrants and the mean number of children of earlier bins.

    chances: the rows of `lag_chances`. ratios: each bin's η. pressure: its children for an η of 1.
    """

    immigration: Binned
    pressure: Floats
    ratios: Floats
    chances: Floats

    @property
    def children(self) -> Floats:
        return self.ratios * self.pressure

    @property
    def within(self) -> Floats:
        """ξ, as a column with a row for each bin."""
        return self.ratios[:, None] * self.chances[0, 0]

    @property
    def total(self) -> Floats:
        """θ, by bin and by state of the immigration."""
        return self.immigration.means + self.children[:, None]

    def log_chances(self, counts: Ints) -> Floats:
        """Empty bins have log P = −θ, so only the others need logarithms."""
        logs, filled = -self.total, np.flatnonzero(counts)
        n, theta = counts[filled, None], -logs[filled]
        mean = theta + self.within[filled] * n
        with np.errstate(divide="ignore"):
            logs[filled] = (
                np.log(theta) + special.xlogy(n - 1, mean) - mean - special.gammaln(n + 1)
            )
        return logs

    def weigh(self, data: Counts) -> Weighed:
        """A history tells about a hidden state, but is not explained itself.

        So its term is taken off, and in its bins `after` holds only what the window adds.
        """
        logs = self.log_chances(data.counts)
        if logs.shape[1] == 1 or not data.has_history:
            logs[~data.scored] = 0.0
            found = self.immigration.weigh(logs)
            return found._replace(after=found.after * data.scored[:, None])
        masks = data.seen[:, None], (data.seen & ~data.scored)[:, None]
        whole, past = (self.immigration.weigh(np.where(mask, logs, 0.0)) for mask in masks)
        after = whole.after * masks[0] - past.after * masks[1]
        return Weighed(whole.term - past.term, whole.before, after, whole.by_moves - past.by_moves)


def seeds(
    model: Model, like: Counts, counts: Ints, imported: np.ndarray | None, gradient: bool = False
) -> Seeds:
    """For these counts, in bins that begin as those of `like` do, and may be more or fewer.

    imported: known immigrants, which are not among the counts. All their children are seeds.
    """
    model.check_counts()
    (stream,), edges = model.streams, like.edges_at(np.arange(len(counts) + 1))
    (link,), immigration = stream.links, stream.immigration.binned(edges)
    if link.ratio == 0:
        return Seeds(immigration, np.zeros(len(counts)), np.zeros(len(counts)), np.zeros((1, 1)))
    ratios, sizes = np.full(len(counts), link.ratio), like.sizes(len(counts))
    if link.curve:
        ratios = np.maximum(np.diff(link.curve.integral(edges)), 0.0) / np.diff(edges)
    chances = lag_chances(link.delay, like.width, len(counts), gradient)
    pressure = convolve(counts / sizes, np.append(0.0, chances[0, 1:]))
    if imported is not None:
        pressure += convolve(imported / sizes, chances[0])
    return Seeds(immigration, sizes * np.maximum(pressure, 0.0), ratios, chances)


def seeds_of(model: Model, data: Counts, gradient: bool = False) -> Seeds:
    return seeds(model, data, data.parents, data.imported, gradient)


def total(model: Model, data: Counts, terms: list[int]) -> float:
    return seeds_of(model, data).weigh(data).term if 0 in terms else 0.0


def with_gradient(model: Model, data: Counts, terms: list[int]) -> tuple[float, Gradient]:
    found, (stream,) = seeds_of(model, data, gradient=True), model.streams
    n, theta, weighed = data.counts[:, None], np.maximum(found.total, 1e-300), found.weigh(data)
    share = (n - 1) / (theta + found.within * n)
    by_seeds = weighed.after * (np.where(n > 0, 1 / theta + share, 0.0) - 1)
    gradient = {stream.immigration_path: found.immigration.gradient(by_seeds, weighed.by_moves)}
    for link in stream.active_links:
        by_children, by_within = by_seeds.sum(axis=1), (weighed.after * n * (share - 1)).sum(axis=1)
        sizes, lags = data.sizes(len(data)), found.chances.shape[1]
        pulls = sizes * found.ratios * by_children
        by_lag = correlate(pulls, data.parents / sizes, lags)
        by_lag[0] = found.ratios @ by_within
        if data.imported is not None:
            by_lag += correlate(pulls, data.imported / sizes, lags)
        by_bin = by_children * found.pressure + by_within * found.chances[0, 0]
        by_ratio = by_bin.sum(keepdims=True)
        if link.curve:
            by_edge = -np.diff(by_bin / np.diff(data.edges), prepend=0.0, append=0.0)
            by_ratio = link.curve.integral_gradient(data.edges, by_edge)
        gradient |= {link.ratio_path: by_ratio, link.delay_path: found.chances[1:] @ by_lag}
    return weighed.term, gradient


def expected(model: Model, data: Counts) -> tuple[Floats, Floats]:
    """Each bin's mean number of immigrants and of offspring, given the bins before it.

    From ξ = 1 upward a bin has no mean, and its own count stands in for the parents within it.
    """
    found = seeds_of(model, data)
    immigrants = (found.weigh(data).before * found.immigration.means).sum(axis=1)
    within = found.within[:, 0]
    mean = (immigrants + found.children) / np.where(within < 1, 1 - within, 1.0)
    return immigrants, found.children + within * np.where(within < 1, mean, data.parents)


def offspring_share(model: Model, data: Counts) -> float:
    found, n = seeds_of(model, data), data.counts[:, None]
    theta = np.maximum(found.total, 1e-300)
    seen = np.where(n > 0, 1 + theta * (n - 1) / (theta + found.within * n), 0.0)  # E[seeds | n].
    immigrants = found.weigh(data).after * seen * (found.immigration.means / theta)
    return float(1 - immigrants[data.scored].sum() / max(data.count, 1))


def gaps(
    model: Model, data: Counts, of: str, stream: int | None, seed: Seed
) -> tuple[Floats, float]:
    """−log(1 − U) for each bin, where U is a random point in its count's step of the law."""
    if of != "times":
        raise InputError(f"Counts have no {of}, so there are no residuals of them.")
    found, counts = seeds_of(model, data), data.counts[data.scored]
    # With the seed alone, every data set would share one draw, and so that draw's luck in a test.
    uniforms = np.random.default_rng([*spawn(seed, 1), zlib.crc32(counts.tobytes())]).random(
        len(counts)
    )
    thetas, chances = np.maximum(found.total, 1e-300), found.weigh(data).before
    _randomise(
        counts, thetas[data.scored], chances[data.scored], found.within[data.scored, 0], uniforms
    )
    return -np.log1p(-np.minimum(uniforms, 1 - 1e-16)), 0.0


@compiled
def _chance(n: float, theta: float, within: float) -> float:
    mean = theta + within * n
    return math.exp(math.log(theta) + (n - 1) * math.log(mean) - mean - math.lgamma(n + 1))


@compiled
def _up_to(top: int, theta: float, within: float) -> float:
    """P(count ≤ top), at a cost that does not grow with the counts."""
    low, high, width = 0.0, top + 0.5, 0.3
    if within < 1:  # So far from the mean, nothing is left to add.
        mean, spread = theta / (1 - within), math.sqrt(theta / (1 - within) ** 3)
        reach = 9 + 80 * min(spread / mean * 3, 1.0)
        low, width = mean - 9 * spread, min(spread / mean, width)
        high = min(high, math.ceil(mean + reach * (spread + 1 / (1 - within) ** 2)) + 0.5)
    total = 0.0
    for n in range(int(max(low, 0.0)), int(min(high, _SUMMED + 0.5) + 0.5)):
        total += _chance(float(n), theta, within)
    low = max(low, _SUMMED + 0.5)
    if high <= low:
        return total
    # Beyond that the law is smooth, so its sum is an integral (Euler and Maclaurin).
    for edge, sign in ((low, 1.0), (high, -1.0)):
        slope = _chance(edge + 0.5, theta, within) - _chance(edge - 0.5, theta, within)
        total += sign * slope / 24
    panels = math.ceil(math.log(high / low) / (3 * width))
    step = math.log(high / low) / panels
    for panel in range(panels):
        for k in range(len(_NODES)):
            x = low * math.exp(step * (panel + (_NODES[k] + 1) / 2))
            total += _WEIGHTS[k] * step / 2 * x * _chance(x, theta, within)
    return total


@compiled
def _randomise(
    counts: Ints, thetas: Floats, chances: Floats, withins: Floats, uniforms: Floats
) -> None:
    for k in range(len(counts)):
        point, uniforms[k], within = uniforms[k], 0.0, withins[k]
        for state in range(thetas.shape[1]):
            if chances[k, state] > 1e-12:
                theta = thetas[k, state]
                step = point * _chance(float(counts[k]), theta, within)
                uniforms[k] += chances[k, state] * (_up_to(counts[k] - 1, theta, within) + step)


def level_chances(model: Model, data: Counts, at: Floats) -> Floats:
    found = seeds_of(model, data)
    logs = np.where(data.seen[:, None], found.log_chances(data.counts), 0.0)
    return found.immigration.weigh(logs).after[np.searchsorted(data.edges[1:-1], at, side="right")]
