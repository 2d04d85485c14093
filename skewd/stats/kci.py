"""causal-learn's kernel conditional independence test at its defaults, from low-rank factors.

With P the elementwise product of the two residualised kernel matrices, the statistic is the sum of P, its null
mean is the trace of P, and its null variance is twice the squared norm of P. None needs an eigendecomposition
of size n, or all of P at once.
"""

import math
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from causallearn.utils.cit import CIT_Base, register_ci_test
from scipy.linalg import cholesky, solve_triangular
from scipy.special import gammaincc

from skewd.arrays import FloatArray, standardise
from skewd.numerics.compiled import kernel
from skewd.numerics.simd import exp

NAME = "fast-kci"
_RIDGE = 1e-3
# What a factor may leave out of the diagonal. The small ridge magnifies errors in the conditioning kernel.
_TOLERANCE, _CONDITION_TOLERANCE = 1e-6, 1e-9
_CACHED_COLUMNS = 40_000  # each of n single-precision numbers
_BLOCK = 256


class FastKCI(CIT_Base):
    """The test, registered with causal-learn as ``"fast-kci"``."""

    def __init__(self, data: FloatArray, **_: Any) -> None:
        super().__init__(data)
        self.method = NAME
        self.assert_input_data_is_valid()
        n = len(data)
        self._data = standardise(data) * math.sqrt((n - 1) / n)
        self._plain_width, self._width = (0.8, 1.2) if n < 200 else (0.5, 0.7) if n < 1200 else (0.3, 0.4)
        self._factors: OrderedDict[Hashable, np.ndarray] = OrderedDict()

    def __call__(self, X: int, Y: int, condition_set: Iterable[int] | None = None) -> float:
        (x,), (y,), given, key = self.get_formatted_XYZ_and_cachekey(X, Y, condition_set)
        if key not in self.pvalue_cache:
            statistic, mean, variance = self._conditional(x, y, tuple(given)) if given else self._plain(x, y)
            tail = gammaincc(mean**2 / variance, statistic * mean / variance) if mean * variance > 0 else 1.0
            self.pvalue_cache[key] = float(tail)
        return float(self.pvalue_cache[key])

    def __getstate__(self) -> dict[str, Any]:
        """Leave the factors behind when causal-learn copies its graph, and this test with it."""
        return self.__dict__ | {"_factors": OrderedDict()}

    def _plain(self, x: int, y: int) -> tuple[float, float, float]:
        a, b = (self._marginal(column, self._plain_width**-2) for column in (x, y))
        n = self.sample_size
        return _norm(a @ b.T), _norm(a) * _norm(b) / n, 2 * _norm(a @ a.T) * _norm(b @ b.T) / n**2

    def _conditional(self, x: int, y: int, given: tuple[int, ...]) -> tuple[float, float, float]:
        precision, z = self._width**-2 / len(given), self._data[:, given]
        smoother = self._cached(
            ("given", given), lambda: _smoother(centred_factor(z, precision, _CONDITION_TOLERANCE))
        )

        def residualise(factor: FloatArray) -> np.ndarray:
            return (factor - (factor @ smoother.T) @ smoother).astype(np.float32)

        joint = np.column_stack([self._data[:, x], z / 2])
        a = self._cached(
            ("first", x, given), lambda: residualise(centred_factor(joint, precision, _TOLERANCE))
        )
        b = self._cached(("second", y, given), lambda: residualise(self._marginal(y, precision)))
        squares = 0.0
        for start in range(0, self.sample_size, _BLOCK):
            rows, rest = slice(start, start + _BLOCK), slice(start, None)
            product = a[:, rows].T @ a[:, rest]
            product *= b[:, rows].T @ b[:, rest]
            squares += 2 * _norm(product) - _norm(product[:, :_BLOCK])
        return _norm(a @ b.T), float(np.einsum("ij,ij->j", a, a) @ np.einsum("ij,ij->j", b, b)), 2 * squares

    def _marginal(self, column: int, precision: float) -> FloatArray:
        return self._cached(
            (column, precision), lambda: centred_factor(self._data[:, [column]], precision, 1e-9)
        )

    def _cached(self, key: Hashable, compute: Callable[[], np.ndarray]) -> np.ndarray:
        if key not in self._factors:
            self._factors[key] = compute()
            while sum(f.nbytes for f in self._factors.values()) > 4 * _CACHED_COLUMNS * self.sample_size:
                self._factors.popitem(last=False)
        self._factors.move_to_end(key)
        return self._factors[key]


register_ci_test(NAME, FastKCI)


def centred_factor(points: FloatArray, precision: float, tolerance: float) -> FloatArray:
    """Return F of shape (rank, n) with FᵀF the centred kernel ``exp(-precision distance² / 2)``."""
    factor = _pivoted_cholesky(np.ascontiguousarray(points.T) * math.sqrt(precision / 2), tolerance)
    return factor - factor.mean(axis=1, keepdims=True)


def _smoother(factor: FloatArray) -> FloatArray:
    """Return S such that SᵀS is the hat matrix of kernel ridge regression."""
    root = cholesky(factor @ factor.T + _RIDGE * np.eye(len(factor)), lower=True, check_finite=False)
    return solve_triangular(root, factor, lower=True, check_finite=False)


def _norm(matrix: np.ndarray) -> float:
    """The squared Frobenius norm."""
    return float(np.einsum("ij,ij->i", matrix, matrix).sum(dtype=float))


@kernel
def _pivoted_cholesky(coordinates: FloatArray, tolerance: float) -> FloatArray:
    dimensions, n = coordinates.shape
    factor, left = np.empty((min(n, 128), n)), np.ones(n)
    for rank in range(n):
        pivot = left.argmax()
        if left[pivot] < tolerance:
            return factor[:rank]
        if rank == len(factor):
            factor = np.concatenate((factor, np.empty((min(rank, n - rank), n))))
        row = np.zeros(n)
        for k in range(dimensions):
            centre = coordinates[k, pivot]
            for i in range(n):
                row[i] -= (coordinates[k, i] - centre) ** 2
        explained = np.dot(factor[:rank, pivot].copy(), factor[:rank]) if rank else np.zeros(n)
        scale = 1 / math.sqrt(left[pivot])
        for i in range(n):
            factor[rank, i] = value = (exp(row[i]) - explained[i]) * scale
            left[i] -= value * value
    return factor
