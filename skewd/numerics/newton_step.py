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


class Step(NamedTuple):
    """A step from some theta, and the penalty along it, which is a parabola in its length."""

    decrement: float  # the objective's slope along it: away from the bounds, the squared Newton decrement
    penalty: float  # at theta
    penalty_slope: float
    penalty_curvature: float

    def penalty_at(self, length: float) -> float:
        return self.penalty + length * (self.penalty_slope + length * self.penalty_curvature / 2)


class Stepper:
    """Newton steps on a log-likelihood less the penalty ``theta P theta / 2``. It serves one thread at a time."""

    def __init__(self, penalty: FloatArray, bounds: Bounds) -> None:
        size = len(penalty)
        self.direction = np.empty(size)  # of the latest step
        scratch = (np.empty(size), np.empty(size), np.empty(size, np.bool_), np.empty((size, size)))
        self._workspace: tuple[np.ndarray, ...] = (penalty, *bounds, self.direction, *scratch)

    def aim(self, point: Point) -> Step:
        """Choose the step from a point. Its decrement is NaN if no damping helps."""
        return Step(*_aim(point.theta, point.gradient, point.hessian, *self._workspace))


@kernel
def _aim(
    theta: FloatArray,
    gradient: FloatArray,
    hessian: FloatArray,
    penalty: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    step: FloatArray,
    slope: FloatArray,
    to_peak: FloatArray,
    held: np.ndarray,
    factor: FloatArray,
) -> tuple[float, float, float, float]:
    """Run towards the peak of the quadratic model, hold each parameter that meets a bound, and aim again."""
    size = theta.size
    for j in range(size):
        step[j] = 0.0
        slope[j] = gradient[j] - _row_times(penalty, j, theta, size)
        room = upper[j] - theta[j] if slope[j] > 0 else theta[j] - lower[j]
        held[j] = room <= _AT_BOUND
    damping = _LEAST_DAMPING
    blocked = -1  # the parameter that last met a bound
    while damping <= _MOST_DAMPING:
        if not _cholesky(penalty, hessian, held, damping, factor):
            damping = _FIRST_RAISED_DAMPING if damping == _LEAST_DAMPING else _DAMPING_GROWTH * damping
            continue
        for j in range(size):
            remaining_slope = slope[j] - damping * (1 + math.fabs(penalty[j, j] - hessian[j, j])) * step[j]
            for k in range(size if blocked >= 0 else 0):  # until then, the step is zero
                remaining_slope -= (penalty[j, k] - hessian[j, k]) * step[k]
            to_peak[j] = 0.0 if held[j] else remaining_slope
        _solve(factor, to_peak)

        length = 1.0
        blocked = -1
        for j in range(size):
            room = (upper[j] if to_peak[j] > 0 else lower[j]) - theta[j] - step[j]
            if to_peak[j] != 0 and room / to_peak[j] < length:
                length = room / to_peak[j]
                blocked = j
        for j in range(size):
            step[j] += length * to_peak[j]
        if blocked < 0:
            break
        held[blocked] = True

    decrement = 0.0 if damping <= _MOST_DAMPING else math.nan
    value = along = curvature = 0.0  # of the penalty
    for j in range(size):
        decrement += slope[j] * step[j]
        value += (gradient[j] - slope[j]) * theta[j] / 2
        along += (gradient[j] - slope[j]) * step[j]
        curvature += _row_times(penalty, j, step, size) * step[j]
    return decrement, value, along, curvature


@inlined
def _row_times(matrix: FloatArray, row: int, vector: FloatArray, count: int) -> float:
    """``matrix[row, :count] · vector[:count]``"""
    total = 0.0
    for k in range(count):
        total += matrix[row, k] * vector[k]
    return total


@inlined
def _cholesky(
    penalty: FloatArray, hessian: FloatArray, held: np.ndarray, damping: float, factor: FloatArray
) -> bool:
    """Factorise the damped ``penalty - hessian`` over the free parameters. False if it is not positive definite."""
    for j in range(held.size):
        for k in range(j + 1):
            entry = penalty[j, k] - hessian[j, k]
            rest = entry
            for m in range(k):
                rest -= factor[j, m] * factor[k, m]
            if held[j] or held[k]:
                factor[j, k] = 1.0 if j == k else 0.0
            elif k < j:
                factor[j, k] = rest / factor[k, k]
            else:
                rest += damping * (1 + math.fabs(entry))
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
