"""Compiling through numba's documented interface, for a release whose internals have changed."""

import inspect
import os
from collections.abc import Callable
from typing import Any

import numba

from rhawkes_core.numerics.cache_folder import CACHE_FOLDER, cache_is_writable


def _cached(decorator: Callable[..., Any], function: Callable[..., Any], **options: Any) -> Any:
    """In the folder of these sources, since numba would miss a change in a callee's file."""
    cache = os.path.isfile(inspect.getfile(function)) and cache_is_writable()
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(CACHE_FOLDER)
    try:
        return decorator(cache=cache, **options)(function)
    finally:
        numba.config.CACHE_DIR = before


def jit(function: Callable[..., Any], **options: Any) -> Any:
    return _cached(numba.njit, function, **options)


def c_function(function: Callable[..., Any], signature: Any, **options: Any) -> Any:
    return _cached(lambda **given: numba.cfunc(signature, **given), function, **options)
