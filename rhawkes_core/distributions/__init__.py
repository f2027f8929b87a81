"""Laws of positive waiting times. A law in a new file of this folder is found by itself."""

import importlib
import pkgutil

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.parameters import concrete, described

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")


def families() -> list[type[Distribution]]:
    """The laws that sliders can set, simplest first."""
    offered = [kind for kind in concrete(Distribution) if kind.has_sliders]
    return sorted(offered, key=lambda kind: (len(described(kind)), len(kind.label)))
