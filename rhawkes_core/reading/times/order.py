"""Times should follow the order of the rows. Where they do not, they may be misread."""

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints


def in_order(values: np.ndarray, slips: float = 0.05) -> bool:
    """Whether they rise, or fall, in all but this share of the steps."""
    steps = np.diff(values)
    return bool(min((steps < 0).sum(), (steps > 0).sum()) <= slips * len(steps) and steps.any())


def leap(values: Floats) -> float:
    """The longest step against the run of the rows, as a share of their span."""
    steps = np.diff(values)
    return float(min(steps.max(), -steps.min()) / np.ptp(values)) if steps.any() else 0.0


def turns(values: Floats, period: float) -> Ints:
    """How often a clock has gone round by each row, if that alone puts the rows in order."""
    for direction in (1, -1):
        steps = np.diff(values[::direction])
        back = steps < 0
        if (steps[back] < -period / 2).all() and 2 * back.sum() <= (steps > 0).sum():
            return np.append(0, np.cumsum(back))[::direction]
    return np.zeros(len(values), np.int64)


def unswapped(days: Ints, odd: np.ndarray) -> Ints | None:
    """The days since 1970, if a spreadsheet has swapped day and month wherever it could.

    odd: the dates in a second layout, as are those that it could not read.
    """
    months = days.astype("datetime64[D]").astype("datetime64[M]")
    day, month = days - months.astype("datetime64[D]").astype(int), months.astype(int) % 12
    if not 0.1 < (early := day < 12).mean() < 0.8 or len(days) < 20 or in_order(days, 0):
        return None
    other = np.where(early, (months - month + day).astype("M8[D]").astype(int) + month, days)
    calmer = np.abs(np.diff(other)).sum() < np.abs(np.diff(days)).sum() / 2
    return other if (calmer and in_order(other)) or (odd != early).all() else None
