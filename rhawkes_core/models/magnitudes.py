"""Earthquake magnitudes: the Gutenberg–Richter law, and the step that they are rounded to."""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.distributions.cut_exponential import area, mean_place
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.models.marks import ExponentialImpact, Impact, MarkLaw, Weights
from rhawkes_core.notes import Note
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.parameters import Parameter, parameter

LOG_10 = math.log(10)
WIDEST_RANGE = 100

_STEPS = (1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02, 0.01)
_SLACK = 1e-3
"""In steps. It lets magnitudes through that were once stored in single precision."""


def _on_grid(offsets: Floats, step: float) -> Bools:
    return np.abs(offsets / step - np.rint(offsets / step)) < _SLACK


def rounding_step(magnitudes: Floats) -> float:
    """The coarsest usual step that all of them lie apart by, or 0 if there is none."""
    distinct = np.unique(magnitudes)
    if len(distinct) < 3:
        return 0.0
    return next((step for step in _STEPS if _on_grid(distinct - distinct[0], step).all()), 0.0)


def _limit(label: str, symbol: str, text: str, default: float) -> Parameter:
    return Parameter(label, symbol, text, (-2, 10), default, kind="real", fitted=False)


@dataclass(frozen=True)
class GutenbergRichter(MarkLaw):
    """Independent magnitudes, each unit of which is 10 ** b times rarer than the one below.

    With ExponentialImpact and an Omori delay it makes the ETAS model.

    Parameters
    ----------
    b : the slope of the law. Most catalogues have about 1.
    minimum, maximum : the range, which a fit does not estimate. History may lie outside it.
    step : what the magnitudes are rounded to, counted from `minimum`; 0 if they are not. With None
        a fit finds it, and moves `minimum` up to the first value that can occur. Until then None
        is like 0.

    References
    ----------
    Gutenberg and Richter (1944), Frequency of earthquakes in California.
    Ogata (1988), Statistical models for earthquake occurrences and residual analysis for point
    processes.

    Examples
    --------
    >>> law = rh.GutenbergRichter(b=1, minimum=3, maximum=8, step=0.1)
    >>> delay, impact = rh.Omori(1.1, 0.01, 1000), rh.ExponentialImpact(1.2)
    >>> etas = rh.MarkedHawkes(rh.Poisson(1), 0.5, delay, impact, law)
    >>> float(rh.simulate(etas, 100, seed=1).marks.min())
    3.0
    """

    b: float = parameter(
        Parameter(
            "b-value",
            "b",
            "Each unit of magnitude is 10 to this power times rarer.",
            (0.5, 2),
            1.0,
            limits=(1e-3, 100),
        )
    )
    minimum: float = parameter(_limit("lowest magnitude", "M₀", "None is smaller.", 3.0))
    maximum: float = parameter(_limit("highest magnitude", "M₁", "None is larger.", 8.0))
    step: float | None = field(default=None, kw_only=True)

    label = "Gutenberg–Richter"
    slug = "gutenberg-richter"

    def __post_init__(self) -> None:
        super().__post_init__()
        width = self.maximum - self.minimum
        if not 0 < width <= WIDEST_RANGE:
            raise InputError(
                f"The maximum magnitude ({self.maximum:g}) must lie above the minimum "
                f"({self.minimum:g}), by at most {WIDEST_RANGE}. Give a range such as 3 to 8."
            )
        if self.step is not None:
            step = finite_number(self.step, "The magnitudes' step")
            if step != 0 and not 1e-6 <= step <= width * (1 + 1e-9):
                raise InputError(
                    f"The magnitudes' step ({step:g}) must be 0, or lie between 1e-6 and their "
                    "range. Give what they are rounded to, such as 0.1."
                )
            object.__setattr__(self, "step", step)

    @property
    def lowest(self) -> float:
        return self.minimum

    @property
    def _decay(self) -> float:
        return self.b * LOG_10

    @property
    def _width(self) -> float:
        """A rounded magnitude is an exact one from a range this wide, rounded down."""
        if not self.step:
            return self.maximum - self.minimum
        return self.step * (math.floor((self.maximum - self.minimum) / self.step + _SLACK) + 1)

    def _log_total(self, growth: float) -> tuple[float, float]:
        """log ∫ exp(growth · excess), or of step times its sum; and the derivative by growth."""
        width, step = self._width, self.step or 0.0
        total = max(growth, 0.0) * (width - step) + math.log(area(-abs(growth), width))
        if step:
            total -= math.log(area(-abs(growth), step) / step)
        return total, float(mean_place(growth, width) - mean_place(growth, step))

    def check_impact(self, impact: Impact) -> None:
        if not isinstance(impact, ExponentialImpact):
            raise InputError("Magnitudes are logarithms of size. Use ExponentialImpact with them.")

    def _weighting(self, slope: float) -> tuple[float, float, float]:
        """log E exp(slope · excess), and the mean excess with and without that weight."""
        weighted, weighted_mean = self._log_total(slope - self._decay)
        plain, mean = self._log_total(-self._decay)
        return weighted - plain, weighted_mean, mean

    def weights(self, impact: Impact, marks: Floats) -> Weights:
        log_mean, weighted_mean, mean = self._weighting(impact.slope)
        excess = marks - self.minimum
        exponents = impact.slope * excess - log_mean
        if exponents.max(initial=0.0) > 300:
            raise InputError(
                f"A mark of {marks.max():g} is too far above the maximum magnitude "
                f"({self.maximum:g}) to weight. Check that the marks are magnitudes."
            )
        weights = np.exp(exponents)
        by_slope, by_b = weights * (excess - weighted_mean), weights * (weighted_mean - mean)
        return weights, {"impact": by_slope[None], "marks": LOG_10 * by_b[None]}

    def _excess(self, marks: Floats) -> Floats:
        """How far above the minimum these marks lie, which must be ones that the law can give."""
        excess, slack = marks - self.minimum, _SLACK * (self.step or 1e-3)
        if excess.min(initial=0.0) < -slack:
            raise InputError(
                f"A magnitude of {marks.min():g} lies below the law's minimum ({self.minimum:g}). "
                "Leave out the smaller events, or lower the minimum."
            )
        if marks.max(initial=self.minimum) > self.maximum + slack:
            raise InputError(
                f"A magnitude of {marks.max():g} lies above the law's maximum ({self.maximum:g}). "
                "Raise the maximum, or start the window after that event."
            )
        if self.step and not (on_grid := _on_grid(excess, self.step)).all():
            raise InputError(
                f"A magnitude of {marks[~on_grid][0]:g} is not {self.minimum:g} plus a "
                f"multiple of the step {self.step:g}.",
                Advice.ANY_STEP,
            )
        return np.maximum(excess, 0.0)

    def term(self, marks: Floats, firsts: Ints, scored: slice | Bools) -> tuple[float, Floats]:
        """Rounded magnitudes get their chance over the step, which compares with a density."""
        excess = self._excess(marks[scored])
        log_total, mean = self._log_total(-self._decay)
        value = -self._decay * excess.sum() - len(excess) * log_total
        return float(value), np.array([LOG_10 * (len(excess) * mean - excess.sum())])

    def residual_hazards(self, marks: Floats, firsts: Ints, scored: slice | Bools) -> Floats:
        """A rounded magnitude takes a random place within its step, the same on every call."""
        excess = self._excess(marks[scored])
        if self.step:
            excess += self._quantile(np.random.default_rng(1944).random(len(excess)), self.step)
        rest = np.maximum(self._width - excess, 1e-12)
        return self._decay * excess - np.log(
            area(-self._decay, rest) / area(-self._decay, self._width)
        )

    def _quantile(self, levels: Floats, width: float) -> Floats:
        return -np.log1p(levels * math.expm1(-self._decay * width)) / self._decay

    def draw_after(self, seen: Floats, count: int, rng: np.random.Generator) -> Floats:
        excess = self._quantile(rng.random(count), self._width)
        if not self.step:
            return self.minimum + excess
        return np.round(self.minimum + self.step * np.floor(excess / self.step), 10)

    def initial_guess(self, marks: Floats) -> Self:
        return replace(self, b=1.0)

    def settled(self, marks: Floats) -> Self:
        law = self
        if self.step is None:
            law = replace(self, step=0.0)
            law._excess(marks)
            if step := rounding_step(marks):
                lowest = round(float(marks.min()), 5)
                below = math.floor((lowest - self.minimum) / step + _SLACK)
                law = replace(self, minimum=round(lowest - below * step, 10), step=step)
        law._excess(marks)
        return law

    def warnings(self, marks: Floats) -> list[str]:
        found: list[str] = []
        step = self.step or 0.0
        tenths = np.count_nonzero(_on_grid(marks, 0.1))
        by_chance = len(marks) * max(step / 0.1, 2 * _SLACK)
        if step < 0.1 and tenths > by_chance + 0.1 * len(marks) + 4 * math.sqrt(by_chance):
            found.append(
                Note(
                    f"{tenths / len(marks):.0%} of the magnitudes are multiples of 0.1, but the "
                    "law takes them as finer than that, which biases b.",
                    Advice.TENTHS,
                )
            )
        elif not step and (rounded := rounding_step(marks)) > 0.01:
            found.append(
                Note(
                    f"The magnitudes are rounded to {rounded:g}, but the law takes them as exact, "
                    "which biases b.",
                    Advice.ANY_STEP,
                )
            )
        # The smallest of n magnitudes exceeds the minimum by x with a chance below exp(−nβx).
        if len(marks) * self._decay * (marks.min() - self.minimum) > 9:
            found.append(
                f"The smallest magnitude is {marks.min():g}, well above the law's minimum of "
                f"{self.minimum:g}, so b is too low. Raise the minimum."
            )
        return found
