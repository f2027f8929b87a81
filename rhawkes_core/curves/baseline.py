"""Any Python function as the rate, as in the R package IHSEP."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.table import refined
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_ANY = Parameter("parameter", "θ", "", (-10, 10), 1.0, kind="real", limits=(-1e100, 1e100))


@dataclass(frozen=True)
class Baseline(Curve):
    """Any Python function as the immigration rate.

    It is integrated numerically from 1,024 even pieces, which are split where needed. A feature
    much narrower than one piece can be missed. It cannot be saved.

    Parameters
    ----------
    function : `function(t, *parameters)` gives the rate, which must be finite and 0 or more.
    parameters : a fit estimates them, from these values.

    References
    ----------
    Chen and Hall (2013), for Hawkes processes with a changing baseline.

    Examples
    --------
    >>> rh.Baseline(lambda t, a: a / (1 + t), parameters=(2,))([0, 1])
    array([2., 1.])
    """

    function: Callable[..., Any]
    parameters: tuple[float, ...] = parameter(_ANY, depth=1, default=())

    label = "Function"
    slug = "function"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.function):
            raise InputError(f"The baseline must be a function of time, not {self.function!r}.")

    @classmethod
    def examples(cls) -> list[Self]:
        return []

    def values(self, t: Floats) -> Floats:
        try:
            found = np.broadcast_to(np.asarray(self.function(t, *self.parameters), float), t.shape)
        except (TypeError, ValueError):  # It may take only one time at once.
            found = np.array([self.function(x, *self.parameters) for x in t.tolist()], dtype=float)
        bad = ~(np.isfinite(found) & (found >= 0))
        if bad.any():
            raise InputError(
                f"The baseline function gives {found[bad][0]:g} at time {t[bad][0]:g}. "
                "A rate must be finite, and 0 or more."
            )
        return found

    def _areas(self, edges: Floats) -> Floats:
        widths = np.diff(edges)
        points = edges[:-1, None] + widths[:, None] * (_NODES + 1) / 2
        return (
            widths * (self.values(points.ravel()).reshape(points.shape) * _WEIGHTS).sum(axis=1) / 2
        )

    def integral(self, t: Floats) -> Floats:
        return self._integral_on(self._pieces(t), t)

    def _pieces(self, t: Floats) -> Floats:
        return np.union1d(refined(self, t.max(), 1e-3)[0], t) if t.any() else np.zeros(1)

    def _integral_on(self, edges: Floats, t: Floats) -> Floats:
        return np.append(0.0, np.cumsum(self._areas(edges)))[np.searchsorted(edges, t)]

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        return self._differences(lambda curve: factors @ curve.values(t))

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        edges = self._pieces(t)  # The same on both sides, or their change would swamp the slope.
        return self._differences(lambda curve: factors @ curve._integral_on(edges, t))

    def _differences(self, total: Callable[[Self], Any]) -> Floats:
        slopes = []
        for value, direction in zip(self.parameters, np.eye(len(self.parameters)), strict=True):
            step = 1e-6 * max(abs(value), 1e-3)
            above = replace(self, parameters=tuple(self.parameters + step * direction))
            below = replace(self, parameters=tuple(self.parameters - step * direction))
            slopes.append((total(above) - total(below)) / (2 * step))
        return np.array(slopes)

    def initial_guess(self, rate: float, data: Data) -> Self:
        return self
