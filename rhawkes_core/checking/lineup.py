"""A stretch of the data hidden among samples of a model: the line-up of Buja et al. (2009).

Each sample goes on from the real past. If the model is right, nothing then marks the real one.
"""

from collections.abc import Sequence
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.checking.windows import HISTORY
from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.likelihood.counts import columns
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.resample import resample

PANELS = 6
_EVENTS, _BINS, _RUNS = 120, 80, 60
"""About so many can be told apart in one panel."""
_LARGEST_SHARE = 0.6
"""Of the window, so that rounds differ."""


class Lineup(NamedTuple):
    """panels: times from 0 to `length`, or the count in each bin. The one at `own` is real.

    joins: where one sequence ends and the next begins, since short ones are laid end to end.
    """

    panels: list[Floats]
    own: int
    length: float
    joins: Floats
    are_counts: bool


def lineup(model: Model, data: Data, seed: Seed) -> Lineup:
    rng = generator(seed)
    real = _stretch(data, model.steady, rng)
    cap = 50 * real.count + (10**6 if real.bin_width else 5000)
    panels = [_shown(resample(model, real, cap, rng), real) for _ in range(PANELS - 1)]
    own = int(rng.integers(PANELS))
    panels.insert(own, _shown(real, real))
    ends = np.cumsum([run.end - run.start for run in real.each_run])
    return Lineup(panels, own, float(ends[-1]), ends[:-1], real.bin_width > 0)


def running_totals(
    models: Sequence[Model], data: Data, seed: Seed, progress: Progress = None
) -> tuple[Floats, Floats]:
    """Some times, and the events up to each: a row for the data, then one for each model's sample.

    Sequences are added up on their common clock. A sample that explodes stops at thrice the data.
    """
    rng, grid = generator(seed), np.linspace(data.start, data.end, 201)

    def totals(sample: Data) -> Floats:
        if isinstance(data, Counts):
            sums = np.append(0, np.cumsum(_shown(sample, data)))
            return np.interp(grid, data.edges[-len(sums) :], sums)
        runs = zip(cast(Sequence[Events], sample.each_run), data.each_run, strict=False)
        times = [run.times[run.times > real.start] for run, real in runs]
        return np.sort(np.concatenate(times)).searchsorted(grid, "right").astype(float)

    samples = each(lambda x: totals(resample(x, data, 3 * data.count, rng)), models, progress)
    return grid, np.array([totals(data), *samples])


def chance_of(hits: int, rounds: int) -> float:
    """That guessing finds the data at least so often."""
    return float(stats.binom.sf(hits - 1, rounds, 1 / PANELS))


def _stretch(data: Data, steady: bool, rng: np.random.Generator) -> Data:
    """Its length is set by the mean rate. One that was set by its own events would give it away."""
    gap = data.mean_gap
    runs = data.each_run
    if len(runs) > 1:
        wanted = min(_EVENTS / max(data.count / len(runs), 1e-9), _RUNS, _LARGEST_SHARE * len(runs))
        runs = tuple(runs[k] for k in rng.permutation(len(runs))[: max(round(wanted), 1)])
    if len(runs) > 1:
        return Sequences(cast(tuple[Events, ...], runs))
    data = runs[0]
    span, width = data.end - data.start, data.bin_width
    length = max(min(_BINS * width or _EVENTS * gap, _LARGEST_SHARE * span), width)
    start = data.start + rng.uniform(0, span - length)
    # A changing rate is tied to the clock, which stays as it is only with the whole past.
    past = 4 * HISTORY if steady else len(cast(Events | Counts, data)) + 1
    return data.between(start, start + length, past)


def _shown(data: Data, like: Data) -> Floats:
    """A sample that exploded has ended early, and is blank from there on."""
    if isinstance(data, Counts) and isinstance(like, Counts):
        counts = (columns(data.counts) * columns(like.scored)[: len(data)]).sum(axis=1)
        return np.append(counts, np.zeros(len(like) - len(data)))[round(like.start / like.width) :]
    parts, offset = [], 0.0
    for run, real in zip(data.each_run, like.each_run, strict=False):
        times = cast(Events, run).times
        parts.append(offset + times[times > real.start] - real.start)
        offset += real.end - real.start
    return np.concatenate(parts)
