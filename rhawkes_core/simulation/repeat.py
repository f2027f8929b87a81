"""Many runs of one model."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.events import IMMIGRANT, Events
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import Seed, generator, spawn
from rhawkes_core.simulation import cluster
from rhawkes_core.simulation.plan import empty_record, make_plan, make_plans
from rhawkes_core.simulation.simulate import checked_radius, fill

RUN_CAP = 20_000
TOTAL_CAP = 3_000_000


def too_many(cap: int, what: str) -> InputError:
    return InputError(
        f"{what} passed {cap:,} events. Shorten the window, or lower the rate, the branching "
        "ratio or the number of runs."
    )


def many_runs(
    model: Model,
    end: float,
    runs: int,
    seed: Seed,
    method: str = "cluster",
    progress: Progress = None,
) -> list[Floats]:
    """The times of each run. With the same seed, more runs add to the earlier ones."""
    checked_radius(model)
    keys, total = spawn(seed, runs), 0
    plans = make_plans(model, end, runs, generator(keys[0]))
    record = empty_record(make_plan(model, end), RUN_CAP + 1)

    def one(key: int) -> Floats:
        nonlocal total
        plan = next(plans)
        count, _ = fill(record, plan, end, method, key)
        total += count
        if count > RUN_CAP or total > TOTAL_CAP:
            raise too_many(RUN_CAP, "A run") if count > RUN_CAP else too_many(TOTAL_CAP, "The runs")
        return record.times[:count][plan.seen(record.labels[:count])].copy()

    return each(one, keys, progress)


class Tally(NamedTuple):
    counts: Ints
    seconds: float


def tally(model: Model, end: float, runs: int, seed: int, method: str, progress: Progress) -> Tally:
    """The count of each run, and the processor time that they all took."""
    many_runs(model, end, 1, seed, method)  # Compiling is not part of the cost.
    start = time.thread_time()
    counts = [len(times) for times in many_runs(model, end, runs, seed, method, progress)]
    return Tally(np.array(counts), time.thread_time() - start)


def cluster_sizes(model: Hawkes, clusters: int, seed: Seed, largest: int) -> Ints:
    """Whole families, each grown from one immigrant. Sizes above `largest` show as one more."""
    plan = make_plan(replace(model, immigration=Poisson(0.0)), 1.0)
    record, origins = empty_record(plan, largest + 1), np.zeros(len(plan.parts))
    founder = np.array([(1.0, 0, IMMIGRANT)], dtype=cluster.PENDING)
    return np.array(
        [
            cluster.grow(plan.table, plan.gains, (0.0, 1e250), key, record, origins, founder)
            for key in spawn(seed, clusters)
        ]
    )


def generations(parents: Ints) -> Ints:
    """0 for an immigrant, 1 for its children, and so on."""
    depth, above = np.zeros(len(parents), dtype=np.int64), parents.copy()
    while (climbing := above >= 0).any():
        depth += climbing
        above[climbing] = parents[above[climbing]]
    return depth


def parent_shares(events: Events, streams: int) -> Floats:
    """A row per stream: the share of its events with no parent, then with one in each stream."""
    types, parents = np.asarray(events.types), np.asarray(events.parents)
    counts = np.zeros((streams, streams + 1))
    np.add.at(counts, (types, np.where(parents < 0, 0, 1 + types[parents])), 1)
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
