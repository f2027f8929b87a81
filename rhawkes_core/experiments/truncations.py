"""How far back the last immigrant can be, and what cutting that short costs (Stindl 2019, §4.3)."""

import math
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Observed
from rhawkes_core.immigration.renewal_filter import Filter
from rhawkes_core.likelihood.terms import observed_by_stream
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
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
    log_likelihood: float
    candidates: float
    """The mean number that it looked at for each event."""


def truncated(
    model: Hawkes, gap: Distribution, events: Events, most: int | None = None, tolerance: float = 0
) -> Approximation:
    """AL1 looks back over `most` events. AL2 leaves out a probability of `tolerance`.

    Both cut the candidates for the last immigrant, and the events that excite.
    """
    times, most = events.times[events.times > 0], most or len(events) + 1
    reach = float(model.delay.time_at_hazard(-math.log(tolerance))) if tolerance else math.inf
    value, terms = _recursion(
        (gap.log_density_formula.address, gap.log_survival_formula.address, gap.address),
        (model.delay.log_density_formula.address, model.delay.address),
        model.branching_ratio,
        np.concatenate([[0.0], times, [events.end]]),
        most,
        float(tolerance),
        reach,
    )
    value -= model.branching_ratio * model.delay.mass(Sources(times), events.runs)[0]
    return Approximation(value, terms / (len(times) + 1))


@compiled
def _recursion(
    gap: tuple[int, int, int],
    delay: tuple[int, int],
    ratio: float,
    starts: Floats,
    most: int,
    tolerance: float,
    reach: float,
) -> tuple[float, int]:
    """Equations (4.3.3) and (4.3.4), over the chances of each candidate after each event."""
    chances, waited = np.ones(len(starts)), np.zeros(len(starts))
    total, terms, oldest = 0.0, 0, 0
    for i in range(1, len(starts)):
        first, kept = i, 0.0
        while first > max(oldest, i - most) and (tolerance == 0 or kept < 1 - tolerance):
            first -= 1
            kept += chances[first]
        oldest, terms = first, terms + i - first
        excitation = 0.0
        for j in range(i - 1, max(i - 1 - most, 0), -1):
            excitation += ratio * math.exp(evaluate_at(delay[0], delay[1], starts[i] - starts[j]))
            if starts[i] - starts[j] >= reach:
                break
        silent = arriving = 0.0
        for j in range(first, i):
            log_survival = evaluate_at(gap[1], gap[2], starts[i] - starts[j])
            log_density = evaluate_at(gap[0], gap[2], starts[i] - starts[j])
            arriving += chances[j] * math.exp(log_density - waited[j])
            chances[j] *= math.exp(log_survival - waited[j])
            silent += chances[j]
            waited[j] = log_survival
        density = max(arriving + excitation * silent if i < len(starts) - 1 else silent, 1e-300)
        total += math.log(density / max(kept, 1e-300))
        for j in range(first, i):
            chances[j] *= excitation / density
        chances[i] = arriving / density
    return total, terms
