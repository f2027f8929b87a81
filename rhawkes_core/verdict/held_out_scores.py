"""How well each model of a comparison predicts the data that a new fit has not seen."""

import math
from typing import cast

from rhawkes_core.checking.held_out import SHARE, split
from rhawkes_core.curves.base import Curve
from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.estimates import BOUNDARY
from rhawkes_core.fitting.fit import refit
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.base import Model
from rhawkes_core.models.catalogue import Candidate
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.parameters import altered, slots
from rhawkes_core.verdict.entries import Entry


def held_out_score(limit: float, entry: Entry) -> float | None:
    """The log-likelihood of the held-out times. None if either part is too small to tell.

    limit: on the work of the fit to the rest. An effect that the whole fit put at 0 stays there.
    """
    result, candidate, offspring = entry.fit, entry.candidate, entry.offspring_share
    if result.model is not result.model.in_time:  # Its map has seen every event.
        return None
    try:
        training, test = split(result.events)
        if test.count < 5 or result.model.smoothed:
            return None
        zeros = [path for path, row in result._estimates.items() if row.note == BOUNDARY]
        near, start = result._neighbourhood, _unseeing(result.model, candidate, training, offspring)
        curvature = None if near.by_stream else (1 - SHARE) * near.curvature
        with allowance(limit):
            model = refit(start, training, [*candidate.fixed, *zeros], curvature)
            score = log_likelihood(model, test, of="times")
    except InputError:
        return None
    return score if not math.isnan(score) else None


def _unseeing(model: Model, candidate: Candidate, training: Data, offspring: float) -> Model:
    """A curve is laid afresh, or its last rates would keep what they learnt from the test part."""
    if model.steady or model.streams[0].immigration.needs_groups:
        return model
    if candidate.own:
        return candidate.model
    guesses = [start.streams[0].immigration for start, _ in candidate.starts(training)]
    size = len(slots(model.streams[0].immigration))
    guess = min(guesses, key=lambda each: abs(len(slots(each)) - size))
    if guess.takes_counts:
        return altered(model, immigration=guess.scaled(1.01 - offspring))
    trend = cast(Curve, cast(Renewal, guess).trend).scaled(1.01 - offspring)
    return altered(model, immigration=model.streams[0].immigration.with_curve(trend))
