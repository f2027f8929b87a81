"""Whether an earthquake catalogue lacks small events: throughout, or just after a large one."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.models.magnitudes import LOG_10, rounding_step
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.deferred import stats

FEWEST = 50
LEVEL = 0.005
"""The chance, at most, that each of the two checks faults a complete catalogue."""

_MARGIN = 0.2
"""The commonest magnitude is too low an estimate by about this (Woessner and Wiemer 2005)."""
_LARGE = 2.0
"""An event this far above the median magnitude can hide others."""
_MAIN_SHOCKS = 5
_FOLLOWERS = (10, 20, 40, 80, 160, 320, 640)


class Shortfall(NamedTuple):
    """From the event at `time` to `until`, `found` of `events` are `small`, and not `expected`."""

    time: float
    magnitude: float
    until: float
    small: float
    events: int
    found: int
    expected: float


def _binned(magnitudes: Floats) -> tuple[Ints, float]:
    """Each one's bin, counted from the smallest, and the bins' width."""
    width = max(rounding_step(magnitudes), 0.1)
    return np.floor((magnitudes - magnitudes.min()) / width + 1e-3).astype(np.int64), width


def looks_like_magnitudes(marks: Floats) -> bool:
    """Whether there are enough, in the usual range, with a tail like Gutenberg and Richter's."""
    if len(marks) < FEWEST or marks.min() < -3 or marks.max() > 10 or np.ptp(marks) < 1:
        return False
    if len(np.unique(marks)) < 8 or rounding_step(marks) > 0.25:
        return False
    median = np.median(marks)
    tail = marks[marks > median] - median
    if len(tail) < 10:
        return False
    b = 1 / (LOG_10 * tail.mean())
    skewness = np.mean((marks - marks.mean()) ** 3) / marks.std() ** 3
    return bool(0.5 < b < 2.5 and skewness > 0.6 and 0.6 < tail.std() / tail.mean() < 1.4)


def completeness_magnitude(magnitudes: Floats) -> float:
    """The magnitude from which the catalogue seems to hold every event.

    It is the commonest magnitude plus 0.2: the maximum curvature of Wiemer and Wyss (2000). But it
    is the smallest one if the events below that are not clearly too few.
    """
    magnitudes = finite_array(magnitudes, "The magnitudes").reshape(-1)
    if not looks_like_magnitudes(magnitudes):
        raise InputError(
            f"These marks do not look like earthquake magnitudes. Give at least {FEWEST}, of which "
            "each unit is roughly ten times rarer than the one below."
        )
    bins, width = _binned(magnitudes)
    cut = int(np.bincount(bins).argmax()) + round(_MARGIN / width)
    # Under the law, an event that reaches a bin has the same chance to end there in every bin.
    below, trials, trials_below = (
        (bins < cut).sum(),
        (bins + 1).sum(),
        np.minimum(bins + 1, cut).sum(),
    )
    if below < len(bins):
        chance_above = (len(bins) - below) / (trials - trials_below)
        p_value = stats.hypergeom.cdf(below, trials, len(bins), trials_below)
        if p_value < LEVEL / 5 and below < 0.75 * chance_above * trials_below:
            return float(magnitudes[bins >= cut].min())
    return float(magnitudes.min())


def shortfalls(events: Events) -> list[Shortfall]:
    """The stretches after the largest events in which small ones are clearly too rare.

    In a complete catalogue magnitudes do not depend on the past, so the next so many events are a
    random sample of all. History can hide events, but is not itself checked.
    """
    if events.marks is None:
        return []
    first = len(events) - events.count
    times, marks = events.times[first:], events.marks[first:]
    if not looks_like_magnitudes(marks):
        return []
    median = float(np.median(marks))
    small = marks <= median
    largest = np.argsort(-events.marks, kind="stable")[:_MAIN_SHOCKS]
    shocks = largest[events.marks[largest] >= median + _LARGE]
    found: list[Shortfall] = []
    for shock in shocks:
        time, follower = float(events.times[shock]), max(shock + 1 - first, 0)
        sizes = np.array([n for n in _FOLLOWERS if n <= min(len(marks) - follower, len(marks) / 2)])
        if len(sizes) == 0 or any(each.time <= time <= each.until for each in found):
            continue
        counts = np.cumsum(small[follower:])[sizes - 1]
        p_values = stats.hypergeom.cdf(counts, len(marks), small.sum(), sizes)
        best = p_values.argmin()
        size, count = int(sizes[best]), int(counts[best])
        expected = size * (small.sum() - count) / (len(marks) - size)
        if p_values[best] * len(sizes) * len(shocks) < LEVEL and count < 0.75 * expected:
            until, magnitude = float(times[follower + size - 1]), float(events.marks[shock])
            found.append(Shortfall(time, magnitude, until, median, size, count, float(expected)))
    return found


class Gap(NamedTuple):
    """Small events are missing below `complete_from`, in a `shortfall`, or up to `early_until`."""

    warning: str
    complete_from: float | None = None
    shortfall: Shortfall | None = None
    early_until: float | None = None


def improves_at(events: Events) -> float | None:
    """When a long first part ends in which small events are clearly rarer than later on."""
    first = len(events) - events.count
    times, marks = events.times[first:], np.asarray(events.marks)[first:]
    small, sizes = (
        marks <= np.median(marks),
        np.unique(np.linspace(0.03, 0.8, 40) * len(marks) // 1).astype(int),
    )
    sizes = sizes[sizes >= 10]
    counts = np.cumsum(small)[sizes - 1]
    scores = stats.hypergeom.logcdf(counts, len(marks), small.sum(), sizes)
    size, count = sizes[scores.argmin()], counts[scores.argmin()]
    rarer = count / size < 0.75 * small[size:].mean() and scores.min() < np.log(LEVEL / len(sizes))
    # Aftershocks can lack small events too, but they crowd into a short time.
    slow = times[size // 2] - times[size // 10] > 0.3 * size * events.mean_gap
    return float(times[size]) if rarer and slow else None


def gaps_in_catalogue(data: Data) -> list[Gap]:
    """Only Events whose marks look like magnitudes have any."""
    if not isinstance(data, Events) or data.marks is None:
        return []
    marks = data.marks[len(data) - data.count :]
    if not looks_like_magnitudes(marks):
        return []
    gaps, complete = [], completeness_magnitude(marks)
    if complete > marks.min():
        warning = (
            f"If the marks are magnitudes, the catalogue looks complete only from about "
            f"{complete:.3g}: smaller events are rarer than the Gutenberg–Richter law gives. That "
            f"biases b and the branching ratio. Keep only the events from {complete:.3g} upward."
        )
        gaps.append(Gap(warning, complete_from=complete))
    if (until := improves_at(data)) is not None:
        (moment,) = data.clock.to_file(until)
        when = f"{moment:%Y-%m-%d}" if data.clock.dated else f"{moment:.6g}"
        warning = (
            f"The catalogue seems to miss more small events before {when} than after it, as when a "
            "network improves. Start the window there, or keep only larger events."
        )
        gaps.append(Gap(warning, early_until=until))
        data = data.between(until, data.end)
    for each in shortfalls(data)[:2]:
        each = each._replace(time=each.time + (until or 0), until=each.until + (until or 0))
        warning = (
            "Small events seem to be missing for about "
            f"{data.clock.duration(each.until - each.time)} after the magnitude "
            f"{each.magnitude:.3g} event: {each.found} of the {each.events} events then are of "
            f"magnitude {each.small:.3g} or less, where about {each.expected:.0f} would be usual. "
            "That biases c, p and the impact of magnitude. Keep only larger events, or start the "
            "window later and keep the earlier events as history."
        )
        gaps.append(Gap(warning, shortfall=each))
    return gaps


def completeness_warnings(data: Data) -> list[str]:
    return [gap.warning for gap in gaps_in_catalogue(data)]
