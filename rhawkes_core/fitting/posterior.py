"""Bayesian estimation: from priors and a likelihood to draws of the parameters."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, whole_number
from rhawkes_core.fitting.blocks import peaks_by_block
from rhawkes_core.fitting.climbing import Peak
from rhawkes_core.fitting.coordinates import Coordinates, fixed_paths
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.notebook import as_html
from rhawkes_core.fitting.objective import HOPELESS, Objective, unchecked_objective
from rhawkes_core.fitting.optimisers import DEFAULT
from rhawkes_core.fitting.particles import Student, sample
from rhawkes_core.fitting.priors import JointPrior, Priors
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import Progress, each, portion, report
from rhawkes_core.seeds import Seed, generator

_WITHIN_REACH = 10
"""In log-likelihood. A peak further below the highest is left to the draws from the prior."""
_PIECE = 100
"""The particles that one task of an executor takes."""
_FEWEST_EFFECTIVE = 0.15
"""As a share of the draws."""


@dataclass(frozen=True, eq=False, repr=False)
class PosteriorDraws:
    """What `posterior` returns.

    Attributes
    ----------
    draws : equally weighted, with a row for each draw and a column for each estimated parameter.
    log_evidence : the log of the likelihood's mean under the priors. Differences between two
        models of the same data are log Bayes factors, and depend much on the priors.
    priors : by parameter, those that were given and the defaults.
    effective_draws : about how many independent draws they are worth.
    warnings : what casts doubt on the draws, in plain words.
    table, models : methods.

    References
    ----------
    Del Moral, Doucet and Jasra (2006).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> rh.posterior(model, rh.simulate(model, 20, seed=1), draws=200, seed=1).draws.shape
    (200, 3)
    """

    draws: pd.DataFrame
    log_evidence: float
    priors: dict[str, Any]
    effective_draws: float
    warnings: tuple[str, ...]
    _data: Data = field(kw_only=True)
    _coordinates: Coordinates[Model] = field(kw_only=True)
    _points: Floats = field(kw_only=True)

    def table(self) -> pd.DataFrame:
        """A row per parameter: its mean, median and std, and the central 95% of the draws."""
        ends = self.draws.quantile([0.5, 0.025, 0.975]).set_axis(["median", "lower_95", "upper_95"])
        return pd.concat([self.draws.agg(["mean", "std"]), ends]).T.rename_axis("parameter")

    def models(self, count: int = 100) -> list[Model]:
        """The first so many draws, as models that can be simulated."""
        points = self._points[: whole_number(count, "The number of models")]
        return [self._coordinates.model(point).after_fit(self._data) for point in points]

    def _heading(self) -> str:
        return f"Posterior given {self._data.summary}: log evidence {self.log_evidence:.2f}"

    def __repr__(self) -> str:
        table = self.table().to_string(float_format="{:.4g}".format)
        return "\n".join([self._heading(), table, *(f"Warning: {x}" for x in self.warnings)])

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self.table(), (f"Warning: {x}" for x in self.warnings))


@takes_fit(lambda fit, _: {"fixed": fit.fixed})
def posterior(
    model: Model,
    events: Data,
    priors: Priors | None = None,
    fixed: Iterable[str] = (),
    *,
    draws: int = 1000,
    seed: Seed = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> PosteriorDraws:
    """Draw the parameters from their posterior, by tempered sequential Monte Carlo.

    Parameters
    ----------
    model : any model that has a likelihood. It names the families.
    events : Events, Sequences or Counts.
        A Fit can stand for the model, and the events are then its own unless others are given.
    priors : SciPy distributions, by names as in `fixed`. Any parameter that is left out has a weak
        prior that follows the data's unit of time. That of η is half-normal with a scale of 1.
    fixed : parameters to hold at the model's values, as in `fit`.
    draws : the number of particles, at least 100.
    seed : an integer or a NumPy Generator.
    progress : called with the share of the work done, from 0 to 1.
    executor : shares the likelihoods among its workers. The draws are the same without one.

    Returns
    -------
    PosteriorDraws

    References
    ----------
    Del Moral, Doucet and Jasra (2006).

    Examples
    --------
    >>> from scipy import stats
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 20, seed=1)
    >>> found = rh.posterior(model, events, {"branching_ratio": stats.beta(2, 3)}, seed=1)
    >>> bool(found.draws["branching_ratio"].max() < 1)
    True
    """
    form_for(model, events)
    if model.smoothed or not model.has_likelihood:
        raise InputError(
            "A posterior needs an exact likelihood. Take Smooth for a free-form rate, and visible "
            "immigrants with exponential burst delays."
        )
    count, rng = whole_number(draws, "The number of draws", 100), generator(seed)
    held = fixed_paths(model, fixed)
    if isinstance(model, SpatialHawkes) and model.background is None:  # Its map counts as known.
        model = fit(model, events, fixed=held, progress=portion(progress, 0.0, 0.1)).model
    objective = unchecked_objective(model, events, held)
    coordinates = objective.coordinates
    if len(coordinates.free) == 0:
        raise InputError("Every parameter is held, so there is nothing to draw. Free one.")
    prior = JointPrior(coordinates, {} if priors is None else priors)
    usual = prior.draw(count, rng)
    bells = [_bell(objective, peak, usual) for peak in _peaks(objective)]
    heights = partial(log_likelihoods, objective, executor=executor)
    points, log_evidence, effective = sample(
        heights, prior, bells, count, rng, portion(progress, 0.1, 1.0)
    )
    values = np.array([coordinates.values(point)[coordinates.moves] for point in points])
    columns = [path for path in coordinates.paths if path in coordinates.moving]
    warnings: list[str] = [*events.warnings]
    if effective < _FEWEST_EFFECTIVE * count:
        warnings.append(
            f"Too few particles survived: the {count:,} draws are worth only about {effective:.0f} "
            "independent ones. The intervals may be too narrow, and the evidence wrong. Take more "
            "draws, narrower priors or a simpler model."
        )
    report(progress, 1.0)
    return PosteriorDraws(
        pd.DataFrame(values, columns=columns),
        log_evidence,
        prior.laws,
        effective,
        tuple(warnings),
        _data=events,
        _coordinates=coordinates,
        _points=points,
    )


def log_likelihoods(objective: Objective, points: Floats, executor: Executor | None) -> Floats:
    pieces = [points[first : first + _PIECE] for first in range(0, len(points), _PIECE)]
    return np.concatenate([[], *each(partial(_of_piece, objective), pieces, None, executor)])


def dearest_draw(data: Data) -> float:
    """An allowance, under which a point that would take very long counts as impossible."""
    return 5e5 + 500 * data.size


def _of_piece(objective: Objective, points: Floats) -> Floats:
    with effort.allowance(dearest_draw(objective.data)), effort.roughly():
        costs = np.array([objective.cost(point) for point in points])
    return np.where(costs < HOPELESS, objective.log_likelihood(0.0) - costs, -math.inf)


def _peaks(objective: Objective) -> list[Peak]:
    """With too few events for a fit, the priors will do as a guide."""
    coordinates = objective.coordinates
    if objective.data.size < 3 * len(coordinates.free):
        point = coordinates.point(coordinates.template)
        return [Peak(point, *objective(point))]
    peaks = peaks_by_block(objective, DEFAULT, None)
    return [peak for peak in peaks if peak.cost < peaks[0].cost + _WITHIN_REACH]


def _bell(objective: Objective, peak: Peak, from_the_prior: Floats) -> Student:
    """The posterior, if both the likelihood and the prior were normal."""
    strengths, directions = np.linalg.eigh(objective.curvature(peak.point, peak.slope))
    information = directions * np.maximum(strengths, 0.0) @ directions.T
    precisions = 1 / from_the_prior.var(axis=0)
    shape = np.linalg.inv(information + np.diag(precisions))
    pull = information @ peak.point + precisions * from_the_prior.mean(axis=0)
    return Student(shape @ pull, (shape + shape.T) / 2)
