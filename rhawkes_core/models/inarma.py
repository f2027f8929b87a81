"""INARMA counts: the ARMA point process in discrete time (Wheatley, Schatz and Sornette 2018)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from rhawkes_core.curves.base import RATE
from rhawkes_core.errors import InputError, finite_array, positive_number, whole_number
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.parameters import Component, Parameter, parameter
from rhawkes_core.seeds import Seed, generator

COEFFICIENT = Parameter(
    "coefficient", "a", "The mean number of children at one lag.", (0, 1), 0.5, kind="non-negative"
)


@dataclass(frozen=True)
class Inarma(Component):
    """Counts X(l) = ε(l) + Σ ma[k−1] ∘ ε(l−k) + Σ ar[j−1] ∘ X(l−j), in discrete time.

    The thinning a ∘ Z is Poisson with mean a · Z. The order is (len(ar), len(ma)).

    Parameters
    ----------
    rate : the mean of the Poisson innovations ε.
    ar : children per event at each lag. They sum to less than 1.
    ma : burst events per innovation at each lag.

    References
    ----------
    Wheatley, Schatz and Sornette (2018).

    Examples
    --------
    >>> rh.Inarma(rate=1, ar=(0.5,), ma=(2,)).mean
    6.0
    """

    rate: float = parameter(RATE)
    ar: tuple[float, ...] = parameter(COEFFICIENT, depth=1, default=())
    ma: tuple[float, ...] = parameter(COEFFICIENT, depth=1, default=())

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", positive_number(self.rate, "The rate"))
        for name in ("ar", "ma"):
            values = finite_array(getattr(self, name), f"The {name} coefficients").reshape(-1)
            if (values < 0).any():
                raise InputError(f"The {name} coefficients cannot be negative. Give 0 or more.")
            object.__setattr__(self, name, tuple(values.tolist()))
        if sum(self.ar) >= 1:
            raise InputError("The ar coefficients must sum to less than 1, or the counts explode.")

    @property
    def mean(self) -> float:
        return self.rate * (1 + sum(self.ma)) / (1 - sum(self.ar))

    def simulate(self, length: int, seed: Seed = None) -> Ints:
        """So many counts, after a run-in that forgets the empty start."""
        length, rng = whole_number(length, "The length"), generator(seed)
        run_in = int(min(len(self.ma) + 20 * len(self.ar) / (1 - sum(self.ar)), 1e6))
        counts = rng.poisson(self.rate, run_in + length)
        bursts = np.convolve(counts, [0.0, *self.ma])[: len(counts)]
        _add_thinned(counts, bursts, np.array(self.ar), rng)
        return counts[run_in:]

    def acf(self, lags: int) -> Floats:
        """The autocorrelations at lags 1 to `lags`.

        The thinnings add white noise whose variance is their mean, so the counts have the
        spectrum of an ARMA series plus that noise, filtered by the ar part.
        """
        memory = len(self.ma) + 40 * len(self.ar) / (1 - sum(self.ar))
        size = 2 ** min(math.ceil(math.log2(2 * (whole_number(lags, "lags") + memory) + 2)), 22)
        ma, ar = (
            np.fft.rfft([1.0, *self.ma], size),
            np.fft.rfft([1.0, *(-a for a in self.ar)], size),
        )
        power = (self.rate * np.abs(ma) ** 2 + self.mean - self.rate) / np.abs(ar) ** 2
        covariances = np.fft.irfft(power)
        return covariances[1 : lags + 1] / covariances[0]

    def pacf(self, lags: int) -> Floats:
        return partial_autocorrelations(self.acf(lags))


def partial_autocorrelations(acf: Floats) -> Floats:
    column = np.append(1.0, acf)
    return np.array([linalg.solve_toeplitz(column[:k], acf[:k])[-1] for k in range(1, len(column))])


@compiled
def _add_thinned(counts: Ints, bursts: Floats, ar: Floats, rng: np.random.Generator) -> None:
    for now in range(len(counts)):
        mean = bursts[now]
        for lag in range(min(len(ar), now)):
            mean += ar[lag] * counts[now - 1 - lag]
        counts[now] += rng.poisson(mean)
