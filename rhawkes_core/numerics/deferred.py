"""The parts of SciPy that take longer to import than all the rest, loaded on first use."""

import importlib
import threading
from typing import Any

# numba imports this one by itself, outside the lock below.
import scipy.linalg  # noqa: F401

# They import each other, so two threads that began at once could see one half made.
_LOCK = threading.RLock()


class _Module:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        with _LOCK:
            return getattr(importlib.import_module(self._name), attribute)


hierarchy: Any = _Module("scipy.cluster.hierarchy")
interpolate: Any = _Module("scipy.interpolate")
optimize: Any = _Module("scipy.optimize")
stats: Any = _Module("scipy.stats")
spatial: Any = _Module("scipy.spatial")
