"""The paper's P-splines: equally spaced knots over each parent's range, and a penalty on second differences."""

from dataclasses import dataclass

import numpy as np

from skewd.arrays import FloatArray, IntArray
from skewd.numerics.design import Design
from skewd.numerics.splines import DEGREE, ORDER, splines_at

_INTERCEPT_STRENGTH = 0.01


@dataclass(frozen=True, eq=False)
class Basis:
    """The bases of all parents, and the layout of ``theta = (psi, rho, shapes)`` that follows from them.

    A constant scale is the scale's splines read at one point, under a penalty that makes their coefficients equal.
    """

    low: FloatArray  # each parent's range
    high: FloatArray
    location_size: int  # splines per parent
    scale_size: int
    n_shapes: int = 1  # of the noise: the paper's lambda
    constant_scale: bool = False

    @classmethod
    def over(
        cls,
        parents: FloatArray,
        location_size: int,
        scale_size: int,
        n_shapes: int = 1,
        constant_scale: bool = False,
    ) -> "Basis":
        scale_size = ORDER if constant_scale else scale_size
        low, high = parents.min(axis=0), parents.max(axis=0)
        return cls(low, high, location_size, scale_size, n_shapes, constant_scale)

    @property
    def n_parents(self) -> int:
        return self.low.size

    @property
    def block_sizes(self) -> IntArray:
        return np.repeat([self.location_size, self.scale_size], self.n_parents)

    @property
    def psi(self) -> slice:
        return slice(0, self.n_parents * self.location_size)

    @property
    def rho(self) -> slice:
        return slice(self.psi.stop, self.size - self.n_shapes)

    @property
    def shapes(self) -> slice:
        return slice(self.rho.stop, self.size)

    @property
    def size(self) -> int:
        return self.n_parents * (self.location_size + self.scale_size) + self.n_shapes

    def design(self, parents: FloatArray) -> Design:
        """Evaluate the splines. Beyond the range the location goes straight on, and the scale stays as it is."""
        unit = (parents - self.low) / np.where(self.high > self.low, self.high - self.low, 1.0)
        location_knots = np.linspace(0, 1, self.location_size - DEGREE + 1)
        scale_knots = np.linspace(0, 1, self.scale_size - DEGREE + 1)
        scale_unit = np.full_like(unit, 0.5) if self.constant_scale else unit.clip(0, 1)
        return Design(
            location=[splines_at(column, location_knots) for column in unit.T],
            scale=[splines_at(column, scale_knots) for column in scale_unit.T],
        )

    def roughness(self) -> FloatArray:
        """Return the second-difference penalty of every block, as one block-diagonal matrix over theta."""
        matrix = np.zeros((self.size, self.size))
        start = 0
        for size in self.block_sizes:
            is_constant = self.constant_scale and start >= self.rho.start
            differences = np.diff(np.eye(size), n=1 if is_constant else 2, axis=0)
            matrix[start : start + size, start : start + size] = differences.T @ differences
            start += size
        return matrix

    def intercept_constraint(self) -> FloatArray:
        """Return a quadratic form that shares the intercept equally among the parents.

        Every basis sums to one, so the likelihood cannot tell whose intercept is whose. The form vanishes
        at the optimum, and is zero for a single parent.
        """
        matrix = np.zeros((self.size, self.size))
        centring = np.eye(self.n_parents) - 1 / self.n_parents
        for part, size in ((self.psi, self.location_size), (self.rho, self.scale_size)):
            matrix[part, part] = np.kron(centring, np.full((size, size), _INTERCEPT_STRENGTH / size**2))
        return matrix
