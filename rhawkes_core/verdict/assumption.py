"""The models that are left, if the background takes at least so long to change.

Someone who says "steady for a month" does not mean to rule out nights and weekends, so the cycles
of the calendar always stay.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import cast

from rhawkes_core.errors import InputError
from rhawkes_core.fitting.climbing import climb
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.fit import objective_for
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.parameters import altered, slots, with_values
from rhawkes_core.verdict.entries import Entry, scored_entry
from rhawkes_core.verdict.in_space import is_spatial
from rhawkes_core.verdict.quick_fits import searched_again
from rhawkes_core.verdict.share_range import STRONG


def allowed_by(entries: Mapping[str, Entry], steady_for: float) -> dict[str, Entry]:
    """A random rate that was fitted as too quick is fitted again, as a slow one."""
    kept = {name: x for name, x in entries.items() if _time_to_change(x) >= steady_for}
    best = min((entry.bic for entry in kept.values()), default=math.inf)
    for name, entry in entries.items():
        is_random = isinstance(entry.background, Modulated) and not is_spatial(entry)
        matters = not entry.candidate.follows or entry.bic < best + STRONG
        if name not in kept and is_random and matters and steady_for < math.inf:
            with suppress(InputError):
                kept[name] = _slowed(entry, steady_for)
    return {name: kept[name] for name in entries if name in kept}


def _time_to_change(entry: Entry) -> float:
    """Sessions each have a clock from their opening, so a curve on it is the time of day."""
    background, data = entry.background, entry.fit.events
    if data.each_run[0].clock.dated and not (data.clock.dated or background.steady):
        background = background.averaged(data.start, data.end)
    return background.time_to_change(data)


def _slowed(entry: Entry, steady_for: float) -> Entry:
    """A time that ends at the limit is held there, and still counts as a parameter."""
    model, data, candidate = entry.fit.model, entry.fit.events, entry.candidate
    background = cast(Modulated, entry.background)
    times = {
        f"immigration.{path}": max(x, 1.5 * steady_for) for path, x in background.times.items()
    }
    start = with_values(model, times)
    if candidate.has_offspring and entry.offspring_share < 0.3:  # They now have more to explain.
        start = altered(
            start, branching_ratio=0.5, immigration=start.streams[0].immigration.scaled(0.5)
        )
    within = dict.fromkeys(times, (steady_for, math.inf))
    with allowance(2 * usual_allowance(data)) as granted:
        objective = objective_for(start, data, fixed_paths(start, candidate.fixed), within)
        peak = objective.coordinates.model(
            climb(objective, objective.coordinates.point(start)).point
        )
        held = {path: steady_for for path in times if slots(peak)[path].value < 1.01 * steady_for}
        candidate = candidate._replace(fixed=(*candidate.fixed, *held))
        result = searched_again(replace(entry.fit, model=with_values(peak, held)), candidate, False)
    return scored_entry(candidate, result, entry.searched + len(held), granted.cut)
