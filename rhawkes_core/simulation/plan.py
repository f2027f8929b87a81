"""A model as the simulators see it: a list of parts whose intensities add up.

A part is either a clock, which brings immigrants, or a branch, which brings children. Each event
is labelled with the part that brought it, and gains[branch, label] is its mean number of children
on that branch.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from rhawkes_core.curves.table import RateTable, tabulate
from rhawkes_core.data.events import Events
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import Arrivals, Burst, Observed
from rhawkes_core.models.base import Model
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.models.streams import Link
from rhawkes_core.numerics.arrays import Bools, Floats, Ints

LARGEST_RATIO = 200
SPIKE_HAZARD = 0.1
"""A law that is infinite at 0 has no bound there. Thinning inverts it up to this total hazard."""

PART = np.dtype(
    [
        ("log_density", np.int64),
        ("log_survival", np.int64),
        ("coefficients", np.int64),
        ("envelope", np.int64),  # The coefficients of a bound that has a single peak.
        ("role", np.int64),  # Keys its random numbers, and stays when other parts are switched off.
        ("response", np.int64),  # The link function of the sum of all parts, or 0 for none.
        ("trend", np.int64),  # The coefficients of the RateTable that drives or thins it, or 0.
        ("trend_envelope", np.int64),
        ("trend_log_density", np.int64),
        ("trend_log_survival", np.int64),
        ("trend_peak", np.float64),
        ("peak", np.float64),
        ("spike", np.float64),  # Below this age the part has no bound.
        ("reach", np.float64),
        ("typical", np.float64),
        ("branch", np.bool_),
        ("renews", np.bool_),
        ("linked", np.bool_),  # It brings offspring, whose number a mark weights.
        ("folds", np.bool_),  # Its distant past is kept in a mixture of exponentials.
        ("marked", np.bool_),  # Each event's gain is multiplied by a unit exponential.
    ],
    align=True,
)


class PlanPart(NamedTuple):
    law: WaitingTime
    stream: int
    kind: str
    """What it brings: "immigrant", "burst" or "offspring"."""
    renews: bool = False
    link: Link | None = None
    burst: Burst | None = None
    hidden: bool = False
    trend: WaitingTime | None = None

    @property
    def branch(self) -> bool:
        return self.kind != "immigrant"

    @property
    def delay(self) -> Distribution | None:
        """A branch's law. A clock has none."""
        cause = self.link or self.burst
        return cause.delay if cause else None


class Plan(NamedTuple):
    parts: list[PlanPart]
    gains: Floats
    table: np.ndarray
    """The parts as PART records. Their addresses hold for as long as `parts` lives."""
    model: Model
    mixtures: Floats
    """For each part that folds, the mixture that `long_memory` describes."""
    arrivals: tuple[Arrivals, ...]

    def seen(self, labels: Ints) -> Bools | slice:
        """Which of the events with these labels an observer gets."""
        hidden = np.array([part.hidden for part in self.parts])
        return ~hidden[labels] if hidden.any() else slice(None)


class Record(NamedTuple):
    """Room for the events, which a simulator fills in order of time."""

    times: Floats
    labels: Ints
    parents: Ints
    weights: Floats
    """weights[branch, event]: the event's mean number of children on that branch."""
    marks: Floats
    impacts: Floats
    """Drawn beforehand, as they do not depend on the times. Empty if the model has no marks."""
    keys: Ints
    """For the random numbers of each event's place. Empty if the model has no places."""


def make_plan(model: Model, end: float, key: int = 0) -> Plan:
    return next(make_plans(model, end, 1, np.random.default_rng(key)))


def make_plans(
    model: Model,
    end: float,
    count: int,
    rng: np.random.Generator,
    pasts: Sequence[Observed] | None = None,
) -> Iterator[Plan]:
    """One for each run, as each immigration draws it. `pasts` has what each stream has seen."""
    draws = [
        stream.simulated.arrivals(end, count, rng, pasts[number] if pasts else None)
        for number, stream in enumerate(model.streams)
    ]

    def plans() -> Iterator[Plan]:
        plan, laws = None, None
        for arrivals in zip(*draws, strict=True):
            if plan is None or [each.law for each in arrivals] != laws:
                plan, laws = _plan(model, end, arrivals), [each.law for each in arrivals]
            yield plan._replace(arrivals=arrivals)

    return plans()


def _plan(model: Model, end: float, drawn: tuple[Arrivals, ...]) -> Plan:
    parts = []
    for number, (stream, arrivals) in enumerate(zip(model.streams, drawn, strict=True)):
        clock = PlanPart(arrivals.law, number, "immigrant", arrivals.renews)
        parts.append(clock._replace(hidden=arrivals.hidden, trend=arrivals.trend))
        if arrivals.burst:
            parts.append(PlanPart(arrivals.burst.delay, number, "burst", burst=arrivals.burst))
        parts += [_offspring(link, number, end) for link in stream.active_links]
    gains = np.array([[_gain(branch, source) for source in parts] for branch in parts])
    table = np.array([_row(part) for part in parts], dtype=PART)
    table["response"] = model.streams[0].response_code
    mixtures = _mixtures(parts, end)
    table["folds"] = mixtures.any(axis=(1, 2))
    return Plan(parts, gains, table, model, mixtures, drawn)


def _offspring(link: Link, stream: int, end: float) -> PlanPart:
    """Under a curve, children come at its highest ratio, and `trend` is the share that stays."""
    if link.curve is None:
        return PlanPart(link.delay, stream, "offspring", link=link)
    table = tabulate(link.curve, end)
    top = max(float(table.rates.max()), 1e-300)
    if top > LARGEST_RATIO:
        raise InputError(
            f"The branching ratio reaches {top:g}. Keep it at {LARGEST_RATIO} or below."
        )
    shares = RateTable(table.knots, table.rates / top)
    return PlanPart(link.delay, stream, "offspring", link=link._replace(ratio=top), trend=shares)


def _mixtures(parts: list[PlanPart], end: float) -> Floats:
    sums = {number: part.delay.exponentials(end) for number, part in enumerate(parts) if part.delay}
    mixtures = np.zeros((len(parts), 3, max((len(rates) for rates, _ in sums.values()), default=0)))
    for number, (rates, weights) in sums.items():
        mixtures[number, :, : len(rates)] = rates, weights * rates, weights
    return mixtures


def _gain(branch: PlanPart, source: PlanPart) -> float:
    if branch.burst and source.stream == branch.stream and not source.branch:
        return branch.burst.size
    if branch.link and source.stream == branch.link.source and not source.hidden:
        return branch.link.ratio
    return 0.0


def empty_record(plan: Plan, capacity: int) -> Record:
    labels, parents = np.empty(capacity, dtype=np.int64), np.empty(capacity, dtype=np.int64)
    weights = np.empty((len(plan.parts), capacity))
    keys = np.empty(0, dtype=np.int64)
    return Record(np.empty(capacity), labels, parents, weights, np.empty(0), np.empty(0), keys)


def with_marks(record: Record, plan: Plan, key: int, past: Events | None = None) -> Record:
    marks, impacts = plan.model.draw_marks(len(record.times), key, past)
    if isinstance(plan.model, SpatialHawkes):  # The cluster simulator writes its own over these.
        record = record._replace(keys=key ^ np.arange(len(record.times)))
    return record._replace(marks=marks, impacts=impacts)


def _row(part: PlanPart) -> tuple[float, ...]:
    law = part.law
    peak, reach = (part.delay.mode, part.delay.reach) if part.delay else (law.hazard_peak, math.inf)
    spike = float(law.time_at_hazard(SPIKE_HAZARD)) if law.unbounded else 0.0
    formulas = law.log_density_formula.address, law.log_survival_formula.address
    shape = peak, spike, reach, law.median
    flags = part.branch, part.renews, bool(part.link), False, bool(part.burst and part.burst.marked)
    role = 1000 * part.stream
    if part.branch:
        role += 1 + part.link.source if part.link else 999
    return (
        *formulas,
        law.address,
        law.envelope.address,
        role,
        0,
        *_trend_row(part.trend),
        *shape,
        *flags,
    )


def _trend_row(trend: WaitingTime | None) -> tuple[float, ...]:
    if trend is None:
        return 0, 0, 0, 0, 0.0
    formulas = trend.log_density_formula.address, trend.log_survival_formula.address
    return trend.address, trend.envelope.address, *formulas, trend.hazard_peak
