"""What comes after the end of the window."""

import warnings
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.curves.covariates import Covariates
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import roughly
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events
from rhawkes_core.effects.causes import holding_notes, with_future
from rhawkes_core.errors import InputError, finite_number, whole_number
from rhawkes_core.fitting.draws import draw_models
from rhawkes_core.fitting.notebook import as_html
from rhawkes_core.fitting.result import Fit, check_fit
from rhawkes_core.forecasting.futures import BinsAhead, EventsAhead, Path, next_event
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.likelihood.intensity import increments
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.notes import Note, as_warnings
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.parameters import altered, parts_of
from rhawkes_core.progress import Progress, portion, report
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.simulate import CAP, EXPLOSIVE_CAP

PARAMETER_DRAWS = 100
MOST_SIMULATED = 2_000_000_000
"""Events on all the paths together, which would take minutes."""


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """Simulated futures on (end, until], a row per path, and the exact law of the next event.

    Attributes
    ----------
    times : an even grid from the end of the window to `until`. For counts, edges of bins.
    cumulative : each path's count up to each of `times`.
    counts : each path's count in all.
    counts_by_type : each path's count in each stream.
    next_time, next_type : each path's first event; inf and -1 if it has none. For counts, the end
        of the first bin with events, and the fullest stream there.
    next_hazard, next_survival, next_density : of the next event at `times`, at the model's own
        parameters.
    notes : they say if the data allow explosion, if paths ran away or were cut at the cap, or if
        the parameters could not be drawn from the likelihood.

    References
    ----------
    Hawkes and Oakes (1974) give the clusters by which the paths are simulated.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
    >>> future = rh.forecast(model, rh.Events([9.5, 9.8], 10), until=20, paths=200, seed=1)
    >>> future.cumulative.shape
    (200, 101)
    """

    times: Floats
    cumulative: Ints
    counts_by_type: Ints
    next_time: Floats
    next_type: Ints
    next_hazard: Floats
    next_survival: Floats
    notes: tuple[str, ...]
    _cut: Bools | bool = field(kw_only=True, default=False)

    @property
    def counts(self) -> Ints:
        """The number of events in (end, until] on each path."""
        return self.cumulative[:, -1]

    @property
    def next_density(self) -> Floats:
        return self.next_hazard * self.next_survival

    def _quantiles(
        self, levels: list[float], firsts: Ints | int = 0, lasts: Ints | int = -1
    ) -> Floats:
        """Of the count between these places of `times`. Once a path is cut, it is infinite."""
        after, before = self.cumulative[:, lasts].T, self.cumulative[:, firsts].T
        counts = np.where(self._cut & (after == self.counts), np.inf, after - before)
        return np.quantile(counts, levels, axis=-1, method="nearest")

    def _heading(self) -> str:
        return f"Forecast from {self.times[0]:g} to {self.times[-1]:g}, {len(self.counts):,} paths"

    def __repr__(self) -> str:
        low, median, high = self._quantiles([0.025, 0.5, 0.975])
        band = f"median {median:,.0f} events, 95% from {low:,.0f} to {high:,.0f}"
        return f"<{self._heading()}: {band}; notes: {len(self.notes)}>"

    def _repr_html_(self) -> str:
        shown = np.unique(np.linspace(0, len(self.times) - 1, 5).round().astype(int))[1:]
        counts = self._quantiles([0.5, 0.025, 0.975], 0 * shown, shown)
        index = pd.Index(self.times[shown], name="events up to")
        table = pd.DataFrame(counts.T, index, ["median", "lower_95", "upper_95"])
        return as_html(self._heading(), table, self.notes)


def next_event_curves(model: Model, events: Events) -> tuple[Floats, Floats, Floats]:
    """Waits up to about the next event's 95% quantile, with its hazard and survival there."""
    trials = events.mean_gap * np.geomspace(1e-3, 1e3, 100)
    survival = next_event(model, events, events.end + trials)[1]
    waits = np.linspace(0, trials[min(int((survival > 0.05).sum()), 99)], 201)[1:]
    return waits, *next_event(model, events, events.end + waits)


def median_wait(waits: Floats, _hazard: Floats, survival: Floats) -> float:
    """From `next_event_curves`."""
    return float(waits[min(int((survival > 0.5).sum()), len(waits) - 1)])


@takes_fit(lambda fit, _: {"uncertainty": fit})
def forecast(
    model: Model,
    events: Data,
    until: float,
    paths: int = 1000,
    seed: Seed = None,
    *,
    uncertainty: Fit | None = None,
    covariates: Covariates | None = None,
    progress: Progress = None,
) -> Forecast:
    """Simulate on from the end of the window to `until`, given all the events.

    Parameters
    ----------
    model : any that has a likelihood.
    events : the past, as Events or Counts. For Sequences, it forecasts a new run from time 0.
        A Fit can stand for the model, and the events are then its own unless others are given.
    until : a time on the events' clock, after the end of their window.
    paths : the number of futures.
    seed : an integer or a NumPy Generator.
    uncertainty : the Fit that gave the model; by default the one that stands for it. The paths
        share out up to 100 sets of parameters, drawn from its likelihood. With None the
        parameters are taken as known.
    covariates : the future values of the model's outside causes, as `read_covariates` gives them
        with future=True. By default the model's own table goes on, and its last row holds.
    progress : called with the share of the work done.

    Returns
    -------
    A Forecast. Each of its notes is also issued as a warning.

    References
    ----------
    Del Moral, Doucet and Jasra (2006) give the sampler that draws the parameters.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
    >>> fit = rh.fit(model, rh.simulate(model, 400, seed=1))
    >>> future = rh.forecast(fit, until=480, paths=200, seed=1)
    >>> low, high = np.quantile(future.counts, [0.025, 0.975])
    >>> bool(low < 100 < high)
    True
    """
    result = simulate_futures(
        model,
        events,
        until,
        paths,
        seed,
        uncertainty,
        progress,
        covariates=covariates,
        is_even=True,
    )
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
    covariates: Covariates | None = None,
    fitted: bool = False,
    is_even: bool = False,
) -> Forecast:
    """An explosive path stops at ten times what the past rate would bring, or at `least_cap`.

    fitted: whether the model was fitted to these events, which `uncertainty` implies.
    is_even: whether the times are only an even grid, without the edges of round bins.
    """
    form_for(model, events)
    until, paths = finite_number(until, "`until`"), whole_number(paths, "The number of paths")
    now = 0.0 if events.shape == "sequences" else events.end
    if until <= now:
        raise InputError(
            f"`until` ({until:g}) must lie after the end of the window ({now:g}). "
            "It is a time on the events' clock, not a duration."
        )
    ahead = (
        BinsAhead(events, until)
        if isinstance(events, Counts)
        else EventsAhead(events, until, is_even)
    )
    if not isinstance(events, Counts):  # A bin costs the same however many events it holds.
        _check_size(model, events, now, until, paths)
    rng, models = generator(seed), [model]
    notes: list[str] = []
    if uncertainty is not None:
        check_fit(uncertainty)
        if uncertainty.model != model:
            raise InputError("`uncertainty` is the fit of another model. Forecast with its model.")
        count = min(paths, PARAMETER_DRAWS if model.workload(events) < 100 * events.size else 20)
        models, notes = draw_models(uncertainty, count, rng, portion(progress, 0.0, 0.5))
        models = [each.after_fit(uncertainty.events) for each in models]
        progress = portion(progress, 0.5, 1.0)
    if (fitted or uncertainty) and (excess := _excess_background(model, events, until - now)):
        model, *models = (
            altered(each, immigration=each.streams[0].immigration.scaled(1 / excess))
            for each in [model, *models]
        )
        notes.append(
            f"Left to itself, the fitted background would settle at {excess:.2g} times its rate in "
            "the data. The forecast keeps it at the data's rate."
        )
    if covariates is None:
        notes += holding_notes(model, events)
    elif isinstance(covariates, Covariates) and parts_of(model, Covariates):
        model, *models = (with_future(each, now, covariates) for each in [model, *models])
    else:
        raise InputError(
            "`covariates` takes what read_covariates gives, for a model with such a rate."
        )
    if isinstance(events, Counts) and events.type_names and not events.seen[-1].all():
        ended = ", ".join(f"“{x}”" for x in compress(events.type_names, ~events.seen[-1]))
        notes.append(
            f"The latest counts of {ended} are missing. The stream's mean stands in for them, so "
            "its forecast is only a guess, and its band is too narrow."
        )
    notes += _horizon_notes(model, events.end, until)
    usual = (until - now) / events.mean_gap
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
    if cut:
        notes.append(
            Note(
                f"{cut:,} of {paths:,} paths exploded and stopped at the cap of {cap:,} events.",
                kind="explosion",
            )
        )
    if uncertainty is not None:
        notes += _runaway_notes(np.array([path.cumulative[-1] for path in drawn]))
    result = tallied(ahead, model, drawn, notes)
    report(progress, 1.0)
    return result


def _check_size(model: Model, events: Data, now: float, until: float, paths: int) -> None:
    expected = _expected_count(model, events, now, until)
    if expected <= min(CAP, MOST_SIMULATED / paths):
        return
    raise InputError(
        f"A forecast of {events.clock.duration(until - now)} would bring about "
        f"{roughly(expected)} events on each of {paths:,} paths, which is too many to "
        f"simulate. The data cover {events.clock.duration(events.end)}.",
        Advice.SOONER,
    )


def _expected_count(model: Model, events: Data, now: float, until: float) -> float:
    """Roughly, on one path. An explosive one is cut, at a count that follows the data's rate."""
    length, grid = until - now, np.linspace(0, until, 101)

    def arriving(immigration: Immigration) -> float:
        if immigration.steady:
            return immigration.mean_rate * length
        counts = immigration.mean_count(grid)
        return float(counts[-1] - np.interp(now, grid, counts))

    immigrants = sum(arriving(stream.immigration) for stream in model.streams)
    if model.spectral_radius >= 1:
        return max(immigrants, length / events.mean_gap)
    quickest = min(link.delay.median for stream in model.streams for link in stream.links)
    return immigrants * min(1 / (1 - model.spectral_radius), 1 + length / quickest)


def tallied(
    ahead: BinsAhead | EventsAhead, model: Model, drawn: list[Path], notes: list[str]
) -> Forecast:
    cumulative, by_type, next_time, next_type, cut = map(np.array, zip(*drawn, strict=True))
    found = cumulative, by_type, next_time, next_type, *ahead.next_event(model)
    return Forecast(ahead.times, *found, as_warnings(notes), _cut=cut)


def _excess_background(model: Model, data: Data, length: float) -> float | None:
    """A hidden chain can fit well with states that the data never visit, but a forecast would.

    This is its long-run rate over the data's, if they differ much and the forecast gets that far.
    """
    if not isinstance(model, OneStream) or not isinstance(model.immigration, Modulated):
        return None
    memory = -1 / model.immigration.chain.modes()[0][-2]
    if length < memory and data.shape != "sequences":
        return None
    seen = max(1 - offspring_share(model, data), 1e-9) / data.mean_gap
    excess = model.immigration.mean_rate / seen
    return None if 2 / 3 < excess < 1.5 else excess


def _horizon_notes(model: Model, end: float, until: float) -> list[str]:
    """A horizon beyond the window stands for none, which stops being true within the forecast."""
    delays = (link.delay for stream in model.streams for link in stream.active_links)
    return [
        f"The forecast runs past the delay's horizon of {delay.reach:g}, where the first events "
        "stop exciting, so it is too low there. Fit again with a longer horizon."
        for delay in delays
        if delay.omori_constants(1.0) and end <= delay.reach < until
    ][:1]


def _runaway_notes(counts: Ints) -> list[str]:
    """With heavy-tailed marks or a rising trend, even a stable draw's path can run away."""
    within_band = np.minimum(counts, np.quantile(counts, 0.975, method="lower")).mean()
    if counts.mean() < 1.2 * within_band + 1:
        return []
    return [
        Note(
            f"The data allow a few paths to run away: the largest has {counts.max():,} events, "
            f"and the median {np.median(counts):,.0f}. Read the median and the bands, not the "
            "mean.",
            kind="explosion",
        )
    ]


def next_type_chances(model: Model, events: Events) -> Floats:
    """Each stream's chance of bringing the next event (Stindl 2019, section 5.5)."""
    grid = events.end + np.append(0.0, events.mean_gap * np.geomspace(1e-6, 1e3, 400))
    everything = np.union1d(events.times, grid)
    steps = increments(model, events, everything)[:, everything > events.end]
    total = steps.sum(axis=0)
    arriving = -np.diff(np.exp(-np.append(0.0, np.cumsum(total))))
    return (steps / np.maximum(total, 1e-300)) @ arriving
