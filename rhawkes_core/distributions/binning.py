"""A delay as it looks in bins: how many bins after its parent a child lands."""

import math

import numpy as np

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.numerics.arrays import Floats, read_only

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(4)
_FINE_BINS, _PIECES = 16, 16
"""The first bins are cut into pieces, as a law can change much within one of them."""
_GRADED = np.geomspace(1e-12, 1 / _PIECES, 60)[:-1]
"""And the very first piece again, for delays far shorter than a bin."""


def lag_chances(delay: Distribution, width: float, lags: int, gradient: bool = False) -> Floats:
    """wⱼ, the chance of landing j bins after a parent that is uniform in its bin, from j = 0.

    That is the first row, as far as the delay reaches and at most `lags` long. With `gradient`, a
    row of derivatives follows for each parameter. wⱼ is the mean of the survival function over
    bin j − 1, less its mean over bin j.
    """
    # A fit that holds the delay asks again at every step, so the delay keeps its last answer.
    asked, last = (width, lags, gradient), vars(delay).get("_lag_chances")
    if last is None or last[0] != asked:
        vars(delay)["_lag_chances"] = last = asked, _lag_chances(delay, *asked)
    return last[1]


def _lag_chances(delay: Distribution, width: float, lags: int, gradient: bool) -> Floats:
    lags = min(lags, math.ceil(min(delay.reach / width, lags)) + 2)
    fine = min(lags, _FINE_BINS)
    edges = np.concatenate(
        [[0], _GRADED, np.arange(1, fine * _PIECES) / _PIECES, np.arange(fine, lags + 1)]
    )
    ages = width * (edges[:-1, None] + np.diff(edges)[:, None] * (_NODES + 1) / 2).ravel()
    rows = delay.survival(ages)[None]
    if gradient:
        slopes = np.where(rows > 0, delay.log_survival_gradient(ages), 0.0)
        rows = np.vstack([rows, rows * slopes])
    areas = rows.reshape(len(rows), -1, len(_NODES)) @ _WEIGHTS / 2 * np.diff(edges)
    means = np.add.reduceat(areas, np.searchsorted(edges, np.arange(lags)), axis=1)
    chances = -np.diff(means, prepend=np.eye(len(rows), 1), axis=1)
    chances[0] = np.maximum(chances[0], 0.0)
    return read_only(chances)


def _end_to_end(series: Floats, gap: int) -> Floats:
    """The columns in one line, each followed by so many zeros."""
    line = np.zeros((series.shape[1], len(series) + gap))
    line[:, : len(series)] = series.T
    return line.ravel()


def convolve(series: Floats, kernel: Floats) -> Floats:
    """The first len(series) terms of the convolution: directly if that is cheap, as it is exact.

    A series may have several columns, each of which is convolved alone.
    """
    if series.ndim > 1:
        line = _end_to_end(series, len(kernel) * (series.shape[1] > 1))
        return convolve(line, kernel).reshape(series.shape[1], -1)[:, : len(series)].T
    if len(series) * len(kernel) <= 2e7 or len(kernel) <= 100:
        return np.convolve(series, kernel)[: len(series)]
    size = 2 ** math.ceil(math.log2(len(series) + len(kernel)))
    return np.fft.irfft(np.fft.rfft(series, size) * np.fft.rfft(kernel, size))[: len(series)]


def correlate(later: Floats, earlier: Floats, lags: int) -> Floats:
    """Σₖ later[k] · earlier[k − j] for each j below `lags`, added up over any columns."""
    if later.ndim > 1:
        later, earlier = (_end_to_end(x, lags * (x.shape[1] > 1)) for x in (later, earlier))
    if len(later) * lags <= 2e7 or lags <= 100:
        return np.correlate(np.concatenate([later, np.zeros(lags - 1)]), earlier)
    return convolve(later[::-1], earlier)[::-1][:lags]
