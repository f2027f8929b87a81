"""The likelihood as a textbook prints it, for reading and for checking the fast one.

The Estimation page shows this source.
"""

from collections.abc import Callable

import numpy as np

from rhawkes_core.numerics.arrays import Floats


def log_likelihood(
    times: Floats,
    end: float,
    rate: float,
    branching_ratio: float,
    density: Callable[[Floats], Floats],
    cdf: Callable[[Floats], Floats],
) -> float:
    """Σ log λ(tᵢ) − ∫ λ(t) dt, for a delay with this density and distribution function."""
    reward = 0.0
    for t in times:  # A high intensity at each event earns a reward.
        ages = t - times[times < t]
        intensity = rate + branching_ratio * density(ages).sum()
        reward += np.log(intensity)
    # The area under the intensity, which is the expected number of events, is the price.
    immigrants = rate * end
    offspring = branching_ratio * cdf(end - times).sum()
    return reward - (immigrants + offspring)
