"""The logarithm and tanh in a form that the compiler can vectorise, accurate to about 10⁻¹¹.

A call to the C library's ``log`` or ``tanh`` keeps a loop scalar. These use arithmetic and bit shifts only.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from skewd.numerics.compiled import inlined
from skewd.numerics.simd import exp

_LOG_2 = math.log(2.0)
_MANTISSA_BITS = 52
_ATANH_SERIES = tuple(1 / k for k in range(15, 0, -2))
_ROOT_HALF_BITS = int(np.array(math.sqrt(0.5)).view(np.int64))


def _reinterpret(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))


def _bit_cast(source: Any, target: Any) -> Any:
    return intrinsic(lambda typing_context, value: (target(source), _reinterpret))


_to_bits = _bit_cast(types.float64, types.int64)
_from_bits = _bit_cast(types.int64, types.float64)


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, finite number."""
    # x = mantissa · 2^exponent, with the mantissa between √½ and √2.
    exponent = (_to_bits(x) - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    mantissa = _from_bits(_to_bits(x) - (exponent << _MANTISSA_BITS))
    # ln(mantissa) = 2 artanh(ratio).
    ratio = (mantissa - 1) / (mantissa + 1)
    series = 0.0
    for coefficient in _ATANH_SERIES:
        series = series * (ratio * ratio) + coefficient
    return 2 * ratio * series + np.int32(exponent) * _LOG_2


@inlined
def tanh(x: float) -> float:
    """The hyperbolic tangent."""
    return 1 - 2 / (exp(2 * x) + 1)
