"""Daily losses, and those above a threshold as marked events."""

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.numerics.arrays import Floats

MOST_DAYS = 50_000


def daily_losses(prices: ArrayLike) -> Floats:
    """Minus the log return of each day after the first, in per cent."""
    values = finite_array(prices, "The prices")
    if values.ndim != 1 or (values <= 0).any():
        raise InputError("The prices must be one column of numbers above 0. Choose another column.")
    if not 100 <= len(values) <= MOST_DAYS:
        raise InputError(
            f"There are {len(values):,} prices, but it takes 100 to {MOST_DAYS:,} days."
        )
    return -100 * np.diff(np.log(values))


def exceedances(losses: Floats, threshold: float) -> Events:
    """On a clock of trading days, with the excess as the mark.

    Day d's loss falls at a random moment of (d, d + 1), the same whatever the other days hold. On
    whole numbers no gap would be under a day, which a continuous model would take for inhibition.
    """
    days = np.flatnonzero(losses > threshold)
    moments = np.random.default_rng(0).uniform(1e-6, 1, len(losses))[days]
    clock = Clock(0.0, "trading days")
    return Events(days + moments, len(losses), marks=losses[days] - threshold, clock=clock)


def mean_excess(losses: Floats) -> tuple[Floats, Floats, Floats]:
    """Thresholds, the mean excess over each, and its standard error.

    Where the excesses are generalised Pareto, the mean excess is a straight line.
    """
    thresholds = np.quantile(losses, np.linspace(0.6, 1 - 8 / len(losses), 80))
    tails = [losses[losses > threshold] - threshold for threshold in thresholds]
    rows = [
        (u, t.mean(), t.std() / np.sqrt(len(t)))
        for u, t in zip(thresholds, tails, strict=True)
        if len(t)
    ]
    levels, means, errors = np.reshape(rows, (-1, 3)).T
    return levels, means, errors
