"""The step of the grid on which times were recorded.

The number of decimals does not tell: minutes written in days never end. So the step is found
from the gaps alone, which also makes it independent of the unit and the origin.
"""

import numpy as np

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.cells.kinds import sample_rows

SLACK = 0.02
"""How far from a whole number of steps a gap may lie, since the file rounded it again."""
FALSE_ALARM = 1e-3


def find_resolution(distinct: np.ndarray, dated: bool) -> float | None:
    """The step for sorted, distinct ticks. None if they lie on no grid."""
    if len(distinct) < 2:
        return None
    whole = distinct.dtype.kind == "i"
    gaps = np.diff(distinct.view(np.uint64) if whole else distinct)
    noise = 0.0 if whole else 2 * float(np.spacing(np.abs(distinct).max()))
    sample = np.sort(gaps)[sample_rows(len(gaps))].astype(float)
    # Coarse grids are the usual case, and far cheaper to try.
    step = _largest_step(sample, noise, 100) or _largest_step(sample, noise, 100_000)
    if not whole:
        return step
    divisor = float(np.gcd.reduce(gaps))
    if step is None:
        return divisor if dated else None
    exact = divisor * round(step / divisor)
    return exact if abs(exact - step) < 1e-3 * step else step


def _largest_step(gaps: Floats, noise: float, most_parts: int) -> float | None:
    """Tries each equal part of a short gap on the sorted gaps, sharpening it along the way."""
    if len(gaps) == 1:
        return float(gaps[0])
    # A few rows may be recorded more finely than the rest; the shortest gap may be one of theirs.
    allowed = len(gaps) // 20
    bases = np.unique(gaps[[0, 2 * allowed]])
    steps = np.tile(np.arange(1.0, most_parts + 1), len(bases))
    length = np.repeat(bases, most_parts)
    # Few gaps fit some grid by chance, unless the fit has to be very close.
    slack = 0.5 * (FALSE_ALARM / steps**2) ** (1 / (len(gaps) - 1 - allowed))
    misses = np.zeros(len(steps))
    for gap in gaps:
        step = length / steps
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            count = np.rint(gap / step)
            margin = np.minimum(SLACK * step, slack * step + noise * (1 + count / steps))
            fits = (count > 0) & (np.abs(gap - count * step) <= margin) & (step > 8 * noise)
        length, steps = length + gap * fits, steps + np.where(fits, count, 0)
        misses = misses + ~fits
        alive = misses <= allowed
        if not alive.any():
            return None
        length, steps, slack, misses = (array[alive] for array in (length, steps, slack, misses))
    return float((length / steps).max())
