"""Standard errors and intervals from the observed information, and what can be wrong with them."""

from typing import NamedTuple

import numpy as np
from scipy import special

from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.numerics.arrays import Bools, Floats

_FLAT = 1e-2
"""Curvature below this is a standard error above 10 on the log scale: no information at all."""


class Uncertainty(NamedTuple):
    """Each array has an entry per parameter; `spread` has a row per coordinate.

    spread @ spread.T is the covariance of the coordinates, flat directions left out.
    """

    errors: Floats
    lower: Floats
    upper: Floats
    flat: Bools
    spread: Floats


def uncertainty(coordinates: Coordinates, point: Floats, curvature: Floats) -> Uncertainty:
    """Wald intervals on the scale of the coordinates, so that they stay within the legal range."""
    inside = (point > coordinates.lower) & (point < coordinates.upper)
    strengths, directions = np.linalg.eigh(curvature * np.outer(inside, inside))
    firm = strengths > _FLAT
    spread = directions[:, firm] / np.sqrt(strengths[firm])
    loose = (directions[:, ~firm] ** 2).sum(axis=1) > 0.01

    values, jacobian = coordinates.values(point), coordinates.jacobian(point)
    flat = (jacobian[:, loose] != 0).any(axis=1)
    errors = np.where(flat, np.inf, np.linalg.norm(jacobian @ spread, axis=1))
    lower, upper = values.copy(), values.copy()
    for k in np.flatnonzero(coordinates.moves):
        value, margin = values[k], np.array([-NORMAL_95, NORMAL_95]) * errors[k]
        kind = coordinates.descriptions[k].kind
        with np.errstate(over="ignore", divide="ignore"):
            if kind == "real":
                lower[k], upper[k] = value + margin
            elif kind == "share":
                lower[k], upper[k] = special.expit(
                    special.logit(value) + margin / (value * (1 - value))
                )
            else:
                lower[k], upper[k] = value * np.exp(margin / value)
    return Uncertainty(errors, lower, upper, flat, spread)
