"""The INARMA series that matches a model in bins."""

import numpy as np

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.convolution import lattice
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.inarma import Inarma
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.theory.moments import mean_rate

MOST_LAGS = 300


def _by_lag(law: Distribution, width: float) -> Floats:
    """An INARMA triggers only across bins, so what would stay within a bin moves to the next."""
    lags = int(np.clip(law.time_at_hazard(7.0) / width + 2, 2, MOST_LAGS))
    masses = lattice(law, np.linspace(0, lags * width, lags + 1))
    masses[1] += masses[0]
    return masses[1:] / masses[1:].sum()


def matching_inarma(model: Hawkes, shots: ShotNoise, width: float) -> Inarma:
    mean_rate(model)  # It refuses an explosive model.
    ar = model.branching_ratio * _by_lag(model.delay, width)
    return Inarma(
        shots.immigrant_rate * width,
        tuple(ar),
        tuple(shots.burst_size * _by_lag(shots.delay, width)),
    )


def across_bins(times: Floats, parents: Ints, width: float) -> Ints:
    """Each event's bin in the INARMA series, where a child is at least one bin after its parent."""
    own = (times // width).astype(int)
    bins = own.copy()
    for child in np.flatnonzero(parents >= 0):
        bins[child] = bins[parents[child]] + max(own[child] - own[parents[child]], 1)
    return bins
