"""The rival to contagion on a map: unseen shocks, each of which causes a few events near one place.

A shock's later events fade from the time of its first, and all scatter around one centre, as in the
cluster process of Thomas (1949). Under contagion a large family would last longer and spread wider.
Each event is put with its likeliest shock as it comes. That uses only the past, so the result is a
true likelihood, and can be set against a Hawkes model's.
"""

import math

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.space.places import located

PARAMETERS = 6
_FADED = 20
"""In mean delays."""


def best_log_likelihood(events: Events, background: Floats, delay: float, reach: float) -> float:
    """`background` is the map's density at each event. `delay` and `reach` start the search."""
    places = located(events)

    def cost(point: Floats) -> float:
        rate, odds, size, shape, mean, scale = np.exp(np.clip(point, -30, 30))
        numbers = places, rate * background, rate, odds, size, shape, mean, scale
        of_history = log_likelihood(events.times[: -events.count], events.start, *numbers)
        return of_history - log_likelihood(events.times, events.end, *numbers)

    start = np.log([0.5 / events.mean_gap, 1, 2, 3, delay / math.log(2), reach / 1.5])
    simplex = start + np.eye(PARAMETERS + 1, PARAMETERS) / 2
    options = {"initial_simplex": simplex, "xatol": 0.05, "fatol": 0.2, "maxfev": 400}
    return -float(optimize.minimize(cost, start, method="Nelder-Mead", options=options).fun)


@compiled
def log_likelihood(
    times: Floats,
    end: float,
    places: Floats,
    firsts: Floats,
    rate: float,
    odds: float,
    size: float,
    shape: float,
    delay: float,
    scale: float,
) -> float:
    """First events come at `rate`, and with the density `firsts` at each event's place.

    With these `odds` one comes from a shock, and is followed by a negative binomial number of
    others, with the mean `size` and this `shape`.
    """
    born, later, sums = np.empty(len(times)), np.zeros(len(times)), np.zeros((len(times), 2))
    count, oldest, total = 0, 0, -rate * end
    spread = size / shape

    def silence(k: int, age: float) -> float:
        """The log of the chance of no more events up to this age, up to a constant."""
        quiet = (1 + spread * -math.expm1(-age / delay)) ** -(shape + later[k])
        return math.log(max(quiet + (0.0 if later[k] else 1 / odds), 1e-300))

    for i in range(len(times)):
        intensity, most, chosen = firsts[i], firsts[i], -1
        while oldest < count and times[i] - born[oldest] > _FADED * delay:
            oldest += 1
        for k in range(oldest, count):
            members = later[k] + 1
            variance = scale**2 * (1 + 1 / members)
            dx, dy = places[i, 0] - sums[k, 0] / members, places[i, 1] - sums[k, 1] / members
            power = (dx * dx + dy * dy) / (2 * variance)
            if power < 30:  # Never if a place is unknown, which can only cost this model.
                left = math.exp((born[k] - times[i]) / delay)
                passed = 1 + spread * (1 - left)
                pull = (shape + later[k]) * spread * left / (delay * passed)
                pull *= math.exp(-power) / (2 * math.pi * variance)
                if not later[k]:
                    pull /= 1 + passed**shape / odds
                intensity += pull
                if pull > most:
                    most, chosen = pull, k
        total += math.log(intensity)
        if chosen < 0:
            chosen, born[count], count = count, times[i], count + 1
        else:
            total += silence(chosen, times[i] - born[chosen])
            later[chosen] += 1
        total -= silence(chosen, times[i] - born[chosen])
        sums[chosen, 0] += places[i, 0]
        sums[chosen, 1] += places[i, 1]
    for k in range(count):
        total += silence(k, end - born[k])
    return total
