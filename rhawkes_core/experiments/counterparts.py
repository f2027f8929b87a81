"""Estimates of the theory's curves from simulated runs, with their standard errors."""

from typing import NamedTuple

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints


class Measurement(NamedTuple):
    """`error` is 0 where a single run gives no way to tell."""

    x: Floats
    value: Floats
    error: Floats


def averaged(x: np.ndarray, rows: np.ndarray) -> Measurement:
    spread = rows.std(axis=0, ddof=1) if len(rows) > 1 else np.zeros(len(x))
    return Measurement(x, rows.mean(axis=0), spread / np.sqrt(len(rows)))


def _binned(runs: list[Floats], edges: Floats) -> Ints:
    return np.diff(np.array([np.searchsorted(times, edges) for times in runs]))


def mean_intensity(runs: list[Floats], end: float, bins: int = 30) -> Measurement:
    edges = np.linspace(0, end, bins + 1)
    return averaged((edges[1:] + edges[:-1]) / 2, _binned(runs, edges) / edges[1])


def mean_count(runs: list[Floats], end: float, points: int = 20) -> Measurement:
    edges = np.linspace(0, end, points + 1)
    return averaged(edges[1:], _binned(runs, edges).cumsum(axis=1))


def _surplus(runs: list[Floats], edges: Floats, expected: Floats) -> Floats:
    return _binned(runs, edges) - np.diff(expected)


def covariance(runs: list[Floats], edges: Floats, expected: Floats, steps: Ints) -> Measurement:
    """At lags of so many even bins, from their counts less the `expected` count up to each edge."""
    count, width = len(edges) - 1, edges[1] - edges[0]
    size = 1 << int(count + steps.max()).bit_length()  # Padded, so that no lag wraps round.
    products = [
        np.fft.irfft(np.abs(np.fft.rfft(_surplus([times], edges, expected)[0], size)) ** 2)[steps]
        for times in runs
    ]
    return averaged(steps * width, np.array(products) / (count - steps) / width**2)


def spectrum(runs: list[Floats], edges: Floats, expected: Floats, bands: int = 30) -> Measurement:
    """The periodogram in log-spaced bands, up to where the bins would start to blur it."""
    surplus, length = _surplus(runs, edges, expected), edges[-1] - edges[0]
    power = np.abs(np.fft.rfft(surplus)) ** 2 / (2 * np.pi * length)
    starts = np.unique(np.geomspace(2, surplus.shape[1] / 8, bands + 1).astype(int))
    rows = np.add.reduceat(power[:, : starts[-1]], starts[:-1], axis=1) / np.diff(starts)
    return averaged(np.pi * (starts[1:] + starts[:-1] - 1) / length, rows)
