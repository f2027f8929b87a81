"""How far back the last immigrant can be, and what cutting that short costs (Stindl 2019, §4.3)."""

import math
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Observed
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.immigration.renewal_filter import Filter
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, evaluate_at


def last_immigrant_chances(model: Hawkes, gap: Distribution, events: Events, event: int) -> Floats:
    """Just before that event: the chance of the last one, the one before it, and so on back."""
    (seen,) = observed_by_stream(model, events)
    now = seen.times[event]
    past = Observed(seen.times[:event], seen.excitation[:event], Runs.one(event, now), seen.opened)
    passes = Filter(gap, past)
    return passes.last().chances[passes.state.oldests[-1] : event + 1][::-1]


def exact_cost(model: Hawkes, gap: Distribution, events: Events) -> float:
    """The mean number of candidates that the exact recursion keeps alive."""
    oldests = Filter(gap, observed_by_stream(model, events)[0]).state.oldests
    return float((np.arange(1, len(oldests) + 1) - oldests).mean())


class Approximation(NamedTuple):
    """With the mean numbers of last immigrants and of parents that it looked at for each event."""

    log_likelihood: float
    candidates: float
    parents: float = math.nan


def gap_of(model: Model, stream: int = 0) -> Distribution:
    return cast(Renewal, model.streams[stream].immigration).gap


def truncated(
    model: Hawkes, gap: Distribution, events: Events, most: int | None = None, tolerance: float = 0
) -> Approximation:
    """AL1 looks back over `most` events. AL2 leaves out a probability of `tolerance`.

    Both cut the candidates for the last immigrant, and the events that excite.
    """
    times, most = events.times[events.times > 0], most or len(events) + 1
    reach = float(model.delay.time_at_hazard(-math.log(tolerance))) if tolerance else math.inf
    delay = model.delay.log_density_formula.address, model.delay.address
    sums, parents = _nearest_sums(delay, times, most, reach)
    firsts = np.arange(1, len(times) + 2) - most
    value, terms = _filtered(
        gap, times, events.end, model.branching_ratio * sums, firsts, tolerance
    )
    value -= model.branching_ratio * model.delay.mass(Sources(times), events.runs)[0]
    return Approximation(value, terms / (len(times) + 1), parents / max(len(times), 1))


def truncated_streams(model: Model, events: Events, most: int) -> float:
    """Each stream's last immigrant is sought among the last `most` events of all (Remark 5.3.1)."""
    value, sources = 0.0, model.sources(events)
    for number, seen in enumerate(observed_by_stream(model, events)):
        places = np.searchsorted(events.times, np.append(seen.times, np.inf))
        firsts = np.searchsorted(np.append(-1, places), places - most)
        gap = gap_of(model, number)
        value += _filtered(gap, seen.times, events.end, seen.excitation, firsts, 0)[0]
        value -= model.streams[number].mass(sources, events.runs)
    return value


def _filtered(
    gap: Distribution, times: Floats, end: float, excitation: Floats, firsts: Ints, tolerance: float
) -> tuple[float, int]:
    """firsts: the oldest candidate for each event and for the end. Time 0 is candidate 0."""
    return _recursion(
        (gap.log_density_formula.address, gap.log_survival_formula.address, gap.address),
        np.concatenate([[0.0], times, [end]]),
        np.append(excitation, 0.0),
        np.minimum(firsts, np.arange(len(firsts))),
        float(tolerance),
    )


@compiled
def _nearest_sums(
    delay: tuple[int, int], times: Floats, most: int, reach: float
) -> tuple[Floats, int]:
    """The delay's density, summed over the nearest earlier events; and the number of terms."""
    sums, terms = np.zeros(len(times)), 0
    for i in range(len(times)):
        for j in range(i - 1, max(i - 1 - most, -1), -1):
            sums[i] += math.exp(evaluate_at(delay[0], delay[1], times[i] - times[j]))
            terms += 1
            if times[i] - times[j] >= reach:
                break
    return sums, terms


@compiled
def _recursion(
    gap: tuple[int, int, int], starts: Floats, excitations: Floats, firsts: Ints, tolerance: float
) -> tuple[float, int]:
    """Equations (4.3.3) and (4.3.4), over the chances of each candidate after each event."""
    chances, waited = np.ones(len(starts)), np.zeros(len(starts))
    survivals, densities = np.zeros(len(starts)), np.zeros(len(starts))
    total, terms, first = 0.0, 0, 0
    for i in range(1, len(starts)):
        first, dropped = max(first, firsts[i - 1]), 0.0
        while first < i - 1 and dropped + chances[first] <= tolerance:
            dropped += chances[first]
            first += 1
        terms += i - first
        # After a long silence every chance would underflow, so the largest is factored out.
        shift, kept = -1e300, 0.0
        for j in range(first, i):
            log_survival = evaluate_at(gap[1], gap[2], starts[i] - starts[j])
            survivals[j] = log_survival - waited[j]
            densities[j] = evaluate_at(gap[0], gap[2], starts[i] - starts[j]) - waited[j]
            waited[j] = log_survival
            if chances[j] > 0:
                shift, kept = max(shift, survivals[j]), kept + chances[j]
        silent = arriving = 0.0
        for j in range(first, i):
            if chances[j] > 0:
                arriving += chances[j] * math.exp(densities[j] - shift)
                chances[j] *= math.exp(survivals[j] - shift)
                silent += chances[j]
        excitation = excitations[i - 1]
        density = max(arriving + excitation * silent if i < len(starts) - 1 else silent, 1e-300)
        total += shift + math.log(density / max(kept, 1e-300))
        for j in range(first, i):
            chances[j] *= excitation / density
        chances[i] = max(arriving / density, 1e-300)
    return total, terms
