"""How a law, a curve or an immigration declares its place among the candidates of `compare`."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rhawkes_core.data.base import Data

Names = tuple[str, ...]


class CurveLayout(NamedTuple):
    """A curve laid over data, with the degrees of freedom that finding its form took."""

    curve: Any
    searched: float = 0.0


class Twins(NamedTuple):
    """Two candidates on one background. Each pair is for the one without offspring, then with.

    part: the immigration, or for a curve the curve.
    name: of the one without offspring. The other is "hawkes-" and this, or else `hawkes_name`.
    words: what goes between the braces of the `labels`.
    order: their places in the order of work, lowest first.
    contains: the candidates that are special cases.
    follows: if there are any, it is fitted only if one of these candidates is the best of the rest.
    needs: it is among the usual candidates only if this holds of the data.
    layouts: the curves to try in turn, where their form comes from the data.
    any_delay: it is also tried with the best other delay, if both beat the classical model.
    """

    part: Any
    name: str
    words: str
    order: tuple[float, float] = (math.inf, math.inf)
    contains: tuple[Names, Names] = ((), ())
    follows: tuple[Names, Names] = ((), ())
    needs: Callable[[Data], object] | None = None
    layouts: Callable[[Data], list[CurveLayout]] | None = None
    most_layouts: int | None = None
    labels: tuple[str, str] = ("Poisson ({})", "Hawkes ({})")
    hawkes_name: str = ""
    any_delay: bool = False

    def nesting(self) -> "Twins":
        """For a background of which a constant rate is a special case."""
        return self._replace(contains=(("poisson",), (self.name, "hawkes")))


class Role(NamedTuple):
    """A law as the delay of a candidate, or as the gap of two.

    name: of the candidate with offspring.
    words: the law's name in the labels.
    order: its place among the laws in this role, from 0 to 9.
    contains_poisson: whether a Poisson process counts as a special case.
    """

    name: str
    words: str
    order: float = 9
    contains_poisson: bool = False
