"""A rate that is 0 half the time. It lies between a switching rate and a wandering one.

Neither of those fits it, whereas triggering does. It is only ever a rival, and no model on offer.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import refit
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.immigration.hidden_chain import MarkovChain
from rhawkes_core.immigration.wandering import COINS, Wandering
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.effort import allowance

_PARAMETERS = 3
"""Its level and its memory, and one for the choice of this law among others."""


@dataclass(frozen=True)
class _Flickering(Wandering):
    """The rate is in proportion to how far the state lies above its mean. `spread` is unused."""

    @cached_property
    def chain(self) -> MarkovChain:
        coins = Wandering(self.level, self.spread, self.memory).chain
        heights = np.maximum(np.arange(COINS + 1.0) - COINS / 2, 1e-4)
        return MarkovChain(
            self.level * heights / (coins.stationary @ heights), coins.ups, coins.downs
        )

    @property
    def log_slopes(self) -> Floats:
        return super().log_slopes * np.array([[1.0], [0.0], [1.0]])


def flickering_bic(data: Data, delay: float) -> float:
    """delay: that of the triggering that it has to imitate."""
    start = Hawkes(_Flickering(1 / data.mean_gap, 1.0, 4 * delay), 0.0, Exponential(1.0))
    try:
        with allowance(usual_allowance(data)):
            model = refit(start, data, ["branching_ratio", "immigration.spread"])
    except InputError:
        return math.inf
    return _PARAMETERS * math.log(data.size) - 2 * log_likelihood(model, data)
