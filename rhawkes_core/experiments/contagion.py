"""Streams as crashes in prices, and streams that only seem to excite each other."""

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.seeds import Seed, generator
from rhawkes_core.simulation.simulate import run


def prices(
    events: Events, markets: int, volatility: float, correlation: float, jump: float, seed: Seed
) -> tuple[Floats, Floats]:
    """Times, and a row of prices from 100 per market, whose log follows μ dt + σ dW − Z dN.

    The falls Z are exponential with mean `jump`, and the drift μ makes up for them on average.
    That is the model of Aït-Sahalia et al. (2010), with constant volatility.
    """
    rng, times = generator(seed), np.linspace(0, events.end, 1001)
    shared, *own = rng.standard_normal((markets + 1, len(times) - 1))
    noise = np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * np.array(own)
    steps, falls = (
        volatility * np.sqrt(times[1]) * noise,
        jump * rng.standard_exponential(len(events)),
    )
    for market, row in enumerate(steps):
        mine = np.asarray(events.types) == market
        row -= np.histogram(events.times[mine], times, weights=falls[mine])[0]
        row += jump * mine.sum() / len(row)
    return times, 100 * np.exp(np.cumsum(np.pad(steps, ((0, 0), (1, 0))), axis=1))


def shared_cause(seed: int) -> tuple[Events, Events]:
    """The streams A, B and News, and then A and B alone. Only the news has children."""
    model = MultiHawkes(
        (Poisson(0.05), Poisson(0.05), Poisson(0.15)),
        ((0, 0, 1.5), (0, 0, 1.5), (0, 0, 0)),
        (Exponential(0.3),) * 3,
    )
    events = run(model, 2000, seed=seed).events
    times, types = events.times, np.asarray(events.types)
    return (
        Events(times, events.end, types=types, type_names=("A", "B", "News")),
        Events(times[types < 2], events.end, types=types[types < 2], type_names=("A", "B")),
    )
