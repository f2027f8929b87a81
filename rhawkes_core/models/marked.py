"""The marked renewal Hawkes process (Stindl 2019, chapter 6)."""

from dataclasses import KW_ONLY, dataclass
from typing import Self

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.models.base import timed
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marking import Marked, scored
from rhawkes_core.models.marks import Impact, MarkLaw
from rhawkes_core.models.normaliser import normaliser_warnings
from rhawkes_core.parameters import part


@dataclass(frozen=True)
class MarkedHawkes(OneStream, Marked):
    """A Hawkes process in which an event's mark weights its number of children.

    The weights have a mean of 1, so `branching_ratio` keeps its meaning.

    Parameters
    ----------
    immigration, branching_ratio, delay : as in Hawkes.
    impact : AffineImpact or ExponentialImpact.
    marks : ParetoMarks or GutenbergRichter, whose likelihood is then added to that of the times.
        With None, marks of any kind will do, and forecasts reuse them at random. Such a model
        cannot be simulated.
    typical_mark, lowest_mark : with no law, the mark whose weight is 1, and the one that marks are
        counted from. Every fit sets them afresh from its events. Without them they are taken from
        whichever events the model is given, so that the intensity depends on later marks too.

    References
    ----------
    Stindl (2019), thesis, chapter 6. Ogata (1988), Statistical models for earthquake occurrences
    and residual analysis for point processes.

    Examples
    --------
    >>> parts = rh.Poisson(1), 0.5, rh.Exponential(1), rh.ExponentialImpact(1)
    >>> model = rh.MarkedHawkes(*parts, typical_mark=4, lowest_mark=3)
    >>> rh.intensity(model, rh.Events([1.0], 5, marks=[5.0]), [2.0]).round(3)
    array([1.5])
    """

    impact: Impact = part()
    marks: MarkLaw | None = None
    _: KW_ONLY
    typical_mark: float | None = None
    lowest_mark: float | None = None

    label = "Marked Hawkes"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_marks()

    @property
    def caption(self) -> str:
        return f"{super().caption}. Impact of the marks: {self.impact.label}"

    @property
    def idle(self) -> tuple[str, ...]:
        return () if self.branching_ratio else ("impact",)

    def sources(self, events: Timed) -> list[Sources]:
        return [Sources(events.times, self.weights_of(events), events.runs.bounds)]

    def initial_guess(self, data: Data, delay: float) -> Self:
        return super().initial_guess(data, delay)._with_guessed_marks(data)

    def mark_warnings(self, data: Data, ratio_error: float) -> list[str]:
        events = timed(self, data)
        marks = self._marks_of(events)
        if self.marks:
            return self.marks.warnings(marks[scored(events)])
        if self.branching_ratio == 0 or self.ratio_curve:
            return []
        return normaliser_warnings(self._weights(marks)[0], ratio_error / self.branching_ratio)

    def omori_constants(self, reference: float | None = None) -> dict[str, float]:
        lowest = self.marks.lowest if self.marks else self.lowest_mark
        if not super().omori_constants():
            return {}
        if lowest is None:
            raise InputError(
                "K depends on the marks' mean weight, which this model does not know. "
                "Fit it, or give its marks a law."
            )
        mark = lowest if reference is None else finite_number(reference, "The reference magnitude")
        (weight,), _ = self._weights(np.array([mark]))
        constants = self.delay.omori_constants(self.branching_ratio * weight)
        return constants | self.impact.constants(mark) if constants else {}
