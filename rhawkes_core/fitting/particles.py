"""Tempered sequential Monte Carlo (Del Moral, Doucet and Jasra 2006). It needs only likelihoods.

The particles start from a guide, which is a guess at the posterior. They are then led through the
laws guide^(1 − β) · (prior · likelihood)^β, as β rises to 1. A good guide takes one stage.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from scipy import linalg, special

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import Progress, report

_KEPT = 0.4
"""Each stage raises β until the weights leave this share of the particles effective."""
_FORGOTTEN = 0.25
"""The moves of a stage go on until the particles keep only about this share of where they were."""
_MOST_SWEEPS, _MOST_STAGES = 10, 40
_FROM_THE_PRIOR = 0.15
"""Of the guide. These find what the peaks do not show, such as a plateau where η is near 0."""


class Law(Protocol):
    """Over points, which are the rows of an array."""

    def draw(self, count: int, rng: np.random.Generator) -> Floats: ...

    def log_density(self, points: Floats) -> Floats: ...


class Student:
    """A bell with heavy tails, unless it has a great deal of `freedom`."""

    def __init__(self, centre: Floats, shape: Floats, freedom: float | None = None) -> None:
        self.centre, self.shape, self.root = centre, shape, np.linalg.cholesky(shape)
        self.freedom = freedom or 3.0 + len(centre)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        return self.centre + self._offsets(self.freedom / rng.chisquare(self.freedom, count), rng)

    def log_density(self, points: Floats) -> Floats:
        size, power = len(self.centre), (self.freedom + len(self.centre)) / 2
        top = (
            math.lgamma(power) - math.lgamma(self.freedom / 2) - np.log(self.root.diagonal()).sum()
        )
        top -= size / 2 * math.log(self.freedom * math.pi)
        return top - power * np.log1p(self._distances(points) / self.freedom)

    def near(self, points: Floats, reach: float, rng: np.random.Generator) -> Floats:
        """A move that keeps this law. With a reach of 1 it is a new draw (Cotter et al. 2013)."""
        shrunk = self.centre + math.sqrt(1 - reach**2) * (points - self.centre)
        squares = rng.chisquare(self.freedom + len(self.centre), len(points))
        variances = (self.freedom + self._distances(points)) / squares
        return shrunk + reach * self._offsets(variances, rng)

    def _offsets(self, variances: Floats, rng: np.random.Generator) -> Floats:
        normals = rng.standard_normal((len(variances), len(self.centre)))
        return np.sqrt(variances)[:, None] * normals @ self.root.T

    def _distances(self, points: Floats) -> Floats:
        offsets = linalg.solve_triangular(self.root, (points - self.centre).T, lower=True)
        return (offsets**2).sum(axis=0)


class Particles(NamedTuple):
    """points: equally weighted. effective: about how many independent draws they are worth."""

    points: Floats
    log_evidence: float
    effective: float


def sample(
    log_likelihoods: Callable[[Floats], Floats],
    prior: Law,
    peaks: Sequence[Student],
    count: int,
    rng: np.random.Generator,
    progress: Progress = None,
    sweeps: int = _MOST_SWEEPS * _MOST_STAGES,
) -> Particles:
    """peaks: guesses at the posterior. sweeps: the most times that all particles may be moved."""
    laws: list[Law] = [prior, *peaks]
    shares = np.array([_FROM_THE_PRIOR, *[(1 - _FROM_THE_PRIOR) / len(peaks)] * len(peaks)])

    def heights(points: Floats) -> Floats:
        """A row for each point: the log of the guide, and what the target has beyond that."""
        logs = np.array([law.log_density(points) for law in laws])
        guide, target = special.logsumexp(logs + np.log(shares)[:, None], axis=0), logs[0]
        allowed = np.isfinite(target)
        target[allowed] += log_likelihoods(points[allowed])
        return np.column_stack([guide, target - guide])

    sizes = rng.multinomial(count, shares)
    points = np.vstack([law.draw(size, rng) for law, size in zip(laws, sizes, strict=True)])
    known, beta, log_evidence, reach, lumpiness = heights(points), 0.0, 0.0, 1.0, 0.0
    if not np.isfinite(known[:, 1]).any():
        raise InputError("The data are impossible wherever the priors allow. Widen the priors.")
    for stage in range(_MOST_STAGES):
        report(progress, max(beta, 1 - 0.7 ** (stage + 1)) * 0.95)
        is_last = sweeps <= 1 or stage == _MOST_STAGES - 1
        rise = 1 - beta if is_last else _rise(known[:, 1], 1 - beta)
        log_evidence += float(special.logsumexp(rise * known[:, 1])) - math.log(count)
        weights, beta = (
            special.softmax(rise * known[:, 1]),
            1.0 if rise == 1 - beta else beta + rise,
        )
        bell, memory = _fitted(points, weights, peaks[0]), 1.0
        kept = np.searchsorted(np.cumsum(weights)[:-1], (rng.random() + np.arange(count)) / count)
        points, known = points[kept], known[kept]
        for _ in range(min(_MOST_SWEEPS, sweeps)):
            trials = bell.near(points, reach, rng)
            found, sweeps = heights(trials), sweeps - 1
            odds = (found - known) @ [1, beta] + bell.log_density(points) - bell.log_density(trials)
            moved = odds > -rng.standard_exponential(count)
            points[moved], known[moved] = trials[moved], found[moved]
            memory *= 1 - moved.mean() * reach**2
            reach = min(reach * min(max(moved.mean() / 0.25, 0.5), 1.5), 1.0)
            if memory < _FORGOTTEN:
                break
        lumpiness = (lumpiness + weights @ weights) * memory
        if beta == 1:
            break
    return Particles(points[rng.permutation(count)], log_evidence, 1 / (1 / count + lumpiness))


def _rise(excess: Floats, most: float) -> float:
    """The largest rise of β that keeps enough of the possible particles effective."""
    excess = excess[np.isfinite(excess)] - excess.max()
    for rise in most * 0.8 ** np.arange(200):
        weights = np.exp(rise * excess)
        if weights.sum() ** 2 >= _KEPT * len(weights) * (weights @ weights):
            break
    return float(rise)


def _fitted(points: Floats, weights: Floats, guess: Student) -> Student:
    """Few particles cannot show the spread in many directions, so the guess counts too."""
    offsets = points - (centre := weights @ points)
    doubt = min(len(centre) * float(weights @ weights), 1.0)
    return Student(centre, (1 - doubt) * (weights * offsets.T) @ offsets + doubt * guess.shape)
