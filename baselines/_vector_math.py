"""Elementary functions that the compiler can vectorise, accurate to about 10⁻¹¹.

A call to the C library's ``exp`` or ``log`` keeps a loop scalar. These use arithmetic and bit shifts only.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from skewd.numerics.compiled import inlined

_LOG_2 = math.log(2.0)
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(9, -1, -1))
_ATANH_SERIES = tuple(1 / k for k in range(15, 0, -2))
_ROOT_HALF_BITS = int(np.array(math.sqrt(0.5)).view(np.int64))


def _reinterpret(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))


def _bit_cast(source: Any, target: Any) -> Any:
    return intrinsic(lambda typing_context, value: (target(source), _reinterpret))


_to_bits = _bit_cast(types.float64, types.int64)
_from_bits = _bit_cast(types.int64, types.float64)


@inlined
def _polynomial(coefficients: tuple[float, ...], x: float) -> float:
    total = 0.0
    for k in range(len(coefficients)):
        total = total * x + coefficients[k]
    return total


@inlined
def exp(x: float) -> float:
    """The exponential, constant beyond ±700. NaN stays NaN."""
    x = 700.0 if x > 700.0 else x
    x = -700.0 if x < -700.0 else x
    twos = np.rint(x * (1 / _LOG_2))
    # Adding 2⁵² leaves the biased exponent in the lowest bits.
    return _polynomial(_EXP_SERIES, x - twos * _LOG_2) * _from_bits(_to_bits(twos + (2.0**52 + 1023)) << 52)


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, finite number."""
    twos = (_to_bits(x) - _ROOT_HALF_BITS) >> 52
    mantissa = _from_bits(_to_bits(x) - (twos << 52))
    ratio = (mantissa - 1) / (mantissa + 1)
    return 2 * ratio * _polynomial(_ATANH_SERIES, ratio * ratio) + np.int32(twos) * _LOG_2


@inlined
def tanh(x: float) -> float:
    """The hyperbolic tangent."""
    return 1 - 2 / (exp(2 * x) + 1)
