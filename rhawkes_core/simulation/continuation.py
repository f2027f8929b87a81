"""Futures of observed events: simulation by clusters, conditioned on the history."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.events import IMMIGRANT, Events
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.seeds import generator, spawn
from rhawkes_core.simulation import cluster
from rhawkes_core.simulation.past import empty_past
from rhawkes_core.simulation.places import in_the_past, scatter
from rhawkes_core.simulation.plan import (
    Plan,
    Record,
    empty_record,
    make_plan,
    make_plans,
    with_marks,
)
from rhawkes_core.simulation.simulate import checked_radius
from rhawkes_core.simulation.thinning import thin


class Future(NamedTuple):
    """Valid until the next is drawn."""

    times: Floats
    streams: Ints
    marks: Floats
    places: Floats | None = None
    triggered: Bools | None = None


class Continuation:
    """The futures on (end, until]. Each has at most `cap` + 1 events: one more marks a cut."""

    def __init__(
        self, model: Model, events: Events, until: float, cap: int, pool: Events | None = None
    ) -> None:
        """`pool` has the marks to draw from, in place of the past, if they have no law."""
        checked_radius(model)
        self.pool = events if pool is None else pool
        self.model, self.events, self.until, self.cap = model, events, until, cap
        # Only a hidden state depends on the places, and they take a sum over all pairs.
        is_plain = isinstance(model.streams[0].immigration, Poisson)
        self.seen = observed_by_stream(model.in_time if is_plain else model, events)
        # This plan only names the parts, so the past need not be filtered for it. But a random
        # rate begins at the past's end, as its path over the whole window could be too long.
        is_random = any(isinstance(stream.immigration, Modulated) for stream in model.streams)
        self.plan = next(
            make_plans(model, until, 1, generator(0), self.seen if is_random else None)
        )
        self.record = empty_record(self.plan, min(cap + 1, 256))
        sources = model.sources(events)
        # For each branch: the ages of past events, and their children still due, added up.
        self.due: dict[int, tuple[Floats, Floats]] = {}
        for label, part in enumerate(self.plan.parts):
            if part.link is not None:
                source = sources[part.link.source]
                first = np.searchsorted(source.times, events.end - part.link.delay.reach)
                ages = events.end - source.times[first:]
                due = part.law.survival(ages) - part.law.survival(ages + until - events.end)
                due *= part.link.ratio * (source.weights[first:] if len(source.weights) else 1)
                self.due[label] = ages, np.cumsum(np.append(0.0, due))

    def paths(self, count: int, rng: np.random.Generator, placed: bool = False) -> Iterator[Future]:
        plans = make_plans(self.model, self.until, count, rng, self.seen)
        streams = np.array([part.stream for part in self.plan.parts])
        for plan, key in zip(plans, spawn(rng, count), strict=True):
            record, size = self._grow(plan, key, self._pending(plan, rng))
            places = scatter(plan, record, size, self.events) if placed else None
            labels = record.labels[:size]
            triggered = plan.table["linked"][labels] if placed else None
            yield Future(
                record.times[:size], streams[labels], record.marks[:size], places, triggered
            )

    def _pending(self, plan: Plan, rng: np.random.Generator) -> np.ndarray:
        """The burst events still due, and the children of past events that come in the forecast."""
        batches, end = [np.empty(0, dtype=cluster.PENDING)], self.events.end

        def add(label: int, origins: Floats | float, hazards: Floats, parents: Ints | int) -> None:
            batches.append(np.empty(len(hazards), dtype=cluster.PENDING))
            batches[-1]["time"] = origins + self.plan.parts[label].law.time_at_hazard(hazards)
            batches[-1]["label"], batches[-1]["parent"] = label, parents

        for label, part in enumerate(plan.parts):
            if part.burst:
                add(label, end, rng.standard_exponential(plan.arrivals[part.stream].due), IMMIGRANT)
        for label, (ages, totals) in self.due.items():
            if count := rng.poisson(totals[-1]):
                law = self.plan.parts[label].law
                chosen = np.searchsorted(totals[1:], rng.random(count) * totals[-1])
                age, parents = ages[chosen], in_the_past(len(self.events) - len(ages) + chosen)
                now, later = law.log_survival([age, age + self.until - end])
                hazards = -now - np.log1p(rng.random(count) * np.expm1(later - now))
                add(label, end - age, hazards, parents)
        return batches[-1] if len(batches) <= 2 else np.concatenate(batches)

    def _grow(self, plan: Plan, key: int, pending: np.ndarray) -> tuple[Record, int]:
        window = self.events.end, self.until
        origins = np.array([plan.arrivals[part.stream].origin for part in plan.parts])
        while True:
            record = with_marks(self.record, plan, key, self.pool)
            size = cluster.grow(plan.table, plan.gains, window, key, record, origins, pending)
            if size < len(self.record.times) or size > self.cap:
                return record, size
            self.record = empty_record(plan, min(self.cap + 1, 4 * size))


class ThinnedContinuation:
    """The same for a model with no clusters. Its clock is set so that the window ends at 0."""

    def __init__(self, model: Model, events: Events, until: float, cap: int) -> None:
        checked_radius(model)
        reach = max(link.delay.reach for link in model.streams[0].links)
        self.given = events.times[events.times >= events.end - reach] - events.end
        self.start, self.length, self.cap = events.end, until - events.end, cap
        self.plan, self.capacity = make_plan(model, until), min(cap + 1, 256)

    def paths(self, count: int, rng: np.random.Generator, placed: bool = False) -> Iterator[Future]:
        for key in spawn(rng, count):
            while len(times := self._thin(key)) == self.capacity <= self.cap:
                self.capacity = min(self.cap + 1, 4 * self.capacity)
            yield Future(self.start + times, np.zeros(len(times), dtype=np.int64), np.empty(0))

    def _thin(self, key: int) -> Floats:
        plan, given = self.plan, len(self.given)
        record = empty_record(plan, given + self.capacity)
        record.times[:given] = self.given
        past, rng = empty_past(plan, len(record.times))._replace(given=given), generator(key)
        count, _ = thin(
            plan.table, plan.gains, self.length, key, rng, record, past, np.empty((0, 0))
        )
        return record.times[given:count]


def continuation(
    model: Model, events: Events, until: float, cap: int, pool: Events | None = None
) -> Continuation | ThinnedContinuation:
    if model.has_parents:
        return Continuation(model, events, until, cap, pool)
    return ThinnedContinuation(model, events, until, cap)
