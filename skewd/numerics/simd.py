"""Three operations that dominate a fit, in a form that compiles to vector instructions.

Numba vectorises neither a loop of four nor a call to the C library's ``exp``.
"""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic as _intrinsic

from skewd.numerics.compiled import inlined

intrinsic: Any = _intrinsic  # callers leave out the first argument, which its type does not say
_TAYLOR = tuple(1 / math.factorial(k) for k in range(12, -1, -1))
_LN2 = math.log(2)


@inlined
def exp(x: float) -> float:
    """The exponential to 13 digits, for arguments clipped to ±700."""
    x = 700.0 if x > 700.0 else x
    x = -700.0 if x < -700.0 else x
    power = np.floor(x / _LN2 + 0.5)
    rest, value = x - power * _LN2, 0.0
    for coefficient in _TAYLOR:
        value = value * rest + coefficient
    return value * _from_bits(np.int64(np.int32(power) + 1023) << 52)


@intrinsic
def _from_bits(_context: Any, bits: Any) -> Any:
    return types.float64(bits), lambda _context, builder, _signature, args: builder.bitcast(
        args[0], ir.DoubleType()
    )


@intrinsic
def add_scaled(_context: Any, sums: Any, at: Any, weight: Any, values: Any, a: Any) -> Any:
    """``sums.flat[at:at + 4] += weight * values.flat[a:a + 4]``, for contiguous arrays."""
    return types.void(sums, at, weight, values, a), _add_product


@intrinsic
def add_outer(_context: Any, sums: Any, at: Any, weight: Any, values: Any, a: Any, b: Any) -> Any:
    """``sums.flat[at:at + 16] += weight * outer(values.flat[a:a + 4], values.flat[b:b + 4]).flat``."""
    return types.void(sums, at, weight, values, a, b), _add_product


def _add_product(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    """Emit the weighted outer product of one or two vectors of four, added in place."""
    _, at, weight, _, *starts = arguments
    size = 4 ** len(starts)

    def pointer(argument: int, index: Any, length: int) -> Any:
        data = context.make_array(signature.args[argument])(context, builder, arguments[argument]).data
        return builder.bitcast(
            builder.gep(data, [index]), ir.VectorType(ir.DoubleType(), length).as_pointer()
        )

    def spread(vector: Any, lanes: list[int]) -> Any:
        return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), size), lanes))

    vectors = [builder.load(pointer(3, start, 4), align=8) for start in starts]
    product = spread(builder.insert_element(vectors[0], weight, ir.IntType(32)(0)), [0] * size)
    for digit, vector in enumerate(reversed(vectors)):
        product = builder.fmul(
            product, spread(vector, [k // 4**digit % 4 for k in range(size)]), flags=["contract"]
        )
    target = pointer(0, at, size)
    builder.store(builder.fadd(builder.load(target, align=8), product, flags=["contract"]), target, align=8)
