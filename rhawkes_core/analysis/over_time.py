"""The branching ratio step by step, for a delay that is known.

For counts of cases that is the reproduction number of Cori et al. (2013).
"""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from rhawkes_core.analysis.forecast import Forecast, tallied
from rhawkes_core.analysis.futures import BinsAhead
from rhawkes_core.analysis.scatter import Scatter, scatter_about
from rhawkes_core.curves.steps import Steps
from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.distributions.gamma import Gamma
from rhawkes_core.errors import InputError, positive_number
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit, quick_table
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.likelihood.counts import expected, seeds_of
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.hawkes import Hawkes, OneStream
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import optimize, stats
from rhawkes_core.parameters import altered, slots, with_values
from rhawkes_core.progress import Progress, pulse
from rhawkes_core.seeds import Seed, generator

HIGHEST = 10.0
"""An interval that reaches beyond this says nothing."""
BACKGROUND = ("immigration.rate",)
_FEWEST_BINS, _RECENT_STEPS = 3, 10
_STRAYS = 0.01
"""Per bin. With no background at all, a case after a long silence would be impossible."""
_LEAST_DRIFT = 0.05
_TOO_FEW = (
    "There are too few recent cases to forecast from their reproduction number. Forecast from the "
    "chosen model instead."
)


class OverTime(NamedTuple):
    """table: a row per step: start, end, events, estimate, lower_95, upper_95 and known.

    is_partial: whether the table counts only the children that come within the data's length. A
        heavy tail has many more, and the data do not determine how many.
    """

    table: pd.DataFrame
    fit: Fit
    scatter: Scatter
    is_partial: bool


def with_known_delay(mean: float, deviation: float, background: float, data: Data) -> Hawkes:
    """A gamma delay, and a `background` rate that is meant to be held."""
    mean = positive_number(mean, "The mean delay")
    spread = positive_number(deviation, "Its standard deviation") / mean
    if not 0.05 <= spread <= 3:
        raise InputError("The standard deviation must lie between 0.05 and 3 times the mean.")
    rate = max(background, _STRAYS / (data.bin_width or data.mean_gap))
    return Hawkes(Poisson(rate), 1.0, Gamma(spread**-2, mean * spread**2))


def usual_width(data: Data) -> float:
    """Of a step: a week for daily counts, and otherwise what leaves it enough events."""
    span = data.end - data.start
    if data.weekly_cycle and span < 200 * data.weekly_cycle:
        return data.weekly_cycle
    if data.bin_width:
        return max(span / np.clip(data.count // 15, 3, 60), _FEWEST_BINS * data.bin_width)
    return span / np.clip(data.count // 150, 3, 12 if data.shape == "sequences" else 24)


def step_edges(data: Data, width: float) -> Floats:
    """Counted back from the end, so that the last step is whole. The first takes what is left."""
    if data.bin_width:
        width = data.bin_width * max(round(width / data.bin_width), _FEWEST_BINS)
    count = max(math.floor((data.end - data.start) / width + 0.5), 1)
    return np.append(data.start, data.end - width * np.arange(count - 1, -1, -1))


def ratio_over_time(
    data: Data, like: OneStream, edges: Floats, held: Collection[str], progress: Progress = None
) -> OverTime:
    """`like` gives the delay and any marks, which are held, and the kind of background."""
    if len(edges) < 3:
        raise InputError("There are not enough events for two steps. Use a longer record.")
    start = altered(like, branching_ratio=Steps(tuple(edges[1:-1]), _guesses(data, like, edges)))
    free = ("branching_ratio.", "immigration.")
    fixed = [path for path in slots(start) if path in held or not path.startswith(free)]
    result = fit(start, data, fixed=fixed, restarts=False, progress=progress)
    scatter, factors = Scatter(), np.ones(len(edges) - 1)
    if isinstance(data, Counts):
        scatter = scatter_about(result.model, data, len(factors))
        means = np.sum(expected(result.model, data), axis=0) + 1e-9
        factors = _by_step(means * scatter.factor(means), data, edges) / (
            _by_step(means, data, edges) + 1e-300
        )
    rows = [_interval(result, step, max(factor, 1.0)) for step, factor in enumerate(factors)]
    table = pd.DataFrame(rows, columns=["estimate", "lower_95", "upper_95"])
    seen = float(like.delay.cdf(data.end))
    table *= seen if seen < 0.95 else 1.0
    table.insert(0, "events", np.diff(data.cumulative(edges)).round().astype(int))
    table.insert(0, "end", edges[1:])
    table.insert(0, "start", edges[:-1])
    return OverTime(table.assign(known=table["upper_95"] < HIGHEST), result, scatter, seen < 0.95)


def _by_step(values: np.ndarray, data: Counts, edges: Floats) -> Floats:
    return np.histogram(data.edges[:-1] + data.width / 2, edges, weights=values * data.scored)[0]


def _guesses(data: Data, like: OneStream, edges: Floats) -> tuple[float, ...]:
    if not isinstance(data, Counts):
        return (float(np.clip(like.branching_ratio, 0.2, 0.9)),) * (len(edges) - 1)
    found = seeds_of(altered(like, branching_ratio=1.0), data)
    pressure = found.pressure + found.within[:, 0] * data.counts
    cases, due = (_by_step(each, data, edges) + 0.5 for each in (data.counts, pressure))
    return tuple(np.clip(cases / due, 0.01, HIGHEST))


def _interval(result: Fit, step: int, scatter: float) -> tuple[float, float, float]:
    """That of a Poisson count with the same relative error; near 0, by the likelihood itself."""
    path = f"branching_ratio.rates[{step}]"
    value, error = quick_table(result).loc[path, ["estimate", "std_error"]]
    if (count := (value / error) ** 2 / scatter if error else 0.0) >= 1:
        lower, upper = stats.gamma.ppf([0.025, 0.975], [count + 0.25, count + 0.75]) * value / count
        return value, lower, upper

    def margin(ratio: float) -> float:
        pulse()
        there = log_likelihood(with_values(result.model, {path: ratio}), result.events)
        return max(there, -1e300) - result.log_likelihood + 3 * scatter

    if value >= HIGHEST or margin(HIGHEST) > 0:
        return value, 0.0, math.inf
    return value, 0.0, optimize.brentq(margin, value, HIGHEST, rtol=0.01)


def outlook(data: Counts, like: Hawkes, until: float, paths: int, seed: Seed) -> Forecast:
    """Futures at the last step's ratio, with its error and usual drift, and the counts' scatter."""
    edges = step_edges(data, usual_width(data))[-_RECENT_STEPS - 1 :]
    if np.diff(data.cumulative(edges[[0, -1]]))[0] < 2 * len(edges):
        raise InputError(_TOO_FEW)
    table, _, scatter, _ = ratio_over_time(replace(data, start=edges[0]), like, edges, BACKGROUND)
    if not table["known"].iloc[-1]:
        raise InputError(_TOO_FEW)
    ahead, rng = BinsAhead(data, until), generator(seed)
    steps = (until - data.end) / (edges[-1] - edges[-2])
    later, counts = ahead.later(altered(like, branching_ratio=1.0)), []
    reported = scatter.weekdays[(len(data) + np.arange(ahead.bins)) % 7]
    for ratio in _next_ratios(table[table["known"]], steps, paths, rng):
        drawn = later.draw(ahead.cap, rng, ratio)
        means = np.maximum(drawn * reported, 1e-9)
        extra = np.maximum(scatter.factor(means) - 1, 1e-9)
        noisy = np.rint(rng.gamma(means / extra, extra)).astype(np.int64)
        counts.append(drawn if drawn.sum() > ahead.cap else noisy)
    return tallied(ahead, cast(Hawkes, like), [ahead.path(each, ahead.cap) for each in counts], [])


def _next_ratios(table: pd.DataFrame, steps: float, count: int, rng: np.random.Generator) -> Floats:
    values = np.maximum(table["estimate"].to_numpy(), 1e-3)
    errors = (table["upper_95"] - table["lower_95"]).to_numpy() / 3.92
    relative = np.minimum(errors / values, 1.0)
    changes, noise = np.diff(np.log(values)), relative[1:] ** 2 + relative[:-1] ** 2
    sharp = noise < 0.5
    drift = math.sqrt(
        max(np.mean((changes**2 - noise)[sharp]) if sharp.any() else 0.1, _LEAST_DRIFT**2)
    )
    shape = max((values[-1] / errors[-1]) ** 2, 0.5)
    now = rng.gamma(shape, errors[-1] / math.sqrt(shape), count)
    moves = drift * math.sqrt((1 + steps) / 2) * rng.standard_t(max(sharp.sum(), 3), count)
    return np.minimum(now * np.exp(moves), HIGHEST)
