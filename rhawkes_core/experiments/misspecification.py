"""What the classical model makes of data whose immigration is not a steady Poisson process."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.curves.kernel_smoothed import KernelSmoothed
from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.power_law import PowerLaw
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.experiments.sampling import fitting, sample_fits
from rhawkes_core.fitting.fit import fit
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import Progress, each, portion
from rhawkes_core.seeds import spawn
from rhawkes_core.simulation.simulate import Run, run


def bursty(shape: float, ratio: float, delay: float) -> Hawkes:
    """Weibull gaps of mean 4, as in Wheatley et al. (2016)."""
    return Hawkes(Renewal(Weibull(shape, 1).with_mean(4)), ratio, Exponential(delay))


def trending(amplitude: float, ratio: float, delay: float) -> Hawkes:
    """The rate 1.5 + amplitude · sin(2πt / 250), as in Wheatley et al. (2016)."""
    return Hawkes(Poisson(Sinusoid(1.5, amplitude, 250, -np.pi / 2)), ratio, Exponential(delay))


def fitted_ratios(
    truths: Sequence[Hawkes],
    end: float,
    runs: int,
    seed: int,
    progress: Progress = None,
    executor: Executor | None = None,
    omori: bool = False,
) -> Floats:
    """Quartiles of the fitted η, as [model, truth, quartile].

    The models are the right one, the classical one and, with `omori`, that with a power-law delay.
    """
    quartiles = np.empty((2 + omori, len(truths), 3))
    share = 1 / quartiles[..., 0].size
    for done, (place, k) in enumerate(np.ndindex(quartiles.shape[:2])):
        truth = truths[k]
        classical = replace(truth, immigration=Poisson(1.0))
        start = truth, classical, replace(classical, delay=PowerLaw(1.0, truth.delay.median))
        part = portion(progress, done * share, (done + 1) * share)
        fits = sample_fits(
            truth, end, runs, seed, by=fitting(start[place]), progress=part, executor=executor
        )
        ratios = fits.xs("branching_ratio", level="parameter")["estimate"]
        quartiles[place, k] = ratios.quantile([0.25, 0.5, 0.75])
    return quartiles


def smoothed_rates(
    truth: Hawkes, at: Floats, bandwidth: float, runs: int, seed: int, progress: Progress = None
) -> Floats:
    """EM's kernel estimate of the immigration rate at these times, a row for each sample."""
    start = replace(truth, immigration=Poisson(KernelSmoothed(bandwidth, at[-1])))

    def estimate(key: int) -> Floats:
        found = fit(start, run(truth, at[-1], seed=key).events, "em-semi").model
        return cast(Poisson, found.streams[0].immigration).curve(at)

    return np.array(each(estimate, spawn(seed, runs), progress))


class Suspect(NamedTuple):
    """A sample, and the AIC of the Neyman–Scott model less that of the Hawkes model."""

    run: Run
    lead_of_contagion: float


def shock_and_contagion(
    shots: ShotNoise, end: float, seed: int, cap: int, progress: Progress = None
) -> list[Suspect]:
    """A Neyman–Scott and a Hawkes sample with the same rate, clusters and memory on average."""
    ratio = shots.burst_size / (1 + shots.burst_size)
    delay = Exponential(shots.delay.expectation * (1 - ratio))
    shock, contagion = Hawkes(shots, 0.0, delay), Hawkes(Poisson(shots.rate), ratio, delay)

    def compared(truth: Hawkes) -> Suspect:
        sample = run(truth, end, seed=seed, max_events=cap)
        bursts = fit(shock, sample.events, fixed=["branching_ratio"])
        return Suspect(sample, bursts.aic - fit(contagion, sample.events).aic)

    return each(compared, [shock, contagion], progress)
