"""The time and the error of the truncated likelihoods (Stindl 2019, §4.4.3 and §4.4.4)."""

import time
from itertools import product
from typing import NamedTuple

import pandas as pd

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.experiments.truncations import Approximation, gap_of, truncated
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.progress import Progress, each
from rhawkes_core.seeds import spawn
from rhawkes_core.simulation.simulate import simulate

TRUTH = Hawkes(Renewal(Weibull(1 / 3, 0.2)), 0.5, Exponential(1))
POINTS = {
    "θ₁": (0.1, 0.1, 0.1, 0.1),
    "θ₂": (0.3, 0.2, 0.5, 0.5),
    "θ₃": (1, 1, 1, 0.8),
    "θ₄": (3, 2, 10, 0.9),
}
"""Where the thesis works out the likelihood: gap shape, gap scale, mean delay and ratio."""


class Trial(NamedTuple):
    """A share of the window, AL1's number of events and AL2's tolerance; `x` names the trial."""

    x: float
    share: float
    most: int
    tolerance: float


def _rows(events: Events, trial: Trial, point: str) -> list[dict[str, object]]:
    shape, scale, delay, ratio = POINTS[point]
    model = Hawkes(Renewal(Weibull(shape, scale)), ratio, Exponential(delay))
    seen, gap = events.between(0, trial.share * events.end), gap_of(model)
    methods = {
        "Exact": lambda: Approximation(log_likelihood(model, seen), float("nan")),
        "AL1": lambda: truncated(model, gap, seen, trial.most),
        "AL2": lambda: truncated(model, gap, seen, tolerance=trial.tolerance),
    }
    rows: list[dict[str, object]] = []
    exact = log_likelihood(model, seen)
    for method, work in methods.items():
        began, found = time.perf_counter(), work()
        spent = 1000 * (time.perf_counter() - began)
        error = abs(found.log_likelihood / exact - 1)
        rows.append(
            {"point": point, "method": method, "x": trial.x, "milliseconds": spent, "error": error}
            | {"candidates": found.candidates, "parents": found.parents}
        )
    return rows


def costs(end: float, tuning: bool, runs: int, seed: int, progress: Progress) -> pd.DataFrame:
    """Medians over the samples, by point, method and trial: of the `tuning`, or of the window."""
    trials = [Trial(end * share, share, 50, 1e-3) for share in (1 / 8, 1 / 4, 1 / 2, 1)]
    if tuning:
        trials = [Trial(k, 1, 10 * k, 10.0**-k) for k in (1, 2, 4, 8, 16)]
    cases = list(product(spawn(seed, runs), trials, POINTS))
    found = each(lambda case: _rows(simulate(TRUTH, end, seed=case[0]), *case[1:]), cases, progress)
    table = pd.DataFrame([row for rows in found for row in rows])
    return table.groupby(["point", "method", "x"]).median()
