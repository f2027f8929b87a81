"""Daily losses, and those above a threshold as marked events."""

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats

MOST_DAYS = 50_000
_FEWEST_DAYS = 60
_FEWEST_IN_A_TAIL = 10
WEEK = 5
"""In trading days."""


def daily_losses(prices: ArrayLike) -> Floats:
    """Minus the log return of each day after the first, in per cent."""
    values = finite_array(prices, "The prices")
    if values.ndim != 1:
        raise InputError("The prices must be one column of numbers above 0. Choose another column.")
    if (bad := values <= 0).any():
        raise InputError(
            f"The price at position {bad.argmax()} is {values[bad][0]:g}, but prices must be "
            "above 0. Remove or correct it."
        )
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


def chances_after(losses: Floats, threshold: float, weeks: int = 8) -> tuple[Floats, float]:
    """The share of weeks with a loss above the threshold: in each week after one, and of all."""
    bad = losses > threshold
    # Entry d is for the week that begins on day d.
    bad_week = np.convolve(bad, np.ones(WEEK), "valid") > 0
    days = np.flatnonzero(bad[: len(bad) - weeks * WEEK])
    if len(days) == 0:
        raise InputError(
            f"No loss above the threshold is followed by {weeks} more weeks. Lower the threshold."
        )
    starts = days[:, None] + 1 + WEEK * np.arange(weeks)
    return bad_week[starts].mean(axis=0), float(bad_week.mean())


def closing_prices(prices: Events) -> Events:
    """The last of each day's prices, which are the marks. With no unit, each row is a day."""
    clock = prices.clock
    if not clock.day or np.median(np.diff(prices.times)) > 0.9 * clock.day:
        return prices
    if clock.dated:
        days = clock.to_file(prices.times).normalize().asi8
    else:
        days = (clock.origin + prices.times) // clock.day
    lasts = np.append(np.diff(days) != 0, True)
    if lasts.sum() < _FEWEST_DAYS:
        raise InputError(
            f"These {len(prices):,} prices cover only {lasts.sum():,} days, and daily losses need "
            "several months. To study the times of trades, use Fit your data."
        )
    return Events(
        prices.times[lasts], prices.end, marks=np.asarray(prices.marks)[lasts], clock=clock
    )


def clustering_p_value(losses: Floats, threshold: float) -> float:
    """Whether more losses above the threshold follow another within a week than chance gives."""
    gaps, chance = np.diff(np.flatnonzero(losses > threshold)), np.mean(losses > threshold)
    return float(stats.binom.sf((gaps <= WEEK).sum() - 1, len(gaps), 1 - (1 - chance) ** WEEK))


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


def tail_counts(losses: Floats, threshold: float) -> tuple[Floats, Floats, Floats]:
    """The losses above the threshold, the largest first, and how many days should reach each.

    That is by a normal law for all the losses, and by a generalised Pareto law for the excesses.
    """
    large = np.sort(losses[losses > threshold])[::-1]
    if len(set(large)) < _FEWEST_IN_A_TAIL:
        raise InputError("Too few different losses lie above the threshold for a tail. Lower it.")
    normal = stats.norm.sf(large, losses.mean(), losses.std())
    pareto = stats.genpareto.sf(large, *stats.genpareto.fit(large, floc=threshold))
    return large, len(losses) * normal, len(large) * pareto
