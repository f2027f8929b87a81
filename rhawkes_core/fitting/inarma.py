"""The exact likelihood of an INARMA series, its peak, and what follows from it."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.errors import InputError, finite_array, whole_number
from rhawkes_core.fitting.result import BOUNDARY, FLAT
from rhawkes_core.models.inarma import Inarma
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.numerics.deferred import optimize
from rhawkes_core.seeds import Seed, generator

LARGEST_AR, LARGEST_MA = 5, 2
_NO_STEPS = np.empty((0, 0))
_ZERO = 1e-3
"""A coefficient below this has only crept toward 0."""


@compiled
def _forward(
    counts: Ints, pushes: Floats, rate: float, ma: Floats, factorials: Floats, steps: Floats
) -> tuple[float, Floats]:
    """The forward recursion over the last two innovations, each at most its bin's count.

    It returns the log-likelihood and their final chances. If `steps` has rows, they get each bin's
    chance of a smaller count and of its own count, given the past.
    """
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
                for fewer in range(count if len(steps) else 0):
                    weight = fewer * math.log(rate + mean) - factorials[fewer]
                    steps[0, now] += chances[last, before] * math.exp(weight - rate - mean)
        mass = max(following.sum(), 1e-300)
        if len(steps):
            steps[1, now] = mass
        total, chances = total + math.log(mass), following / mass + 1e-300
    return total, chances


def _filtered(parts: Floats, p: int, counts: Ints, steps: Floats) -> tuple[float, Floats]:
    """`parts` holds the rate, the p ar coefficients, and the ma coefficients."""
    pushes = np.convolve(counts, [0.0, *parts[1 : 1 + p]])[: len(counts)]
    factorials = special.gammaln(np.arange(counts.max() + 1) + 1.0)
    return _forward(counts, pushes, parts[0], np.append(parts[1 + p :], (0, 0)), factorials, steps)


def _parts(model: Inarma) -> Floats:
    return np.array([model.rate, *model.ar, *model.ma])


def log_likelihood(model: Inarma, counts: Ints) -> float:
    """Exact, for a series that starts empty."""
    return _filtered(_parts(model), len(model.ar), counts, _NO_STEPS)[0]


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
        model, parts = self.model, _parts(self.model)
        free = np.append(True, parts[1:] > _ZERO)

        def height(shift: Floats) -> float:
            return _filtered(parts * np.exp(shift), len(model.ar), self._counts, _NO_STEPS)[0]

        steps = 1e-3 * np.eye(len(parts))[free]
        bends = [
            [height(a - b) + height(b - a) - height(a + b) - height(-a - b) for b in steps]
            for a in steps
        ]
        strengths, directions = np.linalg.eigh(np.array(bends) / 4e-6)
        spreads = np.full(len(parts), np.inf)
        spreads[free] = np.sqrt(directions**2 @ (1 / np.maximum(strengths, 1e-12)))
        spreads[spreads > 10] = np.inf
        lower, upper = parts * np.exp(np.outer([-NORMAL_95, NORMAL_95], spreads))
        # Near 0, an interval on the log scale would have a huge upper end.
        is_weak = np.append(False, NORMAL_95 * spreads[1:] > 1)
        columns = {
            "estimate": parts,
            "std_error": parts * spreads,
            "lower_95": np.where(is_weak, 0.0, lower),
            "upper_95": np.where(is_weak, parts * (1 + NORMAL_95 * spreads), upper),
            "note": np.where(free, np.where(np.isinf(spreads), FLAT, ""), BOUNDARY),
        }
        names = [f"{x}[{k}]" for x in ("ar", "ma") for k in range(len(getattr(model, x)))]
        return pd.DataFrame(columns, pd.Index(["rate", *names], name="parameter"))

    def residuals(self, seed: Seed = 0) -> Floats:
        """One for each bin, independent and uniform on (0, 1) if the model is right.

        Each is a random point in the step that the bin's distribution function, given the past,
        takes at its count (Brockwell 2007).
        """
        steps = np.zeros((2, len(self._counts)))
        _filtered(_parts(self.model), len(self.model.ar), self._counts, steps)
        return np.minimum(steps[0] + generator(seed).random(len(self._counts)) * steps[1], 1.0)

    def forecast(self, bins: int, paths: int = 1000, seed: Seed = None) -> Ints:
        """Counts in the next bins, a row per path, at the estimated parameters."""
        bins, paths = whole_number(bins, "`bins`"), whole_number(paths, "The number of paths")
        model, rng, p = self.model, generator(seed), len(self.model.ar)
        chances = _filtered(_parts(model), p, self._counts, _NO_STEPS)[1]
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
        build(best.x),
        float(-best.fun * len(series)),
        bool(np.abs(best.jac).max() < 1e-3),
        _counts=series,
    )
