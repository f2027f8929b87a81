"""Value at risk from the quantiles of recent losses: what a model has to beat."""

import numpy as np
import pandas as pd

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import pulse

BASELINES = {
    "historical": "Rolling historical simulation",
    "filtered": "Volatility-filtered historical simulation",
}
DECAY = 0.94
"""The weight of yesterday's variance in today's, as in RiskMetrics (1996)."""
_OPENING_DAYS = 30


def volatilities(losses: Floats, first: int) -> Floats:
    """Each day's, from the days before. The opening days, none from `first` on, start it off."""
    variances = np.empty(len(losses))
    variance = float(np.mean(losses[: min(first, _OPENING_DAYS)] ** 2))
    for day, loss in enumerate(losses):
        variances[day] = variance
        variance = DECAY * variance + (1 - DECAY) * loss**2
    # After a long spell at one price, the first move would be divided by next to nothing.
    floor = max(1e-4 * float(np.mean(losses[:first] ** 2)), 1e-24)
    return np.sqrt(np.maximum(variances, floor))


def historical_risk(
    losses: Floats, scales: Floats, first: int, window: int, level: float
) -> pd.DataFrame:
    """For each day from `first` on, the tail of the `window` losses before it.

    Each of those is brought from its own day's scale to this day's (Hull and White 1998). Equal
    scales give plain historical simulation.
    """
    days, scaled = np.arange(first, len(losses)), losses / scales
    at_risk, shortfall = np.empty(len(days)), np.empty(len(days))
    for k, day in enumerate(days):
        pulse()
        recent = scales[day] * scaled[day - window : day]
        at_risk[k] = np.quantile(recent, level)
        shortfall[k] = recent[recent >= at_risk[k]].mean()
    columns = {"loss": losses[days], "value_at_risk": at_risk, "expected_shortfall": shortfall}
    return pd.DataFrame(columns, pd.Index(days, name="day"))


def baseline_risks(
    losses: Floats, first: int, window: int, level: float
) -> dict[str, pd.DataFrame]:
    scales = {"historical": np.ones(len(losses)), "filtered": volatilities(losses, first)}
    return {name: historical_risk(losses, scales[name], first, window, level) for name in BASELINES}
