"""The thin-plate regression spline of one variable (Wood 2003), which is mgcv's default smooth."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space
from scipy.sparse.linalg import LinearOperator, eigsh

from skewd.arrays import FloatArray, standardise

_ROUNDING = 1e-15  # relative to the largest eigenvalue
_DENSE_KNOTS_PER_PAIR = 5  # up to this many knots per eigenpair, the whole matrix is decomposed


class Smooth(NamedTuple):
    """A spline basis with centred, orthonormal columns and a diagonal penalty. The first column is linear."""

    basis: FloatArray
    penalty: FloatArray


def thin_plate_smooth(x: FloatArray, dimension: int) -> Smooth:
    """Return the spline of a ``dimension`` that counts the intercept; smaller if ``x`` has few values."""
    x = standardise(x)
    knots, rows = np.unique(x, return_inverse=True)
    linear = x[:, None] / np.sqrt(x.size)
    if knots.size < 3:
        return Smooth(linear, np.zeros(1))
    values, vectors = _leading_eigenpairs(knots, dimension)
    free = null_space(np.stack([np.ones(knots.size), knots]) @ vectors)
    roughness, rotation = np.linalg.eigh(free.T * values @ free)
    kept = roughness > _ROUNDING * np.abs(values).max()
    curved = ((vectors * values) @ free @ rotation[:, kept] / np.sqrt(roughness[kept]))[rows]
    curved -= curved.mean(axis=0) + linear @ (linear.T @ curved)
    basis, sizes, _ = np.linalg.svd(curved, full_matrices=False)
    penalty = (sizes[sizes.size // 2 :][:1] / sizes) ** 2
    return Smooth(np.hstack([linear, basis]), np.concatenate([[0.0], penalty]))


def _leading_eigenpairs(knots: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """Return the eigenpairs of |a - b|³ that are largest in magnitude, in time linear in the sorted knots."""
    if knots.size <= _DENSE_KNOTS_PER_PAIR * count:
        values, vectors = np.linalg.eigh(np.abs(knots[:, None] - knots) ** 3)
        leading = np.argsort(-np.abs(values))[:count]
        return values[leading], vectors[:, leading]
    powers = knots ** np.arange(4)[:, None]
    binomial = np.array([[1], [-3], [3], [-1]]) * powers[::-1]

    def multiply(vector: FloatArray) -> FloatArray:
        below = np.cumsum(powers * vector, axis=1)
        return (binomial * (2 * below - below[:, -1:])).sum(axis=0)

    start = np.random.default_rng(0).normal(size=knots.size)
    return eigsh(LinearOperator((knots.size, knots.size), multiply, dtype=float), count, v0=start)
