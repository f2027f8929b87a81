"""The immigrations and delays on offer, each by a short name that is stable enough for a URL."""

from functools import cache
from typing import NamedTuple

from rhawkes_core.distributions import families
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.immigration import kinds
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.model import Hawkes
from rhawkes_core.parameters import with_defaults


@cache
def delays() -> dict[str, Distribution]:
    return {family.slug(): with_defaults(family) for family in families()}


@cache
def immigrations() -> dict[str, Immigration]:
    return {each.variant: each for kind in kinds() for each in kind.examples()}


class Candidate(NamedTuple):
    """A model to fit, with the parameters that it holds fixed."""

    label: str
    model: Hawkes
    fixed: tuple[str, ...] = ()


@cache
def candidates() -> dict[str, Candidate]:
    """The usual suspects, simplest first."""

    def make(label: str, immigration: str, delay: str | None) -> Candidate:
        model = Hawkes(
            immigrations()[immigration], 0.5 * bool(delay), delays()[delay or "exponential"]
        )
        return Candidate(label, model, () if delay else ("branching_ratio",))

    return {
        "poisson": make("Poisson", "poisson", None),
        "renewal": make("Renewal (Weibull)", "renewal-weibull", None),
        "renewal-gamma": make("Renewal (gamma)", "renewal-gamma", None),
        "hawkes": make("Hawkes (exponential)", "poisson", "exponential"),
        "hawkes-power-law": make("Hawkes (power law)", "poisson", "power-law"),
        "renewal-hawkes": make("Renewal Hawkes (Weibull)", "renewal-weibull", "exponential"),
        "renewal-hawkes-gamma": make("Renewal Hawkes (gamma)", "renewal-gamma", "exponential"),
    }
