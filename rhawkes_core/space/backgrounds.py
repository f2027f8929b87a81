"""Where the immigrants fall: densities on the plane."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special

from rhawkes_core.data.projection import Projection
from rhawkes_core.errors import InputError, finite_array, finite_number
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.threads import over_rows
from rhawkes_core.numerics.vector_math import choose, quick_exp
from rhawkes_core.parameters import Component, Verbatim

_NEXT_TO_NOTHING = 1e-60
"""Of the usual density. Children may land where no immigrant can, and the likelihood divides."""


class BackgroundMap(Component, ABC):
    centre: tuple[float, float] | None = None
    """That of the projection on whose plane it lies, if it was estimated from degrees."""

    @abstractmethod
    def density(self, points: Floats) -> Floats:
        """At each row of x and y."""

    @abstractmethod
    def draw(self, uniforms: Floats) -> Floats:
        """A place for each row of three uniforms."""

    @abstractmethod
    def share_left_of(self, xs: Floats) -> Floats: ...

    @property
    @abstractmethod
    def area(self) -> float:
        """About how much ground it covers."""

    def at_events(self, places: Floats) -> Floats:
        return np.maximum(self.density(places), _NEXT_TO_NOTHING / self.area)

    def seen_from(self, projection: Projection) -> Self:
        """The same map on the plane of other data."""
        return self


@dataclass(frozen=True)
class Rectangle(BackgroundMap):
    """Immigrants fall evenly within a rectangle. Their children may land outside it.

    Parameters
    ----------
    left, right, bottom, top : its edges, in the unit of the places.

    References
    ----------
    Ogata (1998), Space-time point-process models for earthquake occurrences.

    Examples
    --------
    >>> rh.Rectangle(0, 100, 0, 50).area
    5000.0
    """

    left: float
    right: float
    bottom: float
    top: float

    label = "Uniform"

    def __post_init__(self) -> None:
        for each in fields(self):
            edge = finite_number(getattr(self, each.name), f"The rectangle's {each.name}")
            object.__setattr__(self, each.name, edge)
        if self.left >= self.right or self.bottom >= self.top:
            raise InputError(
                "A rectangle needs left below right, and bottom below top. "
                "Give its edges in that order."
            )

    @property
    def area(self) -> float:
        return (self.right - self.left) * (self.top - self.bottom)

    def density(self, points: Floats) -> Floats:
        x, y = points.T
        inside = (self.left <= x) & (x <= self.right) & (self.bottom <= y) & (y <= self.top)
        return inside / self.area

    def draw(self, uniforms: Floats) -> Floats:
        sides = self.right - self.left, self.top - self.bottom
        return uniforms[:, :2] * sides + (self.left, self.bottom)

    def share_left_of(self, xs: Floats) -> Floats:
        return np.clip((xs - self.left) / (self.right - self.left), 0.0, 1.0)


@dataclass(frozen=True, repr=False)
class HotSpots(BackgroundMap):
    """Round bells, each with a centre, a standard deviation and a weight."""

    centres: Any
    widths: Any
    weights: Any

    label = "Hot spots"

    def __post_init__(self) -> None:
        if all(isinstance(x, Verbatim) for x in (self.centres, self.widths, self.weights)):
            return
        centres, widths, weights = (
            finite_array(x, "A map's numbers") for x in (self.centres, self.widths, self.weights)
        )
        fits = centres.shape == (widths.size, 2) and widths.shape == weights.shape == (widths.size,)
        if not (fits and widths.size and widths.min() > 0 and weights.min() >= 0 < weights.max()):
            raise InputError("Each hot spot needs a centre, a width above 0 and a weight.")
        object.__setattr__(self, "centres", Verbatim(map(tuple, centres.tolist())))
        object.__setattr__(self, "widths", Verbatim(widths.tolist()))
        object.__setattr__(self, "weights", Verbatim(weights.tolist()))

    def __repr__(self) -> str:
        return f"<{self.label}: {len(self.widths):,} bells>"

    @cached_property
    def _bells(self) -> Floats:
        """The rows x, y, width and share."""
        shares = np.divide(self.weights, sum(self.weights))
        return np.array([*np.transpose(self.centres), self.widths, shares])

    @cached_property
    def area(self) -> float:
        return float(4 * math.pi * self._bells[2] ** 2 @ self._bells[3])

    def density(self, points: Floats) -> Floats:
        return sum_of_bells(self._bells, points, others_only=False)

    def draw(self, uniforms: Floats) -> Floats:
        xs, ys, widths, shares = self._bells
        chosen = np.searchsorted(np.cumsum(shares)[:-1], uniforms[:, 2])
        offsets = widths[chosen, None] * special.ndtri(uniforms[:, :2])
        return np.column_stack([xs[chosen], ys[chosen]]) + offsets

    def share_left_of(self, xs: Floats) -> Floats:
        centres, _, widths, shares = self._bells
        return np.array([special.ndtr((x - centres) / widths) @ shares for x in xs])


@dataclass(frozen=True, repr=False)
class EstimatedMap(HotSpots):
    """A bell on each event."""

    centre: tuple[float, float] | None = None

    label = "Estimated map"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.centre is not None and finite_array(self.centre, "A map's centre").shape != (2,):
            raise InputError("A map's centre is a longitude and a latitude.")

    def at_events(self, places: Floats) -> Floats:
        """An event is left out of its own density, or the likelihood would flatter the map."""
        others = sum_of_bells(self._bells, places, others_only=True)
        return np.maximum(others, _NEXT_TO_NOTHING / self.area)

    def seen_from(self, projection: Projection) -> Self:
        if None in (self.centre, projection.centre) or self.centre == projection.centre:
            return self
        centres = projection.from_file(Projection(self.centre).to_file(self.centres))
        return type(self)(centres, self.widths, self.weights, projection.centre)


def sum_of_bells(bells: Floats, points: Floats, others_only: bool) -> Floats:
    xs, ys, widths, shares = bells
    rows = np.array([xs, ys, -0.5 / widths**2, shares / (2 * math.pi * widths**2)])
    at, out = np.array(points, dtype=float, order="C"), np.empty(len(points))
    nearest = 0.0 if others_only else -1.0
    over_rows(
        lambda a, b: _add_up(rows, at[a:b], nearest, out[a:b]), np.full(len(at), len(xs) // 4)
    )
    return out


@compiled
def _add_up(rows: Floats, points: Floats, nearest: float, out: Floats) -> None:
    xs, ys, decays, heights = rows[0], rows[1], rows[2], rows[3]
    for i in range(len(points)):
        x, y, total = points[i, 0], points[i, 1], 0.0
        for k in range(len(xs)):
            square = (xs[k] - x) ** 2 + (ys[k] - y) ** 2
            power = square * decays[k]
            total += heights[k] * choose((square > nearest) & (power > -300), quick_exp(power), 0.0)
        out[i] = total
