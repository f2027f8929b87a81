"""Sums of a smooth law with a long reach, in n log n time.

The sources are halved again and again into blocks. Seen from further off than it is wide, a block
is replaced by a few stand-ins at Chebyshev nodes, whose weights interpolate it (Fong and Darve
2009). Sixteen of them are good to about 1e-11 of the sum.
"""

import math

import numpy as np

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, evaluate
from rhawkes_core.numerics.vector_math import exp
from rhawkes_core.progress import pulse

_SMALLEST = 4
"""A block has 2 ** level sources, from this level upward."""
_AT_ONCE = 5000
"""So many sums are made between two chances to abandon the work."""


@compiled
def _stand_ins(times: Floats, weights: Floats, nodes: int) -> tuple[Floats, Floats, Ints]:
    """Their offsets from each block's first source, their weights, and where each level begins."""
    levels = max(int(math.log2(len(times))) + 1, _SMALLEST)
    begins = np.zeros(levels + 1, dtype=np.int64)
    for level in range(_SMALLEST, levels):
        begins[level + 1] = begins[level] + (len(times) >> level)
    offsets, loads = np.empty((begins[-1], nodes)), np.zeros((begins[-1], nodes))
    angles = math.pi * (np.arange(nodes) + 0.5) / nodes
    places, signs = (1 - np.cos(angles)) / 2, np.sin(angles) * (-1.0) ** np.arange(nodes)
    shares = np.empty(nodes)
    for level in range(_SMALLEST, levels):
        for block in range(len(times) >> level):
            row, first = begins[level] + block, block << level
            width = times[first + (1 << level) - 1] - times[first]
            for k in range(nodes):
                offsets[row, k] = places[k] * width
            # Above the smallest blocks, the stand-ins of the two halves are the sources.
            for j in range(1 << level if level == _SMALLEST else 2 * nodes):
                if level == _SMALLEST:
                    offset = times[first + j] - times[first]
                    load = weights[first + j] if len(weights) else 1.0
                else:
                    half, k = j // nodes, j % nodes
                    below = begins[level - 1] + 2 * block + half
                    offset = times[first + (half << level - 1)] - times[first] + offsets[below, k]
                    load = loads[below, k]
                total = 0.0
                for k in range(nodes):
                    apart = offset / width - places[k]
                    shares[k] = signs[k] / (apart if apart != 0 else 1e-100)
                    total += shares[k]
                for k in range(nodes):
                    loads[row, k] += load * shares[k] / total
    return offsets, loads, begins


def far_sums(
    formula: int,
    coefficients: int,
    times: Floats,
    weights: Floats,
    at: Floats,
    first: Ints,
    counts: Ints,
    nodes: int,
    out: Floats,
) -> None:
    """As `sums.window_sums`. A block that spans two runs is never used."""
    blocks = _stand_ins(times, weights, nodes)
    for start in range(0, len(at), _AT_ONCE):
        pulse()
        _sums(formula, coefficients, times, weights, at, first, counts, blocks, start, out)


@compiled
def _sums(
    formula: int,
    coefficients: int,
    times: Floats,
    weights: Floats,
    at: Floats,
    first: Ints,
    counts: Ints,
    blocks: tuple[Floats, Floats, Ints],
    start: int,
    out: Floats,
) -> None:
    offsets, loads, begins = blocks
    nodes = offsets.shape[1]
    capacity = counts.max() + nodes
    ages, factors, terms = np.empty(capacity), np.empty(capacity), np.empty(capacity * len(out))
    for i in range(start, min(start + _AT_ONCE, len(at))):
        stop, count = first[i] + counts[i], 0
        while stop > first[i]:
            level, age = _SMALLEST - 1, at[i] - times[stop - 1]
            while (
                stop & (2 << level) - 1 == 0
                and stop - (2 << level) >= first[i]
                and times[stop - 1] - times[stop - (2 << level)] <= age
            ):
                level += 1
            if level < _SMALLEST:
                stop -= 1
                ages[count], factors[count] = age, weights[stop] if len(weights) else 1.0
                count += 1
                continue
            stop -= 1 << level
            row, age = begins[level] + (stop >> level), at[i] - times[stop]
            for k in range(nodes):
                ages[count + k], factors[count + k] = age - offsets[row, k], loads[row, k]
            count += nodes
        evaluate(formula, coefficients, ages, count, terms)
        for k in range(count):
            factors[k] *= exp(terms[k])
            terms[k] = 1.0
        for row in range(len(out)):
            total, slopes = 0.0, terms[row * count :]
            for k in range(count):
                total += factors[k] * slopes[k]
            out[row, i] = total
        out[0, i] = max(out[0, i], 0.0)
