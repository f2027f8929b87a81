"""One-day value at risk and expected shortfall, tested out of sample (Stindl 2019, §6.3.6)."""

from dataclasses import dataclass, field
from functools import partial
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rhawkes_core.advice import Advice
from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, finite_number, whole_number
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.notebook import as_html
from rhawkes_core.fitting.result import Fit
from rhawkes_core.forecasting.risk.historical import baseline_risks
from rhawkes_core.forecasting.risk.losses import daily_losses, exceedances
from rhawkes_core.likelihood.intensity import compensator
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.models.marks import AffineImpact, ParetoMarks
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.progress import Progress, each, portion, pulse

MODELS = {
    "weibull": ("Renewal (Weibull)", "renewal-weibull"),
    "gamma": ("Renewal (gamma)", "renewal-gamma"),
    "exponential": ("Classical Hawkes", "poisson"),
    "static": ("Static threshold", "poisson"),
}
FEWEST_EXCEEDANCES = 20
WINDOW_EXCEEDANCES = 100
"""By default a rolling window is long enough to hold so many losses above its threshold."""
MOST_REFITS = 1000


@dataclass(frozen=True, eq=False)
class RiskForecast:
    """One model's fit, and its forecasts for the days after the training days.

    Attributes
    ----------
    fit : to the training days. With a rolling refit, to the first window.
    days : by day, counted from the first loss: loss, value_at_risk and expected_shortfall.

    References
    ----------
    Stindl (2019), section 6.3.6.

    Examples
    --------
    >>> prices = 100 * np.exp(np.cumsum(np.random.default_rng(1).standard_t(4, 500)) / 100)
    >>> list(rh.backtest_risk(prices).outlooks["static"].days)
    ['loss', 'value_at_risk', 'expected_shortfall']
    """

    fit: Fit
    days: pd.DataFrame


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """How often each method's value at risk was exceeded, as `backtest_risk` returns it.

    Attributes
    ----------
    threshold : the loss, in per cent, above which a day is an event. With a rolling refit, that of
        the first window.
    outlooks : each model's RiskForecast.
    table : a row per model: the AIC of its `fit`, its exceptions, the number expected, and the
        p-value of the exact binomial test.
    baselines : for "historical" and "filtered" simulation, days like those of a RiskForecast.
    baseline_table : a row for each of those two, as in `table` but with no AIC.
    window : the number of days that the baselines, and any refit, look back over.
    refit : the number of days between fits, or None if the models were fitted once.

    References
    ----------
    Kupiec (1995) tests a value at risk by its number of exceptions.

    Examples
    --------
    >>> prices = 100 * np.exp(np.cumsum(np.random.default_rng(1).standard_t(4, 500)) / 100)
    >>> list(rh.backtest_risk(prices).baseline_table.index)
    ['historical', 'filtered']
    """

    threshold: float
    outlooks: dict[str, RiskForecast]
    table: pd.DataFrame
    baselines: dict[str, pd.DataFrame] = field(kw_only=True)
    baseline_table: pd.DataFrame = field(kw_only=True)
    window: int = field(kw_only=True)
    refit: int | None = field(kw_only=True)

    def _scores(self) -> pd.DataFrame:
        return pd.concat([self.table.drop(columns="aic"), self.baseline_table])

    def _heading(self) -> str:
        fitted = f"refitted every {self.refit:,} days" if self.refit else "fitted once"
        return f"Backtest of {len(self.outlooks['static'].days):,} days, {fitted}"

    def __repr__(self) -> str:
        scores = self._scores()
        counts = ", ".join(f"{name} {count}" for name, count in scores["exceptions"].items())
        expected = scores["expected"].iloc[0]
        return f"<{self._heading()}: {expected:.1f} exceptions expected; {counts}>"

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self._scores())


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
            f"and it takes {FEWEST_EXCEEDANCES}. Lower the threshold, or fit to more days."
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
        totals = compensator(model, events.between(0, these[0]), np.append(these, these[-1] + 1))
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


def _forecast_block(
    name: str, losses: Floats, window: int, days: range, quantile: float, level: float
) -> RiskForecast:
    """Forecasts of these days, with the threshold and the fit from the `window` days before."""
    opening = days.start - window
    seen = losses[opening : days.stop]
    threshold = float(np.quantile(seen[:window], quantile))
    result = fit_tail(name, exceedances(seen[:window], threshold))
    risks = risk_measures(cast(MarkedHawkes, result.model), seen, threshold, window, level)
    return RiskForecast(result, risks.set_axis(risks.index + opening))


def tomorrow(name: str, losses: Floats, quantile: float, level: float) -> RiskForecast:
    """For the day after these, from a fit to them all. Its loss is not known, and stands at 0."""
    days = range(len(losses), len(losses) + 1)
    return _forecast_block(name, np.append(losses, 0.0), len(losses), days, quantile, level)


def _checked_window(window: int | None, first: int, quantile: float) -> int:
    if window is None:
        return min(first, round(WINDOW_EXCEEDANCES / (1 - quantile)))
    days = whole_number(window, "The window, in days,")
    if not FEWEST_EXCEEDANCES <= days <= first:
        raise InputError(
            f"The window must be from {FEWEST_EXCEEDANCES} days to the {first:,} training days, "
            f"but it is {days:,}. Change it, or train on a larger share of the days."
        )
    return days


def _blocks(first: int, total: int, refit: int | None) -> list[range]:
    """The days that each fit forecasts."""
    starts = range(first, total, refit or total)
    if len(starts) > MOST_REFITS:
        raise InputError(
            f"That makes {len(starts):,} refits; the most is {MOST_REFITS:,}.", Advice.REFIT
        )
    return [range(start, min(start + starts.step, total)) for start in starts]


def _score(days: pd.DataFrame, level: float) -> dict[str, float]:
    count = int((days["loss"] > days["value_at_risk"]).sum())
    return {
        "exceptions": count,
        "expected": (1 - level) * len(days),
        "p_value": stats.binomtest(count, len(days), 1 - level).pvalue,
    }


def backtest_risk(
    prices: ArrayLike,
    level: float = 0.99,
    quantile: float = 0.9,
    training: float = 0.7,
    *,
    refit: int | None = None,
    window: int | None = None,
    progress: Progress = None,
) -> Backtest:
    """Forecast each later day's risk from earlier days, by four models and two baselines.

    Parameters
    ----------
    prices : one for each trading day, oldest first.
    level : of the value at risk and the expected shortfall.
    quantile : of the losses that a model is fitted to, which sets its threshold.
    training : the share of the days that come before the first forecast.
    refit : every so many days, set the threshold and fit the models anew on the last `window`
        days. By default they are fitted once, to all the training days.
    window : the days that a refit and the historical simulations look back over. By default, as
        many as hold 100 losses above the threshold, or all the training days if those are fewer.
    progress : called with the share of the work done.

    Returns
    -------
    A Backtest.

    References
    ----------
    Stindl (2019), section 6.3.6, for the models. Hull and White (1998) for the filtered baseline.

    Examples
    --------
    >>> prices = 100 * np.exp(np.cumsum(np.random.default_rng(1).standard_t(4, 500)) / 100)
    >>> list(rh.backtest_risk(prices, level=0.95, refit=100).table.index)
    ['weibull', 'gamma', 'exponential', 'static']
    """
    losses, level = daily_losses(prices), _share(level, "The level", 0.8, 0.9999)
    first, _ = split(losses, quantile, training)
    if refit is not None:
        refit = whole_number(refit, "The number of days between refits")
    window = _checked_window(window, first, quantile)
    fitted_days = window if refit else first
    blocks = _blocks(first, len(losses), refit)

    outlooks = {}
    for done, name in enumerate(MODELS):
        work = partial(_forecast_block, name, losses, fitted_days, quantile=quantile, level=level)
        parts = each(work, blocks, portion(progress, done / len(MODELS), (done + 1) / len(MODELS)))
        outlooks[name] = RiskForecast(parts[0].fit, pd.concat(part.days for part in parts))
    rows = {
        name: {"aic": outlook.fit.aic} | _score(outlook.days, level)
        for name, outlook in outlooks.items()
    }
    baselines = baseline_risks(losses, first, window, level)
    baseline_rows = {name: _score(days, level) for name, days in baselines.items()}
    return Backtest(
        float(np.quantile(losses[first - fitted_days : first], quantile)),
        outlooks,
        pd.DataFrame.from_dict(rows, orient="index"),
        baselines=baselines,
        baseline_table=pd.DataFrame.from_dict(baseline_rows, orient="index"),
        window=window,
        refit=refit,
    )
