"""Fit an INARMA series, and what follows from the fit."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from rhawkes_core.curves.base import RATE
from rhawkes_core.data.counts import Counts
from rhawkes_core.errors import InputError, finite_array, whole_number
from rhawkes_core.fitting.climbing import climb, newton
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.estimates import as_table, estimates_at, marked_rough
from rhawkes_core.fitting.objective import Cost
from rhawkes_core.fitting.search import distinct
from rhawkes_core.likelihood.inarma import bin_chances, last_innovations, with_gradient
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.inarma import COEFFICIENT, Inarma
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import Component, parameter, slots
from rhawkes_core.seeds import Seed, generator

LARGEST_AR, LARGEST_MA = 5, 2
_ZERO = 1e-3
"""A coefficient below this has only crept toward 0."""
_LIMITS = math.exp(-15), math.exp(8)


@dataclass(frozen=True)
class _Stationary(Component):
    """What the search moves. With one more share beside them, the ar coefficients sum below 1."""

    rate: float = parameter(replace(RATE, limits=_LIMITS))
    ar: tuple[float, ...] = parameter(replace(COEFFICIENT, kind="share", limits=_LIMITS), 1)
    ma: tuple[float, ...] = parameter(replace(COEFFICIENT, limits=_LIMITS), 1, default=())

    @property
    def series(self) -> Inarma:
        return Inarma(self.rate, self.ar[:-1], self.ma)


class _SeriesCost(Cost):
    def __init__(self, template: Inarma | _Stationary, held: frozenset[str], counts: Ints) -> None:
        data = Counts(counts, 1.0)
        super().__init__(Coordinates(template, held, data), data, len(counts))
        self.counts = counts

    def evaluate(self, model: Inarma | _Stationary) -> tuple[float, Gradient]:
        return with_gradient(model.series if isinstance(model, _Stationary) else model, self.counts)


@dataclass(frozen=True)
class InarmaFit:
    """The result of `fit_inarma`.

    Attributes
    ----------
    model : the fitted Inarma.
    log_likelihood, aic : at the estimate.
    converged : whether the search reached a peak.
    table, residuals, forecast : methods, for the counts that were fitted.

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
    _counts: Ints = field(
        kw_only=True, default_factory=lambda: np.zeros(1, np.int64), repr=False, compare=False
    )

    @property
    def aic(self) -> float:
        return 2 * (1 + len(self.model.ar) + len(self.model.ma) - self.log_likelihood)

    def table(self) -> pd.DataFrame:
        """The estimates, with standard errors from the observed information and 95% intervals."""
        values = {path: slot.value for path, slot in slots(self.model).items()}
        zeros = frozenset(path for path in values.keys() - {"rate"} if values[path] <= _ZERO)
        cost, none = _SeriesCost(self.model, zeros, self._counts), frozenset[str]()
        point = cost.coordinates.point(self.model)
        curvature = cost.curvature(point, cost(point)[1])
        estimates, _ = estimates_at(cost.coordinates, point, curvature, none, zeros, none)
        return as_table(marked_rough(self.model, estimates))

    def residuals(self, seed: Seed = 0) -> Floats:
        """One for each bin, independent and uniform on (0, 1) if the model is right.

        Each is a random point in the step that the bin's distribution function, given the past,
        takes at its count (Brockwell 2007).
        """
        below, own = bin_chances(self.model, self._counts)
        return np.minimum(below + generator(seed).random(len(own)) * own, 1.0)

    def forecast(self, bins: int, paths: int = 1000, seed: Seed = None) -> Ints:
        """Counts in the next bins, a row per path, at the estimated parameters."""
        bins, paths = whole_number(bins, "`bins`"), whole_number(paths, "The number of paths")
        model, rng, p = self.model, generator(seed), len(self.model.ar)
        chances = last_innovations(model, self._counts)
        drawn = rng.choice(chances.size, paths, p=chances.ravel() / chances.sum())
        last, before = np.unravel_index(drawn, chances.shape)
        ma, counts = (*model.ma, 0.0, 0.0), np.zeros((paths, p + bins), dtype=np.int64)
        counts[:, :p] = self._counts[len(self._counts) - p :]
        for now in range(bins):
            mean = counts[:, now : now + p] @ model.ar[::-1] + ma[0] * last + ma[1] * before
            last, before = rng.poisson(model.rate, paths), last
            counts[:, p + now] = last + rng.poisson(mean)
        return counts[:, p:]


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
    starts = [
        _Stationary(
            values.mean() / math.e, tuple(special.softmax([ar] * p + [0])), (math.exp(-1 - ar),) * q
        )
        for ar in (-2.0, 0.0)
    ]
    cost = _SeriesCost(starts[0], frozenset(), series)
    best = distinct([climb(cost, cost.coordinates.point(start)) for start in starts])[0]
    best = newton(cost, best, cost.curvature(best.point, best.slope))
    converged = bool(np.abs(best.slope).max() < 1e-3 * len(series))
    model = cost.coordinates.model(best.point).series
    return InarmaFit(model, cost.log_likelihood(best.cost), converged, _counts=series)
