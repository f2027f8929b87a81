"""Laws of positive waiting times. A law in a new file of this folder is found by itself."""

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.parameters import discovered, from_each, with_defaults


def examples() -> list[Distribution]:
    """The laws that sliders can set, at their defaults."""
    kinds = [kind for kind in discovered(Distribution, __name__) if kind.has_sliders]
    return from_each(kinds, lambda kind: [with_defaults(kind)])
