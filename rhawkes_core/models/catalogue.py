"""The immigrations and delays on offer, each by a short name that is stable enough for a URL."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.distributions import families
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.immigration import kinds
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.parameters import with_defaults


@cache
def delays() -> dict[str, Distribution]:
    return {family.slug: with_defaults(family) for family in families()}


@cache
def immigrations() -> dict[str, Immigration]:
    return {each.variant: each for kind in kinds() for each in kind.examples()}


class Candidate(NamedTuple):
    """A model to fit, with the parameters that it holds fixed.

    contains: the candidates that are special cases of this one.
    """

    label: str
    model: Hawkes
    fixed: tuple[str, ...] = ()
    contains: tuple[str, ...] = ()

    def suits(self, data: Data) -> bool:
        immigration = self.model.immigration
        cycles = {"poisson-periodic": data.daily_cycle, "poisson-weekly": data.weekly_cycle}
        has_form = isinstance(data, Timed) or immigration.bin_rate is not None
        return has_form and bool(cycles.get(immigration.variant, True))

    def start(self, data: Data) -> Hawkes:
        """The model with its breaks, span or period laid over these data."""
        immigration = self.model.initial_guess(data, data.time_scale).immigration
        return replace(self.model, immigration=immigration)


@cache
def candidates() -> dict[str, Candidate]:
    """The usual suspects, simplest first."""

    def make(label: str, immigration: str, delay: str | None, *contains: str) -> Candidate:
        law = delays()[delay or "exponential"]
        model = Hawkes(immigrations()[immigration], 0.5 if delay else 0.0, law)
        return Candidate(label, model, () if delay else ("branching_ratio",), contains)

    weibull, gamma = "renewal-weibull", "renewal-gamma"
    return {
        "poisson": make("Poisson", "poisson", None),
        weibull: make("Renewal (Weibull)", weibull, None, "poisson"),
        gamma: make("Renewal (gamma)", gamma, None, "poisson"),
        "hawkes": make("Hawkes (exponential)", "poisson", "exponential", "poisson"),
        "hawkes-power-law": make("Hawkes (power law)", "poisson", "power-law", "poisson"),
        "hawkes-weibull": make(
            "Renewal Hawkes (Weibull)", weibull, "exponential", weibull, "hawkes"
        ),
        "hawkes-gamma": make("Renewal Hawkes (gamma)", gamma, "exponential", gamma, "hawkes"),
        "neyman-scott": make("Neyman–Scott", "bursts", None, "poisson"),
        "arma": make(
            "ARMA (bursts and offspring)", "bursts", "exponential", "neyman-scott", "hawkes"
        ),
        "trend": make("Poisson (trend)", "poisson-trend", None, "poisson"),
        "steps": make("Poisson (3 steps)", "poisson-steps", None, "poisson"),
        "hawkes-trend": make("Hawkes (trend)", "poisson-trend", "exponential", "trend", "hawkes"),
        "hawkes-steps": make("Hawkes (3 steps)", "poisson-steps", "exponential", "steps", "hawkes"),
        "hawkes-smooth": make("Hawkes (smooth)", "poisson-smooth", "exponential", "hawkes"),
        "hawkes-daily": make("Hawkes (time of day)", "poisson-periodic", "exponential", "hawkes"),
        "hawkes-weekly": make("Hawkes (weekdays)", "poisson-weekly", "exponential", "hawkes"),
        "hawkes-sinusoid": make("Hawkes (sinusoid)", "poisson-sinusoid", "exponential"),
    }
