"""Contagion on a map: the intensity that one event adds, and hot spots that look the same."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.space.kernels import Kernel

_POINTS = 32
_MEDIANS_AWAY, _MEDIANS_LATER = 4, 8


class Glow(NamedTuple):
    """What an event adds to the intensity is proportional to `profile` times `fade`.

    profile: at even distances from 0 to `radius`, as a share of its peak.
    fade: at even ages from 0 to `life`. Its peak is the branching ratio.
    """

    radius: float
    profile: Floats
    life: float
    fade: Floats


def glow(branching_ratio: float, delay: Distribution, kernel: Kernel) -> Glow:
    """For a delay whose density is finite."""
    radius, life = _MEDIANS_AWAY * kernel.median, _MEDIANS_LATER * delay.median
    profile = kernel.density(np.linspace(0, radius, _POINTS))
    fade = delay.density(np.linspace(1e-9 * life, life, _POINTS))
    return Glow(radius, profile / profile.max(), life, branching_ratio * fade / fade.max())


def as_hot_spots(events: Events, seed: Seed) -> Events:
    """The same places, dealt to the same times at random.

    The map and the barcode stay as they were. But each place is now as likely at one time as at
    another, as it is with fixed hot spots that share their busy days.
    """
    places = generator(seed).permutation(np.asarray(events.places))
    return replace(events, places=places, parents=None)
