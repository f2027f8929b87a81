"""Do the events know which way time runs?

A rate that drifts at random looks the same backwards, whatever its law. Triggering differs,
if only slightly (Cordi, Challet and Muni Toke 2018). So this guards against the rates that no rival
resembles.
"""

import math
from typing import cast

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import refit
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.verdict.entries import Entry


def runs_forwards(entry: Entry, lead: float) -> bool:
    """Whether the entry's model fits clearly better forwards than backwards.

    lead: in BIC, over the best model without offspring. For drifting rates of four laws, on 800 and
    8,000 events, the difference in BIC between the two directions had a spread of about its root.
    """
    try:
        forwards, backwards = (_fitted(entry, reverse) for reverse in (False, True))
    except InputError:
        return False
    return 2 * (forwards - backwards) > 2 * math.sqrt(lead)


def _fitted(entry: Entry, reverse: bool) -> float:
    data = _bare(entry.fit.events, reverse)
    with allowance(2 * usual_allowance(data)):
        model = refit(entry.fit.model, data, entry.candidate.fixed)
    return log_likelihood(model, data)


def _bare(data: Data, reverse: bool) -> Data:
    """The times alone. None is history or on an edge, so both directions explain the same ones."""
    if isinstance(data, Counts):
        step = -1 if reverse else 1
        return Counts(
            data.counts[::step],
            data.width,
            months=step * data.months,
            missing=~data.seen[::step],
            clock=data.clock.restarted(data.end * reverse) if data.months else Clock(),
        )
    if isinstance(data, Sequences):
        return Sequences(tuple(cast(Events, _bare(run, reverse)) for run in data))
    times, margin = cast(Events, data).times, 1e-6 * data.end
    times = data.end - times if reverse else times
    return Events(np.unique(times + margin), data.end + 2 * margin)
