"""A background whose rate wanders at random."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.immigration.hidden_chain import MarkovChain
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter, with_defaults

COINS = 8
"""The state is the number of heads among so many coins, each of which turns over at random."""
_HEADS = np.arange(COINS + 1.0)
_SCORES = (2 * _HEADS - COINS) / math.sqrt(COINS)
"""The state in standard deviations from its mean."""


@dataclass(frozen=True)
class Wandering(Modulated):
    """Poisson immigrants whose rate wanders at random, for reasons that nobody recorded.

    The log of the rate takes nine evenly spaced values with binomial chances, and its correlation
    over a time t is exp(−t / memory). So it stands in for a log-Gaussian Cox process, and yet has
    an exact likelihood. With a long memory, each sequence has a rate of its own.

    Parameters
    ----------
    level : the mean rate.
    spread : the standard deviation of the log of the rate.
    memory : the time in which the rate forgets where it was.

    References
    ----------
    Møller, Syversveen and Waagepetersen (1998), for the log-Gaussian Cox process.

    Examples
    --------
    >>> round(rh.Wandering(level=1, spread=0.8, memory=5).mean_rate, 9)
    1.0
    """

    level: float = parameter(
        Parameter(
            "mean rate",
            "μ",
            "Immigrants per unit of time, in the long run.",
            (0.01, 10),
            0.5,
            time_power=-1,
        )
    )
    spread: float = parameter(
        Parameter(
            "spread of the rate",
            "σ",
            "The standard deviation of the log of the rate. At 0.7 it often doubles or halves.",
            (0.1, 3),
            0.8,
            limits=(0.001, 8),
        )
    )
    memory: float = parameter(
        Parameter(
            "memory of the rate",
            "τ",
            "The time in which the rate forgets where it was.",
            (0.5, 200),
            10.0,
            time_power=1,
            limits=(1e-4, 1e8),
        )
    )

    label = "Wandering rate"
    slug = "wandering"

    @classmethod
    def twins(cls) -> list[Twins]:
        return [Twins(with_defaults(cls), "wandering", "wandering rate", (91, 91), any_delay=True)]

    @cached_property
    def chain(self) -> MarkovChain:
        step = self.spread / math.sqrt(COINS)
        log_mean = COINS * (np.logaddexp(step, -step) - math.log(2))
        rates, turning = self.level * np.exp(self.spread * _SCORES - log_mean), 0.5 / self.memory
        return MarkovChain(rates, (COINS - _HEADS[:-1]) * turning, _HEADS[1:] * turning)

    @property
    def log_slopes(self) -> Floats:
        root, slopes = math.sqrt(COINS), np.zeros((3, 3 * COINS + 1))
        slopes[0, : COINS + 1] = 1 / self.level
        slopes[1, : COINS + 1] = _SCORES - root * math.tanh(self.spread / root)
        slopes[2, COINS + 1 :] = -1 / self.memory
        return slopes

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        return replace(self, level=rate, spread=0.7, memory=min(10 * delay, data.end))
