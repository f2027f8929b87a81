"""exp and log as inline polynomials, so that LLVM can vectorise the loops that use them.

numba's own versions are scalar library calls. These agree with NumPy to a few units in the last
place, except that exp gives 0 below -708, where the true value is all but subnormal.
"""

import math
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from rhawkes_core.numerics.compiled import inlined

_LOG_2 = math.log(2)
_LOG2_E = 1 / _LOG_2
# log 2 in two pieces; the first has so few bits that its product with an exponent is exact.
_LOG_2_HIGH = 0.693145751953125
_LOG_2_LOW = 1.4286068203094173e-06
# Adding this rounds to a whole number, and leaves that number in the low bits.
_ROUNDER = 1.5 * 2.0**52
_ROUNDER_BITS = 0x4338000000000000
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_ONE_BITS = 0x3FF0000000000000


@intrinsic
def _bits(_: Any, x: Any) -> Any:
    return types.int64(types.float64), lambda c, b, s, args: b.bitcast(args[0], ir.IntType(64))


@intrinsic
def _from_bits(_: Any, x: Any) -> Any:
    return types.float64(types.int64), lambda c, b, s, args: b.bitcast(args[0], ir.DoubleType())


@intrinsic
def _top_bits(_: Any, x: Any) -> Any:
    """The 12 bits that hold a float's sign and exponent."""
    return types.int64(types.int64), lambda c, b, s, args: b.lshr(args[0], ir.IntType(64)(52))


@intrinsic
def choose(_: Any, condition: Any, yes: Any, no: Any) -> Any:
    """`yes if condition else no`, without a branch."""
    signature = types.float64(types.boolean, types.float64, types.float64)
    return signature, lambda c, b, s, args: b.select(*args)


@intrinsic
def larger(_: Any, a: Any, b: Any) -> Any:
    """max(a, b) for numbers that are not NaN, in the form that LLVM vectorises as a reduction."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        double = ir.DoubleType()
        function = builder.module.declare_intrinsic(
            "llvm.maxnum", [double], ir.FunctionType(double, [double, double])
        )
        return builder.call(function, args, fastmath=("nnan", "nsz"))

    return types.float64(types.float64, types.float64), build


@inlined
def _exp_near_zero(r: float) -> float:
    """Taylor's series on |r| <= log(2)/2, grouped so that the pieces run side by side."""
    r2 = r * r
    r4 = r2 * r2
    low = (1 / 2 + r * (1 / 6)) + r2 * (1 / 24 + r * (1 / 120))
    middle = (1 / 720 + r * (1 / 5040)) + r2 * (1 / 40320 + r * (1 / 362880))
    high = (1 / 3628800 + r * (1 / 39916800)) + r2 * (1 / 479001600)
    return 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))


@inlined
def exp(x: float) -> float:
    shifted = x * _LOG2_E + _ROUNDER
    power = shifted - _ROUNDER
    series = _exp_near_zero(x - power * _LOG_2_HIGH - power * _LOG_2_LOW)
    # Half the power of two, since 2**1024 itself is not a float.
    value = (series + series) * _from_bits((_bits(shifted) + 1022) << 52)
    return choose(x < -708.0, 0.0, choose(x > 709.782712893384, math.inf, value))


@inlined
def quick_exp(x: float) -> float:
    """For x below 709. It stops at exp(−700), and is good to |x| units in the last place."""
    x = larger(x, -700.0)
    shifted = x * _LOG2_E + _ROUNDER
    series = _exp_near_zero(x - (shifted - _ROUNDER) * _LOG_2)
    return _from_bits(_bits(series) + (_bits(shifted) << 52))


@inlined
def _log_scaled(x: float, doublings: float) -> float:
    """log(x / 2**doublings), for a normal x."""
    # Offset so as to be positive: AVX2 cannot shift a signed 64-bit number.
    exponent = _top_bits(_bits(x) - _ROOT_HALF_BITS + _ONE_BITS)
    mantissa = _from_bits(_bits(x) + _ONE_BITS - (exponent << 52))
    power = _from_bits(_ROUNDER_BITS + exponent) - (_ROUNDER + 1023.0 + doublings)
    # log m = 2 atanh s, with m between the square roots of 1/2 and 2.
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    z2 = z * z
    z4 = z2 * z2
    low = (2 / 3 + z * (2 / 5)) + z2 * (2 / 7 + z * (2 / 9))
    high = (2 / 11 + z * (2 / 13)) + z2 * (2 / 15 + z * (2 / 17))
    series = s * z * (low + z4 * (high + z4 * (2 / 19)))
    return power * _LOG_2_HIGH + ((s + s) + (series + power * _LOG_2_LOW))


@inlined
def log(x: float) -> float:
    subnormal = x < 2.0**-1022
    value = _log_scaled(choose(subnormal, x * 2.0**54, x), choose(subnormal, 54.0, 0.0))
    special = choose(x == 0.0, -math.inf, choose(x > 0.0, x, math.nan))
    return choose((x > 0.0) & (x < math.inf), value, special)


@inlined
def quick_log(x: float) -> float:
    """For x of at least 1e-307. Infinity counts as 2**1024."""
    return _log_scaled(x, 0.0)


@inlined
def log1p(x: float) -> float:
    rounded = 1.0 + x
    return log(rounded) + choose(x < 1.0, (x - (rounded - 1.0)) / rounded, 0.0)
