"""What a fit returns."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from rhawkes_core.curves.covariates import Covariates
from rhawkes_core.errors import InputError, names_in
from rhawkes_core.fitting.checked_intervals import checked_estimates, with_mean_weight
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.estimates import (
    FIXED,
    NO_EFFECT,
    Estimate,
    QuadraticFit,
    as_table,
    at_peak,
)
from rhawkes_core.fitting.notebook import as_html
from rhawkes_core.fitting.profile import profile_ends
from rhawkes_core.parameters import parts_of, slots
from rhawkes_core.progress import Progress, each


@dataclass(frozen=True, eq=False, repr=False)
class Fit(QuadraticFit):
    """A fitted model, as `fit` returns it. Read `warnings` before trusting the numbers.

    Attributes
    ----------
    model : the model at the estimates.
    events : the data that it was fitted to.
    degrees_of_freedom : the number of estimated parameters, as AIC and BIC count them.
    warnings : what casts doubt on the fit, in plain words.
    converged : whether the search reached a peak.
    method : as given to `fit`.
    fixed : the parameters that were held.
    history : for EM and MCEM, a row per iteration: each parameter, and for EM the log-likelihood.
    log_likelihood, aic, bic : they raise InputError for a model with no exact likelihood.
    covariance : of the estimates, by parameter. Its diagonal holds the squared standard errors.
    profiled : the parameters whose intervals took refits to find.

    References
    ----------
    Ogata (1978) gives the estimator's normal limit, on which the standard errors rest.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
    >>> fit = rh.fit(model, rh.simulate(model, 1000, seed=1))
    >>> row = fit.table().loc["branching_ratio"]
    >>> bool(row["lower_95"] < 0.6 < row["upper_95"])
    True
    """

    @property
    def aic(self) -> float:
        return 2 * self.degrees_of_freedom - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        count = max(self.events.size, 1)
        return self.degrees_of_freedom * math.log(count) - 2 * self.log_likelihood

    @property
    def covariance(self) -> pd.DataFrame:
        """The inverse of the observed information. A parameter with no error has no covariances."""
        coordinates, point, spread = self._neighbourhood
        errors = quick_table(self)["std_error"]
        rows = (coordinates.jacobian(point) @ spread) * np.isfinite(errors.to_numpy())[:, None]
        matrix = rows @ rows.T
        np.fill_diagonal(matrix, errors**2)
        return pd.DataFrame(matrix, errors.index, errors.index)

    @property
    def profiled(self) -> tuple[str, ...]:
        return self._checked[1]

    @cached_property
    def _checked(self) -> tuple[dict[str, Estimate], tuple[str, ...]]:
        return checked_estimates(self)

    def table(self) -> pd.DataFrame:
        """The estimates, with their standard errors and 95% intervals.

        Each is a profile-likelihood interval. Where the likelihood is far from a parabola, the
        first call has to refit many times to find it.

        Returns
        -------
        A row per parameter: estimate, std_error, lower_95, upper_95 and a note. The note
        "rough interval" marks a doubtful quadratic interval that could not be replaced.
        """
        return as_table(self._checked[0])

    def rate_ratios(self) -> pd.DataFrame:
        """For a model with Covariates: the factor by which each cause multiplies the immigrants.

        Returns
        -------
        A row per cause: rate_ratio, lower_95 and upper_95, for a rise of the cause by `per`. That
        is the step of a cause with two values, or else the power of 10 nearest to its spread.
        """
        curves, rows = parts_of(self.model, Covariates), {}
        if not curves:
            raise InputError("This model has no outside causes. Give Poisson a Covariates rate.")
        for path, curve in curves.items():
            for k, name in enumerate(curve.names):
                levels, spread = np.unique(curve.table.changes[:, k]), curve.table.spreads[k]
                per = float(np.ptp(levels) if len(levels) == 2 else 10 ** np.rint(np.log10(spread)))
                value, _, lower, upper, note = self._checked[0][f"{path}.effects[{k}]"]
                with np.errstate(over="ignore"):
                    ratios = np.exp(per * np.array([value, lower, upper]))
                rows[name if len(curves) == 1 else f"{path}: {name}"] = *ratios, per, note
        columns = ["rate_ratio", "lower_95", "upper_95", "per", "note"]
        return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="cause"), columns)

    def _heading(self) -> str:
        heading = f"Fit to {self.events.summary}"
        if self._log_likelihood is not None:
            heading += f": log-likelihood {self.log_likelihood:.4f}"
            heading += f", AIC {self.aic:.2f}, BIC {self.bic:.2f}"
        return heading

    def _remarks(self) -> list[str]:
        remarks = [f"Warning: {warning}" for warning in self.warnings]
        if constants := omori_words(self):
            remarks.insert(0, f"In Omori's law, {constants}.")
        return remarks

    def __repr__(self) -> str:
        table = self.table().to_string(float_format="{:.5g}".format)
        return "\n".join([self._heading(), table, *self._remarks()])

    def _repr_html_(self) -> str:
        return as_html(self._heading(), self.table(), self._remarks())


def quick_table(fit: Fit) -> pd.DataFrame:
    """`Fit.table()` with no refitting: every interval is quadratic, and a doubtful one is ROUGH."""
    return as_table(fit._estimates)


def check_fit(result: object) -> None:
    if not isinstance(result, Fit):
        raise InputError(f"Expected the result of fit(), but got {type(result).__name__}.")


def omori_words(fit: Fit) -> str:
    """Empty if the model has no such constants, or the data do not determine the delay."""
    constants, rows = fit.model.omori_constants(), fit._estimates
    if any(math.isinf(row.std_error) for path, row in rows.items() if path.startswith("delay.")):
        return ""
    names = {"K": "K", "c": "c", "p": "p", "alpha": "α"}
    words = ", ".join(f"{names[key]} = {constants[key]:.3g}" for key in names if key in constants)
    return (
        f"{words} from magnitude {constants['reference']:g}" if "reference" in constants else words
    )


def profile_intervals(
    fit: Fit, parameters: Iterable[str] | None = None, *, progress: Progress = None
) -> pd.DataFrame:
    """95% intervals: the values at which refitting the rest loses under 1.92 in log-likelihood.

    They are those of `Fit.table()`. Where that has a note in place of a finished interval, this
    follows the profile to its ends, however long it takes.

    Parameters
    ----------
    fit : a fit by "mle", "em" or "em-semi", to data of any shape.
    parameters : names as for `fixed` in `fit`. By default, every estimated parameter but a
        mixture's or histogram's weights.
    progress : called with the share of the work done.

    Returns
    -------
    A row per parameter: estimate, lower_95 and upper_95. An end that the data do not give is 0 or
    infinite.

    References
    ----------
    Wilks (1938) gives the chi-squared limit of the likelihood ratio.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
    >>> fit = rh.fit(model, rh.simulate(model, 200, seed=1))
    >>> estimate, lower, upper = rh.profile_intervals(fit, ["branching_ratio"]).iloc[0]
    >>> 0 < lower < estimate < upper < 1
    True
    """
    check_fit(fit)
    if not at_peak(fit):
        raise InputError('A profile needs the likelihood\'s peak. Fit with method="mle" first.')
    table, described = fit.table(), slots(fit.model)
    names = list(described) if parameters is None else names_in(parameters, "parameters")
    asked = fixed_paths(fit.model, names, held_too=False)
    paths = [
        path
        for path, slot in described.items()
        if path in asked
        and table.loc[path, "note"] not in (FIXED, NO_EFFECT)
        and slot.description.kind != "share"
    ]
    left = [path for path in paths if table.loc[path, "note"] and path not in fit.profiled]
    ends = each(lambda path: profile_ends(fit, path), left, progress)
    for path, found in zip(left, ends, strict=True):
        table.loc[path, ["lower_95", "upper_95"]] = with_mean_weight(fit, path, *found)
    return table.loc[paths, ["estimate", "lower_95", "upper_95"]]
