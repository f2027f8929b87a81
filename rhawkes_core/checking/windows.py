"""The same model fitted to consecutive windows."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.diagnostics.diagnose import tabulate
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.errors import InputError, positive_number
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, each

MOST_WINDOWS = 10_000
HISTORY = 500
"""The events, or bins, before a window that excite it. All of them would take quadratic time."""


def _fit_one(model: Model, fixed: frozenset[str], events: Data) -> pd.DataFrame:
    try:
        result = fit(model, events, fixed=fixed)
    except InputError as error:
        return pd.DataFrame({"parameter": list(slots(model)), "note": str(error), "warnings": ""})
    tests = tabulate(time_change(result.model, events), checks=MAIN_CHECKS)["p_value"].to_dict()
    return (
        quick_table(result)
        .reset_index()
        .assign(log_likelihood=result.log_likelihood, warnings=" ".join(result.warnings), **tests)
    )


@takes_fit(lambda fit, _: {"fixed": fit.fixed})
def fit_windows(
    model: Model,
    events: Data,
    width: float,
    fixed: Iterable[str] = (),
    *,
    history: bool = True,
    progress: Progress = None,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Fit each window of this width, given the past. The last takes what is left.

    Parameters
    ----------
    model : names the families, as for `fit`.
    events : Events or Counts.
        A Fit can stand for the model, and the events are then its own unless others are given.
    width : of a window, in the data's unit of time. For counts it is rounded to whole bins.
    fixed : parameters to hold, as for `fit`.
    history : let earlier events excite each window. If False, every window starts from nothing.
    progress : called with the share of the work done.
    executor : runs the windows in parallel. The result does not depend on it.

    Returns
    -------
    A row per window and parameter, with the columns of `Fit.table()`, the window's start, end,
    events, log_likelihood and warnings, and three tests' p-values. The intervals are quadratic,
    with the note "rough interval" where that is in doubt. A window that cannot be fitted has no
    numbers (pandas.NA), and its note says why.

    References
    ----------
    Filimonov and Sornette (2012) follow the branching ratio over time in this way.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
    >>> table = rh.fit_windows(model, rh.simulate(model, 400, seed=1), width=200)
    >>> table.query("parameter == 'branching_ratio'")["end"].tolist()
    [200.0, 400.0]
    """
    form_for(model, events)
    width, first = positive_number(width, "The window width"), events.start
    if events.bin_width:
        width = events.bin_width * max(round(width / events.bin_width), 1)
    count = max(1, math.ceil((events.end - first - events.bin_width / 2) / width - 1e-9))
    if count > MOST_WINDOWS:
        raise InputError(f"That makes {count:,} windows; the most is {MOST_WINDOWS:,}. Widen them.")
    starts = events.nearest_edges(first + width * np.arange(count)).tolist()
    spans = list(pairwise([*starts, events.end]))
    # A curve is laid over each window from that window's own time 0, which leaves no room before.
    past = HISTORY if history and model.steady else 0
    pieces = [events.between(*span, past) for span in spans]
    tables = each(partial(_fit_one, model, fixed_paths(model, fixed)), pieces, progress, executor)
    table = pd.concat(
        part.assign(start=start, end=end, events=piece.count)
        for part, (start, end), piece in zip(tables, spans, pieces, strict=True)
    )
    table["warnings"] = (" ".join(events.warnings) + " " + table["warnings"]).str.strip()
    numbers = ["estimate", "std_error", "lower_95", "upper_95", "log_likelihood", *MAIN_CHECKS]
    table = table.reindex(
        columns=["start", "end", "events", "parameter", *numbers, "note", "warnings"]
    )
    return table.astype(dict.fromkeys(numbers, "Float64")).reset_index(drop=True)
