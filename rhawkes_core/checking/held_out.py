"""Holding a part of the data out, so that a fit to the rest can be tested on it."""

from dataclasses import replace
from typing import cast

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.likelihood.terms import background_chances
from rhawkes_core.models.base import Model
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.parameters import altered
from rhawkes_core.space.backgrounds import EstimatedMap
from rhawkes_core.space.estimated_map import estimate_map

SHARE = 0.2


def split(data: Data, share: float = SHARE) -> tuple[Data, Data]:
    """The part to fit and the part to score: every fifth sequence, or the end given its past."""
    runs = cast(tuple[Events, ...], data.each_run)
    if len(runs) > 1:
        every = min(round(1 / share), len(runs))
        rest = [run for number, run in enumerate(runs, start=1) if number % every]
        return Sequences(tuple(rest)), Sequences(runs[every - 1 :: every])
    data = runs[0]
    past = data.between(0.0, data.end - share * (data.end - data.start))
    return past, replace(data, start=past.end)


def without_hindsight(model: Model, training: Data) -> Model:
    """A start for a fit to part of the data. Curves and maps would keep what the rest taught."""
    if isinstance(model, SpatialHawkes) and isinstance(model.background, EstimatedMap):
        past = cast(Events, training)
        model = replace(model, background=estimate_map(past, background_chances(model, past)))
    if model.steady or training.shape == "sequences":
        return model
    guess = model.initial_guess(training, training.time_scale)
    if isinstance(guess, MultiHawkes):
        return altered(model, immigration=guess.immigration)
    return altered(model, immigration=guess.streams[0].immigration)
