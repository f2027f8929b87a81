"""Independent priors for a model's parameters, as one law over the coordinates of a fit."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import special

from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.parameters import Parameter, resolve

Priors = Mapping[str, Any]
"""SciPy distributions, by the names of parameters."""


def default_prior(description: Parameter, unit: float) -> Any:
    """Most of it lies within the range of the parameter's slider, in the data's own unit."""
    low, high = (end * unit for end in description.usual)
    if description.share_of:
        return stats.uniform(-unit, 2 * unit)
    if description.kind == "real":
        return stats.norm((low + high) / 2, (high - low) / 2)
    if low == 0:
        return stats.halfnorm(scale=high / 1.5)
    return stats.lognorm(math.log(high / low) / 4, scale=math.sqrt(low * high))


class _Marginal:
    """One prior, cut to the limits of its coordinate."""

    def __init__(self, law: Any, coordinates: Coordinates, place: int) -> None:
        k = coordinates.free[place]
        self.law, self.unit, self.is_linear = law, coordinates.units[k], coordinates.linear[k]
        self.limits = coordinates.lower[place], coordinates.upper[place]
        self.quantile: Any = getattr(law, "ppf", None) or getattr(law, "icdf", None)
        try:
            values = self._values(np.array(self.limits))
            self.ends = [float(law.cdf(value)) for value in values]
            float(law.logpdf(values[1]))
        except (AttributeError, TypeError, ValueError):
            raise InputError(
                f"The prior of {coordinates.paths[k]} must be one continuous SciPy distribution "
                "with its parameters given, such as scipy.stats.gamma(2, scale=0.3)."
            ) from None
        if not self.ends[1] - self.ends[0] > 1e-9:
            raise InputError(
                f"The prior of {coordinates.paths[k]} has no mass between {values[0]:.3g} and "
                f"{values[1]:.3g}, where that parameter can lie. Choose another."
            )

    def _values(self, x: Floats) -> Floats:
        return self.unit * (x if self.is_linear else np.exp(x))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        scaled = self.quantile(rng.uniform(self.ends[0], self.ends[1], count)) / self.unit
        return np.clip(scaled if self.is_linear else np.log(scaled), *self.limits)

    def log_density(self, x: Floats) -> Floats:
        inside = np.clip(x, *self.limits)
        stretch = math.log(self.unit / (self.ends[1] - self.ends[0])) + (not self.is_linear) * x
        logs = self.law.logpdf(self._values(inside)) + stretch
        return np.where((x == inside) & (logs < np.inf), logs, -np.inf)


class JointPrior:
    """The weights of a mixture or a histogram are uniform over all that add up to 1."""

    def __init__(self, coordinates: Coordinates, priors: Priors) -> None:
        if not isinstance(priors, Mapping):
            raise InputError('Give the priors by name, as in {"branching_ratio": distribution}.')
        free, paths = coordinates.free.tolist(), coordinates.paths
        tied = {*coordinates.leaders, *(k for group in coordinates.groups for k in group)}
        given = {
            x: law for name, law in priors.items() for x in resolve(coordinates.template, name)
        }
        for path in given:
            if paths.index(path) in tied:
                raise InputError(f"{path} is tied to other parameters. Leave its prior out.")
            if path not in coordinates.moving:
                raise InputError(f"{path} is held or has no effect here. Leave its prior out.")
        self.laws = {
            paths[k]: given.get(paths[k]) or default_prior(each, coordinates.units[k])
            for k in free
            if (each := coordinates.descriptions[k]).kind != "share"
        }
        self._size = len(free)
        self._marginals = {
            place: _Marginal(self.laws[paths[k]], coordinates, place)
            for place, k in enumerate(free)
            if paths[k] in self.laws
        }
        self._groups = [[free.index(k) for k in group[:-1]] for group in coordinates.groups]

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        points = np.empty((count, self._size))
        for place, marginal in self._marginals.items():
            points[:, place] = marginal.draw(count, rng)
        for group in self._groups:
            logs = np.log(rng.standard_exponential((count, len(group) + 1)))
            points[:, group] = logs[:, :-1] - logs[:, -1:]
        return points

    def log_density(self, points: Floats) -> Floats:
        total = np.zeros(len(points))
        for place, marginal in self._marginals.items():
            total += marginal.log_density(points[:, place])
        for group in self._groups:
            shares = special.log_softmax(np.pad(points[:, group], ((0, 0), (0, 1))), axis=1)
            total += shares.sum(axis=1) + math.lgamma(len(group) + 1)
        return total
