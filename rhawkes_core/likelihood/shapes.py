"""The one place where the shape of the data chooses the likelihood and the residuals."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from rhawkes_core.data.base import Data, check_data
from rhawkes_core.data.counts import Counts
from rhawkes_core.errors import one_of
from rhawkes_core.likelihood import counts, terms, time_change
from rhawkes_core.likelihood.intensity import rows_of
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import MARKS, Model, check_model
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed


class Form(NamedTuple):
    """Each function takes the model and the data first."""

    total: Callable[[Model, Any, list[int]], float]
    with_gradient: Callable[[Model, Any, list[int]], tuple[float, Gradient]]
    gaps: Callable[[Model, Any, str, int | None, Seed], tuple[Floats, float]]
    offspring_share: Callable[[Model, Any], float]
    level_chances: Callable[[Model, Any, Floats], Floats] | None
    """Of each level of a hidden background at some times. Sequences have no common time."""


_TIMED = terms.total, terms.with_gradient, time_change.gaps, terms.offspring_share
_BINNED = counts.total, counts.with_gradient, counts.gaps, counts.offspring_share
_FORMS = {
    "events": Form(*_TIMED, terms.level_chances),
    "sequences": Form(*_TIMED, None),
    "counts": Form(*_BINNED, counts.level_chances),
}


def form_for(model: Model, data: Data) -> Form:
    check_model(model)
    check_data(data)
    if isinstance(data, Counts):
        counts.check_streams(model, data)
    return _FORMS[data.shape]


@takes_fit()
def log_likelihood(model: Model, events: Data, *, of: str = "all") -> float:
    """The log-likelihood of the data on their window, given any history, in linear time.

    It is exact for event times. For counts it takes each parent to be uniform in its bin.

    Parameters
    ----------
    model : any model that has a likelihood.
    events : Events, Sequences or Counts.
        A Fit can stand for the model, and the events are then its own unless others are given.
    of : for a model with a law for its marks, "times" or "marks" gives that part alone. Any
        places go with the times.

    Returns
    -------
    A number; -inf if the data are impossible under the model.

    References
    ----------
    Chen and Stindl (2018), for renewal immigration.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.Events([1.0, 2.0], end=3)
    >>> round(rh.log_likelihood(model, events), 3)
    -3.58
    """
    form = form_for(model, events)
    streams = list(range(len(model.streams)))
    parts = {"all": [*streams, MARKS], "times": streams, "marks": [MARKS]}
    return form.total(model, events, parts[one_of(of, parts, "The part of the likelihood")])


def residual_gaps(
    model: Model, data: Data, of: str = "times", stream: int | None = None, seed: Seed = 0
) -> tuple[Floats, float]:
    """The residuals as unit exponential gaps, and the rest of the window after the last."""
    form = form_for(model, data)
    rows_of(model, stream)
    one_of(of, ("times", "types", "marks", "places"), "The kind of residual")
    return form.gaps(model, data, of, stream, seed)


@takes_fit()
def residuals(
    model: Model, events: Data, *, of: str = "times", stream: int | None = None, seed: Seed = 0
) -> Floats:
    """Residuals that are independent and uniform on (0, 1) if the model is right.

    Sequences are laid end to end on the compensator's clock. Counts have one for each bin: a random
    point in the step that the bin's distribution function takes at its count.

    Parameters
    ----------
    model : any model that has a likelihood.
    events : Events, Sequences or Counts.
        A Fit can stand for the model, and the events are then its own unless others are given.
    of : "times", "marks", "types" or "places". The last two are randomised too.
    stream : the times of this stream alone, in place of all streams pooled.
    seed : for the residuals that are randomised.

    Returns
    -------
    An array with an entry per event or bin. History has none.

    References
    ----------
    Rosenblatt (1952); Brockwell (2007).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.Events([1.0, 2.0], end=3)
    >>> rh.residuals(model, events).round(3)
    array([0.632, 0.732])
    """
    return -np.expm1(-residual_gaps(model, events, of, stream, seed)[0])
