"""Compiling through numba's internals, which is quicker and has a safer cache.

They can change with any release, so requirements.txt allows only releases that were tested.
"""

import hashlib
import inspect
import os
import pickle
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import types
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.ccallback import CFunc
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher

from rhawkes_core.numerics.cache_folder import CACHE_FOLDER, digest, make_cache_folder
from rhawkes_core.progress import pulse


class _Cache(NullCache):
    """Stands in for numba's cache, which raises when a write fails and has very long paths.

    Each signature has one file, which appears whole or not at all. With no index to keep in
    step, any number of processes can share the folder.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        # A formula from outside this package is not in the folder's digest, so its file counts.
        source = Path(inspect.getfile(function)).read_bytes()
        line = function.__code__.co_firstlineno
        self._identity = function.__module__, line, hashlib.sha256(source).hexdigest()

    def _path(self, signature: Any, codegen: Any) -> Path:
        return CACHE_FOLDER / digest(self._identity, signature, codegen.magic_tuple())

    def load_overload(self, signature: Any, context: Any) -> Any:
        pulse()  # Compiling may follow, so a page can show how far the warm-up has come.
        context.refresh()
        try:
            path = self._path(signature, context.codegen())
            saved_signature, code = pickle.loads(path.read_bytes())
        except Exception:  # Missing or damaged, and a damaged pickle can raise anything.
            return None
        if saved_signature != signature:
            return None
        with suppress(OSError):
            os.utime(CACHE_FOLDER)  # Marks this version as in use.
        return CompileResult._rebuild(context, *code)

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # Addresses that hold in this process alone.
            return
        draft = CACHE_FOLDER / f"{uuid.uuid4().hex[:12]}.tmp"
        try:
            make_cache_folder()
            draft.write_bytes(serialize.dumps((signature, result._reduce())))
            draft.replace(self._path(signature, result.codegen))
        except OSError:
            with suppress(OSError):
                draft.unlink()


def _cache_for(function: Callable[..., Any]) -> NullCache:
    try:
        return _Cache(function)
    except OSError:  # Typed at a prompt, so there is no file by which to notice a change.
        return NullCache()


class _Callee(CPUDispatcher):
    """A function as other compiled code calls it. Python must not: it has no wrapper for that."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        """numba would compile once more for each constant that a caller passes."""
        plain = {name: types.unliteral(kind) for name, kind in kws.items()}
        return super().get_call_template([types.unliteral(kind) for kind in args], plain)


class _Entry(CPUDispatcher):
    """A function as Python calls it. Compiled callers get a twin, which is cheaper to build."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        options |= {"nopython": True, "no_cfunc_wrapper": True}
        self._callee = _Callee(function, targetoptions=options | {"no_cpython_wrapper": True})
        super().__init__(function, targetoptions=options)
        self._cache = _cache_for(function)

    @property
    def _numba_type_(self) -> Any:
        return types.Dispatcher(self._callee)


def jit(function: Callable[..., Any], **options: Any) -> Any:
    return _Entry(function, **options)


def c_function(function: Callable[..., Any], signature: Any, **options: Any) -> Any:
    callback: Any = CFunc(function, (signature.args, signature.return_type), {}, options)
    callback._cache = _cache_for(function)
    callback.compile()
    return callback
