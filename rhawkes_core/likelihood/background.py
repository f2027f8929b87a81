"""Where a hidden background rate was, given all the data."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.likelihood.counts import seeds_of
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats


class Background(NamedTuple):
    """The rate's mean at each time, and a band that holds it with a chance of at least 95%."""

    mean: Floats
    low: Floats
    high: Floats


def hidden_background(model: Model, data: Data, at: Floats) -> Background | None:
    """At the sorted `at`, for one run. None unless the model's rate is hidden."""
    immigration = model.streams[0].immigration
    if not isinstance(immigration, Modulated):
        return None
    if isinstance(data, Events):
        chances = immigration.passes(observed_by_stream(model, data)[0]).look_back(at)
    elif isinstance(data, Counts):
        found = seeds_of(model, data)
        logs = found.log_chances(data.counts)
        after = found.immigration.weigh(np.where(data.seen[:, None], logs, 0.0)).after
        chances = after[np.searchsorted(data.edges[1:-1], at, side="right")]
    else:
        return None
    order = np.argsort(rates := immigration.chain.rates)
    below = np.cumsum(chances[:, order], axis=1)
    low, high = (rates[order][(below >= share).argmax(axis=1)] for share in (0.025, 0.975))
    return Background(chances @ rates, low, high)
