"""The arithmetic of one step of a search. With a few parameters, NumPy's overhead would be all."""

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled

_DAMPING = 0.1
"""Where the cost bends the wrong way, the curvature along the last step shrinks to this share."""


@compiled
def _solve(curvature: Floats, free: Ints, size: int, root: Floats, x: Floats) -> None:
    """By Cholesky's method, within the `free` rows and columns. x comes in as the right side."""
    for i in range(size):
        for j in range(i + 1):
            total = curvature[free[i], free[j]]
            for k in range(j):
                total -= root[i, k] * root[j, k]
            if j < i:
                root[i, j] = total / root[j, j]
                x[i] -= root[i, j] * x[j]
            else:  # A flat direction gets a long step and not an infinite one.
                root[i, i] = np.sqrt(max(total, 1e-13 * curvature[free[i], free[i]], 1e-100))
        x[i] /= root[i, i]
    for i in range(size - 1, -1, -1):
        x[i] /= root[i, i]
        for j in range(i):
            x[j] -= root[i, j] * x[i]


@compiled
def bounded_step(
    curvature: Floats, slope: Floats, point: Floats, lower: Floats, upper: Floats, step: Floats
) -> float:
    """Toward the bottom of a parabola. It returns the fall that the slope promises for the step.

    A coordinate that meets its limit stays there, and the others go on.
    """
    free, size = np.empty(len(point), np.int64), 0
    root, way = np.empty((len(point), len(point))), np.empty(len(point))
    for k in range(len(point)):
        step[k] = 0.0
        if (point[k] > lower[k] or slope[k] < 0) and (point[k] < upper[k] or slope[k] > 0):
            free[size], size = k, size + 1
    while size:
        for i in range(size):
            way[i] = -slope[free[i]]
            for k in range(len(point)):
                way[i] -= curvature[free[i], k] * step[k]
        _solve(curvature, free, size, root, way)
        share = 1.0
        for i in range(size):
            k = free[i]
            room = (upper[k] if way[i] > 0 else lower[k]) - point[k] - step[k]
            root[i, i] = abs(room / way[i]) if way[i] else np.inf
            share = min(share, root[i, i])
        kept = 0
        for i in range(size):
            k = free[i]
            if root[i, i] > share:
                step[k], free[kept], kept = step[k] + share * way[i], k, kept + 1
            else:
                step[k] = (upper[k] if way[i] > 0 else lower[k]) - point[k]
        size = kept if share < 1 else 0
    promised = 0.0
    for k in range(len(point)):
        promised -= step[k] * slope[k]
    return promised


@compiled
def quasi_newton_step(
    given: Floats,
    rescale: bool,
    points: Floats,
    slopes: Floats,
    lower: Floats,
    upper: Floats,
    longest: float,
    step: Floats,
) -> float:
    """The step from the last of the points, and the fall that it promises.

    The `given` curvature learns from each earlier step by the BFGS formula, with Powell's damping.
    With `rescale` it is only a guess, whose size is taken from the latest step (Nocedal 1980).
    """
    size, factor = len(step), 1.0
    curvature, pushed, turned = np.empty((size, size)), np.empty(size), np.empty(size)
    for n in range(1, len(points) if rescale else 0):
        bend = guessed = 0.0
        for i in range(size):
            moved = points[n, i] - points[n - 1, i]
            bend += moved * (slopes[n, i] - slopes[n - 1, i])
            guessed += moved * given[i, i] * moved
        factor = bend / guessed if bend > 0 else 0.3 * factor
    for i in range(size):
        for j in range(size):
            curvature[i, j] = factor * given[i, j]
    for n in range(1, len(points)):
        bend = guessed = 0.0
        for i in range(size):
            step[i], turned[i] = points[n, i] - points[n - 1, i], slopes[n, i] - slopes[n - 1, i]
        for i in range(size):
            pushed[i] = 0.0
            for j in range(size):
                pushed[i] += curvature[i, j] * step[j]
            bend, guessed = bend + step[i] * turned[i], guessed + step[i] * pushed[i]
        if bend <= 0:
            share = (1 - _DAMPING) * guessed / (guessed - bend)
            for i in range(size):
                turned[i] = share * turned[i] + (1 - share) * pushed[i]
            bend = _DAMPING * guessed
        for i in range(size if guessed > 0 else 0):
            for j in range(size):
                curvature[i, j] += turned[i] * turned[j] / bend - pushed[i] * pushed[j] / guessed
    promised = bounded_step(curvature, slopes[-1], points[-1], lower, upper, step)
    excess = 1.0
    for i in range(size):
        excess = max(excess, abs(step[i]) / longest)
    for i in range(size):
        step[i] /= excess
    return promised / excess
