"""One-day value at risk and expected shortfall, tested out of sample (Stindl 2019, §6.3.6)."""

from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rhawkes_core.analysis.risk.losses import daily_losses, exceedances
from rhawkes_core.data.events import Events, between
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import Fit
from rhawkes_core.likelihood.intensity import compensator
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.models.marks import AffineImpact, ParetoMarks
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.progress import Progress, each, pulse

MODELS = {
    "weibull": ("Renewal (Weibull)", "renewal-weibull"),
    "gamma": ("Renewal (gamma)", "renewal-gamma"),
    "exponential": ("Classical Hawkes", "poisson"),
    "static": ("Static threshold", "poisson"),
}
FEWEST_EXCEEDANCES = 20


@dataclass(frozen=True, eq=False)
class RiskForecast:
    """One model's fit to the training days, and its forecasts for the rest.

    days: by day, counted from the first loss: loss, value_at_risk and expected_shortfall.
    """

    fit: Fit
    days: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Backtest:
    """`table` has a row per model: its exceptions, the number expected, and the exact p-value."""

    threshold: float
    outlooks: dict[str, RiskForecast]
    table: pd.DataFrame


def _share(value: float, name: str, low: float, high: float) -> float:
    if not low <= finite_number(value, name) <= high:
        raise InputError(f"{name} must lie between {low} and {high}, but it is {value}.")
    return value


def split(losses: Floats, quantile: float, training: float) -> tuple[int, float]:
    """The number of training days, and the threshold, which only they decide."""
    days = int(_share(training, "The share of training days", 0.1, 0.95) * len(losses))
    return days, float(
        np.quantile(losses[:days], _share(quantile, "The threshold's quantile", 0.5, 0.999))
    )


def fit_tail(name: str, events: Events) -> Fit:
    if len(events) < FEWEST_EXCEEDANCES:
        raise InputError(
            f"There are not enough events: {len(events)} training days lie above the threshold, "
            f"and it takes {FEWEST_EXCEEDANCES}. Lower the threshold, or use more days."
        )
    ratio, fixed = (0.0, ["branching_ratio", "memory"]) if name == "static" else (0.5, [])
    law = ParetoMarks(0.1, 1.0)
    model = MarkedHawkes(
        immigrations()[MODELS[name][1]], ratio, delays()["exponential"], AffineImpact(1), law
    )
    return fit(model, events, fixed=fixed)


def daily_chances(model: MarkedHawkes, events: Events, first: int) -> Floats:
    """For each day from `first` on, the chance of an exceedance given the days before.

    The thesis takes 1 − exp(−Λ), the chance of at least one event. But the data hold at most one
    a day, so the fit makes Λ itself match that chance.
    """
    days = np.arange(first, round(events.end))
    known, chances = np.searchsorted(events.times, days), np.empty(len(days))
    for count in np.unique(known):
        pulse()
        these = days[known == count]
        totals = compensator(model, between(events, 0, these[0]), np.append(these, these[-1] + 1))
        chances[known == count] = np.diff(totals)
    return np.clip(chances, 1e-300, 0.999)


def risk_measures(
    model: MarkedHawkes, losses: Floats, threshold: float, first: int, level: float
) -> pd.DataFrame:
    """Value at risk and expected shortfall for each day from `first` on, from its past alone.

    On a day too calm for the quantile to reach the threshold, the rest of the tail is filled from
    the training days' smaller losses.
    """
    events, law = exceedances(losses, threshold), cast(ParetoMarks, model.marks)
    days, tail = np.arange(first, len(losses)), 1 - level
    chances = daily_chances(model, events, first)
    scales = law.scales(np.asarray(events.marks))[np.searchsorted(events.times, days)]
    excess = scales * law.excess(np.log(np.maximum(chances / tail, 1)))
    shortfall = threshold + (excess + scales) / (1 - law.shape)

    body = np.sort(losses[:first][losses[:first] <= threshold])[::-1]
    place = (np.maximum(tail - chances, 0) / (1 - chances) * len(body)).astype(int)
    from_body = np.maximum(1 - chances / tail, 0)
    shortfall += from_body * (np.cumsum(body)[place] / (place + 1) - shortfall)
    at_risk = np.where(chances < tail, body[place], threshold + excess)
    columns = {"loss": losses[days], "value_at_risk": at_risk, "expected_shortfall": shortfall}
    return pd.DataFrame(columns, pd.Index(days, name="day"))


def backtest_risk(
    prices: ArrayLike,
    level: float = 0.99,
    quantile: float = 0.9,
    training: float = 0.7,
    *,
    progress: Progress = None,
) -> Backtest:
    """Fit four models of the large losses to the first days, and forecast each later day.

    prices: one for each trading day, oldest first.
    level: of the value at risk and the expected shortfall.
    quantile: of the training days' losses, which sets the threshold.
    training: the share of the days that the models are fitted to.
    """
    losses, level = daily_losses(prices), _share(level, "The level", 0.8, 0.9999)
    first, threshold = split(losses, quantile, training)

    def forecast(name: str) -> RiskForecast:
        result = fit_tail(name, exceedances(losses[:first], threshold))
        return RiskForecast(
            result, risk_measures(cast(MarkedHawkes, result.model), losses, threshold, first, level)
        )

    forecasts, rows = dict(zip(MODELS, each(forecast, list(MODELS), progress), strict=True)), {}
    for name, result in forecasts.items():
        days = result.days
        count = int((days["loss"] > days["value_at_risk"]).sum())
        rows[name] = {
            "aic": result.fit.aic,
            "exceptions": count,
            "expected": (1 - level) * len(days),
            "p_value": stats.binomtest(count, len(days), 1 - level).pvalue,
        }
    return Backtest(threshold, forecasts, pd.DataFrame.from_dict(rows, orient="index"))
