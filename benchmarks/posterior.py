"""The time of a posterior, and its effective draws a second beside those of intensify's NUTS."""

import time
from collections.abc import Callable
from functools import partial

import intensify
import numpy as np
from intensify.core.inference.bayesian import BayesianInference
from scipy import stats

import rhawkes_core as rh
from benchmarks.baseline import MODELS
from benchmarks.measure import duration, seconds, table
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.simulation.simulate import run

RUNS = 20
_SHOWN = ("exponential", "power law", "sinusoid", "bursty renewal", "wandering", "bursts", "marks")


def _ours(events: rh.Events, seed: int) -> Floats:
    """With intensify's priors on the rate and η."""
    priors = {"rate": stats.halfnorm(), "branching_ratio": stats.beta(2, 2)}
    found = rh.posterior(MODELS["exponential"], events, priors, seed=seed)
    return found.draws["branching_ratio"].to_numpy()


def _theirs(events: rh.Events, seed: int) -> Floats:
    model = intensify.Hawkes(mu=0.5, kernel=intensify.ExponentialKernel(alpha=0.6, beta=2.0))
    found = BayesianInference().fit(model, events.times, events.end, seed=seed)
    return np.asarray(found.posterior_samples_["alpha"])


def _row(name: str, draw: Callable[[int], Floats]) -> list[str]:
    """The effective number is η's variance over that of its mean from run to run."""
    draw(RUNS)
    began = time.process_time()
    runs = np.array([draw(seed) for seed in range(RUNS)])
    taken = (time.process_time() - began) / RUNS
    effective = runs.var() / runs.mean(axis=1).var(ddof=1)
    return [
        name,
        f"{runs.mean():.3f}",
        duration(taken),
        f"{effective:.0f}",
        f"{effective / taken:.0f}",
    ]


def main() -> None:
    samples = {name: run(MODELS[name], 5000, seed=1, max_events=1000).events for name in _SHOWN}
    work = {name: partial(rh.posterior, MODELS[name], x, seed=1) for name, x in samples.items()}
    table(["Model", "1,000 events"], ([name, duration(seconds(x, 1))] for name, x in work.items()))
    samplers = {"rhawkes": _ours, "intensify": _theirs}
    rows = (_row(name, partial(draw, samples["exponential"])) for name, draw in samplers.items())
    table(["Sampler", "Mean of η", "Time", "Effective draws", "A second"], rows)
