"""Counts by region: German measles beside R's hhh4, recovery, and truths with no spread."""

import math
import shutil
import subprocess
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.curves.covariates import Rows
from rhawkes_core.data.clock import Clock
from rhawkes_core.effects.cross_effects import fit_streams
from rhawkes_core.likelihood.counts import seeds_of
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import slots
from rhawkes_ui.paths import ASSETS

WEEKS, SIZES = 260, (1.0, 4.0, 15.0, 60.0)
ONE_WEEK = rh.LogNormal(median=1, spread=1e-4)
"""Every child comes in the week after its parent's, as in hhh4."""
_HHH4 = """
suppressMessages(library(surveillance)); data(measlesDE); data(measlesWeserEms)
seconds <- function(x, f, ...) {
  control <- list(ar = list(f = ~1), family = "NegBin1", ...,
                  end = list(f = addSeason2formula(f, period = 52), offset = population(x)))
  hhh4(x, control)
  sum(system.time(for (k in 1:100) hhh4(x, control))[1:2]) / 100
}
cat(seconds(measlesDE, ~1, subset = 2:104), seconds(measlesWeserEms, ~1 + t,
    ne = list(f = ~1, weights = neighbourhood(measlesWeserEms) == 1)))
"""


def measles(name: str) -> tuple[rh.MultiHawkes, rh.Counts, list[str]]:
    """The model of hhh4 for the "states" or the "districts", their counts, and what it holds."""
    table = pd.read_csv(ASSETS / "data" / f"measles_{name}.csv")
    names = list(table.columns[1:])
    counts = replace(rh.read_counts(table, names), start=1)
    regions = pd.read_csv(ASSETS / "data" / "measles_regions.csv", index_col=0).loc[names]
    adjacent = [[x in row.split(";") for x in names] for row in regions["neighbours"].fillna("")]
    weeks, has_map = np.arange(len(counts)), name == "districts"
    angles = 2 * math.pi * weeks / 52
    causes = np.column_stack([weeks, np.sin(angles), np.cos(angles), *[weeks] * has_map])
    model = rh.MultiHawkes(
        rh.Poisson(rh.Covariates(1, (0,) * (2 + has_map), Rows(map(tuple, causes.tolist())))),
        rh.SharedRatios(0.5, 0.01 * has_map, adjacent),
        ONE_WEEK,
        shares=regions["population_share"],
    )
    return model, counts, ["delays", "shares", *["neighbour"] * (not has_map)]


def scores(model: rh.Model, counts: rh.Counts, first: int) -> tuple[float, float]:
    """The mean log score and ranked probability score of one-week forecasts, from this week on."""
    found, seen = seeds_of(model, counts), counts.counts[first:]
    below = np.zeros(seen.shape)
    ranked = 0.0
    for n in range(400):
        below += np.exp(found.log_chances(np.full(counts.counts.shape, n))[first:])
        ranked += float(((below - (seen <= n)) ** 2).mean())
    return float(-found.log_chances(counts.counts)[first:].mean()), ranked


def beside_hhh4() -> None:
    model, counts, held = measles("states")
    past = counts.between(0, 104)
    others = rh.SharedRatios(0.5, 0.01, np.ones((16, 16)))
    variants = {
        "As in hhh4": (model, held),
        "As in hhh4, Poisson": (replace(model, scatter=0), [*held, "scatter"]),
        "With a fitted exponential delay": (replace(model, delays=rh.Exponential(1)), held[1:]),
        "And an effect of other states": (
            replace(model, delays=rh.Exponential(1), branching=others),
            ["shares"],
        ),
    }
    for name, (start, fixed) in variants.items():
        fitted = rh.fit(start, past, fixed=fixed).model
        log, ranked = scores(fitted, counts, 104)
        print(
            f"{name}: η {fitted.branching_matrix[0, 0]:.4f}, log score {log:.4f}, RPS {ranked:.4f}"
        )
    ours = []
    for start, data, fixed in (model, past, held), measles("districts"):
        print(rh.fit(start, data, fixed=fixed).log_likelihood)
        began = time.process_time()
        for _ in range(100):
            rh.fit(start, data, fixed=fixed)
        ours.append((time.process_time() - began) / 100)
    print("Seconds of processor time for a fit:", *np.round(ours, 4))
    if shutil.which("Rscript"):
        peer = subprocess.run(
            ["Rscript", "-"], input=_HHH4, capture_output=True, text=True, check=False
        )
        print("hhh4:", peer.stdout or peer.stderr)


def recovery(runs: int) -> None:
    ratios = [[0.5, 0.1, 0.0], [0.3, 0.4, 0.0], [0.0, 0.2, 0.6]]
    truth = rh.MultiHawkes(rh.Poisson(6), ratios, rh.Exponential(1.5), scatter=0.2)
    fits = [rh.fit(truth, rh.simulate_counts(truth, WEEKS, seed=k)) for k in range(runs)]
    for path in ("branching[0][0]", "branching[1][0]", "delays.mean", "scatter"):
        rows, true = pd.DataFrame(x.table().loc[path] for x in fits), slots(truth)[path].value
        held = ((rows["lower_95"] <= true) & (true <= rows["upper_95"])).mean()
        print(f"{path}: true {true}, mean {rows['estimate'].mean():.3f}, coverage {held:.0%}")


def _season(shifts: Sequence[float] = (0,)) -> Floats:
    return np.exp(1.5 * np.cos(2 * np.pi * (np.arange(WEEKS)[:, None] - shifts) / 52.18))


def _weather(rng: np.random.Generator) -> Floats:
    return np.exp(np.convolve(rng.normal(0, 0.4, WEEKS + 5), np.ones(6), "valid"))[:, None]


def _chain(rng: np.random.Generator, ratio: float) -> Ints:
    ratios = 0.5 * np.eye(4) + ratio * np.eye(4, k=-1)
    model = rh.MultiHawkes(
        rh.Poisson(12), ratios, rh.Exponential(1.5), shares=SIZES[::-1], scatter=0.1
    )
    return rh.simulate_counts(model, WEEKS, seed=rng).counts


TRUTHS: dict[str, Callable[[np.random.Generator], Ints]] = {
    "A season that all share": lambda rng: rng.poisson(_season() * SIZES),
    "Seasons that peak 3 weeks apart": lambda rng: rng.poisson(_season((0, 3, 6, 9)) * SIZES),
    "Good and bad spells that all share": lambda rng: rng.poisson(_weather(rng) * SIZES),
    "Only the sizes differ": lambda rng: rng.poisson(np.ones((WEEKS, 1)) * SIZES),
    "Each infects only itself": lambda rng: _chain(rng, 0.0),
    "Each infects the next, by 0.4": lambda rng: _chain(rng, 0.4),
}


def weekly(counts: Ints) -> rh.Counts:
    return rh.Counts(counts, clock=Clock(pd.Timestamp("2015-01-05"), "weeks"))


def answers(runs: int) -> None:
    """As the page Streams decides."""
    for name, truth in TRUTHS.items():
        said = Counter[str]()
        for seed in range(runs):
            data = weekly(truth(np.random.default_rng(seed)))
            fits = [fit_streams(data, x, "exponential") for x in ("poisson", "poisson-sinusoid")]
            effects = rh.cross_effects(min(fits, key=lambda each: each.bic))
            clear = effects[effects["q_value"] <= 0.05]
            leads = (clear["lead_q_value"] <= 0.05).any()
            said["yes" if leads else "unclear" if len(clear) else "no sign"] += 1
        print(name, dict(said), flush=True)


if __name__ == "__main__":
    beside_hhh4()
    recovery(40)
    answers(20)
