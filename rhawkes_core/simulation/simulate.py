"""Run a simulator, within a cap on the number of events."""

import warnings
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.data.events import IMMIGRANT, Events
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.errors import InputError, one_of, positive_number, whole_number
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.seeds import Seed, spawn
from rhawkes_core.simulation import cluster, dassios_zhao, inverse, thinning
from rhawkes_core.simulation.past import empty_past
from rhawkes_core.simulation.places import scatter
from rhawkes_core.simulation.plan import (
    LARGEST_RATIO,
    Plan,
    Record,
    empty_record,
    make_plan,
    with_marks,
)

METHODS = ("cluster", "thinning", "inverse")
CAP = 20_000_000
EXPLOSIVE_CAP = 20_000
TRACE_ROWS = 20_000

_SEQUENTIAL: dict[str, tuple[Any, tuple[str, ...]]] = {
    "thinning": (thinning.thin, thinning.TRACE_COLUMNS),
    "inverse": (inverse.invert_compensator, inverse.TRACE_COLUMNS),
}


@dataclass(frozen=True)
class Run:
    """A simulation, with all that the simulator knew. See `plan` for labels and weights."""

    events: Events
    plan: Plan
    labels: Ints
    weights: Floats | None
    capped: bool
    key: int
    trace: pd.DataFrame | None = None

    @property
    def kinds(self) -> np.ndarray:
        if not self.plan.model.has_parents:
            return np.full(len(self.labels), "event")
        return np.array([part.kind for part in self.plan.parts])[self.labels]


def simulate(
    model: Model,
    end: float,
    method: str = "cluster",
    seed: Seed = None,
    *,
    max_events: int | None = None,
) -> Events:
    """Draw one realisation, which starts empty at time 0.

    Parameters
    ----------
    model : any model.
    end : of the window.
    method : "cluster", "thinning" or "inverse". All three are exact, and agree in distribution.
    seed : an integer or a NumPy Generator.
    max_events : the cap; by default 20 million, or 20,000 if the model is explosive (η ≥ 1). A run
        that reaches it ends its window at its last event, with a note and a warning.

    Returns
    -------
    Events, which know each event's parent, and any place. `binned` makes counts of them.

    References
    ----------
    Hawkes and Oakes (1974) for clusters; Lewis and Shedler (1979) and Ogata (1981) for thinning;
    Dassios and Zhao (2013) for the inverse compensator with exponential delays.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 200, seed=1)
    >>> events.end, str(events.kinds[0])
    (200.0, 'immigrant')
    """
    result = run(model, end, method, seed, max_events)
    if result.capped:
        warnings.warn(result.events.notes[0], stacklevel=2)
    return result.events


def run(
    model: Model,
    end: float,
    method: str = "cluster",
    seed: Seed = None,
    max_events: int | None = None,
    traced: bool = False,
) -> Run:
    check_model(model)
    end = positive_number(end, "The end of the window")
    one_of(method, METHODS, "The simulation method")
    if not model.has_parents and method != "thinning":
        raise InputError(
            "A nonlinear model has no clusters, since an event cannot have a negative number "
            "of children, and no compensator to invert.",
            Advice.THINNING,
        )
    radius = checked_radius(model)
    default = CAP if radius < 1 else EXPLOSIVE_CAP
    cap = default if max_events is None else whole_number(max_events, "max_events")
    (key,) = spawn(seed, 1)
    return run_plan(make_plan(model, end, key), end, method, key, cap, traced)


def run_plan(
    plan: Plan,
    end: float,
    method: str,
    key: int,
    cap: int,
    traced: bool = False,
    pool: Events | None = None,
) -> Run:
    """`pool` has the marks to draw from, for a model with no law for them."""
    model, radius = plan.model, plan.model.spectral_radius

    # One spare place tells a run that was cut short from one that just fits.
    rate = sum(stream.immigration.averaged(0, end).mean_rate for stream in model.streams)
    capacity = int(min(cap + 1, 1000 + 1.25 * rate * end / max(1 - radius, 0.02)))
    while True:
        record = with_marks(empty_record(plan, capacity), plan, key, pool)
        count, trace = fill(record, plan, end, method, key, traced)
        if count < capacity or capacity > cap:
            break
        capacity = min(cap + 1, 4 * capacity)

    capped, count = count > cap, min(count, cap)
    notes = []
    if capped:
        cause = f"With a branching ratio of {radius:.3g} the process explodes, so the"
        notes.append(
            f"{cause if radius >= 1 else 'The'} simulation stopped at its cap of {cap:,} events, "
            f"at time {record.times[count - 1]:.4g} of {end:g}."
        )
        end = record.times[count - 1]
    record.times.flags.writeable = record.parents.flags.writeable = False  # It spares a copy.
    times, labels, parents = record.times[:count], record.labels[:count], record.parents[:count]
    seen = plan.seen(labels)
    if not isinstance(seen, slice):
        times, labels = times[seen], labels[seen]
        parents = np.append(np.where(seen, np.cumsum(seen) - 1, IMMIGRANT), IMMIGRANT)[
            parents[seen]
        ]
    bursts = np.array([part.kind == "burst" for part in plan.parts])
    in_burst = bursts[labels] if bursts.any() else None
    places = scatter(plan, record, count, like=pool)
    streams = np.array([part.stream for part in plan.parts])
    events = Events(
        times,
        end,
        streams[labels] if streams.any() else None,
        record.marks[:count][seen] if len(record.marks) else None,
        places=None if places is None else places[seen],
        projection=model.projection,
        parents=parents if model.has_parents else None,
        in_burst=in_burst,
        notes=tuple(notes),
    )
    weighted = len(record.marks) or plan.table["marked"].any()
    weights = record.weights[:, :count][:, seen] if weighted else None
    return Run(events, plan, labels, weights, capped, key, trace)


def checked_radius(model: Model) -> float:
    radius = model.spectral_radius
    if radius > LARGEST_RATIO:
        raise InputError(
            f"A branching ratio of {radius:g} explodes too fast to simulate. "
            f"Keep it at {LARGEST_RATIO} or below."
        )
    return radius


def fill(
    record: Record, plan: Plan, end: float, method: str, key: int, traced: bool = False
) -> tuple[int, pd.DataFrame | None]:
    """Simulate into the record. A trace of "inverse" is always that of the general solver."""
    if method == "cluster":
        fresh = np.zeros(len(plan.parts)), np.empty(0, dtype=cluster.PENDING)
        return cluster.grow(plan.table, plan.gains, (0.0, end), key, record, *fresh), None
    rng = np.random.Generator(np.random.SFC64(key))
    means = [cast(Exponential, part.law).mean for part in plan.parts if part.law.memoryless]
    classical = len(means) == 2 and [part.kind for part in plan.parts] == ["immigrant", "offspring"]
    if (
        method == "inverse"
        and classical
        and not (traced or plan.parts[0].hidden or plan.parts[1].trend or len(record.marks))
    ):
        return dassios_zhao.race(1 / means[0], plan.gains[1, 0], means[1], end, rng, record), None
    simulator, columns = _SEQUENTIAL[method]
    trace = np.empty((TRACE_ROWS if traced else 0, len(columns)))
    past = empty_past(plan, len(record.times))
    count, steps = simulator(plan.table, plan.gains, end, key, rng, record, past, trace)
    return count, pd.DataFrame(trace[:steps], columns=columns) if traced else None
