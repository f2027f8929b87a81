"""What comes after the end of the window."""

import warnings
from dataclasses import dataclass

import numpy as np

from rhawkes_core.data.events import Events, check_events
from rhawkes_core.errors import InputError, finite_number, whole_number
from rhawkes_core.fitting.result import Fit, check_fit
from rhawkes_core.likelihood.intensity import compensator, intensity
from rhawkes_core.models.base import Model, check_parents
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.progress import Progress, report
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.continuation import Continuation
from rhawkes_core.simulation.simulate import CAP, EXPLOSIVE_CAP

STEPS = 100
PARAMETER_DRAWS = 100


@dataclass(frozen=True, eq=False)
class Forecast:
    """Simulated futures on (end, until], a row per path, and the exact law of the next event.

    times: an even grid from the end of the window to `until`.
    cumulative: each path's count up to each of `times`.
    counts_by_type: each path's count in each stream.
    next_time, next_type: each path's first event; inf and -1 if it has none.
    next_hazard, next_survival: of the next event at `times`, at the model's own parameters.
    notes: says so if paths were cut at the cap.
    """

    times: Floats
    cumulative: Ints
    counts_by_type: Ints
    next_time: Floats
    next_type: Ints
    next_hazard: Floats
    next_survival: Floats
    notes: tuple[str, ...]

    @property
    def counts(self) -> Ints:
        """The number of events in (end, until] on each path."""
        return self.cumulative[:, -1]

    @property
    def next_density(self) -> Floats:
        return self.next_hazard * self.next_survival


def next_event(model: Model, events: Events, times: Floats) -> tuple[Floats, Floats]:
    """The hazard and the survival function of the next event, at sorted times from the end on."""
    total = compensator(model, events, np.append(events.end, times))
    just_after = np.maximum(times, np.nextafter(events.end, np.inf))
    return intensity(model, events, just_after), np.exp(total[0] - total[1:])


def next_event_curves(model: Model, events: Events) -> tuple[Floats, Floats, Floats]:
    """Waits up to about the next event's 95% quantile, with its hazard and survival there."""
    trials = events.end / max(len(events), 1) * np.geomspace(1e-3, 1e3, 100)
    survival = next_event(model, events, events.end + trials)[1]
    waits = np.linspace(0, trials[min(int((survival > 0.05).sum()), 99)], 201)[1:]
    return waits, *next_event(model, events, events.end + waits)


def forecast(
    model: Model,
    events: Events,
    until: float,
    paths: int = 1000,
    seed: Seed = None,
    *,
    uncertainty: Fit | None = None,
    progress: Progress = None,
) -> Forecast:
    """Simulate on from the end of the window to `until`, given all the events.

    uncertainty: the Fit that gave the model. The paths then share out 100 draws of the parameters
        from the normal approximation to the estimate.
    """
    result = simulate_futures(model, events, until, paths, seed, uncertainty, progress)
    for note in result.notes:
        warnings.warn(note, stacklevel=2)
    return result


def simulate_futures(
    model: Model,
    events: Events,
    until: float,
    paths: int,
    seed: Seed,
    uncertainty: Fit | None = None,
    progress: Progress = None,
    least_cap: int = EXPLOSIVE_CAP,
) -> Forecast:
    """An explosive path stops at ten times what the past rate would bring, or at `least_cap`."""
    check_parents(model)
    check_events(events)
    until, paths = finite_number(until, "`until`"), whole_number(paths, "The number of paths")
    if until <= events.end:
        raise InputError(
            f"`until` ({until:g}) must lie after the end of the window ({events.end:g}). "
            "It is a time on the events' clock, not a duration."
        )
    rng, models = generator(seed), [model]
    if uncertainty is not None:
        check_fit(uncertainty)
        if uncertainty.model != model:
            raise InputError("`uncertainty` is the fit of another model. Forecast with its model.")
        models = [uncertainty._neighbourhood.draw(rng) for _ in range(min(paths, PARAMETER_DRAWS))]

    times, streams = np.linspace(events.end, until, STEPS + 1), len(model.streams)
    cumulative = np.zeros((paths, STEPS + 1), dtype=np.int64)
    by_type = np.zeros((paths, streams), dtype=np.int64)
    next_time, next_type = np.full(paths, np.inf), np.full(paths, -1)
    explosive_cap = int(min(CAP, max(least_cap, 10 * len(events) * (until / events.end - 1))))
    cut, cap = 0, CAP
    for each, rows in zip(models, np.array_split(np.arange(paths), len(models)), strict=True):
        limit = CAP if each.spectral_radius < 1 else explosive_cap
        futures = Continuation(each, events, until, limit).paths(len(rows), rng)
        for row, (future, types) in zip(rows, futures, strict=True):
            report(progress, row / paths)
            if len(future) > limit:
                cut, cap, future, types = cut + 1, limit, future[:limit], types[:limit]
            cumulative[row] = np.searchsorted(future, times, side="right")
            by_type[row] = np.bincount(types, minlength=streams)
            if len(future):
                next_time[row], next_type[row] = future[0], types[0]
    note = f"{cut:,} of {paths:,} paths exploded and stopped at the cap of {cap:,} events."
    notes = (note,) if cut else ()
    law = next_event(model, events, times)
    report(progress, 1.0)
    return Forecast(times, cumulative, by_type, next_time, next_type, *law, notes)
