"""The operations that dominate a fit, in a form that compiles to vector instructions.

Numba vectorises neither a call to the C library's ``exp`` nor a loop of four. With plain loops in place of
the vector operations, a Hessian takes four times as long. Each of those works on the four numbers of a
contiguous array that start at a tuple of indices, and checks no bounds. Each comes with its plain form, which
says what it does, and runs in its place when NUMBA_DISABLE_JIT is set.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.polynomial import Chebyshev, Polynomial

from skewd.arrays import FloatArray
from skewd.numerics.compiled import inlined

Index = tuple[int, ...]

_LN2 = math.log(2)
# exp on ±ln(2)/2, from the highest power. Interpolating at Chebyshev points needs three terms fewer than Taylor.
_SERIES = tuple(
    Chebyshev.interpolate(np.exp, 9, [-_LN2 / 2, _LN2 / 2]).convert(kind=Polynomial).coef[::-1].tolist()
)
_LARGEST_ARGUMENT = 700.0
_MANTISSA_BITS = 52
# Adding this to a whole number leaves its biased exponent there.
_BIASED_IN_LOW_BITS = 2.0**_MANTISSA_BITS + 1023
LANES = 4
_LANE = ir.IntType(32)


@inlined
def exp(x: float) -> float:
    """The exponential to 13 digits, for arguments clipped to ±700."""
    x = _LARGEST_ARGUMENT if x > _LARGEST_ARGUMENT else x
    x = -_LARGEST_ARGUMENT if x < -_LARGEST_ARGUMENT else x
    power = np.rint(x * (1 / _LN2))
    remainder = x - power * _LN2
    series = 0.0
    for coefficient in _SERIES:
        series = series * remainder + coefficient
    return series * from_bits(to_bits(power + _BIASED_IN_LOW_BITS) << _MANTISSA_BITS)


def _compiled_form_of(plain: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    return lambda typer: plain if config.DISABLE_JIT else intrinsic(typer)  # type: ignore[attr-defined]


def _lanes(array: FloatArray, at: Index, count: int = LANES) -> FloatArray:
    """Return a view of the numbers that start at these indices."""
    start = sum(index * stride for index, stride in zip(at, array.strides, strict=False)) // array.itemsize
    return array.reshape(-1)[start : start + count]


def _dot(left: FloatArray, left_at: Index, right: FloatArray, right_at: Index) -> float:
    return float(_lanes(left, left_at) @ _lanes(right, right_at))


def _add_scaled(sums: FloatArray, at: Index, weight: float, values: FloatArray, values_at: Index) -> None:
    _lanes(sums, at)[:] += weight * _lanes(values, values_at)


def _add_outer(
    tiles: FloatArray, at: Index, weight: float, values: FloatArray, left_at: Index, right_at: Index
) -> None:
    outer = np.outer(_lanes(values, left_at), _lanes(values, right_at))
    _lanes(tiles, at, LANES**2)[:] += weight * outer.ravel()


def _move(source: FloatArray, source_at: Index, sums: FloatArray, at: Index) -> None:
    _lanes(sums, at)[:] += _lanes(source, source_at)
    _lanes(source, source_at)[:] = 0


def _bit_cast(source: Any, target: Any) -> Any:
    def plain(value: Any) -> Any:
        return np.dtype(source.name).type(value).view(target.name)

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return _compiled_form_of(plain)(lambda _context, _value: (target(source), emit))


to_bits = _bit_cast(types.float64, types.int64)
from_bits = _bit_cast(types.int64, types.float64)


@_compiled_form_of(_dot)
def dot(_context: Any, left: Any, left_at: Any, right: Any, right_at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        call = _Call(context, builder, signature, arguments)
        product = builder.fmul(call.load(0, 1), call.load(2, 3))
        halves = builder.fadd(call.shuffle(product, [0, 1]), call.shuffle(product, [2, 3]))
        return builder.fadd(*(builder.extract_element(halves, _LANE(k)) for k in (0, 1)))

    return types.float64(left, left_at, right, right_at), emit


@_compiled_form_of(_add_scaled)
def add_scaled(_context: Any, sums: Any, at: Any, weight: Any, values: Any, values_at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        call = _Call(context, builder, signature, arguments)
        call.add_product(0, 1, call.repeat(2), call.load(3, 4))

    return types.void(sums, at, weight, values, values_at), emit


@_compiled_form_of(_add_outer)
def add_outer(
    _context: Any, tiles: Any, at: Any, weight: Any, values: Any, left_at: Any, right_at: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        call = _Call(context, builder, signature, arguments)
        weighted = builder.fmul(call.repeat(2), call.load(3, 5))
        by_row = call.shuffle(call.load(3, 4), [entry // LANES for entry in range(LANES**2)])
        by_column = call.shuffle(weighted, [entry % LANES for entry in range(LANES**2)])
        call.add_product(0, 1, by_row, by_column)

    return types.void(tiles, at, weight, values, left_at, right_at), emit


@_compiled_form_of(_move)
def move(_context: Any, source: Any, source_at: Any, sums: Any, at: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        call = _Call(context, builder, signature, arguments)
        total = builder.fadd(call.load(2, 3), call.load(0, 1))
        builder.store(total, call.address(2, 3, LANES), align=8)
        builder.store(total.type(None), call.address(0, 1, LANES), align=8)

    return types.void(source, source_at, sums, at), emit


@dataclass(frozen=True)
class _Call:
    """Emits LLVM's vector instructions for one call. Its arguments are given by their positions."""

    context: Any
    builder: Any
    signature: Any
    arguments: Any

    def load(self, array: int, index: int) -> Any:
        return self.builder.load(self.address(array, index, LANES), align=8)

    def repeat(self, number: int) -> Any:
        empty = ir.VectorType(ir.DoubleType(), LANES)(None)
        return self.shuffle(self.builder.insert_element(empty, self.arguments[number], _LANE(0)), [0] * LANES)

    def shuffle(self, vector: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(vector, vector, ir.VectorType(_LANE, len(lanes))(lanes))

    def add_product(self, array: int, index: int, left: Any, right: Any) -> None:
        target = self.address(array, index, left.type.count)
        product = self.builder.fmul(left, right, flags=["contract"])
        total = self.builder.fadd(self.builder.load(target, align=8), product, flags=["contract"])
        self.builder.store(total, target, align=8)

    def address(self, array: int, index: int, length: int) -> Any:
        array_type = self.signature.args[array]
        given = zip(
            cgutils.unpack_tuple(self.builder, self.arguments[index]), self.signature.args[index], strict=True
        )
        indices = [self.context.cast(self.builder, value, kind, types.intp) for value, kind in given]
        indices += [self.context.get_constant(types.intp, 0)] * (array_type.ndim - len(indices))
        structure = self.context.make_array(array_type)(self.context, self.builder, self.arguments[array])
        first = cgutils.get_item_pointer(self.context, self.builder, array_type, structure, indices)
        return self.builder.bitcast(first, ir.VectorType(ir.DoubleType(), length).as_pointer())
