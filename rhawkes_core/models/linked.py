"""A stream whose intensity is a link function of the usual sum."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from rhawkes_core.data.runs import Runs, from_previous
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.linked_quadrature import (
    WEIGHTS,
    Pieces,
    cut_at_roots,
    first_pieces,
    refined,
)
from rhawkes_core.models.rectified import positive_integrals
from rhawkes_core.models.responses import RESPONSES, respond, response_slope
from rhawkes_core.models.streams import Stream
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Floats, Ints

_FLOOR = 0.01


@dataclass
class LinkedStream(Stream):
    """All of response(rate + sum) counts as excitation, so its immigration is Poisson(0)."""

    rate: float
    response: str

    @property
    def response_code(self) -> int:
        return 1 + RESPONSES.index(self.response)

    @property
    def _closed_form(self) -> bool:
        return self.response == "rectified" and all(link.delay.memoryless for link in self.links)

    @property
    def simulated(self) -> Immigration:
        """A simulator adds up the parts first, and then applies the link."""
        return Poisson(self.rate)

    def _total(self, sources: list[Sources], at: Floats, bounds: Ints | None) -> Floats:
        return self.rate + super().excitation(sources, at, bounds)

    def excitation(self, sources: list[Sources], at: Floats, bounds: Ints | None = None) -> Floats:
        return respond(self.response, self._total(sources, at, bounds))

    def mass(self, sources: list[Sources], runs: Runs) -> float:
        grid = runs.grid(sources[0].times)
        return float(self.increments(sources, grid.times, grid.bounds)[grid.counted].sum())

    def increments(
        self, sources: list[Sources], grid: Floats, bounds: Ints | None = None
    ) -> Floats:
        if self._closed_form:
            return np.maximum(self._factors @ self._positive_integrals(sources, grid, bounds), 0.0)
        pieces, areas = self._pieces(sources, grid, bounds)
        return np.bincount(pieces.owner, areas, len(grid)).astype(float)

    def with_gradient(self, sources: list[Sources], runs: Runs) -> tuple[float, dict[str, Floats]]:
        """For a search: the log-likelihood, and its derivatives by path."""
        times = sources[0].times
        rows = self._rows(sources, times, runs.bounds)[:, runs.later(times, runs.starts)]
        totals = self._factors @ rows
        # Below this, the logarithm goes on as a line. A search that strays to where an event is
        # impossible can then find its way back, and no peak lies so low.
        floor = _FLOOR * self.rate / max(len(totals), 1) if self.response == "rectified" else 1e-300
        intensities = np.maximum(respond(self.response, totals), floor)
        slopes, shortfall = response_slope(self.response, totals), 0.0
        if self.response == "rectified":
            slopes, shortfall = np.ones(len(totals)), (intensities - totals).sum() / floor
        mass, of_mass = self._mass_rows(sources, runs)
        value = float(np.log(intensities).sum() - shortfall - mass)
        net = rows @ (slopes / intensities) - of_mass
        gradient, first = {self.immigration_path: net[:1]}, 1
        for link in self.links:
            stop = first + 1 + link.delay.size
            gradient[link.ratio_path] = net[first : first + 1]
            gradient[link.delay_path] = link.ratio * net[first + 1 : stop]
            first = stop
        effort.spend(400 + 0.3 * len(times))
        return value, gradient

    def _rows(self, sources: list[Sources], at: Floats, bounds: Ints | None) -> Floats:
        """A row of ones; then for each link its sum, and that sum's derivatives."""
        aimed = sources[0].toward(bounds)
        sums = [link.delay.density_sums(aimed, at, True) for link in self.links]
        return np.vstack([np.ones(len(at)), *sums])

    @property
    def _factors(self) -> Floats:
        """What turns those rows into the link's argument."""
        parts = [[link.ratio] + [0.0] * link.delay.size for link in self.links]
        return np.concatenate([[self.rate], *parts])

    def _mass_rows(self, sources: list[Sources], runs: Runs) -> tuple[float, Floats]:
        """Over the windows: the integral of the intensity, and of each row times link′."""
        grid = runs.grid(sources[0].times)
        if self._closed_form:
            rows = self._positive_integrals(sources, grid.times, grid.bounds) @ grid.counted
            return float(self._factors @ rows), rows
        pieces, areas = self._pieces(sources, grid.times, grid.bounds)
        counted = grid.counted[pieces.owner]
        pieces = pieces.chosen(counted)
        rows = pieces.at_nodes(partial(self._rows, sources), grid.bounds)
        totals = np.tensordot(self._factors, rows, 1)
        if self.response == "rectified":  # An end may be a root, so the middle speaks for all.
            totals = totals[:, 2:3]
        weights = response_slope(self.response, totals) * WEIGHTS
        weights *= (pieces.right - pieces.left)[:, None]
        return float(areas[counted].sum()), np.tensordot(rows, weights, 2)

    def _positive_integrals(
        self, sources: list[Sources], grid: Floats, bounds: Ints | None
    ) -> Floats:
        starts = from_previous(grid, bounds)
        rows = self._rows(sources, np.nextafter(starts, np.inf), bounds)
        ratios = [link.ratio for link in self.links]
        means = [link.delay.expectation for link in self.links]
        sums = np.split(rows[1:], len(self.links))
        return positive_integrals(self.rate, ratios, means, sums, grid - starts)

    def _pieces(
        self, sources: list[Sources], grid: Floats, bounds: Ints | None
    ) -> tuple[Pieces, Floats]:
        pieces = first_pieces(grid, bounds, [link.delay.median for link in self.links])
        if self.response == "rectified":
            pieces = cut_at_roots(pieces, partial(self._total, sources), bounds)
        return refined(pieces, partial(self.excitation, sources), bounds)
