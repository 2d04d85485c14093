"""A damped Newton method with bounds, compiled."""

import math
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.model.likelihood import Rows, derivatives
from skewd.numerics.compiled import kernel


class Point(NamedTuple):
    """Parameters with their unpenalised derivatives, so that the first step under a new penalty is free."""

    theta: FloatArray
    gradient: FloatArray
    hessian: FloatArray
    logliks: FloatArray  # of the kept and of the held-out rows

    @classmethod
    def at(cls, theta: FloatArray, rows: Rows) -> "Point":
        gradient, hessian = np.empty(theta.size), np.empty((theta.size, theta.size))
        logliks = derivatives(rows, theta, gradient, hessian)
        return cls(theta.copy(), gradient, hessian, np.array(logliks))

    def copy(self) -> "Point":
        return Point(*(array.copy() for array in self))


@kernel
def climb(
    rows: Rows,
    penalty: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    point: Point,
    tolerance: float,
    trace: FloatArray,
) -> tuple[int, bool]:
    """Move ``point`` uphill until a step promises less than ``tolerance``.

    ``trace`` takes the objective at each iterate, and its length limits the steps. Return how much of it was
    filled, and whether the method converged.
    """
    theta, gradient, hessian, logliks = point
    size = theta.size
    slope, trial, curvature = np.empty(size), np.empty(size), np.empty((size, size))
    length = 1.0
    for iteration in range(trace.size):
        trace[iteration] = objective = logliks[0] - half_quadratic(penalty, theta)
        for j in range(size):
            slope[j] = gradient[j]
            for k in range(size):
                slope[j] -= penalty[j, k] * theta[k]
                curvature[j, k] = penalty[j, k] - hessian[j, k]
        step, promise = bounded_step(curvature, slope, theta, lower, upper)
        if not promise > 2 * tolerance or iteration == trace.size - 1:
            return iteration + 1, promise <= 2 * tolerance
        length = min(1.0, 4 * length)
        while True:
            for j in range(size):
                trial[j] = min(max(theta[j] + length * step[j], lower[j]), upper[j])
            kept, held_out = derivatives(rows, trial, gradient, hessian)
            if kept - half_quadratic(penalty, trial) >= objective + 1e-4 * length * promise:
                break
            length *= 0.35
            if length < 1e-12:  # rounding hides whatever gain is left
                derivatives(rows, theta, gradient, hessian)
                return iteration + 1, promise < 1e-3
        for j in range(size):
            theta[j] = trial[j]
        logliks[0], logliks[1] = kept, held_out
    return 0, False


@kernel
def half_quadratic(penalty: FloatArray, theta: FloatArray) -> float:
    total = 0.0
    for j in range(theta.size):
        for k in range(theta.size):
            total += theta[j] * penalty[j, k] * theta[k]
    return total / 2


@kernel
def bounded_step(
    curvature: FloatArray, slope: FloatArray, theta: FloatArray, lower: FloatArray, upper: FloatArray
) -> tuple[FloatArray, float]:
    """Return an ascent step on the quadratic model that stays within the bounds, and ``slope · step``.

    The step runs towards the model's peak, holds each parameter that meets a bound, and aims again.
    """
    size = theta.size
    held, step, aim = np.empty(size, np.bool_), np.zeros(size), np.empty(size)
    factor = np.empty((size, size))
    for j in range(size):
        held[j] = (theta[j] <= lower[j] + 1e-9 and slope[j] <= 0) or (
            theta[j] >= upper[j] - 1e-9 and slope[j] >= 0
        )
    damping = 1e-11
    for _ in range(size):
        while not _factorise(curvature, held, damping, factor):
            damping = max(4 * damping, 1e-4)
            if damping > 1e12:
                return step, np.nan
        for j in range(size):
            aim[j] = slope[j] - damping * (1 + abs(curvature[j, j])) * step[j]
            for k in range(size):
                aim[j] -= curvature[j, k] * step[k]
            if held[j]:
                aim[j] = 0.0
        _solve(factor, aim)
        share, blocked = 1.0, -1
        for j in range(size):
            room = (upper[j] if aim[j] > 0 else lower[j]) - theta[j] - step[j]
            if aim[j] != 0 and room / aim[j] < share:
                share, blocked = room / aim[j], j
        for j in range(size):
            step[j] += share * aim[j]
        if blocked < 0:
            break
        held[blocked] = True
    promise = 0.0
    for j in range(size):
        promise += slope[j] * step[j]
    return step, promise


@kernel
def _factorise(matrix: FloatArray, held: np.ndarray, damping: float, factor: FloatArray) -> bool:
    """Cholesky-factorise the damped matrix over the free parameters; False if it is not positive definite."""
    for j in range(held.size):
        for k in range(j + 1):
            if held[j] or held[k]:
                factor[j, k] = 1.0 if j == k else 0.0
                continue
            total = matrix[j, k]
            for m in range(k):
                total -= factor[j, m] * factor[k, m]
            if k < j:
                factor[j, k] = total / factor[k, k]
            else:
                total += damping * (1 + abs(matrix[j, j]))
                if not total > 0:
                    return False
                factor[j, j] = math.sqrt(total)
    return True


@kernel
def _solve(factor: FloatArray, vector: FloatArray) -> None:
    for j in range(vector.size):
        total = vector[j]
        for k in range(j):
            total -= factor[j, k] * vector[k]
        vector[j] = total / factor[j, j]
    for j in range(vector.size - 1, -1, -1):
        vector[j] /= factor[j, j]
        for k in range(j):
            vector[k] -= factor[j, k] * vector[j]
