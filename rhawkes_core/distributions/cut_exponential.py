"""The function exp(growth · x) from 0 to a width, in forms that hold at a growth of 0 too."""

import numpy as np
from scipy import special

from rhawkes_core.numerics.arrays import Floats


def area(growth: float, width: Floats | float) -> Floats:
    """Its integral."""
    return width * special.exprel(growth * width)


def mean_place(growth: float, width: Floats | float) -> Floats:
    """The mean of x under it, which is the derivative of log `area` by the growth."""
    y = np.asarray(growth * width)
    small = np.abs(y) < 1e-2
    safe = np.where(small, 1.0, y)
    share = np.where(small, 1 / 2 + y / 12 - y**3 / 720, (1 / special.exprel(-safe) - 1) / safe)
    return width * share
