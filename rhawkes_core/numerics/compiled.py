"""How this package compiles with numba, and how compiled loops call a distribution's formulas.

A distribution's formulas are C functions that the loops call by address. So each loop compiles
once for all distributions, and stays cacheable, which it would not with a jitted argument.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from rhawkes_core.numerics.numba_private import c_function, jit

Pointer = Any
"""A C array of doubles, as a formula sees its arguments."""

Function = TypeVar("Function", bound=Callable[..., Any])

# No "nnan" or "ninf": log 0 = -inf has to keep its meaning. "reassoc" lets sums vectorise.
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract", "reassoc", "nsz", "arcp"}}
_DOUBLES = types.CPointer(types.float64)
_LOCK = threading.RLock()


def compiled(function: Function) -> Function:
    """Compile on first use. Threads stand in for `parallel`, which can abort a shared server."""
    return cast(Function, jit(function, nogil=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """A small helper that melts into its callers, with its arithmetic kept in the order given."""
    options = {"error_model": "numpy", "fastmath": {"contract"}}
    return cast(Function, jit(function, forceinline=True, **options))


class Formula:
    """Decorates `formula(coefficients, x, count, out)`, which fills `out` for `count` points."""

    def __init__(self, function: Callable[[Pointer, Pointer, int, Pointer], None]) -> None:
        self._function = function
        self._callback: Any = None

    @property
    def address(self) -> int:
        if self._callback is None:
            with _LOCK:  # A second build would free the first while a thread holds its address.
                self._callback = self._callback or self._build()
        return self._callback.address

    def _build(self) -> Any:
        signature = types.void(_DOUBLES, _DOUBLES, types.int64, _DOUBLES)
        return c_function(self._function, signature, **_OPTIONS)


def _call(builder: Any, address: Any, coefficients: Any, x: Any, count: Any, out: Any) -> None:
    doubles = ir.DoubleType().as_pointer()
    function = ir.FunctionType(ir.VoidType(), [doubles, doubles, ir.IntType(64), doubles])
    callee = builder.inttoptr(address, function.as_pointer())
    builder.call(callee, [builder.inttoptr(coefficients, doubles), x, count, out])


@intrinsic
def evaluate(_: Any, formula: Any, coefficients: Any, x: Any, count: Any, out: Any) -> Any:
    """Run the formula at an address on x[:count]. Both arrays must be contiguous."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        x_data, out_data = (
            context.make_array(signature.args[k])(context, builder, args[k]).data for k in (2, 4)
        )
        _call(builder, args[0], args[1], x_data, args[3], out_data)

    return types.void(types.int64, types.int64, x, types.int64, out), build


@intrinsic
def evaluate_at(_: Any, formula: Any, coefficients: Any, x: Any) -> Any:
    """The value of a one-row formula at a single point."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        point = cgutils.alloca_once_value(builder, args[2])
        out = cgutils.alloca_once(builder, ir.DoubleType())
        _call(builder, args[0], args[1], point, ir.IntType(64)(1), out)
        return builder.load(out)

    return types.float64(types.int64, types.int64, types.float64), build
