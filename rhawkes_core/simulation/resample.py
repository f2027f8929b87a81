"""New data from a model, with the shape, the windows and the history of given data."""

from collections.abc import Callable
from typing import Any

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events, between
from rhawkes_core.data.sequences import Sequences
from rhawkes_core.models.base import Model
from rhawkes_core.seeds import Seed, generator, spawn
from rhawkes_core.simulation.continuation import Continuation
from rhawkes_core.simulation.counts import counts_like
from rhawkes_core.simulation.plan import Plan, make_plan
from rhawkes_core.simulation.simulate import checked_radius, run_plan

_JUST_AFTER_0 = 1e-200


def resample(model: Model, like: Data, cap: int, seed: Seed) -> Data:
    """With at most about `cap` new events. A run that reaches it ends early."""
    checked_radius(model)
    return _BY_SHAPE[like.shape](model, like, cap, generator(seed))


def _events_like(model: Model, like: Events, cap: int, rng: np.random.Generator) -> Events:
    return _run_like(make_plan(model, like.end), like, cap, rng)


def _sequences_like(model: Model, like: Sequences, cap: int, rng: np.random.Generator) -> Sequences:
    plan, runs = make_plan(model, like.end), []
    for run in like:
        runs.append(_run_like(plan, run, cap, rng))
        cap -= runs[-1].count
        if cap <= 0:
            break
    return Sequences(tuple(runs))


def _run_like(plan: Plan, like: Events, cap: int, rng: np.random.Generator) -> Events:
    if like.start == 0 and like.count == len(like):
        return run_plan(plan, like.end, "cluster", spawn(rng, 1)[0], cap).events
    plan.model.draw_marks(0, 0, None)  # Marks without a law cannot be drawn, as it will say.
    past = between(like, 0.0, max(like.start, _JUST_AFTER_0))
    ((times, types, marks),) = Continuation(plan.model, past, like.end, cap).paths(1, rng)
    typed, marked = past.types is not None, past.marks is not None and len(marks) == len(times)
    return Events(
        np.append(past.times, times),
        like.end if len(times) <= cap else times[-1],
        np.append(np.asarray(past.types), types) if typed else None,
        np.append(np.asarray(past.marks), marks) if marked else None,
        start=like.start,
    )


_BY_SHAPE: dict[str, Callable[[Model, Any, int, np.random.Generator], Data]] = {
    "events": _events_like,
    "sequences": _sequences_like,
    "counts": counts_like,
}
