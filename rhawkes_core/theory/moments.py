"""First and second moments: mean intensity, spectrum, covariance and the limit of the count."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rhawkes_core.distributions.convolution import solve_renewal_equation
from rhawkes_core.errors import InputError, finite_array
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Mean:
    """For a process that starts empty at time 0."""

    times: Floats
    intensity: Floats
    count: Floats


def _classical_mean(model: Hawkes, times: Floats) -> Mean:
    rate, delay = model.immigration.mean_rate, model.delay.expectation
    jump = model.branching_ratio / delay
    growth = np.minimum((jump - 1 / delay) * times, 600)
    # (exp(x) − 1 − x) / x², which loses no digits at η = 1.
    second = special.hyp1f1(1, 3, growth) / 2
    intensity = rate * (1 + jump * times * special.exprel(growth))
    return Mean(times, intensity, rate * times * (1 + jump * times * second))


def mean_curves(model: Hawkes, end: float, steps: int = 2000) -> Mean:
    """Solves m = m_I + η h∗m, in closed form for the exponential Hawkes process."""
    grid = np.linspace(0, end, steps + 1)
    if model.is_classical:
        return _classical_mean(model, grid)
    count = solve_renewal_equation(
        model.immigration.mean_count(grid), model.branching_ratio, model.delay, grid
    )
    count = np.minimum(count, 1e250)
    return Mean(grid, np.maximum(np.gradient(count, grid[1], edge_order=2), 0.0), count)


def mean_intensity(model: Hawkes, at: ArrayLike) -> Floats:
    """The expected rate of events at each time, for a process that starts empty at time 0.

    It is exact for the classical model, and otherwise solved on a grid, to about 0.1%.

    Parameters
    ----------
    model : a Hawkes model with a constant branching ratio. Its immigration may change with time.
    at : times from 0 on, in any order and shape.

    Returns
    -------
    An array of the shape of `at`.

    References
    ----------
    Laub (2014), section 3.3; Chen (2022) for a changing baseline.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> rh.mean_intensity(model, [0, 2, 100]).round(3)
    array([1.   , 1.632, 2.   ])
    """
    _check_scope(model)
    times = finite_array(at, "The times in `at`")
    if (times < 0).any():
        raise InputError(f"The process starts at 0, but `at` holds {times.min():g}. Remove it.")
    if model.is_classical:
        return _classical_mean(model, times).intensity
    scale = min(model.delay.median, 1 / max(model.immigration.averaged(0, 1).mean_rate, 1e-300))
    found, left = np.zeros(times.shape), np.ones(times.shape, dtype=bool)
    while left.any():  # Early times get a finer grid of their own.
        end = max(times[left].max(), 1e-3 * scale)
        curves = mean_curves(model, end, int(np.clip(100 * end / scale, 2000, 100_000)))
        found[left] = np.interp(times[left], curves.times, curves.intensity)
        left &= (times < end / 20) & (end > 1e-3 * scale)
    return found


def _check_scope(model: Hawkes) -> None:
    if not isinstance(model, Hawkes):
        raise InputError("The theory covers a Hawkes model with one stream and no marks.")
    if model.ratio_curve:
        raise InputError("The theory needs a constant branching ratio. Give a number, not a curve.")


def mean_rate(model: Hawkes) -> float:
    """λ̄, the rate of events in the long run.

    Parameters
    ----------
    model : a Hawkes model with a steady immigration and η below 1.

    Returns
    -------
    The immigration's rate over 1 − η.

    References
    ----------
    Hawkes (1971).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> rh.mean_rate(model)
    2.0
    """
    _check_scope(model)
    if model.branching_ratio >= 1:
        raise InputError(
            "With a branching ratio of 1 or more the process never settles, so it has no "
            "long-run rate, covariance or spectrum. Bring η below 1."
        )
    return model.immigration.mean_rate / (1 - model.branching_ratio)


def _positive(values: ArrayLike, name: str) -> Floats:
    array = finite_array(values, name).reshape(-1)
    if len(array) == 0 or array.min() <= 0:
        raise InputError(f"{name} must be one or more numbers above 0.")
    return array


def spectrum(model: Hawkes, frequencies: ArrayLike) -> Floats:
    """The power spectral density S(ω), which tends to λ̄ / 2π.

    Parameters
    ----------
    model : a Hawkes model with a steady immigration and η below 1.
    frequencies : angular, above 0.

    Returns
    -------
    An array with an entry per frequency.

    References
    ----------
    Hawkes (1971).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> (2 * np.pi * rh.spectrum(model, [0.5])).round(6)
    array([5.])
    """
    rate, frequencies = mean_rate(model), _positive(frequencies, "The frequencies")
    ratio = model.branching_ratio
    source = model.immigration.spectrum(frequencies) + ratio * rate
    return source / (2 * math.pi * np.abs(1 - ratio * model.delay.fourier(frequencies)) ** 2)


def poisson_level(model: Hawkes) -> float:
    """The flat spectrum of a Poisson process with the same rate."""
    return mean_rate(model) / (2 * math.pi)


def covariance(model: Hawkes, lags: Floats) -> Floats:
    """The covariance density at lags above 0: the Fourier transform of the spectrum's excess.

    The excess is taken as linear between frequencies, which integrates exactly (Filon's method).
    Its slopes are then all that matter, so a spectrum that falls slowly does no harm.
    """
    frequencies = np.geomspace(1e-4 / lags.max(), 1e3 / lags.min(), 16_000)
    slopes = np.diff(spectrum(model, frequencies)) / np.diff(frequencies)
    # Fading the top decade out keeps the cut from ringing.
    slopes *= np.sin(np.pi / 2 * np.minimum(np.log10(frequencies[-1] / frequencies[1:]), 1)) ** 2
    waves = np.cos(lags[:, None] * frequencies)
    return 2 / lags**2 * np.einsum("lw,w->l", np.diff(waves), slopes)


def palm_intensity(model: Hawkes, lags: ArrayLike) -> Floats:
    """The mean rate at each lag after a typical event.

    Parameters
    ----------
    model : a Hawkes model with a steady immigration and η below 1.
    lags : above 0.

    Returns
    -------
    An array with an entry per lag.

    References
    ----------
    Wheatley, Schatz and Sornette (2018).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> rh.palm_intensity(model, [2]).round(2)
    array([2.28])
    """
    rate = mean_rate(model)
    return rate + covariance(model, _positive(lags, "The lags")) / rate


def variance_rate(model: Hawkes) -> float:
    """σ², where (N(T) − E N(T)) / √T tends to a normal law with that variance."""
    ratio = model.branching_ratio
    rate = (model.immigration.variance_rate + ratio * mean_rate(model)) / (1 - ratio) ** 2
    if not math.isfinite(rate):
        raise InputError(
            "These gaps have an infinite variance, so the count has no normal limit. "
            "Raise the gap's tail index above 2."
        )
    return rate


def borel(ratio: float, sizes: Ints) -> Floats:
    """The chance that a cluster, its immigrant included, has each size."""
    mean = ratio * sizes
    return np.exp(special.xlogy(sizes - 1, mean) - mean - special.gammaln(sizes + 1))
