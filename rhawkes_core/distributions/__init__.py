"""Laws of positive waiting times. A law in a new file of this folder is found by itself."""

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.parameters import discovered


def families() -> list[type[Distribution]]:
    """The laws that sliders can set."""
    return [kind for kind in discovered(Distribution, __name__) if kind.has_sliders]
