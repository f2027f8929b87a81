"""The array types that pass through the core."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def read_only(array: Floats) -> Floats:
    """A contiguous read-only view. numba would compile a second copy for writable arrays."""
    view = np.ascontiguousarray(array, dtype=float).view()
    view.flags.writeable = False
    return view
