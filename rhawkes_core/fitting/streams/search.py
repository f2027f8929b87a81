"""The peak of one stream's term: a search over the delay alone, with the rest solved at each."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import Cost
from rhawkes_core.fitting.search import climb
from rhawkes_core.fitting.streams.concave import maximise
from rhawkes_core.fitting.streams.row import Designs, Row
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots
from rhawkes_core.progress import Progress, report

_SPACING = 4.0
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
        self, row: Row, held: frozenset[str], designs: Designs, idle: frozenset[str] = frozenset()
    ) -> None:
        self.row, self.held, self.designs, self.weights = row, held, designs, row.weights
        self.free = np.array([path not in held for path in list(slots(row))[: len(self.weights)]])
        still = frozenset(x.removeprefix("delay.") for x in held | idle if "delay." in x)
        data = designs.data
        super().__init__(Coordinates(row.delay, still, data), data, len(designs.places))
        self.start = self.coordinates.point(row.delay)

    @classmethod
    def of(
        cls, model: Model, data: Timed, sources: list[Sources], stream: int, fixed: frozenset[str]
    ) -> Self:
        row = Row.of(model, stream)
        held = frozenset(own for own, path in row.paths_in_model(stream).items() if path in fixed)
        return cls(row, held, Designs(model, data, sources, stream), row.idle)

    def evaluate(self, model: Distribution) -> tuple[float, Gradient]:
        design = self.designs.at(model)
        self.weights, _ = maximise(design.sums[0], design.masses[0], self.weights, self.free)
        value, gradient = design.with_gradient(self.weights)
        return value, {"": gradient["delay"]}

    def best(self) -> tuple[Row, float]:
        """The row at the highest peak, and its log-likelihood."""
        points = self._grid() if len(self.start) else []
        costs = np.array([self(point)[0] for point in points])
        around = np.pad(costs, 1, constant_values=np.inf)
        dips = (costs < around[:-2]) & (costs <= around[2:])
        lowest = costs.min(initial=np.inf)
        starts = [points[k] for k in np.flatnonzero(dips & (costs < lowest + _WITHIN_REACH))]
        if not starts or self(self.start)[0] < lowest:
            starts.append(self.start)
        peak = min((climb(self, start) for start in starts), key=lambda peak: peak.cost)
        self.check_possible(peak.cost)
        delay = self.coordinates.model(peak.point)
        value, _ = self.evaluate(delay)
        # A delay that no longer matters goes back to where the user had it.
        delay = delay if self.weights[1:].any() else self.row.delay
        return self.row.with_weights(self.weights, delay), value

    def _grid(self) -> list[Floats]:
        """From far below the mean gap of all events to far above this stream's own."""
        data, law = self.data, self.row.delay
        shortest = 0.01 * data.time_scale
        longest = max(min(100 * data.exposure / max(self.count, 1), data.end / 5), data.time_scale)
        count = 1 + int(np.ceil(np.log(longest / shortest) / np.log(_SPACING)))
        delays = np.geomspace(shortest, longest, count)
        return [self.coordinates.point(law.initial_guess(x).covering(data.end)) for x in delays]


def row_searches(
    model: Model, data: Timed, fixed: frozenset[str], progress: Progress
) -> Iterator[RowSearch]:
    sources = model.sources(data)
    for stream in range(len(sources)):
        report(progress, stream / len(sources))
        yield RowSearch.of(model, data, sources, stream, fixed)
