"""Which event was the last immigrant. With renewal immigration, the future depends on it."""

import numpy as np

from rhawkes_core.data.events import Events, check_events
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.likelihood.intensity import rows_of
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model, check_parents
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.numerics.arrays import Floats


@takes_fit()
def last_immigrant(model: Model, events: Events, *, stream: int = 0) -> Floats:
    """Each event's probability of being the most recent immigrant at the end of the window.

    It allows for the silence since the last event.

    Parameters
    ----------
    model : any with Renewal or Poisson immigration.
    events : one run of event times.
        A Fit can stand for the model, and the events are then its own unless others are given.
    stream : with several streams, the one to ask about, counted from 0.

    Returns
    -------
    An array with an entry per event. What it lacks of 1 is the chance of no immigrant so far.

    References
    ----------
    Chen and Stindl (2018).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Renewal(rh.Weibull(2, 1)), 0.5, rh.Exponential(1))
    >>> rh.last_immigrant(model, rh.Events([1.0, 1.1], end=1.5)).round(2)
    array([0.68, 0.32])
    """
    check_parents(model)
    check_events(events)
    (chosen,) = model.streams[rows_of(model, stream)]
    immigration, seen = chosen.immigration, observed_by_stream(model, events)[stream].whole
    if isinstance(immigration, Renewal):
        chances = immigration.last_chances(seen)
    elif isinstance(immigration, Poisson):  # Its labels are independent.
        own = np.append(1.0, immigration.posterior(seen).immigrant_probability)
        chances = own * np.append(np.cumprod(1 - own[:0:-1])[::-1], 1.0)
    else:
        raise InputError(
            "The last immigrant is worked out for Renewal and Poisson immigration only. "
            "Use decluster for each event's chance of being an immigrant."
        )
    found = np.zeros(len(events))
    found[model.members(events, stream)] = chances[0 if seen.opened[0] else 1 :]
    return found
