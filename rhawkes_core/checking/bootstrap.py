"""Samples of a fitted model, which give standard errors, and p-values that allow for fitting."""

from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.diagnose import TOO_FEW, diagnose, verdict
from rhawkes_core.diagnostics.poisson_tests import CHECKS, Check
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.errors import InputError, whole_number
from rhawkes_core.fitting.fit import refit
from rhawkes_core.fitting.result import Fit, check_fit, quick_table
from rhawkes_core.models.base import Model
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import Seed, spawn
from rhawkes_core.simulation.resample import resample


@dataclass(frozen=True)
class NullModel:
    """The model that a sample is tested against: as it is, or after fitting it by `fitting`."""

    model: Model
    fitting: Callable[..., Model] | None = None
    fixed: tuple[str, ...] = ()

    def __call__(self, events: Data) -> Model:
        return self.fitting(self.model, events, self.fixed) if self.fitting else self.model


def _p_values(
    truth: Model, null: NullModel, like: Data, checks: Mapping[str, Check], cap: int, seed: int
) -> list[float | None]:
    data = resample(truth, like, cap, seed)
    try:
        change = time_change(null(data), data)
    except InputError:  # Too few events to fit.
        return [None] * len(checks)
    return [
        check.run(change)[1] if len(change) >= check.fewest_events else None
        for check in checks.values()
    ]


def repeat_tests(
    truth: Model,
    null: NullModel,
    like: Data,
    runs: int,
    seed: Seed = None,
    *,
    checks: Mapping[str, Check] = CHECKS,
    cap: int = 20_000,
    progress: Progress = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The p-value of each test (columns) on samples with the windows and history of `like`."""
    work = partial(_p_values, truth, null, like, checks, cap)
    rows = each(work, spawn(seed, runs), progress, executor)
    return pd.DataFrame(rows, columns=list(checks), dtype=float)


def bootstrap(
    fit: Fit,
    runs: int = 199,
    seed: Seed = None,
    *,
    progress: Progress = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Residual tests with p-values that are right for fitted parameters.

    Each run simulates data of the same shape, windows and history from the fit, fits that sample
    and tests it. The p-value is the share of runs that look at least as bad as the data.

    Parameters
    ----------
    fit : the result of `fit`.
    runs : 19 or more. No p-value is below 1 / (runs + 1).
    seed : an integer or a NumPy Generator.
    progress : called with the share of the work done, from 0 to 1.
    executor : shares out the work. The result does not depend on it.

    Returns
    -------
    The table of `diagnose`.

    References
    ----------
    Davison and Hinkley (1997).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 200, seed=1)
    >>> table = rh.bootstrap(rh.fit(model, events), runs=19, seed=1)
    >>> bool(table["p_value"].min() >= 1 / 20)
    True
    """
    check_fit(fit)
    whole_number(runs, "The number of runs", least=19)
    table = diagnose(fit.model, fit.events, fitted=True)
    checks = {name: CHECKS[name] for name in table.index[table["p_value"].notna()]}
    null = NullModel(fit.model, refit, tuple(fit.fixed))
    draws = repeat_tests(
        fit.model,
        null,
        fit.events,
        runs,
        seed,
        checks=checks,
        cap=5 * fit.events.count + 100,
        progress=progress,
        executor=executor,
    )
    for name in checks:
        made = draws[name].dropna()
        if len(made) < 19:
            table.loc[name, ["p_value", "verdict"]] = pd.NA, TOO_FEW
            continue
        p_value = (1 + np.count_nonzero(made <= table.loc[name, "p_value"])) / (1 + len(made))
        # The p-value is a multiple of 1 / (runs + 1), and reaching the level exactly counts.
        table.loc[name, ["p_value", "verdict"]] = p_value, verdict(p_value - 1e-12)
    return table


def _refitted_values(fit: Fit, seed: int) -> list[float] | None:
    sample = resample(fit.model, fit.events, 5 * fit.events.count + 100, seed)
    try:
        return [slot.value for slot in slots(refit(fit.model, sample, fit.fixed)).values()]
    except InputError:  # Too few events to fit.
        return None


def bootstrap_errors(
    fit: Fit,
    runs: int = 199,
    seed: Seed = None,
    *,
    progress: Progress = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Standard errors and biases from samples of the fitted model, each fitted again.

    Parameters
    ----------
    fit : the result of `fit`.
    runs : the number of samples, 19 or more. Each has the shape, windows and history of the data.
    seed : an integer or a NumPy Generator.
    progress : called with the share of the work done, from 0 to 1.
    executor : shares out the work. The result does not depend on it.

    Returns
    -------
    A row per parameter: estimate, std_error, and bias, which is the refits' mean less the estimate.

    References
    ----------
    Davison and Hinkley (1997).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> fit = rh.fit(model, rh.simulate(model, 500, seed=1))
    >>> errors = rh.bootstrap_errors(fit, runs=19, seed=1)
    >>> bool(0.02 < errors.loc["branching_ratio", "std_error"] < 0.2)
    True
    """
    check_fit(fit)
    seeds = spawn(seed, whole_number(runs, "The number of runs", least=19))
    rows = [row for row in each(partial(_refitted_values, fit), seeds, progress, executor) if row]
    if len(rows) < 19:
        raise InputError(
            f"Only {len(rows)} of the {runs} samples had enough events to fit. Use more runs."
        )
    table = quick_table(fit)[["estimate"]]
    shifts = rows - table["estimate"].to_numpy()
    return table.assign(std_error=shifts.std(axis=0, ddof=1), bias=shifts.mean(axis=0))
