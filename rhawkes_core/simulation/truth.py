"""The intensity as the simulator knew it, with every immigrant identified."""

import numpy as np

from rhawkes_core.data.runs import from_previous
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.simulation.plan import PlanPart
from rhawkes_core.simulation.simulate import Run


def _sources(run: Run, branch: int) -> Sources:
    weights = run.plan.gains[branch, run.labels] if run.weights is None else run.weights[branch]
    return Sources(run.events.times, weights)


def _restarts(run: Run, clock: int) -> Floats:
    restarts = (run.labels == clock) & run.plan.parts[clock].renews
    return np.concatenate([[0.0], run.events.times[restarts]])


def _readings(part: PlanPart, origins: Floats, times: Floats) -> Floats:
    """What the clock shows at these times, if it last started at these origins."""
    if part.trend is None:
        return times - origins
    return np.maximum(part.trend.log_survival(origins) - part.trend.log_survival(times), 1e-300)


def true_intensities(run: Run, at: Floats) -> Floats:
    """The intensity of each part of the run's plan at the sorted `at`, a row each."""
    rows = []
    for number, part in enumerate(run.plan.parts):
        if part.delay:
            sums = part.delay.density_sums(_sources(run, number), at)[0]
            rows.append(sums * (part.trend.hazard(at) if part.trend else 1.0))
        else:
            restarts = _restarts(run, number)
            ages = _readings(part, restarts[np.searchsorted(restarts[1:], at)], at)
            rows.append(part.law.hazard(ages) * (part.trend.hazard(at) if part.trend else 1.0))
    return np.array(rows)


def true_compensator(run: Run, at: Floats) -> Floats:
    """The integral of the true intensity up to each of the sorted `at`."""
    total = np.zeros(len(at))
    for number, part in enumerate(run.plan.parts):
        if part.link and part.link.curve:
            total += np.cumsum(part.link.increments(_sources(run, number), at)) / part.link.ratio
        elif part.delay:
            total += np.cumsum(part.delay.increments(_sources(run, number), at))
        else:
            restarts = _restarts(run, number)
            gaps = _readings(part, from_previous(restarts), restarts)
            spent, last = np.cumsum(part.law.log_survival(gaps)), np.searchsorted(restarts[1:], at)
            total -= spent[last] + part.law.log_survival(_readings(part, restarts[last], at))
    return total
