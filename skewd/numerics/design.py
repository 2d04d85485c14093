"""The paper's design matrices N and Z, and the sums over their rows that gradients and Hessians are made of."""

from collections.abc import Sequence

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import add_outer, add_scaled, dot, move
from skewd.numerics.splines import DEGREE, ORDER, Block

#: The two linear predictors of a row: its location f = N psi, and its log squared scale eta = Z rho.
LOCATION = 0
SCALE = 1
#: The third quantity that a row's likelihood may depend on: the shape of the noise, the last entry of theta.
SHAPE = 2

_OF_GRADIENT = 0
_OF_LAST_ROW = 1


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
        self._by_cell = np.zeros((2, most_cells, ORDER))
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

    def sums(self, slope: FloatArray, curvature: FloatArray, size: int) -> tuple[FloatArray, FloatArray]:
        """Turn each row's derivatives by f and eta into a gradient and a Hessian by theta, which has ``size`` entries.

        The gradient is Nᵀ slope[LOCATION] and Zᵀ slope[SCALE]. The Hessian's blocks are NᵀWN, NᵀWZ and ZᵀWZ, with W
        from ``curvature[LOCATION, LOCATION]``, ``[LOCATION, SCALE]`` and ``[SCALE, SCALE]``. If ``curvature`` also
        has a part ``[SHAPE]``, that gives the last row and column. All else is zero.
        """
        gradient = np.zeros(size)
        hessian = np.zeros((size, size))
        _add_sums(*self.arrays, slope, curvature, self._by_cell, self._tiles, gradient, hessian)
        return gradient, hessian

    def gram(self, curvature: FloatArray, size: int | None = None) -> FloatArray:
        """Return the Hessian of :meth:`sums` alone."""
        return self.sums(np.zeros((2, self.n_rows)), curvature, size or self.size)[1]

    def project(self, slope: FloatArray) -> FloatArray:
        """Return its gradient alone."""
        return self.sums(slope, np.zeros((2, 2, self.n_rows)), self.size)[0]

    def normal_equations(self, target: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return NᵀWN and NᵀW target, for weighted least squares in psi. The entries of rho are zero."""
        curvature = np.zeros((2, 2, self.n_rows))
        curvature[LOCATION, LOCATION] = weights
        slope = np.zeros((2, self.n_rows))
        slope[LOCATION] = weights * target
        moment, gram = self.sums(slope, curvature, self.size)
        return gram, moment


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
def _add_sums(
    values: FloatArray,
    cells: np.ndarray,
    starts: IntArray,
    adds_to: IntArray,
    slope: FloatArray,
    curvature: FloatArray,
    by_cell: FloatArray,
    tiles: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
) -> None:
    """Sum the rows by cell, or in a 4 × 4 tile by pair of cells, and then add the cells, which overlap.

    That is twice as fast as adding each row to the result, and sharing one pass saves another third.
    """
    has_shape = len(curvature) > SHAPE
    last = gradient.size - 1
    for a in range(adds_to.size):
        for b in range(a, adds_to.size):
            of_a = adds_to[a]
            of_b = adds_to[b]
            for i in range(cells.shape[1]):
                cell = cells[a, i]
                add_outer(tiles, (cell, cells[b, i]), curvature[of_a, of_b, i], values, (a, i), (b, i))
                if a == b:
                    add_scaled(by_cell, (_OF_GRADIENT, cell), slope[of_a, i], values, (a, i))
                    if has_shape:
                        add_scaled(by_cell, (_OF_LAST_ROW, cell), curvature[SHAPE, of_a, i], values, (a, i))
            for cell_a in range(starts[a + 1] - starts[a] - DEGREE):
                row = starts[a] + cell_a
                move(by_cell, (_OF_GRADIENT, cell_a), gradient, (row,))
                move(by_cell, (_OF_LAST_ROW, cell_a), hessian, (last, row))
                # Within one block, a row's cell meets only itself.
                cells_b = (
                    range(cell_a, cell_a + 1) if a == b else range(0, starts[b + 1] - starts[b] - DEGREE)
                )
                for cell_b in cells_b:
                    for j in range(ORDER):
                        move(tiles, (cell_a, cell_b, j), hessian, (row + j, starts[b] + cell_b))
    for row in range(last + 1):
        for column in range(row):
            if has_shape and row == last:
                hessian[column, row] = hessian[row, column]
            else:
                hessian[row, column] = hessian[column, row]
