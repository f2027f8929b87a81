"""The immigrations and delays on offer, each by a short name that is stable enough for a URL."""

from functools import cache

from rhawkes_core.distributions import families
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.immigration import kinds
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.parameters import with_defaults


@cache
def delays() -> dict[str, Distribution]:
    return {family.slug(): with_defaults(family) for family in families()}


@cache
def immigrations() -> dict[str, Immigration]:
    return {each.variant: each for kind in kinds() for each in kind.examples()}
