"""A stream whose intensity is a link function of the usual sum, integrated by quadrature."""

from dataclasses import dataclass

import numpy as np

from rhawkes_core.data.runs import Runs, from_previous
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Arrivals
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.responses import RESPONSES, respond
from rhawkes_core.models.streams import Stream
from rhawkes_core.numerics.arrays import Bools, Floats, Ints

# Lobatto's rule holds both ends of a piece, so no kink can hide between an end and a node.
_NODES = (1 + np.array([-1, -((3 / 7) ** 0.5), 0, (3 / 7) ** 0.5, 1])) / 2
_WEIGHTS = np.array([9, 49, 64, 49, 9]) / 180
_FIRST_CUTS = np.array([0, 0.5, 1, 2, 4, 16, np.inf])
"""In median delays after an event, so that a short delay is not stepped over."""
_MOST_HALVINGS = 40
TOLERANCE = 1e-11


@dataclass
class LinkedStream(Stream):
    """All of response(rate + sum) counts as excitation, so its immigration is Poisson(0)."""

    rate: float
    response: str

    @property
    def response_code(self) -> int:
        return 1 + RESPONSES.index(self.response)

    def arrivals(self, end: float) -> Arrivals:
        """A simulator adds up the parts first, and then applies the link."""
        return Poisson(self.rate).arrivals(end)

    def excitation(self, sources: list[Sources], at: Floats, bounds: Ints | None = None) -> Floats:
        return respond(self.response, self.rate + super().excitation(sources, at, bounds))

    def mass(self, sources: list[Sources], runs: Runs) -> float:
        grid = runs.grid(sources[0].times)
        return float(self.increments(sources, grid.times, grid.bounds)[grid.counted].sum())

    def increments(
        self, sources: list[Sources], grid: Floats, bounds: Ints | None = None
    ) -> Floats:
        def areas(left: Floats, right: Floats) -> Floats:
            """Of pieces in order of time, within the steps of the grid that `owner` names."""
            points = left[:, None] + (right - left)[:, None] * _NODES
            points[:, 0], points[:, -1] = np.minimum(np.nextafter(left, np.inf), right), right
            points = np.clip(points, points[:, :1], points[:, -1:])
            cuts = None if bounds is None else len(_NODES) * np.searchsorted(owner, bounds)
            values = self.excitation(sources, points.ravel(), cuts).reshape(points.shape)
            return (right - left) * (values @ _WEIGHTS)

        starts = from_previous(grid, bounds)
        cuts = np.minimum(starts[:, None] + self.links[0].delay.median * _FIRST_CUTS, grid[:, None])
        left, right = cuts[:, :-1].ravel(), cuts[:, 1:].ravel()
        owner = np.repeat(np.arange(len(grid)), len(_FIRST_CUTS) - 1)
        left, right, owner = left[left < right], right[left < right], owner[left < right]
        whole, totals = areas(left, right), np.zeros(len(grid))
        for halvings in range(1, _MOST_HALVINGS + 1):
            middle = (left + right) / 2
            first, second = areas(left, middle), areas(middle, right)
            rough = np.abs(first + second - whole) > TOLERANCE * (1 + whole)
            rough &= halvings < _MOST_HALVINGS
            totals += np.bincount(owner[~rough], (first + second)[~rough], len(grid))
            if not rough.any():
                break
            left, right = _in_turn(left, middle, rough), _in_turn(middle, right, rough)
            whole, owner = _in_turn(first, second, rough), np.repeat(owner[rough], 2)
        return totals


def _in_turn(first: Floats, second: Floats, chosen: Bools) -> Floats:
    return np.column_stack([first[chosen], second[chosen]]).ravel()
