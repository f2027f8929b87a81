"""Simulate and refit many times: what an estimator does, under the right model or a wrong one."""

from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.models.base import Model
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import Seed, spawn
from rhawkes_core.simulation.simulate import run


def _one(
    truth: Model, end: float, cap: int, start: Model, method: str, fixed: tuple[str, ...], seed: int
) -> pd.DataFrame | None:
    events = run(truth, end, seed=seed, max_events=cap).events
    try:
        return quick_table(fit(start, events, method, fixed))
    except InputError:  # Too few events.
        return None


def sample_fits(
    truth: Model,
    end: float,
    runs: int,
    seed: Seed = None,
    *,
    start: Model | None = None,
    method: str = "mle",
    fixed: Iterable[str] = (),
    cap: int = 20_000,
    progress: Progress = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """The tables of the runs that had enough events, by run and parameter. None is profiled."""
    work = partial(_one, truth, end, cap, start or truth, method, tuple(fixed))
    tables = dict(enumerate(each(work, spawn(seed, runs), progress, executor)))
    if sum(table is not None for table in tables.values()) < 2:
        raise InputError("These samples have not enough events to fit. Lengthen the window.")
    return pd.concat(tables, names=["run"])


def sampling_summary(truth: Model, fits: pd.DataFrame) -> pd.DataFrame:
    """For each estimated parameter: truth, bias, spread, mean standard error, and coverage."""
    rows = {}
    for path, (value, _) in slots(truth).items():
        table = fits.xs(path, level="parameter")
        if (table["note"] != "fixed").any():
            errors = table["std_error"][np.isfinite(table["std_error"])]
            rows[path] = {
                "truth": value,
                "bias": table["estimate"].mean() - value,
                "spread": table["estimate"].std(),
                "mean_error": errors.mean() if len(errors) else np.inf,
                "coverage": ((table["lower_95"] <= value) & (value <= table["upper_95"])).mean(),
            }
    return pd.DataFrame.from_dict(rows, orient="index")
