"""How a mark weights an event's excitation, and a law for the marks themselves."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.parameters import Component, Parameter, parameter

SLOPE = Parameter(
    "impact",
    "δ",
    "How much more a larger mark excites. At 0 the marks do not matter.",
    (0, 5),
    0.5,
    kind="non-negative",
    limits=(1e-12, 1e9),
)


Weights = tuple[Floats, dict[str, Floats]]
"""The events' weights, and by path their derivatives: a row for each parameter."""


@dataclass(frozen=True)
class Impact(Component, ABC):
    """An event's weight, up to a factor that gives the weights a mean of 1."""

    slope: float = parameter(SLOPE)

    @abstractmethod
    def raw(self, marks: Floats, lowest: float, highest: float) -> tuple[Floats, Floats]:
        """The weights of marks in that range, and their derivatives by the slope."""

    @abstractmethod
    def typical(self, marks: Floats) -> float:
        """The mark whose weight is the mean of theirs."""

    def constants(self, reference: float) -> dict[str, float]:
        """What seismologists quote beside K, c and p."""
        return {"reference": reference}


@dataclass(frozen=True)
class AffineImpact(Impact):
    """An event's weight as a parent is in proportion to 1 + slope · mark.

    Parameters
    ----------
    slope : 0 or more. At 0 the marks do not matter.

    References
    ----------
    Stindl (2019), chapter 6.

    Examples
    --------
    >>> rh.AffineImpact(slope=0.5).slope
    0.5
    """

    label = "Affine"
    slug = "affine"

    def raw(self, marks: Floats, lowest: float, highest: float) -> tuple[Floats, Floats]:
        excess = np.maximum(marks - lowest, 0.0)  # No new mark may get a negative weight.
        return 1 + self.slope * excess, excess

    def typical(self, marks: Floats) -> float:
        return float(np.clip(marks.mean(), marks.min(), marks.max()))


@dataclass(frozen=True)
class ExponentialImpact(Impact):
    """An event's weight as a parent is in proportion to exp(slope · mark), as in ETAS.

    Parameters
    ----------
    slope : α, 0 or more. At 0 the marks do not matter.

    References
    ----------
    Ogata (1988).

    Examples
    --------
    >>> rh.ExponentialImpact(slope=1.5).slope
    1.5
    """

    label = "Exponential"
    slug = "exponential"

    def raw(self, marks: Floats, lowest: float, highest: float) -> tuple[Floats, Floats]:
        weights = np.exp(self.slope * (marks - highest))
        return weights, (marks - highest) * weights

    def typical(self, marks: Floats) -> float:
        if self.slope == 0:
            mark = marks.mean()
        else:
            shortfall = np.expm1(self.slope * (marks - marks.max())).mean()
            mark = marks.max() + np.log1p(shortfall) / self.slope
        return float(np.clip(mark, marks.min(), marks.max()))

    def constants(self, reference: float) -> dict[str, float]:
        return {"alpha": self.slope, "reference": reference}


class MarkLaw(Component, ABC):
    """A law for the marks. At `firsts` a run begins, and marks not `scored` are history."""

    @property
    @abstractmethod
    def lowest(self) -> float:
        """The smallest mark that it gives."""

    @abstractmethod
    def check_impact(self, impact: Impact) -> None: ...

    @abstractmethod
    def weights(self, impact: Impact, marks: Floats) -> Weights:
        """They have a mean of 1 under this law."""

    @abstractmethod
    def term(self, marks: Floats, firsts: Ints, scored: slice | Bools) -> tuple[float, Floats]:
        """The log-likelihood of the `scored` marks, and its gradient."""

    @abstractmethod
    def residual_hazards(self, marks: Floats, firsts: Ints, scored: slice | Bools) -> Floats:
        """The `scored` marks, transformed to unit exponentials."""

    @abstractmethod
    def draw_after(self, seen: Floats, count: int, rng: np.random.Generator) -> Floats:
        """The next marks. A larger count starts with the same ones."""

    @abstractmethod
    def initial_guess(self, marks: Floats) -> Self: ...

    def check_marks(self, marks: Floats) -> None:
        """Refuses marks that cannot even be history."""

    def settled(self, marks: Floats) -> Self:
        """With whatever a fit reads off the scored marks, and does not estimate."""
        return self

    def warnings(self, marks: Floats) -> list[str]:
        """About this law as fitted to these scored marks."""
        return []


@dataclass(frozen=True)
class ParetoMarks(MarkLaw):
    """Generalised Pareto marks whose scale is `scale` + `memory` · (the previous mark).

    Before the first event, the previous mark is taken to be the mean.

    Parameters
    ----------
    shape : ξ; larger is heavier. With the memory it sums to less than 1.
    scale : the least scale.
    memory : how much a mark raises the scale of the next.

    References
    ----------
    Stindl (2019), section 6.3.3.

    Examples
    --------
    >>> rh.ParetoMarks(shape=0.5, scale=1).mean
    2.0
    """

    shape: float = parameter(
        Parameter(
            "mark tail",
            "ξ",
            "Larger is heavier.",
            (-0.3, 0.6),
            0.1,
            kind="real",
            limits=(-0.5, 0.95),
        )
    )
    scale: float = parameter(Parameter("mark scale", "a", "The least scale.", (0.01, 100), 1.0))
    memory: float = parameter(
        Parameter(
            "mark memory",
            "b",
            "How much a mark raises the scale of the next.",
            (0, 0.39),
            0.1,
            kind="non-negative",
            limits=(1e-10, 1.4),
        ),
        default=0.0,
    )

    label = "Pareto marks"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.shape + self.memory >= 1:
            raise InputError(
                "The marks' shape and memory must sum to less than 1, or they have no mean."
            )

    @property
    def mean(self) -> float:
        return self.scale / (1 - self.shape - self.memory)

    @property
    def mean_gradient(self) -> Floats:
        return np.array([self.mean, 1, self.mean]) / (1 - self.shape - self.memory)

    @property
    def lowest(self) -> float:
        return 0.0

    def check_impact(self, impact: Impact) -> None:
        if not isinstance(impact, AffineImpact):
            raise InputError("Pareto marks give an exponential impact no mean. Use AffineImpact.")

    def check_marks(self, marks: Floats) -> None:
        if (marks < 0).any():
            raise InputError("Pareto marks cannot be negative. Give the excesses over a threshold.")

    def weights(self, impact: Impact, marks: Floats) -> Weights:
        raw, slopes = impact.raw(marks, 0.0, np.inf)
        norm = 1 + impact.slope * self.mean
        weights = raw / norm
        return weights, {
            "impact": np.array([(slopes - weights * self.mean) / norm]),
            "marks": np.outer(self.mean_gradient, -weights * impact.slope / norm),
        }

    def scales(self, marks: Floats) -> Floats:
        """The scale of each mark, and of the one after the last."""
        return self.scale + self.memory * np.append(self.mean, marks)

    def previous(self, marks: Floats, firsts: Ints) -> Floats:
        """The mark before each. At `firsts` a run begins, and the mean stands in."""
        previous = np.roll(marks, 1)
        previous[firsts] = self.mean
        return previous

    def hazards(self, marks: Floats, previous: Floats) -> Floats:
        """Minus the log survival of each mark given the one before: unit exponentials."""
        scaled = marks / (self.scale + self.memory * previous)
        if abs(self.shape) < 1e-100:
            return scaled
        with np.errstate(divide="ignore"):
            return np.log1p(np.maximum(self.shape * scaled, -1)) / self.shape

    def residual_hazards(self, marks: Floats, firsts: Ints, scored: slice | Bools) -> Floats:
        return self.hazards(marks, self.previous(marks, firsts))[scored]

    def term(self, marks: Floats, firsts: Ints, scored: slice | Bools) -> tuple[float, Floats]:
        previous, opening = self.previous(marks, firsts)[scored], np.zeros(len(marks), dtype=bool)
        opening[firsts] = True
        marks, opening = marks[scored], opening[scored]
        scales, hazards = self.scale + self.memory * previous, self.hazards(marks, previous)
        if not np.isfinite(hazards).all():
            return -np.inf, np.zeros(3)
        scaled = marks / scales
        x = self.shape * scaled
        small = np.abs(x) < 1e-5
        bend = np.where(
            small, 0.5 - 2 * x / 3, (np.log1p(x) - x / (1 + x)) / np.where(small, 1, x**2)
        )
        by_scale = (scaled - 1) / (1 + x) / scales
        gradient = np.array(
            [
                (scaled**2 * bend - scaled / (1 + x)).sum(),
                by_scale.sum(),
                (by_scale * previous).sum(),
            ]
        )
        gradient += by_scale[opening].sum() * self.memory * self.mean_gradient
        return float(-(np.log(scales) + (1 + self.shape) * hazards).sum()), gradient

    def excess(self, hazard: Floats) -> Floats:
        """The mark of unit scale whose survival is exp(−hazard)."""
        return hazard * special.exprel(self.shape * hazard)

    def draw_after(self, seen: Floats, count: int, rng: np.random.Generator) -> Floats:
        marks = self.excess(rng.standard_exponential(count))
        _chain(marks, self.scale, self.memory, seen[-1] if len(seen) else self.mean)
        return marks

    def initial_guess(self, marks: Floats) -> Self:
        return replace(self, shape=0.1, scale=0.8 * max(marks.mean(), 1e-300), memory=0.1)


@compiled
def _chain(marks: Floats, scale: float, memory: float, previous: float) -> None:
    for k in range(len(marks)):
        previous = marks[k] = marks[k] * (scale + memory * previous)
