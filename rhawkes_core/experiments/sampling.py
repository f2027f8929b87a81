"""Simulate and refit many times: what an estimator does, under the right model or a wrong one."""

from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.coordinates import idle_paths
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.models.base import Model
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import Seed, spawn
from rhawkes_core.simulation.simulate import run

Estimator = Callable[[Events], pd.DataFrame]
"""It gives a table like that of a fit."""


def _table(start: Model, events: Events, **options: Any) -> pd.DataFrame:
    return quick_table(fit(start, events, **options))


def fitting(start: Model, **options: Any) -> Estimator:
    """With the options of `fit`. No interval is profiled."""
    return partial(_table, start, **options)


def _one(truth: Model, end: float, cap: int, by: Estimator, seed: int) -> pd.DataFrame | None:
    events = run(truth, end, seed=seed, max_events=cap).events
    try:
        return by(events)
    except InputError:  # Too few events.
        return None


def sample_fits(
    truth: Model,
    end: float,
    runs: int,
    seed: Seed = None,
    *,
    by: Estimator | None = None,
    cap: int = 20_000,
    progress: Progress = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The tables of the runs that had enough events, by run and parameter."""
    work = partial(_one, truth, end, cap, by or fitting(truth))
    tables = dict(enumerate(each(work, spawn(seed, runs), progress, executor)))
    if sum(table is not None for table in tables.values()) < 2:
        raise InputError("These samples have not enough events to fit. Lengthen the window.")
    return pd.concat(tables, names=["run"])


def sampling_summary(truth: Model, fits: pd.DataFrame) -> pd.DataFrame:
    """A row for each estimated parameter. What the truth or the estimator does not have is NaN."""
    rows, idle = {}, idle_paths(truth)
    true = {path: slot.value for path, slot in slots(truth).items() if path not in idle}
    for path, table in fits.groupby(level="parameter", sort=False):
        if (table["note"] != "fixed").any():
            value, found = true.get(path, np.nan), table["estimate"]
            errors = table["std_error"].dropna()
            finite = errors[np.isfinite(errors)]
            covered = (table["lower_95"] <= value) & (value <= table["upper_95"])
            rows[path] = {
                "truth": value,
                "mean": found.mean(),
                "median": found.median(),
                "bias": found.mean() - value,
                "spread": found.std(),
                "mean_error": (finite if len(finite) else errors).mean(),
                "coverage": covered.mean() if len(errors) and path in true else np.nan,
            }
    return pd.DataFrame.from_dict(rows, orient="index")
