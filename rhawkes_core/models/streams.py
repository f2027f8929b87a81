"""One type of event: its immigration, and the excitation that all events bring it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rhawkes_core.curves.base import Curve
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models import changing
from rhawkes_core.numerics.arrays import Floats, Ints


class Link(NamedTuple):
    """Each event of stream `source` has Poisson(ratio) children, each after `delay`.

    With a `curve`, that is the ratio at the child's time, and `ratio` is only its long-run value.
    """

    source: int
    ratio: float
    delay: Distribution
    ratio_path: str
    delay_path: str
    curve: Curve | None = None

    def ratios(self, at: Floats) -> Floats | float:
        return self.curve.values(at) if self.curve else self.ratio

    def increments(self, sources: Sources, grid: Floats) -> Floats:
        if self.curve:
            return changing.increments(self.curve, self.delay, sources, grid)
        steps = self.delay.increments(sources, grid)
        steps *= self.ratio  # In place: with a million events, new arrays are most of the cost.
        return steps

    def mass(self, sources: Sources, runs: Runs) -> float:
        if self.curve:
            return changing.mass(self.curve, self.delay, sources, runs).value
        return self.ratio * self.delay.mass(sources, runs)[0]


@dataclass
class Stream:
    """Its intensity is the immigration's plus the excitation φ. `sources` has one per stream."""

    immigration: Immigration
    links: tuple[Link, ...]
    immigration_path: str

    @property
    def active_links(self) -> list[Link]:
        return [link for link in self.links if link.ratio != 0]

    @property
    def response_code(self) -> int:
        """By which compiled code knows the link function: 0 for none."""
        return 0

    @property
    def simulated(self) -> Immigration:
        """The immigration that a simulator runs."""
        return self.immigration

    def excitation(self, sources: list[Sources], at: Floats, bounds: Ints | None = None) -> Floats:
        """φ at the sorted times `at`, from the events strictly before each.

        With several runs, `bounds` says where each begins in `at`.
        """
        parts = [
            link.delay.density_sums(sources[link.source].toward(bounds), at)[0]
            for link in self.active_links
        ]
        for link, part in zip(self.active_links, parts, strict=True):
            part *= link.ratios(at)
        return _total(parts, len(at))

    def increments(
        self, sources: list[Sources], grid: Floats, bounds: Ints | None = None
    ) -> Floats:
        """The integral of φ up to each grid point from the one before. It holds all events."""
        parts = [
            link.increments(sources[link.source].toward(bounds), grid) for link in self.active_links
        ]
        return _total(parts, len(grid))

    def mass(self, sources: list[Sources], runs: Runs) -> float:
        """Φ, the integral of φ over the windows."""
        return sum(link.mass(sources[link.source], runs) for link in self.active_links)


def _total(parts: list[Floats], size: int) -> Floats:
    return sum(parts[1:], parts[0]) if parts else np.zeros(size)
