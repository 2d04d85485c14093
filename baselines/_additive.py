"""Additive spline regressions among the columns of a table, smoothed by generalised cross-validation."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.special import fdtrc

from skewd.arrays import FloatArray, standardise

from ._thin_plate import Smooth, thin_plate_smooth

_RIDGE = 1e-10  # keeps collinear predictors solvable
_MAX_SWEEPS = 20
_LEAST_RELATIVE_GAIN = 1e-4  # in GCV, for another sweep
_ROWS_PER_COEFFICIENT = 3  # with fewer, the splines get smaller
_LEAST_DIMENSION = 3
_LEAST_UNEXPLAINED = 1e-30
_LEAST_FREEDOM = 1e-8
_RANK_SLACK = 0.05  # degrees of freedom this far above a whole number are rounded down

# The grid of ln λ: its step, and how far it reaches beyond the penalties' own range.
_GRID_STEP = 0.05
_GRID_MARGIN = 10


class AdditiveFit(NamedTuple):
    """One column regressed on others."""

    smooths: list[Smooth]
    target: FloatArray
    smoothing: FloatArray  # a λ per smooth
    unexplained: float  # the residual variance as a share of the column's


class AdditiveModels:
    """The regressions of one table. A QR decomposition replaces the rows, so no fit depends on n in cost."""

    def __init__(self, table: FloatArray, dimension: int) -> None:
        self._table = standardise(table)
        self._dimension = dimension
        self._compressed: dict[int, tuple[list[Smooth], FloatArray]] = {}

    def fit(self, column: int, predictors: Sequence[int]) -> AdditiveFit:
        """Choose each λ in turn on a fine grid, the others fixed, until GCV stops falling."""
        n = len(self._table)
        dimension = self._dimension
        if n / len(predictors) < _ROWS_PER_COEFFICIENT * dimension:
            dimension = max(_LEAST_DIMENSION, math.ceil(n / (_ROWS_PER_COEFFICIENT * len(predictors))))
        every_smooth, targets = self._compress(dimension)
        smooths = [every_smooth[i] for i in predictors]
        target = targets[:, column]
        smoothing = np.ones(len(smooths))
        previous = math.inf
        for _ in range(_MAX_SWEEPS):
            for term in range(len(smooths)):
                smoothing[term], gcv, squares = _best_smoothing(smooths, smoothing, term, target, n)
            if len(smooths) == 1 or gcv > previous * (1 - _LEAST_RELATIVE_GAIN):
                break
            previous = gcv
        return AdditiveFit(smooths, target, smoothing, max(squares / n, _LEAST_UNEXPLAINED))

    def pvalues(self, fit: AdditiveFit) -> FloatArray:
        """Test each smooth by a Wald statistic whose rank follows its degrees of freedom (Wood 2013)."""
        basis, penalty = _stack(fit.smooths, fit.smoothing)
        covariance = np.linalg.inv(basis.T @ basis + np.diag(penalty))
        coefficients = covariance @ basis.T @ fit.target
        influence = covariance @ basis.T @ basis
        residual_freedom = len(self._table) - 1 - np.trace(influence)
        noise = fit.unexplained * len(self._table) / residual_freedom
        freedom = np.diag(2 * influence - influence @ influence)
        ends = np.cumsum([smooth.penalty.size for smooth in fit.smooths])
        pvalues = []
        for term in np.split(np.arange(penalty.size), ends[:-1]):
            rank = int(np.clip(np.ceil(freedom[term].sum() - _RANK_SLACK), 1, term.size))
            variances, directions = np.linalg.eigh(noise * covariance[np.ix_(term, term)])
            wald = ((coefficients[term] @ directions[:, -rank:]) ** 2 / variances[-rank:]).sum()
            pvalues.append(fdtrc(rank, residual_freedom, wald / rank))
        return np.array(pvalues)

    def _compress(self, dimension: int) -> tuple[list[Smooth], FloatArray]:
        if dimension not in self._compressed:
            smooths = [thin_plate_smooth(column, dimension) for column in self._table.T]
            triangle = np.linalg.qr(np.hstack([*(smooth.basis for smooth in smooths), self._table]), mode="r")
            *bases, targets = np.hsplit(triangle, np.cumsum([smooth.penalty.size for smooth in smooths]))
            smooths = [Smooth(basis, smooth.penalty) for basis, smooth in zip(bases, smooths, strict=True)]
            self._compressed[dimension] = smooths, targets
        return self._compressed[dimension]


def _stack(smooths: list[Smooth], smoothing: FloatArray) -> Smooth:
    penalties = [weight * smooth.penalty for weight, smooth in zip(smoothing, smooths, strict=True)]
    return Smooth(np.hstack([smooth.basis for smooth in smooths]), np.concatenate(penalties) + _RIDGE)


def _best_smoothing(
    smooths: list[Smooth], smoothing: FloatArray, term: int, target: FloatArray, n: int
) -> tuple[float, float, float]:
    """Return the λ of one term that minimises GCV, that minimum, and the residual sum of squares there."""
    basis, penalty = smooths[term]
    left_over = np.column_stack([basis, target])
    freedom = 1.0  # the intercept's
    if len(smooths) > 1:
        others, their_penalty = _stack(smooths[:term] + smooths[term + 1 :], np.delete(smoothing, term))
        projector = np.linalg.solve(others.T @ others + np.diag(their_penalty), others.T)
        left_over -= others @ (projector @ left_over)
        freedom += np.vdot(projector.T, others)
    basis_left = left_over[:, :-1]
    target_left = left_over[:, -1]
    # Directions that diagonalise both the fit and the penalty make every λ a matter of shrinking them.
    gram = basis.T @ basis_left + _RIDGE * np.eye(penalty.size)
    strengths, directions = eigh(gram, gram + np.diag(penalty), check_finite=False)
    shapes = basis_left @ directions
    reach = np.log(penalty[1:]) if penalty.size > 1 else np.zeros(1)
    grid = np.exp(np.arange(-reach.max() - _GRID_MARGIN, -reach.min() + _GRID_MARGIN, _GRID_STEP))
    shrinkage = 1 / (np.maximum(strengths, 0) + grid[:, None] * (penalty @ directions**2))
    residuals = target_left - (shrinkage * (target @ shapes)) @ shapes.T
    squares = np.einsum("ij,ij->i", residuals, residuals)
    gcv = n * squares / np.maximum(n - freedom - shrinkage @ (shapes**2).sum(axis=0), _LEAST_FREEDOM) ** 2
    best = np.argmin(gcv)
    return grid[best], gcv[best], squares[best]
