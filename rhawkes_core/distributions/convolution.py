"""Convolution with a law on an even grid, and the integral equations built on it."""

import numpy as np

from rhawkes_core.distributions.formulas import WaitingTime
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.compiled import compiled

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)
_SHORT = 2048
"""So many steps are solved quickest one by one."""


def _mean_survival(law: WaitingTime, edges: Floats) -> Floats:
    points = edges[:-1, None] + np.diff(edges)[:, None] * (_NODES + 1) / 2
    return np.einsum("kn,n->k", law.survival(points), _WEIGHTS / 2)


def lattice(law: WaitingTime, grid: Floats) -> Floats:
    """The law's mass at each grid point, each wait being shared between its two neighbours.

    That keeps the mean, even of a law that is far shorter than one step.
    """
    step = grid[1]
    survival = _mean_survival(law, np.append(grid, grid[-1] + step))
    graded = np.append(0.0, np.geomspace(1e-9, 1, 120)) * step
    survival[0] = (_mean_survival(law, graded) * np.diff(graded)).sum() / step
    return -np.diff(survival, prepend=1.0)


def solve_renewal_equation(forcing: Floats, ratio: float, law: WaitingTime, grid: Floats) -> Floats:
    """M = forcing + ratio · M ∗ dF, for a function M that starts at 0. The error is O(step²)."""
    weights = ratio * lattice(law, grid)
    if weights[0] >= 1:
        return np.where(grid > 0, np.inf, 0.0)
    solution = np.array(forcing, dtype=float)
    _solve(weights, solution)
    return solution


def _solve(weights: Floats, solution: Floats) -> None:
    """In place, by halves: one Fourier transform gives all that the first adds to the second."""
    count, half = len(solution), len(solution) // 2
    if count <= _SHORT:
        _substitute(weights[:count][::-1].copy(), solution)
        return
    _solve(weights, solution[:half])
    size = 1 << count.bit_length()
    first = np.fft.rfft(np.minimum(solution[:half], 1e280), size)
    solution[half:] += np.fft.irfft(first * np.fft.rfft(weights[:count], size))[half:count]
    _solve(weights, solution[half:])


@compiled
def _substitute(reversed_weights: Floats, solution: Floats) -> None:
    last = len(solution) - 1
    for n in range(len(solution)):
        weights, total = reversed_weights[last - n :], solution[n]
        for k in range(n):
            total += weights[k] * solution[k]
        solution[n] = min(total / (1 - reversed_weights[last]), 1e300)


def convolved(values: Floats, law: WaitingTime, grid: Floats) -> Floats:
    """values ∗ dF, for values that start at 0."""
    return np.convolve(values, lattice(law, grid))[: len(grid)]
