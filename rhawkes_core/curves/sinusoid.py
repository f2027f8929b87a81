"""A rate that rises and falls in a wave."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter

MOST_CYCLES = 50_000


def _cycles_searched(events: Events) -> int:
    """A fit starts from the strongest cycle among those that repeat up to this many times."""
    return min(max(len(events) // 5, 2), 2000)


@dataclass(frozen=True)
class Sinusoid(Curve):
    """level + amplitude · cos(2π t / period + phase), with |amplitude| at most the level."""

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

    def gradient(self, t: Floats, factors: Floats, end: float) -> Floats:
        omega, angles = self._frequency, self._frequency * t + self.phase
        last, sines = omega * end + self.phase, factors * np.sin(angles)
        area = (math.sin(last) - math.sin(self.phase)) / omega
        by_frequency = -(sines * t).sum() - (end * math.cos(last) - area) / omega
        by_phase = -sines.sum() - (math.cos(last) - math.cos(self.phase)) / omega
        return np.array(
            [
                factors.sum() - end,
                (factors * np.cos(angles)).sum() - area,
                -self.amplitude * by_frequency * omega / self.period,
                self.amplitude * by_phase,
            ]
        )

    def initial_guess(self, rate: float, events: Events) -> Self:
        """At the peak of the periodogram, since the likelihood has a peak for every frequency."""
        most, finer = _cycles_searched(events), 8
        edges = np.linspace(0, events.end, 8 * most + 1)
        counts = np.diff(np.searchsorted(events.times, edges))
        waves = np.fft.rfft(counts - counts.mean(), finer * len(counts))[: finer * most]
        peak = finer // 2 + int(np.abs(waves[finer // 2 :]).argmax())
        period = events.end * finer / peak
        phase = float(np.angle(waves[peak] * np.exp(-1j * math.pi * edges[1] / period)))
        return replace(self, level=rate, amplitude=rate / 2, period=period, phase=phase)

    def search_cost(self, events: Events) -> float:
        """The best of n periods gains about log n."""
        return math.log(_cycles_searched(events))

    def landmarks(self, end: float) -> Floats:
        return cycle_marks(self.period, end, 8)


def cycle_marks(period: float, end: float, per_cycle: int) -> Floats:
    if end / period > MOST_CYCLES:
        raise InputError(
            f"The window holds over {MOST_CYCLES:,} cycles of the rate, too many to simulate. "
            "Lengthen the period or shorten the window."
        )
    return np.arange(0, end, period / per_cycle)
