"""New data from a model, with the shape, the windows and the history of given data."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.models.base import MARKS, Model
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.seeds import Seed, generator, spawn
from rhawkes_core.simulation.continuation import continuation
from rhawkes_core.simulation.counts import counts_like
from rhawkes_core.simulation.plan import Plan, make_plans
from rhawkes_core.simulation.simulate import checked_radius, run_plan
from rhawkes_core.space.places import located

_JUST_AFTER_0 = 1e-200


def resample(model: Model, like: Data, cap: int, seed: Seed) -> Data:
    """With at most about `cap` new events. A run that reaches it ends early."""
    checked_radius(model)
    return _BY_SHAPE[like.shape](model, like, cap, generator(seed))


def _events_like(model: Model, like: Events, cap: int, rng: np.random.Generator) -> Events:
    if isinstance(model, SpatialHawkes):
        model = replace(model, background=model.map_for(like))
    return _run_like(next(make_plans(model, like.end, 1, rng)), like, cap, rng, _pool(model, like))


def _sequences_like(model: Model, like: Sequences, cap: int, rng: np.random.Generator) -> Sequences:
    pool, runs = _pool(model, like), []
    for run, plan in zip(like, make_plans(model, like.end, len(like), rng), strict=True):
        runs.append(_run_like(plan, run, cap, rng, pool))
        cap -= runs[-1].count
        if cap <= 0:
            break
    return Sequences(tuple(runs))


def _pool(model: Model, like: Timed) -> Events | None:
    """Marks with no law are drawn at random from those of the events in the window."""
    return None if MARKS in model.blocks else pooled_marks(like)


def pooled_marks(like: Timed) -> Events | None:
    if like.marks is None:
        return None
    marks = like.marks[like.runs.later(like.times, like.runs.starts)]
    return Events(np.arange(1.0, len(marks) + 1), len(marks) + 1, marks=marks)


def _run_like(
    plan: Plan, like: Events, cap: int, rng: np.random.Generator, pool: Events | None
) -> Events:
    if like.start == 0 and like.count == len(like):
        method = "cluster" if plan.model.has_parents else "thinning"
        return run_plan(plan, like.end, method, spawn(rng, 1)[0], cap, pool=pool).events
    past = like.between(0.0, max(like.start, _JUST_AFTER_0))
    future = continuation(plan.model, past, like.end, cap, pool)
    ((times, types, marks, places, _),) = future.paths(1, rng, placed=True)
    typed, marked = past.types is not None, past.marks is not None and len(marks) == len(times)
    return Events(
        np.append(past.times, times),
        like.end if len(times) <= cap else times[-1],
        np.append(np.asarray(past.types), types) if typed else None,
        np.append(np.asarray(past.marks), marks) if marked else None,
        start=like.start,
        places=None if places is None else np.vstack([located(past), places]),
        projection=like.projection,
    )


_BY_SHAPE: dict[str, Callable[[Model, Any, int, np.random.Generator], Data]] = {
    "events": _events_like,
    "sequences": _sequences_like,
    "counts": counts_like,
}
