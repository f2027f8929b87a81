"""The likelihood of counts in bins.

Bin k gets Poisson(θₖ) seeds: immigrants, and children of earlier bins. Each event has Poisson(ξ)
children within its own bin, so the bin's count has the generalised Poisson law (Consul 1989):

    P(n) = θ (θ + ξn)ⁿ⁻¹ exp(−θ − ξn) / n!

It takes parents to be uniform in their bins, which becomes exact for delays far below or far
above a bin.
"""

import math
import zlib
from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.data.counts import Counts
from rhawkes_core.distributions.binning import convolve, correlate, lag_chances
from rhawkes_core.errors import InputError
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.seeds import Seed, spawn


class Seeds(NamedTuple):
    """For each bin, the mean number of immigrants and of children of earlier bins.

    chances: the rows of `lag_chances`. within: ξ.
    """

    immigrants: Floats
    children: Floats
    within: float
    chances: Floats

    @property
    def total(self) -> Floats:
        return self.immigrants + self.children


def seeds(model: Model, counts: Ints, width: float, gradient: bool = False) -> Seeds:
    rate, (link,) = model.bin_rate(), model.streams[0].links
    immigrants = np.maximum(
        np.diff(rate.integral(np.arange(len(counts) + 1, dtype=float) * width)), 0.0
    )
    if link.ratio == 0:
        return Seeds(immigrants, np.zeros(len(counts)), 0.0, np.zeros((1, 1)))
    chances = lag_chances(link.delay, width, len(counts), gradient)
    children = link.ratio * convolve(counts.astype(float), np.append(0.0, chances[0, 1:]))
    return Seeds(immigrants, np.maximum(children, 0.0), link.ratio * chances[0, 0], chances)


def _log_chances(counts: Ints, mean: Floats, within: float) -> float:
    """Empty bins have log P = −θ, so only the others need logarithms."""
    n, theta = counts[counts > 0], mean[counts > 0]
    with np.errstate(divide="ignore"):
        logs = np.log(theta) + special.xlogy(n - 1, theta + within * n) - special.gammaln(n + 1)
    return float(logs.sum() - mean.sum() - within * n.sum())


def total(model: Model, data: Counts, terms: list[int]) -> float:
    found = seeds(model, data.counts, data.width)
    if 0 not in terms:
        return 0.0
    return _log_chances(data.counts[data.scored], found.total[data.scored], found.within)


def with_gradient(model: Model, data: Counts, terms: list[int]) -> tuple[float, Gradient]:
    found, (stream,) = seeds(model, data.counts, data.width, gradient=True), model.streams
    n, theta = data.counts, np.maximum(found.total, 1e-300)
    share = (n - 1) / (theta + found.within * n)
    by_seeds = np.where(data.scored, np.where(n > 0, 1 / theta + share, 0.0) - 1, 0.0)
    by_edge = -np.diff(by_seeds, prepend=0.0, append=0.0)
    gradient = {stream.immigration_path: model.bin_rate().integral_gradient(data.edges, by_edge)}
    for link in stream.active_links:
        by_lag = correlate(by_seeds, n.astype(float), found.chances.shape[1])
        by_lag[0] = (n * (share - 1))[data.scored & (n > 0)].sum()
        net = found.chances @ by_lag
        gradient |= {link.ratio_path: net[:1], link.delay_path: link.ratio * net[1:]}
    return _log_chances(n[data.scored], found.total[data.scored], found.within), gradient


def expected(model: Model, data: Counts) -> tuple[Floats, Floats]:
    """Each bin's mean number of immigrants and of offspring, given the bins before it.

    From ξ = 1 upward a bin has no mean, and its own count stands in for the parents within it.
    """
    found = seeds(model, data.counts, data.width)
    mean = found.total / (1 - found.within) if found.within < 1 else data.counts
    return found.immigrants, found.children + found.within * mean


def offspring_share(model: Model, data: Counts) -> float:
    found, n = seeds(model, data.counts, data.width), data.counts
    theta = np.maximum(found.total, 1e-300)
    seen = np.where(n > 0, 1 + theta * (n - 1) / (theta + found.within * n), 0.0)  # E[seeds | n].
    return float(1 - (seen * found.immigrants / theta)[data.scored].sum() / max(data.count, 1))


def gaps(
    model: Model, data: Counts, of: str, stream: int | None, seed: Seed
) -> tuple[Floats, float]:
    """−log(1 − U) for each bin, where U is a random point in its count's step of the law."""
    if of != "times":
        raise InputError(f"Counts have no {of}, so there are no residuals of them.")
    found, counts = seeds(model, data.counts, data.width), data.counts[data.scored]
    # With the seed alone, every data set would share one draw, and so that draw's luck in a test.
    uniforms = np.random.default_rng([*spawn(seed, 1), zlib.crc32(counts.tobytes())]).random(
        len(counts)
    )
    _randomise(
        counts, read_only(np.maximum(found.total[data.scored], 1e-300)), found.within, uniforms
    )
    return -np.log1p(-np.minimum(uniforms, 1 - 1e-16)), 0.0


@compiled
def _chance(n: int, theta: float, within: float) -> float:
    mean = theta + within * n
    return math.exp(math.log(theta) + (n - 1) * math.log(mean) - mean - math.lgamma(n + 1))


@compiled
def _randomise(counts: Ints, thetas: Floats, within: float, uniforms: Floats) -> None:
    for k in range(len(counts)):
        theta, top = thetas[k], counts[k] - 1
        if within < 1:  # So far above the mean, nothing is left to add.
            spread = math.sqrt(theta / (1 - within) ** 3) + 1 / (1 - within) ** 2
            top = int(min(top, theta / (1 - within) + 80 * spread))
        below = 0.0
        for n in range(top, -1, -1):
            chance = _chance(n, theta, within)
            below += chance
            if n < theta + within * n and chance <= 1e-17 * below:  # The left tail falls fast.
                break
        uniforms[k] = below + uniforms[k] * _chance(counts[k], theta, within)
