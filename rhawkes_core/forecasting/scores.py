"""Keeping score: forecasts from a series of past origins, against what then happened."""

import math
from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from rhawkes_core.checking.held_out import split, without_hindsight
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.events import Sequences
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.estimates import BOUNDARY
from rhawkes_core.fitting.fit import refit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.forecast import simulate_futures
from rhawkes_core.likelihood.intensity import intensity_parts
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.progress import Progress, report
from rhawkes_core.seeds import generator

FEWEST_ORIGINS, _MOST_ORIGINS, _TRAINING = 5, 24, 0.4
_REFITS, _PATHS = 4, 200
_WORTH = 0.1
"""A smaller gain may only reflect that a rival's spread rests on a few past errors."""
BASELINES = ("constant", "last")
Forecaster = Callable[[Data, float], Floats]
"""From the past and the end of the period, samples of the count in that period."""


class Score(NamedTuple):
    """table: a row per origin, with the count, its forecast's quantiles, and each method's CRPS."""

    table: pd.DataFrame

    def held(self, band: int) -> int:
        """In how many periods the count fell within the 50% or the 95% band."""
        table = self.table
        return int(table["observed"].between(table[f"lower_{band}"], table[f"upper_{band}"]).sum())

    def skill(self, baseline: str) -> float:
        """By what share the model's error is smaller."""
        return 1 - self.table["model"].mean() / max(self.table[baseline].mean(), 1e-300)

    def sign(self, baseline: str) -> int:
        """1 if the model is clearly better, −1 if it is clearly worse, and otherwise 0."""
        gains = (self.table[baseline] - self.table["model"]).to_numpy()
        return (
            int(np.sign(gains.mean()))
            if _is_clear(gains) and abs(self.skill(baseline)) > _WORTH
            else 0
        )


def _is_clear(gains: Floats) -> bool:
    error = gains.std(ddof=1) / math.sqrt(len(gains))
    return bool(abs(gains.mean()) > stats.t.isf(LEVEL / 2, len(gains) - 1) * error)


def crps(samples: Floats, observed: float) -> float:
    """The continuous ranked probability score (Gneiting and Raftery 2007). Lower is better."""
    ordered, count = np.sort(samples).astype(float), len(samples)
    spread = (2 * np.arange(count) - count + 1) @ ordered / (count * (count - 1))
    return float(np.abs(ordered - observed).mean() - spread)


def keep_score(data: Data, horizon: float, forecaster: Forecaster, progress: Progress) -> Score:
    """The periods do not overlap. For Sequences, each is one run, forecast from those before it."""
    if isinstance(data, Sequences):
        whole = [run for run in data if run.start == 0 and run.end > 0.99 * horizon]
        counts = np.array([run.cumulative(np.array([horizon]))[0] for run in whole])
        starts, ends = np.arange(len(whole), dtype=float), np.arange(len(whole)) + 1.0
    else:
        periods = min(int((data.end - data.start + data.bin_width / 2) // horizon), 2000)
        edges = data.nearest_edges(data.end - horizon * np.arange(periods, -1, -1))
        watched = np.diff(data.watched(edges)) > (1 - 1e-6) * np.diff(edges)
        starts, ends = edges[:-1][watched], edges[1:][watched]
        counts = data.cumulative(ends) - data.cumulative(starts)
    first = max(math.ceil(_TRAINING * len(counts)), len(counts) - _MOST_ORIGINS, 2)
    if len(counts) - first < FEWEST_ORIGINS:
        raise InputError(
            f"The data hold only {len(counts)} such periods, which is too few to keep score. That "
            "takes 9."
        )
    rows, rng = [], generator(0)
    for k in range(first, len(counts)):
        report(progress, (k - first) / (len(counts) - first))
        if isinstance(data, Sequences):
            samples = forecaster(Sequences(tuple(whole[:k])), horizon)
        else:
            samples = forecaster(data.between(0.0, starts[k]), ends[k])
        lengths = ends - starts  # Months differ.
        methods = [samples, *_baselines(counts[:k] * lengths[k] / lengths[:k], rng)]
        bands = np.quantile(samples, [0.025, 0.25, 0.5, 0.75, 0.975], method="nearest")
        rows.append((ends[k], counts[k], *bands, *(crps(each, counts[k]) for each in methods)))
    bands_named = ["lower_95", "lower_50", "median", "upper_50", "upper_95"]
    return Score(pd.DataFrame(rows, columns=["end", "observed", *bands_named, "model", *BASELINES]))


def _baselines(counts: Floats, rng: np.random.Generator) -> list[Floats]:
    """The mean so far and the last count, each with the errors that it has made so far."""
    errors = counts - counts.mean(), np.append(np.diff(counts), -np.diff(counts))
    centres = counts.mean(), counts[-1]
    return [
        np.maximum(centre + rng.choice(own, _PATHS), 0.0)
        for centre, own in zip(centres, errors, strict=True)
    ]


def _refitted(result: Fit, training: Data) -> Model:
    if not result.degrees_of_freedom:  # It was loaded, or set by eye.
        return result.model
    zeros = [path for path, row in result._estimates.items() if row.note == BOUNDARY]
    return refit(without_hindsight(result.model, training), training, [*result.fixed, *zeros])


def forecaster_of(result: Fit) -> Forecaster:
    """It is fitted again to the past alone: at every origin if its rate changes, else at a few."""
    model, size = result.model, 0

    def forecast(past: Data, until: float) -> Floats:
        nonlocal model, size
        if not model.steady or past.size > size + (1 - _TRAINING) * result.events.size / _REFITS:
            model, size = _refitted(result, past), past.size
        expected = (until - (0.0 if past.shape == "sequences" else past.end)) / past.mean_gap
        paths = _PATHS if past.bin_width else int(np.clip(2e5 / expected, 40, _PATHS))
        fitted = result.degrees_of_freedom > 0
        futures = simulate_futures(model, past, until, paths, 0, least_cap=1000, fitted=fitted)
        return futures.counts.astype(float)

    return forecast


class NextEvents(NamedTuple):
    """On held-out events. Gains are in log-likelihood per event, over constant rates.

    named, commonest: how often the likeliest stream was right, and how often the largest was.
    """

    events: int
    time_gain: float
    type_gain: float
    named: float
    commonest: float


def score_next_events(result: Fit) -> NextEvents:
    """Of the last fifth of the data, each event given all before it, after a fit to the rest."""
    training, test = (cast(Timed, each) for each in split(result.events))
    if test.count < 20:
        raise InputError("There are not enough events to keep score. That takes 100.")
    model, scored = _refitted(result, training), test.runs.later(test.times, test.runs.starts)
    rates = intensity_parts(model, test, test.times, test.runs.bounds).sum(axis=1)[:, scored]
    types = np.asarray(test.types)[scored]
    shares = np.bincount(np.asarray(training.types), minlength=len(rates)) + 0.5
    chances = np.maximum(rates[types, np.arange(len(types))] / rates.sum(axis=0), 1e-300)
    flat = -test.count * math.log(training.mean_gap) - test.exposure / training.mean_gap
    of_times = log_likelihood(model, test, of="times") - np.log(chances).sum()
    return NextEvents(
        test.count,
        (of_times - flat) / test.count,
        float(np.log(chances / (shares / shares.sum())[types]).mean()),
        float((rates.argmax(axis=0) == types).mean()),
        float((shares.argmax() == types).mean()),
    )
