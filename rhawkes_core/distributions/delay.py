"""Any Python function as the shape of the delay, as in the R package IHSEP.

Compiled code cannot call it, so it is read on a fine grid in log t and joined by powers of t.
That is a law in its own right, with a closed form for its survival, so the simulators and the
likelihood agree exactly.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import special

from rhawkes_core.distributions.base import Curvature, Distribution
from rhawkes_core.distributions.formulas import WaitingTime, single_peaked
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.budget import NEGLIGIBLE
from rhawkes_core.numerics.compiled import Formula, Pointer, inlined
from rhawkes_core.parameters import Parameter, parameter

_FIRST, _STEP, _KNOTS = -28.0, 1 / 256, 16_000
"""In log t, which takes the grid from 7e-13 to 1e15."""
_LOGS = _FIRST + _STEP * np.arange(_KNOTS)
_NOTHING = -700.0
_LAST_DECADE = round(math.log(10) / _STEP)
_POSITIVE = Parameter("parameter", "θ", "", (0.1, 10), 1.0)

# Coefficients: the number of parameters; then, at the knots, log f, S and each derivative of log f.


@inlined
def _place(t: float) -> tuple[int, float]:
    """The cell, and how far through it. The first cell goes on down to 0."""
    position = (math.log(min(max(t, 1e-300), 1e300)) - _FIRST) / _STEP
    cell = min(max(int(position), 0), _KNOTS - 2)
    return cell, position - cell


@inlined
def _joined(c: Pointer, row: int, cell: int, share: float) -> float:
    at = 1 + row * _KNOTS + cell
    return c[at] + share * (c[at + 1] - c[at])


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        cell, share = _place(t[k])
        out[k] = _joined(c, 0, cell, share) if share <= 1 else -math.inf


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        cell, share = _place(t[k])
        left = _STEP * max(1 - share, 0.0)
        here = _joined(c, 0, cell, share) + _FIRST + _STEP * (cell + share)
        there = c[2 + cell] + _FIRST + _STEP * (cell + 1)
        fall = max(abs(here - there), 1e-300)
        within = left * math.exp(max(here, there)) * -math.expm1(-fall) / fall if left else 0.0
        out[k] = min(math.log(c[2 + _KNOTS + cell] + within), 0.0) if t[k] > 0 else 0.0


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        cell, share = _place(t[k])
        out[k] = _joined(c, 0, cell, share) if share <= 1 else -math.inf
        for row in range(1, 1 + int(c[0])):
            out[row * count + k] = _joined(c, 1 + row, cell, min(share, 1.0))


def _cell_masses(log_values: Floats) -> Floats:
    """The integral over each cell, of a function with these logs at the knots."""
    heights = log_values + _LOGS
    fall = np.abs(np.diff(heights))
    return _STEP * np.exp(np.maximum(heights[:-1], heights[1:])) * special.exprel(-fall)


class _Tabulated(WaitingTime):
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    hazard_peak = 0.0

    def __init__(self, logs: Floats, survivals: Floats) -> None:
        self.logs, self.survivals = logs, survivals

    def coefficients(self) -> Floats:
        return np.concatenate([[0], self.logs, self.survivals])


@dataclass(frozen=True)
class Delay(Distribution):
    """A delay of your own, given by any Python function. It cannot be a gap, or be saved.

    Parameters
    ----------
    function : `function(t, *parameters)` gives the shape of the density at an array of waits. It is
        scaled to an area of 1, so leave out any constant factor: the branching ratio is that.
    parameters : positive numbers, which a fit estimates from these values. For one that may be
        negative, pass its exponential. A jump in the function is placed to within 0.4% of its
        time, so a fit cannot estimate where one lies.

    References
    ----------
    Chen (2022), the manual of IHSEP.

    Examples
    --------
    >>> hump = rh.Delay(lambda t, peak: t * np.exp(-t / peak), parameters=(2,))
    >>> round(hump.expectation, 3)
    4.0
    """

    function: Callable[..., Any]
    parameters: tuple[float, ...] = parameter(_POSITIVE, depth=1, default=())

    label = "Function"
    slug = "function"
    has_sliders = False
    bounded = True
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.function):
            raise InputError(f"The delay must be a function of the wait, not {self.function!r}.")
        _ = self._table

    def _values(self) -> Floats:
        times = np.exp(_LOGS)
        with np.errstate(all="ignore"):
            try:
                found = np.array(
                    np.broadcast_to(self.function(times, *self.parameters), _KNOTS), float
                )
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"The delay's function failed on an array of waits and {len(self.parameters)} "
                    f"parameters ({error}). Write it with NumPy, as function(t, *parameters)."
                ) from None
        # Far out, a power overflows where an exponential has vanished.
        last = np.flatnonzero(found > 0).max(initial=0)
        found[last:] = np.nan_to_num(found[last:], posinf=np.inf)
        if (bad := ~(np.isfinite(found) & (found >= 0))).any() or not found.any():
            raise InputError(
                f"The delay's function gives {found[bad.argmax()]:g} at the wait "
                f"{times[bad.argmax()]:.3g}. It must be finite, 0 or more, and somewhere above 0."
            )
        return found

    @cached_property
    def _table(self) -> _Tabulated:
        values = self._values()
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log(values / values.max()), _NOTHING)
        masses, power = _cell_masses(logs), 1 + (logs[1] - logs[0]) / _STEP
        if power < 0.01 or masses[-_LAST_DECADE:].sum() > 1e-3 * masses.sum():
            raise InputError(
                "The delay's function has no finite area, or hardly has. Let it rise more slowly "
                "than 1 / t toward 0 and fall faster in the end, or cut it off, as with "
                "`* (t < 1000)`."
            )
        area = masses.sum() + math.exp(logs[0] + _FIRST) / power
        return _Tabulated(logs - math.log(area), np.append(np.cumsum(masses[::-1])[::-1], 0) / area)

    @cached_property
    def _neighbours(self) -> list[tuple[_Tabulated, _Tabulated, float]]:
        """For each parameter, the laws just above and just below it, and the step between them."""
        values = np.array(self.parameters)
        return [
            (
                replace(self, parameters=tuple(values + step))._table,
                replace(self, parameters=tuple(values - step))._table,
                2 * step.sum(),
            )
            for step in np.diag(1e-5 * values)
        ]

    def coefficients(self) -> Floats:
        slopes = [(above.logs - below.logs) / step for above, below, step in self._neighbours]
        return np.concatenate([[len(slopes)], self._table.logs, self._table.survivals, *slopes])

    def log_survival_gradient(self, t: Floats) -> Floats:
        slopes = [(up.survival(t) - down.survival(t)) / step for up, down, step in self._neighbours]
        return np.reshape(slopes, (self.size, len(t))) / np.maximum(self.survival(t), 1e-300)

    @cached_property
    def envelope(self) -> WaitingTime:
        return _Tabulated(single_peaked(self._table.logs), self._table.survivals)

    def _moment(self, order: int) -> float:
        parts = _cell_masses(self._table.logs + order * _LOGS)
        return math.inf if parts[-_LAST_DECADE:].sum() > 1e-3 * parts.sum() else float(parts.sum())

    @property
    def expectation(self) -> float:
        return self._moment(1)

    @property
    def variance(self) -> float:
        square = self._moment(2)
        return square - self.expectation**2 if square < math.inf else square

    @property
    def curvature(self) -> Curvature:
        return "neither"

    @property
    def unbounded(self) -> bool:
        return bool(self._table.logs[0] - self._table.logs[1] > 1e-3 * _STEP)

    @property
    def mode(self) -> float:
        peak = self._table.logs.argmax()
        return math.exp(_LOGS[peak]) if peak else 0.0

    @property
    def reach(self) -> float:
        return math.exp(_LOGS[np.argmax(self._table.survivals < NEGLIGIBLE)])

    def initial_guess(self, scale: float) -> Self:
        return self
