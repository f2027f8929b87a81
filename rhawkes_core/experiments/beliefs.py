"""A belief about η before and after the data, found quickly enough to follow a slider.

Draws under a flat prior show the likelihood, with the other parameters averaged out. Weights turn
them into the posterior under any other prior, unless that prior lies where few of them do.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy import special

from rhawkes_core.data.base import Data
from rhawkes_core.fitting.posterior import PosteriorDraws, posterior
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.progress import Progress

RATIO = "branching_ratio"
_DRAWS, _FEWEST_EFFECTIVE = 600, 120


class Bell(NamedTuple):
    """A normal prior for η, of which the part between 0 and `top` is kept."""

    centre: float
    width: float
    top: float

    def heights(self, ratios: Floats) -> Floats:
        return np.exp(-(((ratios - self.centre) / self.width) ** 2) / 2)

    @property
    def ends(self) -> Floats:
        """In standard deviations from the centre."""
        return (np.array([0, self.top]) - self.centre) / self.width

    @property
    def interval(self) -> Floats:
        shares = np.interp([0.025, 0.975], [0, 1], special.ndtr(self.ends))
        return self.centre + self.width * special.ndtri(shares)


class Belief(NamedTuple):
    """delays: the means if they are exponential, and otherwise the medians.

    tilt: a prior that the draws were made without, and that their weights bring in.
    """

    found: PosteriorDraws
    ratios: Floats
    delays: Floats
    tilt: Bell | None = None

    @property
    def weights(self) -> Floats:
        return self.tilt.heights(self.ratios) if self.tilt else np.ones(len(self.ratios))

    @property
    def are_means(self) -> bool:
        return "delay.mean" in self.found.draws

    @property
    def effective(self) -> float:
        weights = self.weights
        return weights.sum() ** 2 / max(weights @ weights, 1e-300)

    @property
    def interval(self) -> Floats:
        weights = self.weights[order := self.ratios.argsort()]
        shares = (np.cumsum(weights) - weights / 2) / weights.sum()
        return np.interp([0.025, 0.975], shares, self.ratios[order])

    @property
    def kept(self) -> np.ndarray:
        """The places of some draws, each of which comes and goes as its weight changes."""
        chances = _FEWEST_EFFECTIVE * self.weights / self.weights.sum()
        return np.flatnonzero(np.random.default_rng(0).random(len(chances)) < chances)

    def heights(self, ratios: Floats, top: float) -> Floats:
        """The density, with a peak of 1."""
        density = _density(self.ratios, ratios, top)
        density *= self.tilt.heights(ratios) if self.tilt else 1.0
        return density / density.max()


def _density(draws: Floats, at: Floats, top: float) -> Floats:
    """Its log is the quartic that fits their histogram best (Efron and Tibshirani 1996).

    A sum of kernels would show bumps that the likelihood does not have.
    """
    margin = np.ptp(draws) / 5 + 1e-6
    span = max(draws.min() - margin, 0.0), min(draws.max() + margin, top)
    counts, edges = np.histogram(draws, 50, span)
    means, middles = counts + 1.0, (edges[1:] + edges[:-1]) / 2
    for _ in range(12):  # Newton's method for a Poisson regression.
        aims = np.log(means) + counts / means - 1
        curve = Polynomial.fit(middles, aims, 4, w=np.sqrt(means))
        means = np.exp(curve(middles).clip(-30, 10))
    return np.exp(curve(at.clip(*span)).clip(-30, 10)) * (at == at.clip(*span))


class Question(NamedTuple):
    """What η is, from 0 to `top`, if these data come from a model of these families."""

    model: Model
    data: Data
    top: float
    fixed: Collection[str] = ()

    def by_the_data_alone(self, progress: Progress = None) -> Belief:
        return self._drawn(stats.uniform(0, self.top), progress)

    def updated(self, prior: Bell, alone: Belief, progress: Progress = None) -> Belief:
        reweighted = alone._replace(tilt=prior)
        if reweighted.effective >= _FEWEST_EFFECTIVE:
            return reweighted
        return self._drawn(stats.truncnorm(*prior.ends, prior.centre, prior.width), progress)

    def _drawn(self, prior: object, progress: Progress) -> Belief:
        found = posterior(
            self.model,
            self.data,
            {RATIO: prior},
            self.fixed,
            draws=_DRAWS,
            seed=0,
            progress=progress,
        )
        delays = found.draws.get("delay.mean")
        if delays is None:
            delays = [x.streams[0].links[0].delay.median for x in found.models(_DRAWS)]
        return Belief(found, found.draws[RATIO].to_numpy(), np.array(delays))
