"""Runs the recursions over the last immigrant through every run of the data, in compiled loops.

In `starts`, each run has a slot for its time 0, one for each event, and padding.
"""

import math
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.runs import whole
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.errors import TooMuchWork
from rhawkes_core.immigration.base import Observed
from rhawkes_core.immigration.last_immigrant import PADDING, backward, forward, replay
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.numerics.budget import NEGLIGIBLE
from rhawkes_core.numerics.compiled import Formula, compiled, evaluate, inlined
from rhawkes_core.parameters import slots

_ROUGHLY_NEGLIGIBLE = 1e-5


class FilterState(NamedTuple):
    """The arrays of `last_immigrant`, for all runs."""

    bounds: Ints
    starts: Floats
    log_weights: Floats
    log_excitation: Floats
    log_alphas: Floats
    oldests: Ints


class Last(NamedTuple):
    """The likelihood term, and the candidates for each run's last immigrant.

    chances: for every slot. ages: at the end of the run, of those in the slots `alive`.
    """

    term: float
    chances: Floats
    alive: Ints
    ages: Floats


class Backward(NamedTuple):
    """The gradient by the gap's parameters, and each event's chances of either origin.

    If asked for, also the derivatives by each event's time, each run's end, and the clock's speed.
    """

    gradient: Floats
    immigrant: Floats
    offspring: Floats
    by_time: Floats = np.empty(0)
    by_end: Floats = np.empty(0)
    by_log_speed: Floats = np.empty(0)


class Filter:
    """The forward pass, good for times up to the end of each run or up to `horizon`."""

    def __init__(self, gap: Distribution, observed: Observed, horizon: float = 0.0) -> None:
        count, runs = len(observed.times), observed.runs
        self.gap, self.ends = gap, runs.ends
        horizons = np.repeat(np.maximum(runs.ends, horizon), runs.sizes + 1 + PADDING)
        starts = horizons.copy()
        _lay_out(read_only(observed.times), runs.bounds, starts)
        with np.errstate(divide="ignore"):
            log_excitation = np.log(observed.excitation)
        oldests = np.empty(count + len(runs.ends), dtype=np.int64)
        log_weights = np.full(len(starts), -math.inf)
        self.state = FilterState(
            runs.bounds, starts, log_weights, log_excitation, np.empty(count), oldests
        )
        convex = gap.curvature in ("log-convex", "concave-convex")
        concave = gap.curvature in ("log-concave", "concave-convex")
        lasting = gap.log_survival(horizons - starts) if convex else np.empty(0)
        least = math.log(_ROUGHLY_NEGLIGIBLE if effort.is_rough() else NEGLIGIBLE)
        law = gap.log_density_formula.address, gap.address
        if not _forward(*law, self.state, lasting, concave, least):
            raise TooMuchWork(
                f"With {gap} as the gap, thousands of events stay candidates for the last "
                "immigrant, which takes too long to sum. Bring the mean gap and the branching "
                "ratio closer to the data, or use a shorter window."
            )

        if effort.limited():  # For both passes, by the candidates that stayed alive.
            firsts = runs.bounds[:-1] + np.arange(len(runs.ends))
            places = np.arange(len(oldests)) - np.repeat(firsts, runs.sizes + 1)
            effort.spend(300 + 0.015 * float((places - oldests).sum()))

    def last(self) -> Last:
        chances, ages = np.zeros((2, len(self.state.starts)))
        law = self.gap.log_survival_formula.address, self.gap.address
        closing = _close(*law, self.state, self.ends, chances, ages)
        alive = np.flatnonzero(chances)
        return Last(float(self.state.log_alphas.sum() + closing), chances, alive, ages[alive])

    def backward(self, last: Last, by_time: bool = False) -> Backward:
        """It uses up the filter's weights."""
        slopes = self.gap.log_survival_gradient(last.ages)
        gradient = np.einsum("pk,k->p", slopes, last.chances[last.alive])
        immigrant, offspring = np.empty((2, len(self.state.log_alphas)))
        scales = np.array(
            [each.value * each.description.time_power for each in slots(self.gap).values()]
            if by_time
            else []
        )
        moves = np.zeros((2, len(self.state.starts) * by_time))
        law = self.gap.score_formula.address, self.gap.address
        chances = last.chances.copy()
        _backward(*law, self.state, chances, immigrant, offspring, gradient, scales, *moves)
        found = Backward(gradient, np.minimum(immigrant, 1.0), offspring)
        return self._with_times(found, last, *moves) if by_time else found

    def _with_times(
        self, found: Backward, last: Last, shifts: Floats, stretches: Floats
    ) -> Backward:
        bounds, runs = self.state.bounds, np.arange(len(self.ends))
        firsts = bounds[:-1] + runs * (1 + PADDING)
        pulls = last.chances[last.alive] * np.where(last.ages > 0, self.gap.hazard(last.ages), 0.0)
        shifts[last.alive] += pulls
        by_end = -np.bincount(np.searchsorted(firsts, last.alive, "right") - 1, pulls, len(runs))
        own = np.arange(bounds[-1]) + 1 + np.repeat(runs * (1 + PADDING), np.diff(bounds))
        return found._replace(
            by_time=shifts[own], by_end=by_end.astype(float), by_log_speed=stretches[own]
        )

    @property
    def steps(self) -> Floats:
        """What each event adds to the log weights of the candidates before it."""
        return self.state.log_excitation - self.state.log_alphas

    def log_sums(self, formula: Formula, at: Floats, bounds: Ints | None) -> Floats:
        out, targets = np.empty(len(at)), whole(bounds, len(at))
        _replay(formula.address, self.gap.address, self.state, read_only(at), targets, out)
        return out


@inlined
def _parts(bounds: Ints, run: int) -> tuple[slice, slice, slice]:
    """A run's share of the events, of the slots, and of `oldests`."""
    first, stop = bounds[run], bounds[run + 1]
    slots = slice(first + run * (1 + PADDING), stop + (run + 1) * (1 + PADDING))
    return slice(first, stop), slots, slice(first + run, stop + run + 1)


@compiled
def _lay_out(times: Floats, bounds: Ints, starts: Floats) -> None:
    for run in range(len(bounds) - 1):
        shift = run * (1 + PADDING)
        starts[bounds[run] + shift] = 0.0
        for i in range(bounds[run], bounds[run + 1]):
            starts[i + shift + 1] = times[i]


@compiled
def _forward(
    log_density: int,
    coefficients: int,
    s: FilterState,
    lasting: Floats,
    concave: bool,
    least: float,
) -> bool:
    for run in range(len(s.bounds) - 1):
        events, slots, olds = _parts(s.bounds, run)
        if not forward(
            log_density,
            coefficients,
            s.starts[slots],
            s.log_excitation[events],
            lasting[slots],
            concave,
            least,
            s.log_alphas[events],
            s.oldests[olds],
            s.log_weights[slots],
        ):
            return False
    return True


@compiled
def _close(
    log_survival: int,
    coefficients: int,
    s: FilterState,
    ends: Floats,
    chances: Floats,
    ages: Floats,
) -> float:
    """Σ over the runs of log Σ w S(end − start), with each candidate's share and age."""
    total = 0.0
    for run in range(len(ends)):
        _, slots, olds = _parts(s.bounds, run)
        first, stop = slots.start + s.oldests[olds.stop - 1], slots.stop - PADDING
        for j in range(first, stop):
            ages[j] = ends[run] - s.starts[j]
        evaluate(log_survival, coefficients, ages[first:], stop - first, chances[first:])
        top, mass = -math.inf, 0.0
        for j in range(first, stop):
            chances[j] += s.log_weights[j]
            top = max(top, chances[j])
        for j in range(first, stop):
            chances[j] = math.exp(chances[j] - top)
            mass += chances[j]
        for j in range(first, stop):
            chances[j] /= mass
        total += top + math.log(mass)
    return total


@compiled
def _backward(
    score: int,
    coefficients: int,
    s: FilterState,
    chances: Floats,
    immigrant: Floats,
    offspring: Floats,
    gradient: Floats,
    scales: Floats,
    shifts: Floats,
    stretches: Floats,
) -> None:
    for run in range(len(s.bounds) - 1):
        events, slots, olds = _parts(s.bounds, run)
        backward(
            score,
            coefficients,
            s.starts[slots],
            s.log_excitation[events],
            s.log_alphas[events],
            s.oldests[olds],
            s.log_weights[slots],
            chances[slots],
            offspring[events],
            gradient,
            scales,
            shifts[slots],
            stretches[slots],
        )
        for i in range(events.start, events.stop):
            immigrant[i] = chances[i - events.start + slots.start + 1]


@compiled
def _replay(
    formula: int, coefficients: int, s: FilterState, at: Floats, targets: Ints, out: Floats
) -> None:
    steps = s.log_excitation - s.log_alphas
    for run in range(len(s.bounds) - 1):
        events, slots, olds = _parts(s.bounds, run)
        own = slice(targets[run], targets[run + 1])
        replay(
            formula,
            coefficients,
            s.starts[slots],
            steps[events],
            s.oldests[olds],
            at[own],
            out[own],
        )
