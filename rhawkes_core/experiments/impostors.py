"""Events with no offspring at all, which the classical model takes for contagion."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.curves.trend import ExponentialTrend
from rhawkes_core.data.events import Events
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.immigration.wandering import Wandering
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.seeds import generator
from rhawkes_core.simulation.simulate import simulate

END, DAY = 240.0, 24.0
_DELAY, _STEADY = Exponential(1.0), Poisson(1.0)


class Impostor(NamedTuple):
    """The events as they were `recorded`, as they are once `mended`, and their true `source`."""

    recorded: Events
    mended: Events
    source: Immigration


def _sample(source: Immigration, seed: int, end: float = END) -> Events:
    return Events(simulate(Hawkes(source, 0.0, _DELAY), end, seed=seed).times, end)


def _unaltered(source: Immigration, seed: int) -> Impostor:
    events = _sample(source, seed)
    return Impostor(events, events, source)


def trend(fall: float, seed: int) -> Impostor:
    """The rate ends `fall` times lower than it began."""
    decay = np.log(fall) + 1e-9
    return _unaltered(Poisson(ExponentialTrend(decay / -np.expm1(-decay), -decay / END)), seed)


def wandering_rate(spread: float, seed: int) -> Impostor:
    return _unaltered(Wandering(1.0, spread, 8.0), seed)


def bursty_gaps(shape: float, seed: int) -> Impostor:
    return _unaltered(Renewal(Weibull(shape, 1).with_mean(1)), seed)


def shocks(size: float, seed: int) -> Impostor:
    return _unaltered(ShotNoise(1 / (1 + size), size, Exponential(0.5)), seed)


def closed_hours(closed: float, seed: int) -> Impostor:
    """Mending cuts the closed hours out."""
    hours = DAY - closed
    source = Poisson(DAY / hours)
    inside = _sample(source, seed, END / DAY * hours)
    return Impostor(Events(inside.times + inside.times // hours * closed, END), inside, source)


def rounded_times(step: float, seed: int) -> Impostor:
    """As recorded, ties are split by a tiny noise. Mending spreads them over their whole step."""
    floors = _sample(_STEADY, seed).times // step * step
    noise = np.minimum(step, END - floors) * generator(seed).uniform(size=len(floors))
    recorded, mended = (Events(np.sort(floors + share * noise), END) for share in (0.02, 1))
    return Impostor(recorded, mended, _STEADY)


def classical_fit(events: Events) -> Fit:
    return fit(Hawkes(_STEADY, 0.5, _DELAY), events)


def honest_fit(impostor: Impostor) -> Fit:
    """The true kind of source, with no offspring, on the mended events."""
    return fit(Hawkes(impostor.source, 0.0, _DELAY), impostor.mended, fixed=["branching_ratio"])
