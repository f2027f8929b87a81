"""Whether fits recover known truths: inhibition, a trend with renewal, causes, and streams."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

import rhawkes_core as rh
from benchmarks.measure import table
from benchmarks.streams import ring
from rhawkes_core.curves.covariates import Rows
from rhawkes_core.experiments.sampling import sampling_summary
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.immigration.base import Immigration

RUNS, LEAD_RUNS = 200, 50
_DELAY, _GAP = rh.Exponential(0.5), rh.Weibull(0.5, 1).with_mean(1)
_TREND = rh.Sinusoid(0.6, 0.5, 400, 0)
BOTH = rh.Hawkes(rh.Renewal(_GAP, _TREND), 0.4, _DELAY)
_CAUSES = Rows((50.0 * k, float(k >= 10), float(np.cos(k))) for k in range(20))
TRUTHS: dict[str, rh.Model] = {
    "Inhibition": rh.NonlinearHawkes(2, -1.5, _DELAY),
    "Rebound": rh.NonlinearHawkes(
        1.5, -0.5, rh.Exponential(0.1), rebound=0.5, rebound_delay=rh.Exponential(1)
    ),
    "Trend and renewal": BOTH,
    "Causes": rh.Hawkes(rh.Poisson(rh.Covariates(1, (-0.7, 0.4), _CAUSES)), 0.4, _DELAY),
    "Marked streams": replace(
        ring(2), impact=rh.ExponentialImpact(1), marks=rh.GutenbergRichter(1, 3, 7)
    ),
}
RIVALS: dict[str, Immigration] = {
    "Constant rate": rh.Poisson(0.5),
    "Trend alone": rh.Poisson(_TREND),
    "Renewal alone": rh.Renewal(_GAP),
    "Trend and renewal": BOTH.immigration,
}


def _table(truth: rh.Model, start: rh.Model, seed: int) -> pd.DataFrame:
    return quick_table(rh.fit(start, rh.simulate(truth, 1000, "thinning", seed)))


def _summary(truth: rh.Model, start: rh.Model, runs: int) -> pd.DataFrame:
    with ProcessPoolExecutor(2) as pool:
        tables = dict(enumerate(pool.map(partial(_table, truth, start), range(runs))))
    return sampling_summary(start, pd.concat(tables, names=["run"]))


def _cells(row: pd.Series, runs: int) -> list[str]:
    mean, error = row["truth"] + row["bias"], row["spread"] / np.sqrt(runs)
    spreads = [f"{row[name]:.3f}" for name in ("spread", "mean_error")]
    return [f"{mean:.3f} ± {error:.3f}", *spreads, f"{row['coverage']:.0%}"]


def _discoveries(truth: rh.MultiHawkes, seed: int) -> list[float]:
    fit = rh.fit(truth, rh.simulate(truth, 300, seed=seed))
    effects = rh.cross_effects(fit)
    real = truth.branching_matrix[effects["child"], effects["parent"]] > 0
    found = effects["q_value"].to_numpy() <= 0.05
    radii = [each.model.spectral_radius for each in (fit, rh.keep_effects(fit, effects))]
    return [(found & ~real).sum() / max(found.sum(), 1), (found & real).sum(), *radii]


def _streams_row(name: str, truth: rh.MultiHawkes) -> list[str]:
    with ProcessPoolExecutor(2) as pool:
        results = np.array(list(pool.map(partial(_discoveries, truth), range(RUNS))))
    means, errors = results.mean(axis=0), results.std(axis=0, ddof=1) / np.sqrt(RUNS)
    cells = [f"{mean:.3f} ± {error:.3f}" for mean, error in zip(means, errors, strict=True)]
    return [name, f"{truth.spectral_radius:.1f}", *cells]


def _cycles(ratio: float, period: float, lag: float, seed: int) -> rh.Events:
    """Four streams with no cross effects, each `lag` radians behind the last."""
    rates = tuple(rh.Poisson(rh.Sinusoid(0.75, 0.65, period, lag * k)) for k in range(4))
    branching = tuple(map(tuple, ratio * np.eye(4)))
    return rh.simulate(rh.MultiHawkes(rates, branching, (_DELAY,) * 4), 1000, seed=seed)


def _ring_sample(count: int, end: float, seed: int) -> rh.Events:
    return rh.simulate(ring(count), end, seed=seed)


SAMPLES: dict[str, tuple[int, Callable[[int], rh.Events]]] = {
    "A shared cycle of 100": (4, partial(_cycles, 0, 100, 0)),
    "A shared cycle of 10": (4, partial(_cycles, 0, 10, 0)),
    "A shared cycle, and each excites itself": (4, partial(_cycles, 0.4, 100, 0)),
    "Cycles that lag each other": (4, partial(_cycles, 0, 100, 0.5)),
    "A ring of 4, with 1,000 events each": (4, partial(_ring_sample, 4, 1000)),
    "A ring of 10, with 300 events each": (10, partial(_ring_sample, 10, 300)),
    "Two that excite each other alike": (2, partial(_ring_sample, 2, 1000)),
}


def _leads(name: str, seed: int) -> list[int]:
    streams, draw = SAMPLES[name]
    effects = rh.cross_effects(rh.fit(ring(streams), draw(seed)))
    found = effects[effects["q_value"] <= 0.05]
    return [len(found), (found["lead_q_value"] <= 0.05).sum()]


def _leads_row(name: str) -> list[str]:
    with ProcessPoolExecutor(2) as pool:
        found, leading = np.array(list(pool.map(partial(_leads, name), range(LEAD_RUNS)))).T
    return [name, f"{found.mean():.2f}", f"{leading.mean():.2f}", f"{(leading > 0).mean():.1%}"]


def main() -> None:
    columns = ["Mean", "Spread", "Mean SE", "Coverage"]
    rows = (
        [name, f"`{path}`", f"{row['truth']:g}", *_cells(row, RUNS)]
        for name, truth in TRUTHS.items()
        for path, row in _summary(truth, truth, RUNS).iterrows()
        if not path.endswith(("amplitude", "phase"))  # The amplitude may take either sign.
    )
    table(["Model", "Parameter", "Truth", *columns], rows)
    rows = (
        [name, *_cells(summary.loc["branching_ratio"], 100)]
        for name, immigration in RIVALS.items()
        for summary in [_summary(BOTH, replace(BOTH, immigration=immigration), 100)]
    )
    table(["Immigration fitted", *columns], rows)
    truths = {"A ring": ring(10), "No cross effects": ring(10, cross=0)}
    header = ["Truth", "Radius", "False share", "Real ones found", "Fitted radius", "Refitted"]
    table(header, (_streams_row(*pair) for pair in truths.items()))
    table(["Truth", "Effects found", "With a lead", "Runs with a lead"], map(_leads_row, SAMPLES))


if __name__ == "__main__":
    main()
