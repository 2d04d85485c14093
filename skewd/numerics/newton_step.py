"""One step of Newton's method that stays within bounds, and climbs even where the objective is not concave.

The systems are so small that NumPy and LAPACK, which could do the same, take three times as long.
"""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.numerics.compiled import inlined, kernel
from skewd.numerics.likelihood import Point

_AT_BOUND = 1e-9
# Levenberg and Marquardt's damping, relative to the diagonal. It grows until the matrix is positive definite.
_LEAST_DAMPING = 1e-11
_FIRST_RAISED_DAMPING = 1e-4
_DAMPING_GROWTH = 4.0
_MOST_DAMPING = 1e12


class Bounds(NamedTuple):
    lower: FloatArray
    upper: FloatArray

    @classmethod
    def none(cls, size: int) -> "Bounds":
        return cls(np.full(size, -np.inf), np.full(size, np.inf))

    def clip(self, theta: FloatArray) -> FloatArray:
        return np.minimum(np.maximum(theta, self.lower), self.upper)


class Stepper:
    """Newton steps on a log-likelihood less the penalty ``theta P theta / 2``. It serves one thread at a time."""

    def __init__(self, penalty: FloatArray, bounds: Bounds) -> None:
        size = len(penalty)
        self._penalty = penalty
        self._bounds = bounds
        self._step = np.empty(size)
        self._scratch = (np.empty(size), np.empty(size), np.empty(size, np.bool_), np.empty((size, size)))

    def aim(self, point: Point) -> float:
        """Choose the step from a point, and return the objective's slope along it.

        Away from the bounds, that slope is the squared Newton decrement. It is NaN if no damping helps.
        """
        curvature = self._penalty - point.hessian
        return _aim(
            point.theta, point.gradient, curvature, self._penalty, *self._bounds, self._step, *self._scratch
        )

    def move(self, theta: FloatArray, length: float) -> FloatArray:
        """Go a share of that step."""
        return self._bounds.clip(theta + length * self._step)

    def objective(self, point: Point) -> float:
        return point.loglik - self._penalty.dot(point.theta).dot(point.theta) / 2


@kernel
def _aim(
    theta: FloatArray,
    gradient: FloatArray,
    curvature: FloatArray,
    penalty: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    step: FloatArray,
    slope: FloatArray,
    direction: FloatArray,
    held: np.ndarray,
    factor: FloatArray,
) -> float:
    """Run towards the peak of the quadratic model, hold each parameter that meets a bound, and aim again."""
    size = theta.size
    for j in range(size):
        step[j] = 0.0
        slope[j] = gradient[j] - _row_times(penalty, j, theta, size)
        room = upper[j] - theta[j] if slope[j] > 0 else theta[j] - lower[j]
        held[j] = room <= _AT_BOUND
    damping = _LEAST_DAMPING
    while damping <= _MOST_DAMPING:
        if not _cholesky(curvature, held, damping, factor):
            damping = _FIRST_RAISED_DAMPING if damping == _LEAST_DAMPING else _DAMPING_GROWTH * damping
            continue
        for j in range(size):
            ridge = damping * (1 + math.fabs(curvature[j, j]))
            remaining_slope = slope[j] - _row_times(curvature, j, step, size) - ridge * step[j]
            direction[j] = 0.0 if held[j] else remaining_slope
        _solve(factor, direction)

        length = 1.0
        blocked = -1
        for j in range(size):
            room = (upper[j] if direction[j] > 0 else lower[j]) - theta[j] - step[j]
            if direction[j] != 0 and room / direction[j] < length:
                length = room / direction[j]
                blocked = j
        decrement = 0.0
        for j in range(size):
            step[j] += length * direction[j]
            decrement += slope[j] * step[j]
        if blocked < 0:
            return decrement
        held[blocked] = True
    return math.nan


@inlined
def _row_times(matrix: FloatArray, row: int, vector: FloatArray, count: int) -> float:
    """``matrix[row, :count] · vector[:count]``"""
    total = 0.0
    for k in range(count):
        total += matrix[row, k] * vector[k]
    return total


@inlined
def _cholesky(matrix: FloatArray, held: np.ndarray, damping: float, factor: FloatArray) -> bool:
    """Factorise the damped matrix over the free parameters. False if it is not positive definite."""
    for j in range(held.size):
        for k in range(j + 1):
            rest = matrix[j, k]
            for m in range(k):
                rest -= factor[j, m] * factor[k, m]
            if held[j] or held[k]:
                factor[j, k] = 1.0 if j == k else 0.0
            elif k < j:
                factor[j, k] = rest / factor[k, k]
            else:
                rest += damping * (1 + math.fabs(matrix[j, j]))
                if not rest > 0:
                    return False
                factor[j, j] = math.sqrt(rest)
    return True


@inlined
def _solve(factor: FloatArray, vector: FloatArray) -> None:
    """Substitute forwards, then backwards, in place."""
    for j in range(vector.size):
        vector[j] = (vector[j] - _row_times(factor, j, vector, j)) / factor[j, j]
    for j in range(vector.size - 1, -1, -1):
        solved = vector[j] / factor[j, j]
        vector[j] = solved
        for k in range(j):
            vector[k] -= factor[j, k] * solved
