"""A delay law of no particular form: flat within each bin."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Self

import numpy as np

from rhawkes_core.distributions.base import Curvature, Distribution, check_shares
from rhawkes_core.distributions.exponential_mixture import WEIGHTS
from rhawkes_core.distributions.formulas import WaitingTime, single_peaked
from rhawkes_core.distributions.sums import Lags, Sources, count_before
from rhawkes_core.errors import InputError, positive_number
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import Formula, Pointer, inlined
from rhawkes_core.parameters import Parameter, parameter

DEFAULT_BINS = 10

# Coefficients: the number of bins; the edges from 0; each bin's density; the mass above each.


@inlined
def _bin(c: Pointer, t: float) -> int:
    """The bin (lower edge, upper edge] that holds t, or the number of bins if none does."""
    found = 0
    while found < int(c[0]) and t > c[2 + found]:
        found += 1
    return found


@inlined
def _log_height(c: Pointer, found: int) -> float:
    bins = int(c[0])
    return math.log(c[2 + bins + found]) if found < bins else -math.inf


@Formula
def _log_density(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    for k in range(count):
        out[k] = _log_height(c, _bin(c, t[k]))


@Formula
def _log_survival(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    bins = int(c[0])
    for k in range(count):
        found, left = _bin(c, t[k]), 0.0
        if found < bins:
            left = c[2 + 2 * bins + found] + c[2 + bins + found] * (c[2 + found] - t[k])
        out[k] = min(math.log(left), 0.0)


@Formula
def _score(c: Pointer, t: Pointer, count: int, out: Pointer) -> None:
    bins = int(c[0])
    for k in range(count * (1 + 2 * bins)):
        out[k] = 0.0
    for k in range(count):
        found = _bin(c, t[k])
        out[k] = _log_height(c, found)
        if out[k] > -math.inf:
            weight = c[2 + bins + found] * (c[2 + found] - c[1 + found])
            out[(1 + bins + found) * count + k] = 1.0 / weight


@dataclass(frozen=True)
class Histogram(Distribution):
    """A delay of no particular form: flat within each bin. It cannot be a gap.

    Parameters
    ----------
    edges : each bin's upper edge; the first bin starts at 0. A single number is the longest delay,
        and gives ten bins that double in length. A fit leaves them be.
    weights : each bin's share of the delays. By default they are equal.

    References
    ----------
    Marsan and Lengliné (2008).

    Examples
    --------
    >>> rh.Histogram(edges=(1, 3), weights=(0.5, 0.5)).heights
    array([0.5 , 0.25])
    """

    edges: tuple[float, ...] = parameter(
        Parameter("bin edge", "b", "", (0.01, 100), (1.0,), time_power=1, fitted=False), depth=1
    )
    weights: tuple[float, ...] = parameter(WEIGHTS, depth=1, default=())

    label = "Histogram"
    slug = "histogram"
    has_sliders = False
    bounded = True
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    score_formula = _score

    def __post_init__(self) -> None:
        if isinstance(self.edges, Real):
            longest = positive_number(self.edges, "The longest delay")
            object.__setattr__(self, "edges", longest * 2.0 ** np.arange(1 - DEFAULT_BINS, 1))
        super().__post_init__()
        if not self.weights:
            object.__setattr__(self, "weights", (1 / len(self.edges),) * len(self.edges))
        check_shares(self.weights, self.edges, "edge")
        if (np.diff(self.edges) <= 0).any():
            raise InputError("The histogram's edges must increase. Sort them, and drop repeats.")

    @property
    def _bounds(self) -> Floats:
        return np.array([0.0, *self.edges])

    @property
    def heights(self) -> Floats:
        return np.array(self.weights) / np.diff(self._bounds)

    def coefficients(self) -> Floats:
        return self._coefficients_for(self.heights)

    def _coefficients_for(self, heights: Floats) -> Floats:
        above = np.append(np.cumsum(self.weights[:0:-1])[::-1], 0.0)
        return np.concatenate([[len(self.edges)], self._bounds, heights, above])

    @cached_property
    def envelope(self) -> WaitingTime:
        return _Envelope(self._coefficients_for(single_peaked(self.heights)))

    @property
    def _middles(self) -> Floats:
        return (self._bounds[1:] + self._bounds[:-1]) / 2

    @property
    def expectation(self) -> float:
        return math.fsum(self._middles * self.weights)

    @property
    def variance(self) -> float:
        squares = self._middles**2 + np.diff(self._bounds) ** 2 / 12
        return math.fsum(squares * self.weights) - self.expectation**2

    @property
    def curvature(self) -> Curvature:
        return "neither"

    @property
    def mode(self) -> float:
        return float(self._middles[self.heights.argmax()])

    @property
    def reach(self) -> float:
        return self.edges[-1]

    def log_survival_gradient(self, t: Floats) -> Floats:
        left = np.clip((self._bounds[1:, None] - t) / np.diff(self._bounds)[:, None], 0, 1)
        return np.vstack([np.zeros_like(left), left / np.maximum(self.survival(t), 1e-300)])

    def fourier(self, frequencies: Floats) -> np.ndarray:
        omega = frequencies[:, None]
        bins = np.exp(-1j * omega * self._middles) * np.sinc(
            omega * np.diff(self._bounds) / (2 * np.pi)
        )
        return np.einsum("wk,k->w", bins, self.weights)

    def _in_bins(self, sources: Sources, at: Floats) -> Floats:
        """The weight of the sources whose age lies in each bin (rows), at each time."""
        older = np.array([count_before(sources, at - edge) for edge in self._bounds])
        totals = (
            np.append(0.0, np.cumsum(sources.weights))[older] if len(sources.weights) else older
        )
        return -np.diff(totals, axis=0).astype(float)

    def density_sums(self, sources: Sources, at: Floats, gradient: bool = False) -> Floats:
        rows = self._in_bins(sources, at) / np.diff(self._bounds)[:, None]
        total = np.einsum("k,kn->n", self.weights, rows)[None]
        return np.vstack([total, np.zeros_like(rows), rows]) if gradient else total

    def lags(self, sources: Sources, at: Floats, factors: Floats) -> Lags:
        return Lags(
            self._middles, self.heights * np.einsum("kn,n->k", self._in_bins(sources, at), factors)
        )

    def initial_guess(self, scale: float) -> Self:
        """As near to an exponential of that mean as the bins allow, with none of them empty."""
        masses = -np.diff(np.exp(-self._bounds / scale))
        masses = masses / max(masses.sum(), 1e-300) + 0.2 / len(masses)
        return replace(self, weights=tuple(masses / masses.sum()))


class _Envelope(WaitingTime):
    log_density_formula = _log_density
    log_survival_formula = _log_survival
    hazard_peak = 0.0

    def __init__(self, numbers: Floats) -> None:
        self.numbers = numbers

    def coefficients(self) -> Floats:
        return self.numbers
