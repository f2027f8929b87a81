"""Spreading times that were recorded as equal, or that people rounded."""

from itertools import pairwise

import numpy as np

from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.reading.times.timeline import Timeline

_ROUND_SECONDS = (1, 60, 300, 900, 1800, 3600, 86400)
_ROUND_STEPS = (5, 10, 50, 100)
LEAST_SHARE = 0.15


def spread(
    times: Floats, leads: Bools, resolution: float, end: float, random: np.random.Generator
) -> Floats:
    """How far to move each of the sorted `times`. `leads` marks the first event at each time.

    A group of k events divides the resolution into k parts and puts one near the start of each.
    Uniform draws would leave some nearly tied, which a fit takes for a very short delay.
    """
    firsts = np.flatnonzero(leads)
    sizes = np.diff(firsts, append=len(times))
    recorded = times[firsts]
    widths = np.minimum(np.diff(recorded, append=end), resolution)
    anchors = np.zeros(len(firsts))

    behind = recorded[-1] - (recorded[-2] if len(firsts) > 1 else 0.0)
    shared = len(firsts) > 1 and sizes[-2] > 1
    backward_width = min(behind / 2 if shared else behind, resolution)
    if sizes[-1] > 1 and widths[-1] < backward_width / 2:
        widths[-1], anchors[-1] = backward_width, sizes[-1] - 1
        if shared:
            widths[-2] = min(widths[-2], behind / 2)

    group = np.cumsum(leads) - 1
    places = np.arange(len(times)) - firsts[group] - anchors[group]
    jitter = random.uniform(-0.25, 0.25, np.count_nonzero(places))
    # Centred, so that chance adds no net shift: a lone tie lands at exactly half the resolution.
    places[places != 0] += jitter - jitter.mean()
    return places * (widths / sizes)[group]


def heaps(
    timeline: Timeline, ticks: np.ndarray, step: float, random: np.random.Generator
) -> Floats:
    """For each time, the step in ticks to which it was rounded, or 0 if it was not.

    Of the times on the hour, as many as fall there by chance are passed on to the next finer step.
    """
    if timeline.dated:
        sizes = [x * timeline.per_second / step for x in _ROUND_SECONDS]
        ladder = [1, *(round(size) for size in sizes if size > 1 and size == round(size))]
        counted = ticks // max(round(step), 1)
    else:
        ladder, counted = [1, *_ROUND_STEPS], np.rint(ticks / step)
    widths = np.zeros(len(ticks))
    # Ties of any origin would otherwise count many times over.
    distinct = np.unique(counted)
    for coarse, fine in pairwise(ladder[::-1]):
        if np.ptp(distinct) < 10 * coarse:
            continue
        round_ones, others = counted % coarse == 0, (counted % fine == 0) & (counted % coarse != 0)
        expected, free = others.sum() / (coarse / fine - 1), round_ones & (widths == 0)
        places = np.count_nonzero(distinct % coarse == 0)
        if free.sum() > 1.5 * expected + 4 * np.sqrt(expected + 1) and places >= 8:
            widths[free & (random.random(len(ticks)) > expected / free.sum())] = coarse * step
    return widths if np.mean(widths > 0) >= LEAST_SHARE else np.zeros(len(ticks))


def explains_ties(widths: Floats, exposure: float, tied: int) -> bool:
    """Whether such rounding makes about so many ties. Clustered events make several times more."""
    per_step = widths[widths > 0] * len(widths) / exposure
    return tied <= 6 * (1 + np.expm1(-per_step) / per_step).sum()


def shifts_within(widths: Floats, step: float, day: float, random: np.random.Generator) -> Floats:
    """A rounded time may lie on either side, but midnight stands for the day that follows it."""
    centred = (widths > 0) & (widths != day)
    spans = np.maximum(widths, step)
    return spans * random.random(len(widths)) - np.where(centred, (spans - step) / 2, 0.0)
