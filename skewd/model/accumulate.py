"""Sums over the rows of a sparse design: the pieces that every gradient and Hessian here is made of."""

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.splines import Design
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.simd import add_outer, add_scaled


@kernel
def linear_predictors(design: Design, theta: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the location N psi and the log squared scale Z rho of every row."""
    values, cells, columns, split = design
    blocks, n = cells.shape
    by_cell, out = np.empty((columns.size, 4)), np.zeros((2, n))
    for cell in range(columns.size):
        for k in range(4):
            by_cell[cell, k] = theta[columns[cell] + k]
    for block in range(blocks):
        part, v, of_row = out[int(block >= split)], values[block], cells[block]
        for i in range(n):
            c = of_row[i]
            part[i] += (
                v[i, 0] * by_cell[c, 0]
                + v[i, 1] * by_cell[c, 1]
                + v[i, 2] * by_cell[c, 2]
                + v[i, 3] * by_cell[c, 3]
            )
    return out[0], out[1]


@kernel
def project(design: Design, weights: FloatArray, out: FloatArray) -> None:
    """Write Nᵀ weights[0] and Zᵀ weights[1] into their parts of ``out``."""
    values, cells, columns, split = design
    blocks, n = cells.shape
    by_cell = np.zeros((columns.size, 4))
    for block in range(blocks):
        part, of_row = weights[int(block >= split)], cells[block]
        for i in range(n):
            add_scaled(by_cell, 4 * np.int64(of_row[i]), part[i], values, 4 * (block * n + i))
    out[:] = 0.0
    for cell in range(columns.size):
        for k in range(4):
            out[columns[cell] + k] += by_cell[cell, k]


@kernel
def gram(design: Design, weights: FloatArray, out: FloatArray) -> None:
    """Write NᵀW₀N, NᵀW₁Z and ZᵀW₂Z into their parts of ``out``, with ``Wₖ = diag(weights[k])``."""
    values, cells, columns, split = design
    blocks, n = cells.shape
    count = columns.size
    tiles = np.zeros((count, count, 4, 4))
    for a in range(blocks):
        for b in range(a, blocks):
            part, left, right = weights[int(a >= split) + int(b >= split)], cells[a], cells[b]
            for i in range(n):
                at = 16 * (np.int64(left[i]) * count + np.int64(right[i]))
                add_outer(tiles, at, part[i], values, 4 * (a * n + i), 4 * (b * n + i))
    out[:] = 0.0
    for a in range(count):
        for b in range(a, count):
            _add_tile(tiles[a, b], np.int64(columns[a]), np.int64(columns[b]), out)


@inlined
def _add_tile(tile: FloatArray, row: np.int64, column: np.int64, out: FloatArray) -> None:
    if tile[1, 1] != 0.0:
        for j in range(4):
            for k in range(4):
                out[row + j, column + k] += tile[j, k]
                if row != column:
                    out[column + k, row + j] += tile[j, k]
