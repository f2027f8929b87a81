"""The slow imports, done once: ahead of the first visitor if possible, and never by two at once."""

import gc
import importlib
import threading

_LOCK = threading.Lock()


def load() -> None:
    with _LOCK:
        for module in ("live.stage", "controls.sample", "figures.residuals"):
            importlib.import_module(f"rhawkes_ui.{module}")


def start() -> None:
    """Load while the server starts and the browser fetches its own code."""
    threading.Thread(target=_load_and_touch, daemon=True).start()


def _load_and_touch() -> None:
    gc.disable()  # Importing makes a great many objects and no garbage.
    try:
        load()
    finally:
        gc.freeze()
        gc.enable()
    # numba sets itself up on the first call of anything.
    importlib.import_module("rhawkes_core").Exponential(1.0).density(1.0)
