"""Cubic B-splines on equally spaced knots, stored as the four values per row that are not zero."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skewd.arrays import FloatArray, IntArray


class Design(NamedTuple):
    """The paper's matrices N and Z. Each is made of blocks, one per parent, and N's come first.

    A cell is one interval between knots of one block. The four splines that live on cell ``c`` have the
    coefficients ``theta[columns[c]:columns[c] + 4]``.
    """

    values: FloatArray  # (blocks, rows, 4)
    cells: NDArray[np.uint32]  # (blocks, rows)
    columns: NDArray[np.uint32]  # (cells,)
    location_blocks: int


class Basis(NamedTuple):
    """The bases of all parents, and the layout of ``theta = (psi, rho, lambda)`` that follows from them."""

    low: FloatArray  # each parent's range
    high: FloatArray
    location_size: int  # splines per parent
    scale_size: int

    @classmethod
    def over(cls, parents: FloatArray, location_size: int, scale_size: int) -> "Basis":
        return cls(parents.min(axis=0), parents.max(axis=0), location_size, scale_size)

    @property
    def block_sizes(self) -> IntArray:
        return np.repeat([self.location_size, self.scale_size], self.low.size)

    @property
    def psi(self) -> slice:
        return slice(0, self.low.size * self.location_size)

    @property
    def rho(self) -> slice:
        return slice(self.psi.stop, self.size - 1)

    @property
    def size(self) -> int:
        return self.low.size * (self.location_size + self.scale_size) + 1

    def design(self, parents: FloatArray) -> Design:
        """Evaluate the splines, continued as straight lines beyond the range."""
        unit = (parents - self.low) / np.where(self.high > self.low, self.high - self.low, 1.0)
        sizes = self.block_sizes
        values = np.empty((sizes.size, len(parents), 4))
        cells = np.empty((sizes.size, len(parents)), np.uint32)
        columns: list[int] = []
        for block, size in enumerate(sizes):
            position = unit[:, block % self.low.size] * (size - 3)
            inside = np.clip(position, 0, size - 3)
            cell = np.minimum(inside.astype(np.int64), size - 4)
            t, beyond = inside - cell, position - inside
            s = 1 - t
            values[block, :, 0] = s * s * (s / 6 - beyond / 2)
            values[block, :, 1] = 2 / 3 + t * t * (t / 2 - 1) + beyond * t * (1.5 * t - 2)
            values[block, :, 2] = 2 / 3 + s * s * (s / 2 - 1) - beyond * s * (1.5 * s - 2)
            values[block, :, 3] = t * t * (t / 6 + beyond / 2)
            cells[block] = len(columns) + cell
            columns.extend(sizes[:block].sum() + np.arange(size - 3))
        return Design(values, cells, np.array(columns, np.uint32), self.low.size)

    def penalty_blocks(self) -> FloatArray:
        """Return the second-difference penalty of every block, as one block-diagonal matrix over theta."""
        matrix, start = np.zeros((self.size, self.size)), 0
        for size in self.block_sizes:
            differences = np.diff(np.eye(size), n=2, axis=0)
            matrix[start : start + size, start : start + size] = differences.T @ differences
            start += size
        return matrix

    def intercept_constraint(self) -> FloatArray:
        """Return a quadratic form that shares the intercept equally among the parents.

        Every basis sums to one, so the likelihood cannot tell whose intercept is whose. The form vanishes
        at the optimum, and is zero for a single parent.
        """
        matrix, s = np.zeros((self.size, self.size)), self.low.size
        for part, size in ((self.psi, self.location_size), (self.rho, self.scale_size)):
            matrix[part, part] = np.kron(np.eye(s) - 1 / s, np.full((size, size), 0.01 / size**2))
        return matrix
