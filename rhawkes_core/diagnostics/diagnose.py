"""The table of residual tests."""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.poisson_tests import CHECKS, Check
from rhawkes_core.diagnostics.time_change import TimeChange, time_change
from rhawkes_core.models.base import Model
from rhawkes_core.models.fitted import takes_fit

LEVEL = 0.05
TOO_FEW, MEANINGLESS = "not enough events", "meaningless after fitting"
REJECTS, PASSES = "rejects the model", "finds no fault"


@takes_fit(lambda fit, events: {"fitted": events is fit.events and fit.degrees_of_freedom > 0})
def diagnose(
    model: Model,
    events: Data,
    *,
    fitted: bool = False,
    of: str = "times",
    stream: int | None = None,
) -> pd.DataFrame:
    """Test whether the residuals are those of the right model.

    Parameters
    ----------
    model : any model that has a likelihood.
    events : Events, Sequences or Counts.
        A Fit can stand for the model, and the events are then its own unless others are given.
    fitted : the model was fitted to these same events. Tests of the total are then meaningless, and
        the other p-values are too large; `bootstrap` corrects them. A Fit knows this itself.
    of, stream : which residuals to test, as in `residuals`.

    Returns
    -------
    A row per test: statistic, p_value, a verdict at the 5% level, and what it detects. A test that
    cannot be run has no numbers (pandas.NA), and its verdict says why.

    References
    ----------
    Laub (2014), chapter 5.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 200, seed=1)
    >>> rh.diagnose(model, events).loc["Ljung–Box", "verdict"]
    'finds no fault'
    """
    return tabulate(time_change(model, events, of, stream), fitted)


def verdict(p_value: float) -> str:
    return REJECTS if p_value < LEVEL else PASSES


class Outcome(NamedTuple):
    """A test that cannot be run has no numbers."""

    statistic: float | None
    p_value: float | None
    verdict: str


def run_checks(
    change: TimeChange, fitted: bool = False, checks: Mapping[str, Check] = CHECKS
) -> dict[str, Outcome]:
    outcomes = {}
    for name, check in checks.items():
        if len(change) < check.fewest_events:
            outcomes[name] = Outcome(None, None, TOO_FEW)
        elif fitted and not check.survives_fitting:
            outcomes[name] = Outcome(None, None, MEANINGLESS)
        else:
            statistic, p_value = check.run(change)
            outcomes[name] = Outcome(float(statistic), float(p_value), verdict(p_value))
    return outcomes


def tabulate(
    change: TimeChange, fitted: bool = False, checks: Mapping[str, Check] = CHECKS
) -> pd.DataFrame:
    statistics, p_values, verdicts = zip(*run_checks(change, fitted, checks).values(), strict=True)
    columns = {
        "statistic": pd.array(statistics, dtype="Float64"),
        "p_value": pd.array(p_values, dtype="Float64"),
        "verdict": verdicts,
        "detects": [check.detects for check in checks.values()],
    }
    return pd.DataFrame(columns, index=pd.Index(list(checks), name="test"))
