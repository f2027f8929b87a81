"""Where a hidden background rate was, given all the data."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats


class HiddenRate(NamedTuple):
    """The rate's mean at each time, and a band that holds it with a chance of at least 95%."""

    mean: Floats
    low: Floats
    high: Floats


def hidden_background(model: Model, data: Data, at: Floats) -> HiddenRate | None:
    """At the sorted `at`, for one run. None unless the model's rate is hidden."""
    immigration = model.streams[0].immigration
    level_chances = form_for(model, data).level_chances
    if not (isinstance(immigration, Modulated) and level_chances):
        return None
    chances = level_chances(model, data, at)
    order = np.argsort(rates := immigration.chain.rates)
    below = np.cumsum(chances[:, order], axis=1)
    low, high = (rates[order][(below >= share).argmax(axis=1)] for share in (0.025, 0.975))
    return HiddenRate(chances @ rates, low, high)
