"""The Fourier transform of a law that has no closed form for it."""

import numpy as np

from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import interpolate

_MOST_FREQUENCIES = 700


def numerical_fourier(law: WaitingTime, frequencies: Floats) -> np.ndarray:
    """The exact transform of a density that is flat between finely spaced quantiles."""
    if len(frequencies) > _MOST_FREQUENCIES:
        logs = np.log(np.geomspace(frequencies.min(), frequencies.max(), _MOST_FREQUENCIES))
        # Near ω = 0 the small departure from 1 is what counts, so that is what is interpolated.
        departure = (1 - numerical_fourier(law, np.exp(logs))) / np.exp(logs)
        return 1 - interpolate.CubicSpline(logs, departure)(np.log(frequencies)) * frequencies
    hazards = np.concatenate([[0], np.geomspace(1e-6, 0.1, 150)[:-1], np.geomspace(0.1, 36, 550)])
    edges, masses = law.time_at_hazard(hazards), -np.diff(np.exp(-hazards))
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    omega = frequencies[:, None]
    cells = np.exp(-1j * omega * middles) * np.sinc(omega * widths / (2 * np.pi))
    return np.einsum("wk,k->w", cells, masses / masses.sum())
