"""The paper's design matrices N and Z, and the sums over their rows that gradients and Hessians are made of."""

from collections.abc import Sequence

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import add_outer, add_scaled, clear, dot
from skewd.numerics.splines import DEGREE, ORDER, Block

#: The two linear predictors of a row: its location f = N psi, and its log squared scale eta = Z rho.
LOCATION = 0
SCALE = 1


class Design:
    """N and Z, each made of one block per parent. Theta starts with their coefficients, psi and then rho.

    A design has scratch space of its own, so it serves one thread at a time.
    """

    def __init__(self, location: Sequence[Block], scale: Sequence[Block]) -> None:
        blocks = [*location, *scale]
        sizes = [block.size for block in blocks]
        values = np.array([block.values for block in blocks])
        cells = np.array([block.cells for block in blocks], np.int32)
        starts = np.cumsum([0, *sizes])  # of each block in theta
        adds_to = np.repeat([LOCATION, SCALE], [len(location), len(scale)])
        self.arrays = (values, cells, starts, adds_to)  # the form in which kernels take a design
        self.n_rows: int = cells.shape[1]
        self.size = sum(sizes)
        most_cells = max(sizes) - DEGREE
        self._by_cell = np.zeros((most_cells, ORDER))
        self._tiles = np.zeros((most_cells, most_cells, ORDER, ORDER))

    def predict(self, theta: FloatArray) -> FloatArray:
        """Return N psi and Z rho, as the rows ``LOCATION`` and ``SCALE``."""
        out = np.zeros((2, self.n_rows))
        add_predictors(*self.arrays, theta, out)
        return out

    def first_blocks(self, theta: FloatArray) -> FloatArray:
        """Return theta with zeros for every parent but the first."""
        _, _, starts, adds_to = self.arrays
        kept = np.zeros(theta.size)
        for block in np.searchsorted(adds_to, [LOCATION, SCALE]):
            part = slice(starts[block], starts[block + 1])
            kept[part] = theta[part]
        return kept

    def project(self, weights: FloatArray, out: FloatArray | None = None) -> FloatArray:
        """Return Nᵀ weights[LOCATION] followed by Zᵀ weights[SCALE]. ``out`` holds zeros, and may be longer."""
        out = np.zeros(self.size) if out is None else out
        _add_projection(*self.arrays, weights, self._by_cell, out)
        return out

    def gram(self, weights: FloatArray, size: int | None = None) -> FloatArray:
        """Return the symmetric matrix of NᵀWN, NᵀWZ and ZᵀWZ, filled up with zeros to ``size``.

        Their diagonal W are ``weights[LOCATION, LOCATION]``, ``[LOCATION, SCALE]`` and ``[SCALE, SCALE]``.
        """
        out = np.zeros((size or self.size, size or self.size))
        _add_gram(*self.arrays, weights, self._tiles, out)
        return out

    def normal_equations(self, target: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return NᵀWN and NᵀW target, for weighted least squares in psi. The entries of rho are zero."""
        curvature = np.zeros((2, 2, self.n_rows))
        curvature[LOCATION, LOCATION] = weights
        slope = np.zeros((2, self.n_rows))
        slope[LOCATION] = weights * target
        return self.gram(curvature), self.project(slope)


@kernel
def add_predictors(
    values: FloatArray,
    cells: np.ndarray,
    starts: IntArray,
    adds_to: IntArray,
    theta: FloatArray,
    out: FloatArray,
) -> None:
    for block in range(adds_to.size):
        start = starts[block]
        predictor = adds_to[block]
        for i in range(cells.shape[1]):
            out[predictor, i] += dot(theta, (start + cells[block, i],), values, (block, i))


@kernel
def _add_projection(
    values: FloatArray,
    cells: np.ndarray,
    starts: IntArray,
    adds_to: IntArray,
    weights: FloatArray,
    by_cell: FloatArray,
    out: FloatArray,
) -> None:
    """Sum by cell, then add the cells: twice as fast as adding each row to ``out``, where they overlap."""
    for block in range(adds_to.size):
        predictor = adds_to[block]
        for i in range(cells.shape[1]):
            add_scaled(by_cell, (cells[block, i],), weights[predictor, i], values, (block, i))
        for cell in range(starts[block + 1] - starts[block] - DEGREE):
            add_scaled(out, (starts[block] + cell,), 1.0, by_cell, (cell,))
            clear(by_cell, (cell,))


@kernel
def _add_gram(
    values: FloatArray,
    cells: np.ndarray,
    starts: IntArray,
    adds_to: IntArray,
    weights: FloatArray,
    tiles: FloatArray,
    out: FloatArray,
) -> None:
    """Sum a 4 × 4 tile per pair of cells, then add the tiles: twice as fast as adding each row to ``out``."""
    for a in range(adds_to.size):
        for b in range(a, adds_to.size):
            of_a = adds_to[a]
            of_b = adds_to[b]
            for i in range(cells.shape[1]):
                add_outer(tiles, (cells[a, i], cells[b, i]), weights[of_a, of_b, i], values, (a, i), (b, i))
            for cell_a in range(starts[a + 1] - starts[a] - DEGREE):
                for cell_b in range(starts[b + 1] - starts[b] - DEGREE):
                    for j in range(ORDER):
                        add_scaled(
                            out, (starts[a] + cell_a + j, starts[b] + cell_b), 1.0, tiles, (cell_a, cell_b, j)
                        )
                        clear(tiles, (cell_a, cell_b, j))
    for row in range(len(out)):
        for column in range(row):
            out[row, column] = out[column, row]
