"""The exact likelihood of an INARMA series, and its peak."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from rhawkes_core.errors import InputError, finite_array, whole_number
from rhawkes_core.models.inarma import Inarma
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.deferred import optimize

LARGEST_AR, LARGEST_MA = 5, 2


@compiled
def _log_likelihood(
    counts: Ints, pushes: Floats, rate: float, ma: Floats, factorials: Floats
) -> float:
    """The forward recursion over the last two innovations, each at most its bin's count."""
    total, chances = 0.0, np.ones((1, 1))
    for now, count in enumerate(counts):
        following = np.zeros((count + 1, len(chances) if ma[1] > 0 else 1))
        for last in range(chances.shape[0]):
            for before in range(chances.shape[1]):
                mean = pushes[now] + ma[0] * last + ma[1] * before + 1e-300
                log_rate, log_mean = math.log(rate), math.log(mean)
                for new in range(count + 1):
                    rest = count - new
                    weight = new * log_rate + rest * log_mean - factorials[new] - factorials[rest]
                    step = chances[last, before] * math.exp(weight - rate - mean)
                    following[new, last if ma[1] > 0 else 0] += step
        mass = max(following.sum(), 1e-300)
        total, chances = total + math.log(mass), following / mass + 1e-300
    return total


def log_likelihood(model: Inarma, counts: Ints) -> float:
    """Exact, for a series that starts empty."""
    pushes = np.convolve(counts, [0.0, *model.ar])[: len(counts)]
    factorials = special.gammaln(np.arange(counts.max() + 1) + 1.0)
    return _log_likelihood(counts, pushes, model.rate, np.array([*model.ma, 0.0, 0.0]), factorials)


@dataclass(frozen=True)
class InarmaFit:
    """The result of `fit_inarma`.

    Attributes
    ----------
    model : the fitted Inarma.
    log_likelihood, aic : at the estimate.
    converged : whether the search reached a peak.

    References
    ----------
    Wheatley, Schatz and Sornette (2018).

    Examples
    --------
    >>> counts = rh.Inarma(rate=1, ar=(0.5,)).simulate(200, seed=1)
    >>> rh.fit_inarma(counts, p=1, q=0).converged
    True
    """

    model: Inarma
    log_likelihood: float
    converged: bool

    @property
    def aic(self) -> float:
        return 2 * (1 + len(self.model.ar) + len(self.model.ma) - self.log_likelihood)


def fit_inarma(counts: ArrayLike, p: int, q: int) -> InarmaFit:
    """Maximum likelihood for an INARMA(p, q) series that starts empty.

    Parameters
    ----------
    counts : whole numbers, one per bin.
    p, q : the orders, up to 5 and 2.

    Returns
    -------
    InarmaFit

    References
    ----------
    Wheatley, Schatz and Sornette (2018).

    Examples
    --------
    >>> counts = rh.Inarma(rate=1, ar=(0.5,)).simulate(200, seed=1)
    >>> len(rh.fit_inarma(counts, p=1, q=0).model.ar)
    1
    """
    values = finite_array(counts, "The counts")
    if values.ndim != 1 or (values < 0).any() or (values != np.rint(values)).any():
        raise InputError("The counts must be a flat list of whole numbers, 0 or more.")
    if whole_number(p, "p", 0) > LARGEST_AR or whole_number(q, "q", 0) > LARGEST_MA:
        raise InputError(f"The orders go up to p = {LARGEST_AR} and q = {LARGEST_MA}. Lower them.")
    if np.count_nonzero(values) <= p + q:
        raise InputError("There are not enough bins with events for this order. Use more data.")
    if ((values + 1) ** (max(q, 1) + 1)).sum() > 2e7:
        raise InputError(
            "These counts are too large to sum over. Use narrower bins or a smaller q."
        )
    series = values.astype(np.int64)

    def build(point: Floats) -> Inarma:
        shares = special.softmax(np.append(point[1 : 1 + p], 0.0))[:-1]
        return Inarma(
            values.mean() * math.exp(point[0]), tuple(shares), tuple(np.exp(point[1 + p :]))
        )

    def cost(point: Floats) -> float:
        return -log_likelihood(build(point), series) / len(series)

    starts = [np.array([-1.0, *[ar] * p, *[-1 - ar] * q]) for ar in (-2.0, 0.0)]
    options = {"method": "L-BFGS-B", "bounds": [(-15, 8)] * (1 + p + q), "options": {"ftol": 1e-11}}
    best = min((optimize.minimize(cost, start, **options) for start in starts), key=lambda r: r.fun)
    return InarmaFit(
        build(best.x), float(-best.fun * len(series)), bool(np.abs(best.jac).max() < 1e-3)
    )
