"""Runs that differ in their rates, and rise and fall together.

On the clock of the shared curve's integral, each run has a constant rate with a mean of 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

import numpy as np

from rhawkes_core import curves
from rhawkes_core.curves.base import RATE, Curve
from rhawkes_core.curves.table import RateTable, tabulate
from rhawkes_core.data.base import Data
from rhawkes_core.immigration.base import Arrivals, Observed, Posterior
from rhawkes_core.immigration.own_rates import SPREAD, Grouped, OwnRates, Passes
from rhawkes_core.immigration.rated import Rated
from rhawkes_core.listings import Twins
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import parameter


@dataclass(frozen=True)
class OwnMultiples(Rated, Grouped):
    """Poisson immigrants whose rate in each sequence is its own multiple of one shared curve.

    Parameters
    ----------
    rate : the mean rate over the sequences, as in Poisson.
    spread : the standard deviation of the multiples, which follow a gamma law with a mean of 1.

    References
    ----------
    Andersen, Borgan, Gill and Keiding (1993), on frailty.

    Examples
    --------
    >>> rh.OwnMultiples(rh.Steps((5,), (1, 3)), spread=0.5).averaged(0, 10).mean_rate
    2.0
    """

    rate: float | Curve = parameter(RATE)
    spread: float = parameter(SPREAD)

    label = "A multiple for each group"
    slug = "own-multiples"

    @classmethod
    def examples(cls) -> list[Self]:
        return [cls(curve, SPREAD.default) for curve in curves.examples()]

    @classmethod
    def twins(cls) -> list[Twins]:
        """They are fitted only for the best of the curves."""
        return [
            Twins(
                cls(pair.part, SPREAD.default),
                f"{pair.name}-{cls.slug}",
                f"{pair.words}, a multiple for each group",
                follows=((pair.name,), (pair.name,)),
                needs=partial(_suits, pair),
                layouts=pair.layouts,
                most_layouts=pair.most_layouts,
            )
            for pair in curves.twins()
        ]

    def _heights(self, times: Floats) -> Floats:
        return np.maximum(self.curve.values(times), 1e-100)

    def _on_its_clock(self, observed: Observed) -> Observed:
        runs = observed.runs._replace(ends=self.curve.integral(observed.runs.ends))
        excitation = observed.excitation / self._heights(observed.times)
        return Observed(self.curve.integral(observed.times), excitation, runs, observed.opened)

    def term(self, observed: Observed) -> float:
        passes = Passes(OwnRates(1.0, self.spread), self._on_its_clock(observed))
        return passes.term + float(np.log(self._heights(observed.times)).sum())

    def posterior(self, observed: Observed) -> Posterior:
        law, heights = OwnRates(1.0, self.spread), self._heights(observed.times)
        passes = Passes(law, self._on_its_clock(observed))
        chances, by_push, by_leaving = passes.backward()
        immigrants = np.maximum(1 - by_push * passes.observed.excitation, 0.0)
        multiples = (chances * passes.rates).sum(axis=1)
        by_curve = self.curve.value_gradient(observed.times, immigrants / heights)
        by_curve -= self.curve.integral_gradient(observed.runs.ends, multiples)
        gradient = np.append(by_curve, law.gradient(passes.logs, chances, by_leaving)[1])
        term = passes.term + float(np.log(heights).sum())
        return Posterior(term, gradient, by_push / heights, immigrants)

    def watch(self, observed: Observed, at: Floats, bounds: Ints | None) -> tuple[Floats, Floats]:
        passes = Passes(OwnRates(1.0, self.spread), self._on_its_clock(observed))
        silence, multiples = passes.watch(observed, at, bounds, self.curve.integral(at))
        return silence, multiples * self.curve.values(at)

    def arrivals(  # type: ignore[override]
        self, end: float, count: int, rng: np.random.Generator, past: Observed | None = None
    ) -> Iterator[Arrivals]:
        table = tabulate(self.curve, end, past.end if past else 0.0)
        for multiple, _ in OwnRates(1.0, self.spread).draw(
            count, rng, past and self._on_its_clock(past)
        ):
            yield Arrivals(RateTable(table.knots, multiple * table.rates), renews=False)

    @property
    def mean_rate(self) -> float:
        return self.immigrant_rate

    def initial_guess(self, rate: float, data: Data, delay: float) -> Self:
        return replace(self, rate=self.initial_rate(rate, data), spread=0.7)

    def mean_count(self, grid: Floats) -> Floats:
        return self.curve.integral(grid)


def _suits(pair: Twins, data: Data) -> bool:
    return len(data.each_run) > 1 and (pair.needs is None or bool(pair.needs(data)))
