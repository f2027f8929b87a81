"""The array types that pass through the core."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def read_only(array: Floats) -> Floats:
    """A contiguous read-only view. numba would compile a second copy for writable arrays."""
    if (flags := array.flags).c_contiguous and not flags.writeable and array.dtype == float:
        return array
    view = np.ascontiguousarray(array, dtype=float).view()
    view.flags.writeable = False
    return view


def separate(times: Floats, end: float) -> Floats:
    """Parts sorted times in [0, end] that one float cannot tell apart, by the least possible."""
    if len(times) == 0:
        return times
    # Floats from 0 upward are ordered as their bits are, and neighbours differ by 1.
    rank = np.arange(len(times))
    bits = np.maximum.accumulate((np.maximum(times, 0.0) + 0.0).view(np.int64) - rank)
    ceiling = np.array(end).view(np.int64) - rank[-1]
    return (np.minimum(bits, ceiling) + rank).view(np.float64)
