"""A background that switches at random between two rates."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.hidden_chain import MarkovChain
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Parameter, parameter, with_defaults


@dataclass(frozen=True)
class Switching(Modulated):
    """Poisson immigrants whose rate switches between two values, at times that nobody sees.

    Parameters
    ----------
    rates : of the immigrants in each of the two states.
    stays : the mean time for which each state lasts. The stays are exponential.

    References
    ----------
    Fischer and Meier-Hellstern (1993), on the Markov-modulated Poisson process.

    Examples
    --------
    >>> rh.Switching(rates=(0.5, 1.5), stays=(15, 15)).mean_rate
    1.0
    """

    rates: tuple[float, ...] = parameter(
        Parameter(
            "rate in state",
            "μ",
            "Immigrants per unit of time, while the background is in this state.",
            (0.01, 10),
            (0.1, 1.2),
            time_power=-1,
            limits=(1e-8, 1e8),
        ),
        depth=1,
    )
    stays: tuple[float, ...] = parameter(
        Parameter(
            "stay in state",
            "s",
            "How long the background stays in this state, on average.",
            (0.5, 200),
            (15.0, 10.0),
            time_power=1,
            limits=(1e-6, 1e8),
        ),
        depth=1,
    )

    label = "Switching rate"
    slug = "switching"

    @classmethod
    def twins(cls) -> list[Twins]:
        return [Twins(with_defaults(cls), "switching", "switching rate", (90, 90), any_delay=True)]

    def __post_init__(self) -> None:
        super().__post_init__()
        if (len(self.rates), len(self.stays)) != (2, 2):
            raise InputError(
                f"Switching has two states, but was given {len(self.rates)} rates and "
                f"{len(self.stays)} stays. Give two of each."
            )

    @cached_property
    def chain(self) -> MarkovChain:
        return MarkovChain(np.array(self.rates), *(1 / np.array(self.stays)[:, None]))

    @property
    def log_slopes(self) -> Floats:
        return np.diag(np.array([1, 1, -1, -1]) / (self.rates + self.stays))

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        stay = min(10 * delay, data.end)
        return replace(self, rates=(0.3 * rate, 1.7 * rate), stays=(stay, stay))
