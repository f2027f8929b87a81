"""The kernel estimate of the immigration rate (Wheatley, Filimonov and Sornette 2016)."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE
from rhawkes_core.curves.spline import SPAN, Spline
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import parameter

_POINTS_PER_BANDWIDTH, _MOST_POINTS = 4, 1000


@dataclass(frozen=True)
class KernelSmoothed(Spline):
    """An immigration rate of no particular form, which `fit(..., method="em")` estimates.

    EM spreads each event's chance of being an immigrant over a Gaussian.

    Parameters
    ----------
    bandwidth : the standard deviation of that Gaussian.
    span : the time covered. Mass that falls outside [0, span] is reflected back.
    periodic : the span is one cycle, round which the mass wraps.
    rates : the curve's values at evenly spaced times, which the fit fills in.

    References
    ----------
    Wheatley, Filimonov and Sornette (2016).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 200, seed=1)
    >>> free = rh.Hawkes(rh.Poisson(rh.KernelSmoothed(50, span=200)), 0.5, model.delay)
    >>> len(rh.fit(free, events, "em").model.immigration.rate.rates)
    17
    """

    bandwidth: float = parameter(replace(SPAN, label="bandwidth", symbol="b"))
    span: float = parameter(SPAN)
    periodic: bool = False
    rates: tuple[float, ...] = parameter(replace(RATE, fitted=False), depth=1, default=(1.0, 1.0))

    label = "Kernel-smoothed"
    slug = "kernel-smoothed"
    degree = 1
    smoothed = True

    @classmethod
    def examples(cls) -> list[Self]:
        return []

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.zeros(2 + len(self.rates))

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        return np.zeros(2 + len(self.rates))

    def initial_guess(self, rate: float, data: Data) -> Self:
        if not self.periodic and self.span < data.end * (1 - 1e-9):
            raise InputError(f"The span must cover the window. Give a span of {data.end:g}.")
        points = max(math.ceil(_POINTS_PER_BANDWIDTH * self.span / self.bandwidth), 8) + 1
        if points > _MOST_POINTS + 1:
            least = self.span * _POINTS_PER_BANDWIDTH / _MOST_POINTS
            raise InputError(f"The bandwidth is too narrow for the span. Give at least {least:g}.")
        return replace(self, rates=(rate,) * points)

    def _smoother(self, exposures: Floats) -> Floats:
        """The matrix that takes the immigrants near each point to the rate at each."""
        x = np.linspace(0, self.span, len(self.rates), endpoint=not self.periodic)
        apart, mirrored = np.subtract.outer(x, x), np.add.outer(x, x)
        offsets = [apart, apart - self.span, apart + self.span]
        if not self.periodic:
            offsets = [apart, mirrored, 2 * self.span - mirrored]
        kernel = np.exp(-((np.array(offsets) / self.bandwidth) ** 2) / 2).sum(axis=0)
        return kernel / np.maximum((kernel * exposures).sum(axis=1, keepdims=True), 1e-300)

    def smooth(self, t: Floats, chances: Floats, end: float) -> tuple[Self, float]:
        """The new curve, and its degrees of freedom: the trace of the smoother."""
        exposures = self.exposures(np.array([end]), np.ones(1))
        smoother = self._smoother(exposures)
        rates = np.maximum((smoother * self.loads(t, chances)).sum(axis=1), 1e-12 / end)
        return replace(self, rates=tuple(rates)), float((np.diag(smoother) * exposures).sum())
