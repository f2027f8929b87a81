"""Any Python function as the rate, as in the R package IHSEP."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.curves.table import refined
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_ANY = Parameter("parameter", "θ", "", (-10, 10), 1.0, kind="real", limits=(-1e100, 1e100))


@dataclass(frozen=True)
class Baseline(Curve):
    """The rate `function(t, *parameters)`. A fit estimates the parameters, from these values.

    The function is integrated numerically from 1,024 even pieces, which are split where needed.
    A feature much narrower than one piece can be missed.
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
        if len(t) == 0 or t[-1] == 0:
            return np.zeros(len(t))
        edges = np.union1d(refined(self, t[-1], 1e-3)[0], t)
        return np.append(0.0, np.cumsum(self._areas(edges)))[np.searchsorted(edges, t)]

    def gradient(self, t: Floats, factors: Floats, end: float) -> Floats:
        edges, slopes = refined(self, end, 1e-3)[0], []
        for value, direction in zip(self.parameters, np.eye(len(self.parameters)), strict=True):
            step = 1e-6 * max(abs(value), 1e-3)
            sides = [
                replace(self, parameters=tuple(self.parameters + s * direction))
                for s in (step, -step)
            ]
            above, below = (
                (factors * side.values(t)).sum() - side._areas(edges).sum() for side in sides
            )
            slopes.append((above - below) / (2 * step))
        return np.array(slopes)

    def initial_guess(self, rate: float, events: Events) -> Self:
        return self
