"""The slow imports, done once: ahead of the first visitor if possible, and never by two at once."""

import gc
import importlib
import threading
from functools import cache

_LOCK = threading.Lock()


def load() -> None:
    with _LOCK:
        for module in ("live.stage", "controls.sample", "figures.residuals"):
            importlib.import_module(f"rhawkes_ui.{module}")


def start() -> None:
    """Load while the server starts and the browser fetches its own code."""
    threading.Thread(target=_load_and_touch, daemon=True).start()


@cache
def finish() -> None:
    """After the first page, load what it did without. A drag that needed that would stall."""
    deferred = importlib.import_module("rhawkes_core.numerics.deferred")
    threading.Thread(target=lambda: deferred.stats.kstwo, name="preload").start()


def _load_and_touch() -> None:
    gc.disable()  # Importing makes a great many objects and no garbage.
    try:
        load()
    finally:
        gc.freeze()
        gc.enable()
    # numba sets itself up on the first call of anything.
    importlib.import_module("rhawkes_core").Exponential(1.0).density(1.0)
