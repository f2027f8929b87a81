"""The marked renewal Hawkes process (Stindl 2019, chapter 6)."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.events import Events
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.models.base import timed
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marks import Impact, MarkLaw, Weights
from rhawkes_core.models.normaliser import normaliser_warnings
from rhawkes_core.numerics.arrays import Bools, Floats
from rhawkes_core.parameters import part


@dataclass(frozen=True)
class MarkedHawkes(OneStream):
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
        if not isinstance(self.impact, Impact):
            raise InputError(
                f"The impact must be AffineImpact or ExponentialImpact, not {self.impact!r}."
            )
        if not isinstance(self.marks, MarkLaw | None):
            raise InputError(
                f"The marks' law must be ParetoMarks, GutenbergRichter or None, not {self.marks!r}."
            )
        if self.marks:
            self.marks.check_impact(self.impact)
            # The law gives the weights their mean, also where it is put into a fitted model.
            object.__setattr__(self, "typical_mark", None)
            object.__setattr__(self, "lowest_mark", None)
        if (self.typical_mark is None) != (self.lowest_mark is None):
            raise InputError("Give both `typical_mark` and `lowest_mark`, or neither.")
        if self.typical_mark is not None:
            typical = finite_number(self.typical_mark, "`typical_mark`")
            lowest = finite_number(self.lowest_mark, "`lowest_mark`")
            if typical < lowest:
                raise InputError("`typical_mark` cannot lie below `lowest_mark`. Swap them.")
            object.__setattr__(self, "typical_mark", typical)
            object.__setattr__(self, "lowest_mark", lowest)

    @property
    def caption(self) -> str:
        return f"{super().caption}. Impact of the marks: {self.impact.label}"

    @property
    def idle(self) -> tuple[str, ...]:
        return () if self.branching_ratio else ("impact",)

    def _marks_of(self, events: Timed) -> Floats:
        if events.marks is None and len(events.times):
            raise InputError(
                "These events have no marks. Give Events(..., marks=...), or read a mark column."
            )
        marks = np.empty(0) if events.marks is None else events.marks
        if self.marks:
            self.marks.check_marks(marks)
        return marks

    def _weights(self, marks: Floats) -> Weights:
        if self.marks:
            return self.marks.weights(self.impact, marks)
        if len(marks) == 0:
            return marks, {}
        if self.typical_mark is None or self.lowest_mark is None:
            raw, slopes = self.impact.raw(marks, marks.min(), marks.max())
            norm, norm_slope = raw.mean(), slopes.mean()
        else:
            pivots = self.lowest_mark, self.typical_mark
            with np.errstate(over="ignore"):
                raw, slopes = self.impact.raw(marks, *pivots)
            (norm,), (norm_slope,) = self.impact.raw(np.array([self.typical_mark]), *pivots)
            if raw.max() > 1e130:
                raise InputError(
                    f"A mark of {marks.max():g} is too far above this model's typical mark "
                    f"({self.typical_mark:g}) to weight. Give marks in the unit it was fitted in."
                )
        weights = raw / norm
        return weights, {"impact": np.array([(slopes - weights * norm_slope) / norm])}

    def sources(self, events: Timed) -> list[Sources]:
        return [Sources(events.times, self._weights(self._marks_of(events))[0], events.runs.bounds)]

    def weight_gradient(self, events: Timed) -> dict[str, Floats]:
        return self._weights(self._marks_of(events))[1]

    def mark_term(self, events: Timed) -> tuple[float, Floats]:
        if self.marks is None:
            return 0.0, np.empty(0)
        return self.marks.term(self._marks_of(events), events.runs.firsts, _scored(events))

    def mark_hazards(self, events: Timed) -> Floats:
        if self.marks is None:
            raise InputError("This model has no law for its marks, so they have no residuals.")
        marks = self._marks_of(events)
        return self.marks.residual_hazards(marks, events.runs.firsts, _scored(events))

    def draw_marks(self, count: int, seed: int, past: Events | None) -> tuple[Floats, Floats]:
        rng = np.random.default_rng([seed, 1])
        seen = np.empty(0) if past is None else self._marks_of(past)
        if self.marks:
            marks = self.marks.draw_after(seen, count, rng)
            return marks, self._weights(marks)[0]
        if len(seen) == 0:
            raise InputError(
                "With no law for its marks this model cannot be simulated. "
                "Give ParetoMarks, or GutenbergRichter for magnitudes."
            )
        chosen = (rng.random(count) * len(seen)).astype(int)
        return seen[chosen], self._weights(seen)[0][chosen]

    def initial_guess(self, data: Data, delay: float) -> Self:
        marks = self._marks_of(timed(self, data))
        impact = replace(self.impact, slope=0.5 / (marks.std() or 1.0))
        law = self.marks and self.marks.initial_guess(marks)
        guess = super().initial_guess(data, delay)
        return replace(guess, impact=impact, marks=law, typical_mark=None, lowest_mark=None)

    def before_fit(self, data: Data) -> Self:
        """The normaliser has to follow the slope, for η to stay the mean number of children."""
        events = timed(self, data)
        law = self.marks and self.marks.settled(self._marks_of(events)[_scored(events)])
        return replace(self, marks=law, typical_mark=None, lowest_mark=None)

    def after_fit(self, data: Data) -> Self:
        if self.marks:
            return self
        marks = self._marks_of(timed(self, data))
        return replace(self, typical_mark=self.impact.typical(marks), lowest_mark=marks.min())

    def mark_warnings(self, data: Data, ratio_error: float) -> list[str]:
        events = timed(self, data)
        marks = self._marks_of(events)
        if self.marks:
            return self.marks.warnings(marks[_scored(events)])
        if self.branching_ratio == 0:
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


def _scored(events: Timed) -> slice | Bools:
    return events.runs.later(events.times, events.runs.starts)
