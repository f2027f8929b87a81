"""What comes after the end of the window."""

import warnings
from dataclasses import dataclass

import numpy as np

from rhawkes_core.analysis.futures import BinsAhead, EventsAhead, Path, next_event
from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, finite_number, whole_number
from rhawkes_core.fitting.result import Fit, check_fit
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model, check_parents
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.progress import Progress, report
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.simulate import EXPLOSIVE_CAP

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


def next_event_curves(model: Model, events: Events) -> tuple[Floats, Floats, Floats]:
    """Waits up to about the next event's 95% quantile, with its hazard and survival there."""
    trials = events.mean_gap * np.geomspace(1e-3, 1e3, 100)
    survival = next_event(model, events, events.end + trials)[1]
    waits = np.linspace(0, trials[min(int((survival > 0.05).sum()), 99)], 201)[1:]
    return waits, *next_event(model, events, events.end + waits)


def forecast(
    model: Model,
    events: Data,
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
    events: Data,
    until: float,
    paths: int,
    seed: Seed,
    uncertainty: Fit | None = None,
    progress: Progress = None,
    least_cap: int = EXPLOSIVE_CAP,
) -> Forecast:
    """An explosive path stops at ten times what the past rate would bring, or at `least_cap`."""
    check_parents(model)
    form_for(model, events)
    until, paths = finite_number(until, "`until`"), whole_number(paths, "The number of paths")
    if until <= events.end:
        raise InputError(
            f"`until` ({until:g}) must lie after the end of the window ({events.end:g}). "
            "It is a time on the events' clock, not a duration."
        )
    ahead = BinsAhead(events, until) if isinstance(events, Counts) else EventsAhead(events, until)
    rng, models = generator(seed), [model]
    if uncertainty is not None:
        check_fit(uncertainty)
        if uncertainty.model != model:
            raise InputError("`uncertainty` is the fit of another model. Forecast with its model.")
        models = [uncertainty._neighbourhood.draw(rng) for _ in range(min(paths, PARAMETER_DRAWS))]
    usual = (until - events.end) / events.mean_gap
    explosive_cap = int(min(ahead.cap, max(least_cap, 10 * usual)))
    drawn: list[Path] = []
    cut, cap = 0, ahead.cap
    for each, rows in zip(models, np.array_split(np.arange(paths), len(models)), strict=True):
        limit = ahead.cap if each.spectral_radius < 1 else explosive_cap
        for path in ahead.paths(each, len(rows), limit, rng):
            report(progress, len(drawn) / paths)
            drawn.append(path)
            if path.cut:
                cut, cap = cut + 1, limit
    note = f"{cut:,} of {paths:,} paths exploded and stopped at the cap of {cap:,} events."
    cumulative, by_type, next_time, next_type, _ = map(np.array, zip(*drawn, strict=True))
    hazard, survival = ahead.next_event(model)
    report(progress, 1.0)
    notes = (note,) if cut else ()
    return Forecast(ahead.times, cumulative, by_type, next_time, next_type, hazard, survival, notes)
