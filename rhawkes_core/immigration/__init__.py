"""The ways in which events without a parent arrive. A new file here is found by itself."""

import importlib
import pkgutil

from rhawkes_core.immigration.base import Immigration
from rhawkes_core.parameters import concrete


def kinds() -> list[type[Immigration]]:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return sorted(concrete(Immigration), key=lambda kind: kind.__name__)
