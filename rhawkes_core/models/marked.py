"""The marked renewal Hawkes process (Stindl 2019, chapter 6)."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.events import Events
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError
from rhawkes_core.models.base import timed
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marks import AffineImpact, Impact, ParetoMarks
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import part


@dataclass(frozen=True)
class MarkedHawkes(OneStream):
    """A Hawkes process in which an event's mark weights its number of children.

    The weights have a mean of 1, so `branching_ratio` keeps its meaning.

    impact: AffineImpact or ExponentialImpact.
    marks: ParetoMarks, whose likelihood is then added to that of the times. With None, marks of
        any kind will do: they are counted from the smallest, the mean weight is taken over the
        events themselves, and forecasts reuse them at random. Such a model cannot be simulated.
    """

    impact: Impact = part()
    marks: ParetoMarks | None = None

    label = "Marked Hawkes"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.impact, Impact):
            raise InputError(
                f"The impact must be AffineImpact or ExponentialImpact, not {self.impact!r}."
            )
        if not isinstance(self.marks, ParetoMarks | None):
            raise InputError(f"The marks' law must be ParetoMarks or None, not {self.marks!r}.")
        if self.marks and not isinstance(self.impact, AffineImpact):
            raise InputError("Pareto marks give an exponential impact no mean. Use AffineImpact.")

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
        if self.marks and (marks < 0).any():
            raise InputError("Pareto marks cannot be negative. Give the excesses over a threshold.")
        return marks

    def _weights(self, marks: Floats) -> tuple[Floats, dict[str, Floats]]:
        """The weights, and their derivatives (a row for each parameter) by path."""
        if self.marks is None:
            if len(marks) == 0:
                return marks, {}
            raw, slopes = self.impact.raw(marks, marks.min(), marks.max())
            weights = raw / raw.mean()
            return weights, {"impact": np.array([(slopes - weights * slopes.mean()) / raw.mean()])}
        (raw, slopes), norm = (
            self.impact.raw(marks, 0.0, np.inf),
            1 + self.impact.slope * self.marks.mean,
        )
        weights = raw / norm
        by_law = np.outer(self.marks.mean_gradient, -weights * self.impact.slope / norm)
        return weights, {
            "impact": np.array([(slopes - weights * self.marks.mean) / norm]),
            "marks": by_law,
        }

    def sources(self, events: Timed) -> list[Sources]:
        return [Sources(events.times, self._weights(self._marks_of(events))[0], events.runs.bounds)]

    def weight_gradient(self, events: Timed) -> dict[str, Floats]:
        return self._weights(self._marks_of(events))[1]

    def mark_term(self, events: Timed) -> tuple[float, Floats]:
        if self.marks is None:
            return 0.0, np.empty(0)
        scored = events.runs.later(events.times, events.runs.starts)
        return self.marks.term(self._marks_of(events), events.runs.firsts, scored)

    def mark_hazards(self, events: Timed) -> Floats:
        if self.marks is None:
            raise InputError("This model has no law for its marks, so they have no residuals.")
        marks, runs = self._marks_of(events), events.runs
        hazards = self.marks.hazards(marks, self.marks.previous(marks, runs.firsts))
        return hazards[runs.later(events.times, runs.starts)]

    def draw_marks(self, count: int, seed: int, past: Events | None) -> tuple[Floats, Floats]:
        rng, seen = (
            np.random.default_rng([seed, 1]),
            np.empty(0) if past is None else self._marks_of(past),
        )
        if self.marks:
            marks = self.marks.draw(count, seen[-1] if len(seen) else self.marks.mean, rng)
            return marks, self._weights(marks)[0]
        if len(seen) == 0:
            raise InputError(
                "With no law for its marks this model cannot be simulated. Give ParetoMarks."
            )
        chosen = (rng.random(count) * len(seen)).astype(int)
        return seen[chosen], self._weights(seen)[0][chosen]

    def initial_guess(self, data: Data, delay: float) -> Self:
        marks = self._marks_of(timed(self, data))
        impact = replace(self.impact, slope=0.5 / (marks.std() or 1.0))
        law = self.marks and self.marks.initial_guess(marks)
        return replace(super().initial_guess(data, delay), impact=impact, marks=law)
