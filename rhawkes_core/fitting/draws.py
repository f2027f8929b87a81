"""Sets of parameters drawn from a fit's likelihood, for forecasts that allow for their uncertainty.

The target is the likelihood over the fit's coordinates, within their limits, times a wide normal
law about the estimate. Without that law a flat direction would hold infinite mass.
"""

import math
import warnings

import numpy as np
import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.errors import InputError, whole_number
from rhawkes_core.fitting.particles import Student, sample
from rhawkes_core.fitting.posterior import dearest_draw
from rhawkes_core.fitting.result import Fit, check_fit
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.base import Model
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, pulse, report
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.simulate import checked_radius

_WIDTH = 1.5
"""The wide law's standard deviation. On the log scale, 95% of it is within a factor of 19."""
_AS_NORMAL = 1e6
"""Degrees of freedom."""
_WORK, _OVERHEAD = 170_000, 1000
"""There are _WORK / (observations + _OVERHEAD) particles, within the next two limits."""
_FEWEST_DRAWS, _MOST_DRAWS = 40, 150
_SWEEPS, _MOST_PAIRS = 4, 10_000
_TIGHT, _PROBES, _MISFIT = 0.15, 8, 0.5
"""The normal law will do if no error exceeds _TIGHT, and its log density is within _MISFIT."""
_TRIES = 50
_EXPLOSIVE_SHARE = 0.05
"""With a smaller share of explosive draws, the data reject explosion at this level."""

_APPROXIMATE = (
    "This fit is not the peak of an exact likelihood, so the parameters come from the normal "
    "approximation to its estimates. With few events the bands may be too narrow."
)

_BY_STREAM = (
    "With so many streams the parameters come from the normal approximation to their estimates, "
    "and a ratio that was estimated at 0 stays there."
)


class _Target:
    """Its argument is an offset from the estimate, in which the normal approximation is N(0, I)."""

    def __init__(self, fit: Fit) -> None:
        self.coordinates, self.point, spread = fit._neighbourhood
        self.fit = fit
        # A coordinate that the fit left at a limit stays there.
        moving = (self.point > self.coordinates.lower) & (self.point < self.coordinates.upper)
        self.size = int(moving.sum())
        pulls = spread[moving] / (spread**2).sum(axis=0)  # Its columns are orthogonal.
        precision = pulls @ pulls.T + np.eye(self.size) / _WIDTH**2
        strengths, directions = np.linalg.eigh(precision)
        self.spread = np.zeros((len(self.point), self.size))
        self.spread[moving] = directions / np.sqrt(np.maximum(strengths, 1 / _WIDTH**2))

    def model(self, offset: Floats) -> Model | None:
        """None outside the legal range."""
        point = self.point + self.spread @ offset
        if (point < self.coordinates.lower).any() or (point > self.coordinates.upper).any():
            return None
        try:
            model = self.coordinates.model(point)
            checked_radius(model)
        except InputError:
            return None
        return model

    def gain(self, offset: Floats) -> float:
        """In log-likelihood, over the estimate."""
        pulse()
        if (model := self.model(offset)) is None:
            return -math.inf
        dearest = dearest_draw(self.fit.events)
        try:
            with np.errstate(all="ignore"), effort.allowance(dearest), effort.roughly():
                gain = log_likelihood(model, self.fit.events) - self.fit.log_likelihood
        except InputError:
            return -math.inf
        return gain if math.isfinite(gain) else -math.inf


def draw_parameters(
    fit: Fit, count: int = 100, seed: Seed = None, *, progress: Progress = None
) -> pd.DataFrame:
    """Sets of parameters that the data allow, as `forecast(fit, ...)` draws them.

    Parameters
    ----------
    fit : the result of `fit`.
    count : the number of sets. Some may be repeated.
    seed : an integer or a NumPy Generator.
    progress : called with the share of the work done.

    Returns
    -------
    A row per set and a column per parameter. Any note on them is issued as a warning.

    References
    ----------
    Del Moral, Doucet and Jasra (2006) give the sampler.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> fit = rh.fit(model, rh.simulate(model, 500, seed=1))
    >>> rh.draw_parameters(fit, 50, seed=1).shape
    (50, 3)
    """
    check_fit(fit)
    count, rng = whole_number(count, "The number of sets"), generator(seed)
    rows: list[dict[str, float]] = []
    notes: list[str] = []
    while len(rows) < count:  # One run gives only so many.
        report(progress, len(rows) / count)
        models, noted = draw_models(fit, count - len(rows), rng)
        rows += [{path: slot.value for path, slot in slots(each).items()} for each in models]
        notes = notes or noted
    for note in notes:
        warnings.warn(note, stacklevel=2)
    report(progress, 1.0)
    return pd.DataFrame(rows)


def draw_models(
    fit: Fit, count: int, rng: np.random.Generator, progress: Progress = None
) -> tuple[list[Model], list[str]]:
    """Up to `count` legal models, and notes on them."""
    checked_radius(fit.model)
    if fit._neighbourhood.by_stream:
        return _draws_by_stream(fit, count, rng), [_BY_STREAM]
    target, notes = _Target(fit), []
    if target.size == 0:
        return [fit.model], []
    work = fit.model.workload(fit.events)
    is_too_dear = work > max(fit.events.size, _MOST_PAIRS)  # A sum over many pairs.
    if fit._log_likelihood is None or fit.method == "em-published":
        models = _normal_draws(target, count, rng)
        notes.append(_APPROXIMATE)
    elif is_too_dear or _is_normal(target, rng):
        models = _normal_draws(target, count, rng)
    else:
        particles = min(max(_WORK // (work + _OVERHEAD), _FEWEST_DRAWS), _MOST_DRAWS)
        models = _sampled(target, particles, rng, progress)

    stable = [model for model in models if model.spectral_radius < 1]
    share = 1 - len(stable) / len(models)
    if share < _EXPLOSIVE_SHARE:
        models = stable
    else:
        notes.append(
            f"The data allow explosion: {share:.0%} of the parameter draws have a branching ratio "
            "of 1 or more. Those can run away, so read the median and the bands, not the mean."
        )
    kept = np.linspace(len(models) - 1, 0, min(count, len(models))).round().astype(int)
    return [models[k] for k in kept], notes


def _draws_by_stream(fit: Fit, count: int, rng: np.random.Generator) -> list[Model]:
    """On the plain scale: on the log scale, a ratio near 0 would often be drawn absurdly large."""
    coordinates, point, spread = fit._neighbourhood
    models = []
    for _ in range(min(count, _FEWEST_DRAWS)):
        pulse()
        move = spread @ rng.standard_normal(spread.shape[1])
        move = np.log(np.maximum(1 + move, 1e-3))
        models.append(
            coordinates.model(np.clip(point + move, coordinates.lower, coordinates.upper))
        )
    return models


def _is_normal(target: _Target, rng: np.random.Generator) -> bool:
    """Whether the likelihood is its own normal approximation, as it is for much data."""
    if np.linalg.norm(target.spread, axis=1).max() > _TIGHT:
        return False
    probes = rng.standard_normal((_PROBES, target.size))
    return all(abs(target.gain(z) + z @ z / 2) < _MISFIT for z in probes)


def _normal_draws(target: _Target, count: int, rng: np.random.Generator) -> list[Model]:
    """The legal ones, in mirrored pairs so that chance does not shift their centre."""
    models: list[Model] = []
    for _ in range(_TRIES * count):
        pulse()
        offset = rng.standard_normal(target.size)
        models += [model for model in (target.model(offset), target.model(-offset)) if model]
        if len(models) >= max(count, _FEWEST_DRAWS):
            return models
    raise InputError(
        "The estimates are so uncertain that nearly every draw of the parameters is illegal.",
        Advice.CERTAIN,
    )


def _sampled(
    target: _Target, count: int, rng: np.random.Generator, progress: Progress
) -> list[Model]:
    def gains(offsets: Floats) -> Floats:
        return np.array([target.gain(offset) for offset in offsets])

    centre, widths = np.zeros(target.size), (target.spread**2).sum(axis=0)
    wide = Student(centre, np.diag(_WIDTH**2 / widths), freedom=_AS_NORMAL)
    bell = Student(centre, np.eye(target.size))
    offsets = sample(gains, wide, [bell], count, rng, progress, _SWEEPS).points
    return [target.model(offset) or target.fit.model for offset in offsets]
