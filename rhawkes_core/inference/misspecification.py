"""What the classical model makes of data whose immigration is not a steady Poisson process."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from rhawkes_core.arrays import Floats
from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.inference.sampling import sample_fits
from rhawkes_core.model import Hawkes
from rhawkes_core.progress import Progress, portion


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
) -> Floats:
    """Quartiles of the fitted η, as [right or classical model, truth, quartile]."""
    quartiles = np.empty((2, len(truths), 3))
    for k, truth in enumerate(truths):
        for wrong, start in enumerate([truth, replace(truth, immigration=Poisson(1.0))]):
            done = 2 * k + wrong
            part = portion(progress, done / (2 * len(truths)), (done + 1) / (2 * len(truths)))
            fits = sample_fits(
                truth, end, runs, seed, start=start, progress=part, executor=executor
            )
            ratios = fits.xs("branching_ratio", level="parameter")["estimate"]
            quartiles[wrong, k] = ratios.quantile([0.25, 0.5, 0.75])
    return quartiles
