"""Spreading events that were recorded at the same time."""

import numpy as np

from rhawkes_core.numerics.arrays import Bools, Floats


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
