"""A rate that rises and falls in a wave."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.errors import InputError
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter, with_defaults

MOST_CYCLES = 50_000


def _cycles_searched(data: Data) -> int:
    """A fit starts from the strongest cycle among those that repeat up to this many times."""
    return min(max(data.size // 5, 2), 2000)


def _strongest(data: Data, count: Callable[[Floats], Floats], many: int) -> list[dict[str, float]]:
    """The periods and phases at the periodogram's highest peaks. `count` fills bins with events."""
    most, finer = _cycles_searched(data), 8
    edges = np.linspace(0, data.end, 8 * most + 1)
    counts = count(edges)
    waves = np.fft.rfft(counts - counts.mean(), finer * len(counts))[: finer * most]
    heights = np.pad(np.abs(waves[finer // 2 :]), 1, constant_values=-1)
    peaks = np.flatnonzero((heights[1:-1] > heights[:-2]) & (heights[1:-1] >= heights[2:]))
    peaks = finer // 2 + peaks[np.argsort(-heights[1 + peaks], kind="stable")[:many]]
    periods = data.end * finer / peaks
    phases = np.angle(waves[peaks] * np.exp(-1j * math.pi * edges[1] / periods))
    return [{"period": float(x), "phase": float(y)} for x, y in zip(periods, phases, strict=True)]


@dataclass(frozen=True)
class Sinusoid(Curve):
    """The rate level + amplitude · cos(2π t / period + phase).

    Parameters
    ----------
    level : the mean rate.
    amplitude : how far it swings to either side; at most the level.
    period : one cycle. A fit searches for it, unless it is held.
    phase : in radians; 0 starts at a peak.

    References
    ----------
    Chen and Hall (2013), for Hawkes processes with a changing baseline.

    Examples
    --------
    >>> rh.Sinusoid(level=2, amplitude=1, period=24, phase=0)([0, 12])
    array([3., 1.])
    """

    level: float = parameter(replace(RATE, label="mean rate"))
    amplitude: float = parameter(
        Parameter(
            "amplitude",
            "a",
            "How far the rate swings to either side.",
            (0, 1),
            0.4,
            time_power=-1,
            kind="real",
            limits=(-1, 1),
            share_of="level",
        )
    )
    period: float = parameter(
        Parameter("period", "P", "One cycle.", (0.02, 4), 50.0, time_power=1, per_window=True)
    )
    phase: float = parameter(
        Parameter(
            "phase",
            "φ",
            "In radians; 0 starts at a peak.",
            (-3.2, 3.2),
            0.0,
            kind="real",
            limits=(-99, 99),
        )
    )

    label = "Sinusoid"
    slug = "sinusoid"

    @classmethod
    def twins(cls) -> list[Twins]:
        return [Twins(with_defaults(cls), "sinusoid", "sinusoid", (26, 46))]

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self.amplitude) > self.level:
            raise InputError(
                f"An amplitude of {self.amplitude:g} about a level of {self.level:g} makes the "
                "rate negative. Keep the amplitude within the level."
            )

    @property
    def _frequency(self) -> float:
        return 2 * math.pi / self.period

    def values(self, t: Floats) -> Floats:
        return self.level + self.amplitude * np.cos(self._frequency * t + self.phase)

    def integral(self, t: Floats) -> Floats:
        half = self._frequency * t / 2
        return t * (self.level + self.amplitude * np.cos(half + self.phase) * np.sinc(half / np.pi))

    def value_gradient(self, t: Floats, factors: Floats) -> Floats:
        angles = self._frequency * t + self.phase
        sines = factors * np.sin(angles)
        return self._by_parameters(
            factors.sum(), (factors * np.cos(angles)).sum(), -(sines * t).sum(), -sines.sum()
        )

    def integral_gradient(self, t: Floats, factors: Floats) -> Floats:
        omega, angles = self._frequency, self._frequency * t + self.phase
        areas = (np.sin(angles) - math.sin(self.phase)) / omega
        by_frequency = (t * np.cos(angles) - areas) / omega
        by_phase = (np.cos(angles) - math.cos(self.phase)) / omega
        return self._by_parameters(*np.array([t, areas, by_frequency, by_phase]) @ factors)

    def _by_parameters(self, level: float, wave: float, frequency: float, phase: float) -> Floats:
        """From the derivatives of a wave of amplitude 1 by its frequency and its phase."""
        by_period = -self.amplitude * frequency * self._frequency / self.period
        return np.array([level, wave, by_period, self.amplitude * phase])

    def initial_guess(self, rate: float, data: Data) -> Self:
        """At the peak of the periodogram, since the likelihood has a peak for every frequency."""
        (wave,) = _strongest(data, lambda edges: np.diff(data.cumulative(edges)), 1)
        return replace(self, level=rate, amplitude=rate / 2, **wave)

    def other_guesses(self, events: Timed, chances: Floats) -> list[dict[str, float]]:
        """Other cycles at which the likelihood may peak, if the events count with these chances."""
        waves = _strongest(events, lambda at: np.histogram(events.times, at, weights=chances)[0], 4)
        others = [
            x for x in waves if abs(events.end / x["period"] - events.end / self.period) > 0.4
        ]
        return [wave | {"amplitude": self.level / 3} for wave in others]

    def time_to_change(self, data: Data) -> float:
        return math.inf if data.clock.is_cycle(self.period) else self.period

    def search_cost(self, data: Data) -> float:
        """The best of n periods gains about log n."""
        return math.log(_cycles_searched(data))

    def landmarks(self, end: float) -> Floats:
        return cycle_marks(self.period, end, 8)


def cycle_marks(period: float, end: float, per_cycle: int) -> Floats:
    if end / period > MOST_CYCLES:
        raise InputError(
            f"The window holds over {MOST_CYCLES:,} cycles of the rate, too many to simulate. "
            "Lengthen the period or shorten the window."
        )
    return np.arange(0, end, period / per_cycle)
