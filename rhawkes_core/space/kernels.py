"""How far from its parent a child lands. Every direction is as likely as any other."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.distributions.formulas import run_formula
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer
from rhawkes_core.numerics.vector_math import quick_log
from rhawkes_core.parameters import Component, Parameter, parameter

_LOG_PI = math.log(math.pi)


class Kernel(Component, ABC):
    """A density g(r² / D) / D on the plane, where the area D may grow with the parent's mark.

    The formula takes u = r² / D and fills three rows: log g, and the derivatives of the log
    density by log D and by the shape. `excess` is the parent's mark less the lowest mark.
    """

    formula: ClassVar[Formula]
    scale: float

    @property
    def coefficients(self) -> Floats:
        return np.zeros(1)

    @abstractmethod
    def areas(self, excess: Floats) -> Floats:
        """D for each parent."""

    @abstractmethod
    def hazard_at(self, u: Floats) -> Floats:
        """−log of the share of the children that land beyond u."""

    @abstractmethod
    def at_hazard(self, hazard: Floats) -> Floats:
        """Its inverse."""

    @abstractmethod
    def slopes(self, by_log_area: Floats, by_shape: Floats, by_growth: Floats) -> Floats:
        """A row of derivatives for each parameter."""

    def initial_guess(self, scale: float, mark_spread: float) -> Self:
        return replace(self, scale=scale)

    def density(self, distances: ArrayLike, excess: ArrayLike = 0.0) -> Floats:
        areas, coefficients = self.areas(np.asarray(excess, dtype=float)), self.coefficients
        u = np.square(distances) / areas
        return np.exp(run_formula(self.formula, coefficients.ctypes.data, u, 3)[0]) / areas

    def offsets(self, uniforms: Floats, excess: Floats) -> Floats:
        """From a parent to its child, for each row of uniforms."""
        distances = np.sqrt(self.areas(excess) * self.at_hazard(-np.log(uniforms[:, 0])))
        angles = 2 * math.pi * uniforms[:, 1]
        return distances[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

    @property
    def median(self) -> float:
        """Half of the children of a parent with the lowest mark land within this distance."""
        return math.sqrt((self.areas(np.zeros(1)) * self.at_hazard(np.log([2.0])))[0])


@Formula
def _gaussian(_: Pointer, u: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        out[k], out[count + k], out[2 * count + k] = -u[k] - _LOG_PI, u[k] - 1.0, 0.0


@dataclass(frozen=True)
class GaussianKernel(Kernel):
    """Children land around their parent in a round bell.

    Parameters
    ----------
    scale : the standard deviation along each axis, in the unit of the places.

    References
    ----------
    Ogata (1998), Space-time point-process models for earthquake occurrences.

    Examples
    --------
    >>> round(rh.GaussianKernel(scale=2).median, 2)
    2.35
    """

    scale: float = parameter(
        Parameter("reach", "σ", "How far from its parent a child typically lands.", (0.2, 20), 2.0)
    )

    label = "Gaussian"
    slug = "gaussian"
    formula = _gaussian

    def areas(self, excess: Floats) -> Floats:
        return np.full(np.shape(excess), 2 * self.scale**2)

    def hazard_at(self, u: Floats) -> Floats:
        return u

    def at_hazard(self, hazard: Floats) -> Floats:
        return hazard

    def slopes(self, by_log_area: Floats, by_shape: Floats, by_growth: Floats) -> Floats:
        return np.array([2 * by_log_area / self.scale])


@Formula
def _power_law(c: Pointer, u: Pointer, count: int, out: Pointer) -> None:
    power, log_height, inverse = 1.0 + c[0], math.log(c[0]) - _LOG_PI, 1.0 / c[0]
    for k in range(count):
        level = quick_log(1.0 + u[k])
        out[k] = log_height - power * level
        out[count + k] = power * u[k] / (1.0 + u[k]) - 1.0
        out[2 * count + k] = inverse - level


@dataclass(frozen=True)
class PowerLawKernel(Kernel):
    """Most children land near their parent, and a few land far away, as aftershocks do.

    The density at distance r is tail / (π D) · (1 + r² / D) ** −(1 + tail), where
    D = scale² · exp(growth · (the parent's mark − the lowest mark)).

    Parameters
    ----------
    scale : the distance at which the decay sets in, in the unit of the places.
    tail : smaller values send more children far away. Seismologists quote q = 1 + tail.
    growth : how much farther a parent with a larger mark reaches. A fit estimates it if the model
        in time has marks.

    References
    ----------
    Ogata (1998); Ogata and Zhuang (2006), Space-time ETAS models and an improved extension.

    Examples
    --------
    >>> rh.PowerLawKernel(scale=2, tail=1).median
    2.0
    """

    scale: float = parameter(
        Parameter("reach", "d", "The distance at which the decay sets in.", (0.2, 20), 2.0)
    )
    tail: float = parameter(
        Parameter(
            "tail of the reach",
            "ρ",
            "Smaller values send more children far away.",
            (0.2, 5),
            1.0,
            limits=(0.1, 100),
        )
    )
    growth: float = parameter(
        Parameter(
            "growth of the reach",
            "γ",
            "How much farther an event with a larger mark reaches.",
            (0, 2),
            0.0,
            kind="non-negative",
            limits=(1e-10, 20),
        ),
        default=0.0,
    )

    label = "Power law"
    slug = "power-law"
    formula = _power_law

    @cached_property
    def coefficients(self) -> Floats:
        return np.array([self.tail])

    def areas(self, excess: Floats) -> Floats:
        return self.scale**2 * np.exp(np.clip(self.growth * excess, -100, 100))

    def hazard_at(self, u: Floats) -> Floats:
        return self.tail * np.log1p(u)

    def at_hazard(self, hazard: Floats) -> Floats:
        return np.expm1(np.minimum(hazard / self.tail, 200))

    def slopes(self, by_log_area: Floats, by_shape: Floats, by_growth: Floats) -> Floats:
        return np.array([2 * by_log_area / self.scale, by_shape, by_growth])

    def initial_guess(self, scale: float, mark_spread: float) -> Self:
        return replace(self, scale=scale, tail=1.0, growth=mark_spread and 0.3 / mark_spread)
