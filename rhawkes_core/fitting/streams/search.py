"""The peak of one stream's term: a search over the delay alone, with the rest solved at each."""

import math
from collections.abc import Collection, Iterator
from typing import Self

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.fitting.climbing import Peak, Trails, climb, newton
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import Cost
from rhawkes_core.fitting.row import Designs, Row
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.parameters import slots

_SPACING = math.log(5)
"""Between the delays that are tried first."""
_WITHIN_REACH = 3
"""In log-likelihood. The grid can miss a peak's top by about this much."""


class RowCost(Cost[Row]):
    """Over all of a row's free parameters."""

    def __init__(self, row: Row, held: frozenset[str], designs: Designs) -> None:
        super().__init__(Coordinates(row, held, designs.data), designs.data, len(designs.places))
        self.designs = designs

    def evaluate(self, model: Row) -> tuple[float, Gradient]:
        return self.designs.at(model.delay).with_gradient(model.weights)


class RowSearch(Cost[Distribution]):
    """Over the delay. Since the rest is at its top, the derivative by the delay is all there is."""

    def __init__(
        self, designs: Designs, delay: Coordinates[Distribution], weights: Floats, free: Bools
    ) -> None:
        super().__init__(delay, designs.data, len(designs.places))
        self.designs, self.weights, self.free = designs, weights, free
        self.start = delay.point(delay.template)

    @classmethod
    def of(cls, model: Model, designs: Designs, fixed: Collection[str]) -> Self:
        stream = model.streams[designs.stream]
        link, ratios = stream.links[0], [link.ratio for link in stream.links]
        paths = [f"{stream.immigration_path}.rate", *(link.ratio_path for link in stream.links)]
        still = [
            x for x in slots(link.delay) if f"{link.delay_path}.{x}" in fixed or not any(ratios)
        ]
        delay = Coordinates(link.delay, frozenset(still), designs.data)
        free = np.array([path not in fixed for path in paths])
        return cls(designs, delay, np.array([stream.immigration.mean_rate, *ratios]), free)

    def evaluate(self, model: Distribution) -> tuple[float, Gradient]:
        value, slopes = self.designs.at(model).top(self.weights, self.free)
        return value, {"": slopes[len(self.weights) :]}

    @property
    def poisson(self) -> float:
        """The log-likelihood with no offspring."""
        return self.count * (math.log(max(self.count, 1) / self.data.exposure) - 1)

    def peaks(self) -> list[Peak]:
        """Those that may be the highest, highest first."""
        grid = [Peak(point, *self(point)) for point in self._grid()]
        costs = [math.inf, *(each.cost for each in grid), math.inf]
        lowest = min(costs)
        dips = [k for k in range(len(grid)) if costs[k] > costs[k + 1] <= costs[k + 2]]
        found = [self._above(grid, k) for k in dips if grid[k].cost < lowest + _WITHIN_REACH]
        if len(self.start) > 1 and len(self.weights) == 2:
            # A law's shape has peaks that the grid does not show. One stream can afford to look.
            trails = Trails(len(self.start), found)
            found += [climb(self, each.point, trails) for each in grid[::2]]
        is_covered = len(self.start) == 1 and grid[0].point < self.start < grid[-1].point
        if not found or (not is_covered and self(self.start)[0] < min(x.cost for x in found)):
            found.append(climb(self, self.start))
        return sorted(found, key=lambda peak: peak.cost)

    def _above(self, grid: list[Peak], place: int) -> Peak:
        """With one parameter, the neighbours on the grid give the curvature."""
        here, before, after = grid[place], grid[max(place - 1, 0)], grid[place : place + 2][-1]
        if len(here.point) > 1 or not before.slope[0] < 0 < after.slope[0]:
            return climb(self, here.point)
        other = before if here.slope[0] > 0 else after
        width, rise = float(other.point[0] - here.point[0]), other.cost - here.cost
        bend = (6 * rise / width - 4 * here.slope - 2 * other.slope) / width  # That of a cubic.
        return newton(self, here, bend[None])

    def values_at(self, peak: Peak) -> Floats:
        """The rate, the ratios, and the delay's parameters."""
        values = self.coordinates.values(peak.point)
        self.evaluate(self.coordinates.build(values))
        return np.concatenate([self.weights, values])

    def best(self) -> tuple[Row, float]:
        """The row at the highest peak, and its log-likelihood."""
        peak = self.peaks()[0]
        self.check_possible(peak.cost)
        self.evaluate(delay := self.coordinates.model(peak.point))
        rate, *ratios = self.weights.tolist()
        # A delay that no longer matters goes back to where the user had it.
        row = Row(rate, tuple(ratios), delay if any(ratios) else self.coordinates.template)
        return row, self.log_likelihood(peak.cost)

    def _grid(self) -> list[Floats]:
        """From far below the mean gap of all events to far above this stream's own."""
        data, coordinates = self.data, self.coordinates
        if len(self.start) == 0:
            return []
        shortest = min(0.01 * data.time_scale, data.short_gap)
        longest = max(min(100 * data.exposure / max(self.count, 1), data.end / 5), data.time_scale)
        law = coordinates.template
        first, last = (
            coordinates.point(law.initial_guess(x).covering(data.end)) for x in (shortest, longest)
        )
        steps = math.ceil(math.log(longest / shortest) / _SPACING)
        return list(first + np.arange(steps + 1)[:, None] * ((last - first) / steps))


def row_searches(model: Model, data: Timed, fixed: Collection[str]) -> Iterator[RowSearch]:
    sources = model.sources(data)
    for stream in range(len(sources)):
        yield RowSearch.of(model, Designs(model, data, sources, stream), fixed)
