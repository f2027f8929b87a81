"""Sums over pairs of events, of weight · h(their lag) · s(their distance).

A pair in which either place is unknown has the background density at the child in place of s,
so that it counts as it would in time alone.
"""

from typing import NamedTuple

import numpy as np

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.compiled import compiled, evaluate
from rhawkes_core.numerics.threads import over_rows
from rhawkes_core.numerics.vector_math import choose, quick_exp
from rhawkes_core.space.kernels import Kernel

_BLOCK = 256
"""Parents are taken so many at a time, so that their terms stay in the fastest cache."""
_TIME, _X, _Y, _WEIGHT, _INVERSE_AREA, _EXCESS, _BACKGROUND, _FACTORS = range(8)

Laws = tuple[int, int, int, int, int]
"""The addresses of the delay's and the kernel's formula and coefficients; the delay's size."""


class Pairs(NamedTuple):
    """Each array has an entry per event.

    excess: its mark less the lowest.
    background: the density of immigrants at its place, or 1 if that is unknown.
    """

    delay: Distribution
    kernel: Kernel
    times: Floats
    places: Floats
    weights: Floats
    excess: Floats
    background: Floats

    def sums(self, factors: Floats) -> tuple[Floats, Floats, Floats]:
        """Over each event's possible parents. The rows of the first array are the sum and its
        derivatives by the delay's parameters, and those of the second its derivatives by the
        kernel's. In the third, each term is multiplied by its parent's entry in a row of `factors`.
        """
        laws, table, firsts = self._prepared(factors)
        out = np.zeros((4 + self.delay.size + len(factors), len(firsts)))
        over_rows(lambda a, b: _add_up(laws, table, firsts, a, b, out), _counts(firsts))
        in_time, in_space, weighted = np.split(out, [1 + self.delay.size, 4 + self.delay.size])
        return in_time, self.kernel.slopes(*in_space), weighted

    def parents(self, levels: Floats) -> tuple[Ints, Floats, Ints]:
        """Each event's likeliest parent, and its term. Then the parent at which the terms first
        add up to the event's level, or −1 if they never do."""
        laws, table, firsts = self._prepared(np.empty((0, len(levels))))
        chosen, terms = np.full((2, len(levels)), -1), np.zeros(len(levels))
        over_rows(
            lambda a, b: _choose(laws, table, firsts, a, b, levels, chosen, terms), _counts(firsts)
        )
        return chosen[0], terms, chosen[1]

    def _prepared(self, factors: Floats) -> tuple[Laws, Floats, Ints]:
        delay, kernel = self.delay, self.kernel
        laws = (
            *(delay.score_formula.address, delay.address),
            *(kernel.formula.address, kernel.coefficients.ctypes.data),
            delay.size,
        )
        own = self.weights, 1 / kernel.areas(self.excess), self.excess, self.background
        table = np.array([self.times, *self.places.T, *own, *factors])
        return laws, table, np.searchsorted(self.times, self.times - delay.reach)


def _counts(firsts: Ints) -> Ints:
    return np.arange(len(firsts)) - firsts


@compiled
def _fill(
    laws: Laws, table: Floats, i: int, first: int, count: int, work: Floats, scores: Floats
) -> None:
    """The terms of event i's parents from `first` on: all in work[0], and the placed in work[1].

    scores[0] and scores[1] get the delay's and the kernel's formula.
    """
    times, xs, ys = table[_TIME, first:], table[_X, first:], table[_Y, first:]
    weights, inverse_areas = table[_WEIGHT, first:], table[_INVERSE_AREA, first:]
    now, x, y, background = table[_TIME, i], table[_X, i], table[_Y, i], table[_BACKGROUND, i]
    terms, placed, known, in_time, in_space = work[0], work[1], work[2], scores[0], scores[1]
    for k in range(count):
        terms[k] = now - times[k]
    for k in range(count):
        u = ((xs[k] - x) ** 2 + (ys[k] - y) ** 2) * inverse_areas[k]
        known[k], placed[k] = choose(u >= 0, 1.0, 0.0), choose(u >= 0, u, 0.0)
    evaluate(laws[0], laws[1], terms, count, in_time)
    evaluate(laws[2], laws[3], placed, count, in_space)
    for k in range(count):
        power = in_time[k] + known[k] * in_space[k]
        height = weights[k] * choose(known[k] > 0, inverse_areas[k], background)
        terms[k] = height * choose(power > -600.0, quick_exp(power), 0.0)
    for k in range(count):
        placed[k] = terms[k] * known[k]


@compiled
def _dot(terms: Floats, factors: Floats, count: int) -> float:
    total = 0.0
    for k in range(count):
        total += terms[k] * factors[k]
    return total


@compiled
def _add_up(laws: Laws, table: Floats, firsts: Ints, start: int, stop: int, out: Floats) -> None:
    size = laws[4]
    work, scores = np.empty((3, _BLOCK)), np.empty((2, max(1 + size, 3) * _BLOCK))
    terms, placed, in_time, in_space = work[0], work[1], scores[0], scores[1]
    for i in range(start, stop):
        for first in range(firsts[i], i, _BLOCK):
            count = min(_BLOCK, i - first)
            _fill(laws, table, i, first, count, work, scores)
            by_area, by_shape = in_space[count:], in_space[2 * count :]
            excess = table[_EXCESS, first:]
            total = area = shape = growth = 0.0
            for k in range(count):
                total += terms[k]
                area += placed[k] * by_area[k]
                shape += placed[k] * by_shape[k]
                growth += placed[k] * by_area[k] * excess[k]
            out[0, i] += total
            out[size + 1, i] += area
            out[size + 2, i] += shape
            out[size + 3, i] += growth
            for row in range(1, size + 1):
                out[row, i] += _dot(terms, in_time[row * count :], count)
            for row in range(len(table) - _FACTORS):
                out[size + 4 + row, i] += _dot(terms, table[_FACTORS + row, first:], count)


@compiled
def _choose(
    laws: Laws,
    table: Floats,
    firsts: Ints,
    start: int,
    stop: int,
    levels: Floats,
    chosen: Ints,
    largest: Floats,
) -> None:
    work, scores = np.empty((3, _BLOCK)), np.empty((2, max(1 + laws[4], 3) * _BLOCK))
    for i in range(start, stop):
        left = levels[i]
        for first in range(firsts[i], i, _BLOCK):
            count = min(_BLOCK, i - first)
            _fill(laws, table, i, first, count, work, scores)
            for k in range(count):
                term = work[0, k]
                if term > largest[i]:
                    chosen[0, i], largest[i] = first + k, term
                if 0 <= left < term:
                    chosen[1, i] = first + k
                left -= term
