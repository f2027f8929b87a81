"""The branching ratio step by step, for a delay that is known."""

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from rhawkes_core.curves.steps import Steps
from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.durations import edges_on, round_length
from rhawkes_core.distributions.gamma import Gamma
from rhawkes_core.effects.scatter import Scatter, scatter_about
from rhawkes_core.errors import InputError, positive_number
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit, quick_table
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.likelihood.counts import expected, seeds_of
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.hawkes import Hawkes, OneStream
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.numerics.deferred import optimize, stats
from rhawkes_core.parameters import altered, slots, with_values
from rhawkes_core.progress import Progress, pulse

HIGHEST = 10.0
"""An interval that reaches beyond this, and beyond three times its low end, says nothing."""
BACKGROUND = ("immigration.rate",)
_FEWEST_BINS = 3
_STRAYS = 0.01
"""Per bin. With no background at all, a case after a long silence would be impossible."""


class OverTime(NamedTuple):
    """table: a row per step: start, end, events, estimate, lower_95, upper_95 and known.

    is_partial: whether the table counts only the children that come within the data's length. A
        heavy tail has many more, and the data do not determine how many.
    notes: the faults of reporting that were allowed for.
    has_weekdays: whether a pattern over the week was taken out of the counts.
    """

    table: pd.DataFrame
    fit: Fit
    scatter: Scatter
    is_partial: bool
    notes: tuple[str, ...] = ()
    has_weekdays: bool = False

    def in_file_terms(self) -> pd.DataFrame:
        """The table with the file's own times, and with no numbers where they are not known."""
        to_file, table = self.fit.events.clock.to_file, self.table
        numbers = table[["estimate", "lower_95", "upper_95"]].where(table["known"])
        times = {name: to_file(table[name]) for name in ("start", "end")}
        return pd.DataFrame(times).join(numbers).assign(events=table["events"])


def with_known_delay(mean: float, deviation: float, background: float | None, data: Data) -> Hawkes:
    """A gamma delay, and a `background` rate that is meant to be held, or None for a start."""
    mean = positive_number(mean, "The mean delay")
    spread = positive_number(deviation, "Its standard deviation") / mean
    if not 0.05 <= spread <= 3:
        raise InputError("The standard deviation must lie between 0.05 and 3 times the mean.")
    rate = 0.5 / data.mean_gap if background is None else background
    rate = max(rate, _STRAYS / (data.bin_width or data.mean_gap))
    return Hawkes(Poisson(rate), 1.0, Gamma(spread**-2, mean * spread**2))


def usual_width(data: Data) -> float:
    """Of a step: a week for daily counts, and otherwise what leaves it enough events."""
    span = data.end - data.start
    if data.weekly_cycle and span < 200 * data.weekly_cycle:
        return data.weekly_cycle
    if data.bin_width:
        return round_width(data, np.clip(data.count // 15, 3, 60))
    return round_width(data, np.clip(data.count // 150, 3, 12 if data.shape == "sequences" else 24))


def round_width(data: Data, count: int) -> float:
    """The round length that makes about so many steps."""
    span = data.end - data.start
    width = round_length(data.clock, span / count, data.bin_width, span / min(count, 3))
    return max(width, _FEWEST_BINS * data.bin_width)


def step_edges(data: Data, width: float) -> Floats:
    """Event times are cut on the clock. Counts are cut back from the end, to a whole last step."""
    if not data.bin_width:
        return edges_on(data.clock, (data.start, data.end), width)
    width = data.bin_width * max(round(width / data.bin_width), _FEWEST_BINS)
    count = max(math.floor((data.end - data.start) / width + 0.5), 1)
    return np.append(data.start, data.nearest_edges(data.end - width * np.arange(count)[::-1]))


def ratio_over_time(
    data: Data,
    like: OneStream,
    edges: Floats,
    held: Collection[str],
    progress: Progress = None,
    spread: Bools | None = None,
) -> OverTime:
    """`like` gives the delay and any marks, which are held, and the kind of background.

    spread: of counts, the bins that are known only as a total.
    """
    if len(edges) < 3:
        raise InputError("There are not enough events for two steps. Use a longer record.")
    start = altered(like, branching_ratio=Steps(tuple(edges[1:-1]), _guesses(data, like, edges)))
    free = ("branching_ratio.", "immigration.")
    fixed = [path for path in slots(start) if path in held or not path.startswith(free)]
    result = fit(start, data, fixed=fixed, restarts=False, progress=progress)
    events = np.diff(data.cumulative(edges)).round().astype(int)
    scatter, factors, scored = Scatter(), np.ones(len(events)), events
    if isinstance(data, Counts):
        scatter = scatter_about(result.model, data, ~data.seen if spread is None else spread)
        scored = _by_step(data.counts, data, edges)
        means = np.sum(expected(result.model, data), axis=0) + 1e-9
        factors = _by_step(means * scatter.factor(means) * scatter.widening, data, edges) / (
            _by_step(means, data, edges) + 1e-300
        )
    rows = [_interval(result, step, max(factor, 1.0)) for step, factor in enumerate(factors)]
    table = pd.DataFrame(rows, columns=["estimate", "lower_95", "upper_95"])
    seen = float(like.delay.cdf(data.end))
    table *= seen if seen < 0.95 else 1.0
    table.insert(0, "events", events)
    table.insert(0, "end", edges[1:])
    table.insert(0, "start", edges[:-1])
    known = (table["upper_95"] < np.maximum(HIGHEST, 3 * table["lower_95"])) & (
        scored >= events / 2
    )
    return OverTime(table.assign(known=known), result, scatter, seen < 0.95)


def _by_step(values: np.ndarray, data: Counts, edges: Floats) -> Floats:
    return np.histogram(
        (data.edges[:-1] + data.edges[1:]) / 2, edges, weights=values * data.scored
    )[0]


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
