"""The logarithm and tanh in a form that the compiler can vectorise, accurate to about 10⁻¹¹.

A call to the C library's ``log`` or ``tanh`` keeps a loop scalar. These use arithmetic and bit shifts only.
"""

import math

import numpy as np

from skewd.numerics.compiled import inlined
from skewd.numerics.simd import exp, from_bits, to_bits

_LOG_2 = math.log(2.0)
_MANTISSA_BITS = 52
_ATANH_SERIES = tuple(1 / k for k in range(15, 0, -2))
_ROOT_HALF_BITS = int(np.array(math.sqrt(0.5)).view(np.int64))


@inlined
def log(x: float) -> float:
    """The natural logarithm of a positive, finite number."""
    # x = mantissa · 2^exponent, with the mantissa between √½ and √2.
    exponent = (to_bits(x) - _ROOT_HALF_BITS) >> _MANTISSA_BITS
    mantissa = from_bits(to_bits(x) - (exponent << _MANTISSA_BITS))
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
