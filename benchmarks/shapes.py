"""Ten thousand short runs against one run of as many events."""

from functools import partial

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import sample, seconds, table
from rhawkes_core.simulation.resample import resample

DELAY = rh.Exponential(0.5)
MODELS = {
    "Classical": rh.Hawkes(rh.Poisson(0.5), 0.5, DELAY),
    "Power law": rh.Hawkes(rh.Poisson(0.5), 0.5, rh.PowerLaw(1.5, 0.5)),
    "Renewal": rh.Hawkes(rh.Renewal(rh.Weibull(0.7, 1.6)), 0.5, DELAY),
    "Bursts": rh.Hawkes(rh.ShotNoise(0.25, 1.5, rh.Exponential(1)), 0.4, rh.Exponential(0.1)),
}


def main() -> None:
    rows = []
    for name, model in MODELS.items():
        many = resample(model, rh.Sequences((rh.Events(np.empty(0), 6),) * 10_000), 10**6, 1)
        one = sample(model, many.count)
        ratios = [
            seconds(partial(work, model, many), repeats)
            / seconds(partial(work, model, one), repeats)
            for work, repeats in ((rh.log_likelihood, 5), (rh.residuals, 5), (rh.fit, 1))
        ]
        rows.append([name, f"{many.count:,}", *(f"{ratio:.1f}" for ratio in ratios)])
    table(["Model", "Events", "Likelihood", "Residuals", "Fit"], rows)
